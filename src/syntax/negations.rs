//! Where a text's negations stand, so that one that breaks monotonicity can be pointed at.

use rustc_hash::FxHashMap;

use crate::control::Budget;
use crate::control::error::Result;
use crate::expand::require_monotone;
use crate::model::{Derived, Formula, Term, TermId};
use crate::text::Source;

#[derive(Default)]
pub(super) struct Negations(FxHashMap<TermId, usize>);

impl Negations {
    /// Adds a negation or an implication whose sign begins at `position`.
    pub(super) fn add(
        &mut self,
        formula: &mut Formula,
        form: Derived,
        position: usize,
    ) -> Result<TermId> {
        let term = formula.add(Term::Derived(form))?;
        self.0.insert(term, position);
        Ok(term)
    }

    pub(super) fn check(
        &self,
        formula: &Formula,
        source: &Source<'_>,
        budget: &Budget<'_>,
    ) -> Result<()> {
        let locate = |error, negation| match self.0.get(&negation) {
            Some(&position) => source.locate(error, position..position + 1),
            None => error,
        };
        if self.0.is_empty() { Ok(()) } else { require_monotone(formula, &locate, budget) }
    }
}
