//! The values over which quantifiers range.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::labels::Labels;
use crate::collections::ids::IdVec;
use crate::control::Budget;
use crate::control::error::Result;
use crate::model::label_text::take_apart;
use crate::model::{DataVariableId, DerivedParts, Expression, SortId};

/// The values of each sort. Where its declaration lists none, they are the data that the system's labels
/// have at the places where a pattern has a variable of that sort.
pub(super) struct Domains(IdVec<SortId, Vec<Box<str>>>);

impl Domains {
    pub(super) fn of(parts: &DerivedParts, labels: &Labels, budget: &Budget<'_>) -> Result<Self> {
        let mut found = IdVec::filled(FxHashSet::default(), parts.sorts.len());
        let has_variable = |part: &Expression| matches!(part, Expression::Variable(_));
        for action in parts.expressions().iter().flat_map(actions_in) {
            let Expression::Named(name, _) = action else { continue };
            let candidates = if action.any(&has_variable) { labels.with_name(name) } else { &[] };
            for text in candidates.iter().flat_map(|&label| labels.actions(label)) {
                budget.step(text.len())?;
                for_each_place(action, text, &mut |variable, value| {
                    budget.change(&mut found[parts.variables[variable].sort], |values| {
                        values.insert(value)
                    });
                });
            }
        }
        // Sorted, so that the order of the transitions does not change a certificate.
        let values = |sort: SortId| {
            let seen = || found[sort].iter().map(|&value| value.into()).collect();
            let mut values = parts.sorts[sort].values.clone().unwrap_or_else(seen);
            values.sort_unstable_by(|a, b| shorter_first(a, b));
            values.dedup();
            values.iter().for_each(|value| budget.charge(&**value));
            values
        };
        Ok(Self(parts.sorts.ids().map(values).collect()))
    }

    pub(super) fn values(&self, sort: SortId) -> &[Box<str>] {
        &self.0[sort]
    }

    /// Where `value` stands among those of `sort`.
    pub(super) fn position(&self, sort: SortId, value: &str) -> Option<usize> {
        self.0[sort].binary_search_by(|known| shorter_first(known, value)).ok()
    }
}

/// This puts numbers in their usual order.
fn shorter_first(a: &str, b: &str) -> Ordering {
    (a.len(), a).cmp(&(b.len(), b))
}

/// The actions of all patterns in `expression`.
pub(super) fn actions_in(expression: &Expression) -> Vec<&Expression> {
    let mut actions = Vec::new();
    expression.for_each(&mut |part| {
        if let Expression::Pattern(own) = part {
            actions.extend(own);
        }
    });
    actions
}

/// Matches `datum` against `text` as far as names and arities agree, and reports each variable with the
/// part of `text` in its place.
pub(super) fn for_each_place<'a>(
    datum: &Expression,
    text: &'a str,
    report: &mut impl FnMut(DataVariableId, &'a str),
) {
    match datum {
        Expression::Variable(variable) => report(*variable, text),
        Expression::Named(name, data) => {
            let (found, arguments) = take_apart(text);
            let arguments: Vec<&str> = arguments.collect();
            if **name == *found && data.len() == arguments.len() {
                data.iter()
                    .zip(arguments)
                    .for_each(|(one, text)| for_each_place(one, text, report));
            }
        }
        _ => {}
    }
}
