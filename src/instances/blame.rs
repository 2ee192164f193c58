//! Says why the instances gave no verdict.

use rustc_hash::{FxHashMap, FxHashSet};

use super::maker::Maker;
use super::table::Body;
use crate::collections::ids::Id;
use crate::control::Stop;
use crate::control::error::{Error, Result};
use crate::data::evaluation::{describe_fault, endless_quantifier, holes, introduction};
use crate::data::values::{Fault, Head};
use crate::data::{DataVariableId, Value};
use crate::expand::Site;
use crate::lower::NodeId;
use crate::model::DerivedParts;

/// For a walk that has finished with these doubts: a line on what has no end, or the error for a fault.
pub(super) fn of_doubts(
    maker: &Maker<'_>,
    doubts: &[(Value, NodeId)],
    parts: &DerivedParts,
) -> Result<String> {
    let (store, mut endless) = (maker.store(), None);
    for &(doubt, node) in doubts {
        let (cause, _) = store.cause(doubt);
        let variable = match store.values.head(cause) {
            Head::Fault(Fault::Endless(variable), _) => Some(variable),
            Head::Fault(..) => return Err(fault(maker, cause, node, parts)),
            _ => variable_of(maker, cause),
        };
        endless = endless.or(variable);
    }
    let variable = endless.ok_or(Stop::Fault(&"a program without doubts has no verdict"))?;
    Ok(endless_quantifier(variable, &store.specification.syntax))
}

fn fault(maker: &Maker<'_>, fault: Value, node: NodeId, parts: &DerivedParts) -> Error {
    let (store, mut site) = (maker.store(), None);
    match maker.units.sites[node] {
        Some(Site::Condition(condition, _)) => site = Some(condition),
        Some(Site::Step(step)) => {
            parts.actions()[step].for_each(&mut |part| site = site.or(part.data().first().copied()))
        }
        _ => {}
    }
    let syntax = &store.specification.syntax;
    let site = syntax.expressions[site.expect("only data are in doubt")].extent;
    describe_fault(fault, site, (&store.values, syntax), store.budget)
}

fn variable_of(maker: &Maker<'_>, hole: Value) -> Option<DataVariableId> {
    let (table, case) = (&maker.table, maker.table.cases[maker.owner(hole)?]);
    let clause =
        &maker.units.units[table.instances[case.instance].unit].clauses[case.clause as usize];
    let position = table
        .values(case.values)
        .iter()
        .position(|&value| holes::of(maker.store(), &[value]).contains(&hole))?;
    Some(clause.variables[position].0)
}

/// For a search that was given up: a line on the variable that has taken the most values.
pub(super) fn of_growth(maker: &Maker<'_>, parts: &DerivedParts) -> Result<String> {
    let (table, units, store) = (&maker.table, &maker.units.units, maker.store());
    let (mut seen, mut counts) =
        (FxHashSet::default(), FxHashMap::<DataVariableId, usize>::default());
    let mut count = |variable: DataVariableId, value: Value| {
        *counts.entry(variable).or_default() += usize::from(seen.insert((variable, value)));
    };
    // The newest show best what is still growing.
    for instance in table.instances.iter().rev().take(1 << 16) {
        let variables = units[instance.unit].variables.iter().copied();
        variables
            .zip(table.values(instance.values))
            .for_each(|(variable, &value)| count(variable, value));
    }
    for case in table
        .cases
        .iter()
        .rev()
        .take(1 << 16)
        .filter(|case| case.label.is_none() || case.body == Body::Void)
    {
        let variables =
            &units[table.instances[case.instance].unit].clauses[case.clause as usize].variables;
        variables
            .iter()
            .zip(table.values(case.values))
            .for_each(|(&(variable, _), &value)| count(variable, value));
    }
    let most =
        counts.into_iter().max_by_key(|&(variable, count)| (count, std::cmp::Reverse(variable)));
    let (variable, _) = most.ok_or(Stop::Fault(&"instances without variables have no end"))?;
    let syntax = &store.specification.syntax;
    Ok(match parts.parameters.values().any(|own| own.range().contains(&variable.index())) {
        true => format!(
            "the parameter {} takes values without end, and no finite part of them gives a verdict",
            introduction(variable, syntax)
        ),
        false => endless_quantifier(variable, syntax),
    })
}
