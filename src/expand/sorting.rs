//! Checks all the data of a formula against the declarations and, where there is no model, the labels.

use rustc_hash::FxHashSet;

use super::labels::Labels;
use super::places::for_each_place;
use crate::collections::ids::Id;
use crate::control::Budget;
use crate::control::error::{ErrorKind, Lack, Result};
use crate::data::specification::{Checker, InLabels, NEEDS_MODEL};
use crate::data::syntax::{Form, ModelText};
use crate::data::values::{Head, SortId, SymbolId};
use crate::data::{ExpressionId, Specification, Value, Values};
use crate::model::{ActionFormula, Derived, Formula, Term, TermId};
use crate::text::clipped;

/// The check that a text gets when it is loaded. Without a model, one may still come that declares its names.
pub(crate) fn require_fit(
    formula: &Formula,
    models: &[ModelText],
    budget: &Budget<'_>,
) -> Result<()> {
    if models.is_empty() {
        return Ok(());
    }
    let specification =
        Specification::new(&formula.derived.data, models, &mut Values::new(budget), budget)?;
    require_well_sorted(formula, &specification, None, budget)
}

pub(super) fn require_well_sorted(
    formula: &Formula,
    specification: &Specification,
    labels: Option<(&Labels, &Values)>,
    budget: &Budget<'_>,
) -> Result<()> {
    let (parts, mut checker) = (&formula.derived, Checker::new(specification, budget));
    if parts.data.expressions.len() == 0 {
        return Ok(());
    }
    let labels = labels.filter(|_| !specification.has_model);
    if let Some((labels, values)) = labels.filter(|_| has_undeclared_datum(formula, specification))
    {
        let (constructors, numeric) =
            (constructors(labels, budget)?, sorts_of_numbers(specification, values));
        checker.labels = Some(InLabels { constructors, numeric });
    }
    let declares_actions =
        specification.has_model && specification.meanings.iter().any(|one| !one.actions.is_empty());
    for part in action_formulas(formula) {
        for &datum in part.data() {
            if let ActionFormula::Val(_) = part {
                checker.require_condition(datum)?;
                continue;
            }
            let is_mcrl2s = !specification.is_word(datum);
            checker.require_action(datum, declares_actions && is_mcrl2s)?;
            if let Some((labels, values)) = labels.filter(|_| is_mcrl2s && checker.labels.is_some())
            {
                require_constructors(datum, specification, (labels, values), budget)?;
            }
        }
    }
    for list in parts.lists.iter() {
        let mut pairs = list.values.iter().zip(parts.parameters_of(list.of).ids());
        pairs.try_for_each(|(&value, parameter)| checker.require_value(value, parameter))?;
    }
    conditions(formula).try_for_each(|condition| checker.require_condition(condition))
}

/// All action formulas, with all their parts.
pub(super) fn action_formulas(formula: &Formula) -> Vec<&ActionFormula> {
    let mut all = Vec::new();
    formula.derived.actions().iter().for_each(|whole| whole.for_each(&mut |part| all.push(part)));
    all
}

fn conditions(formula: &Formula) -> impl Iterator<Item = ExpressionId> {
    (0..formula.term_count()).filter_map(|index| match formula.term(TermId::new(index)) {
        Term::Derived(Derived::Val(condition)) => Some(condition),
        _ => None,
    })
}

/// The name, if the expression is one that nothing declares or applies one.
pub(super) fn undeclared(datum: ExpressionId, specification: &Specification) -> Option<SymbolId> {
    let (name, _) =
        specification.syntax.as_call(datum).filter(|_| !specification.is_word(datum))?;
    let is_undeclared = specification.meanings[name].declarations.is_empty();
    Some(specification.as_construction(datum).filter(|_| is_undeclared)?.0)
}

/// Only then is it worth a look at all labels.
fn has_undeclared_datum(formula: &Formula, specification: &Specification) -> bool {
    let (syntax, mut action_names) = (&specification.syntax, FxHashSet::default());
    for part in action_formulas(formula)
        .into_iter()
        .filter(|part| matches!(part, ActionFormula::Pattern(_)))
    {
        let with_head = |&action: &ExpressionId| {
            syntax.operands(action).first().copied().into_iter().chain([action])
        };
        action_names.extend(part.data().iter().flat_map(with_head));
    }
    let mut data = formula.derived.data.expressions.ids().filter(|id| !action_names.contains(id));
    data.any(|datum| undeclared(datum, specification).is_some())
}

/// The constructors that labels have, each with its number of arguments.
fn constructors(labels: &Labels, budget: &Budget<'_>) -> Result<FxHashSet<(SymbolId, usize)>> {
    let values = &labels.all.values;
    budget.step(values.cell_count())?;
    let applied = |value: Value| match values.head(value) {
        Head::Construct(symbol) if !values.parts(value).is_empty() => {
            Some((symbol, values.parts(value).len()))
        }
        _ => None,
    };
    Ok(values.cells().filter_map(applied).collect())
}

fn sorts_of_numbers(specification: &Specification, values: &Values) -> FxHashSet<SortId> {
    let entries = &specification.sorts.entries;
    let are_numbers = |listed: &Vec<Value>| {
        listed.first().is_some_and(|&first| values.as_number(first).is_some())
            && listed.iter().all(|&one| values.as_number(one).is_some())
    };
    entries.ids().filter(|&sort| entries[sort].listed.as_ref().is_some_and(are_numbers)).collect()
}

/// Fails if an undeclared name stands in `action` where labels hold values, but never a constructor.
fn require_constructors(
    action: ExpressionId,
    specification: &Specification,
    (labels, values): (&Labels, &Values),
    budget: &Budget<'_>,
) -> Result<()> {
    let syntax = &specification.syntax;
    let Some((name, arguments)) = syntax.as_call(action) else { return Ok(()) };
    let is_suspect = |part: ExpressionId| {
        matches!(syntax.form(part), Form::Name(_)) && undeclared(part, specification).is_some()
    };
    if !arguments.iter().flat_map(|&argument| syntax.within(argument)).any(is_suspect) {
        return Ok(());
    }
    let (mut misplaced, mut cleared) = (FxHashSet::default(), FxHashSet::default());
    for &own in labels
        .all
        .with_name(specification.meanings[name].symbol)
        .iter()
        .flat_map(|&label| labels.actions(label))
    {
        budget.step(8)?;
        for_each_place((action, own), (specification, values), &mut |part, value| {
            if is_suspect(part) {
                let is_constructor = matches!(values.head(value), Head::Construct(_));
                if is_constructor { &mut cleared } else { &mut misplaced }.insert(part);
            }
        });
    }
    let Some(&culprit) = misplaced.difference(&cleared).min() else { return Ok(()) };
    let extent = syntax.expressions[culprit].extent;
    let message = format!(
        "`{}` is not declared, and no label has a constructor in its place; {NEEDS_MODEL}",
        clipped(syntax.text(extent))
    );
    Err(syntax.error(ErrorKind::Undefined, extent, message).lacking(Lack::Model))
}
