//! The two ways to keep a binding that wins from being hidden by a stronger one that loses.

use crate::collections::ids::IdVec;
use crate::control::{Budget, Stop};
use crate::engine::problem::Problem;
use crate::lower::EquationId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Schedule {
    /// Through the approximations in order: see [`super::stages`]. Each has few types, but their
    /// number is exponential in the depth of alternation.
    InStages,
    /// As in the paper: every binding stays, and a derivation subsumes another only if it also rests
    /// on no more bindings. The depth of alternation does not matter, but the bindings combine in all
    /// ways.
    AtOnce,
}

impl Schedule {
    /// The equations whose bindings may lose while they are in force beside those that win. A binding
    /// that rests on no greatest fixpoint wins, since its derivation is finite.
    pub(super) fn doubtful<S>(
        self,
        Problem { setting, side, .. }: Problem<'_, S>,
        budget: &Budget<'_>,
    ) -> Result<IdVec<EquationId, bool>, Stop> {
        let mut doubtful = IdVec::filled(false, side.levels.len());
        if self == Self::AtOnce {
            let callers = setting.nesting.calls.reversed(budget)?;
            let nested = side.levels.ids().filter(|&equation| side.levels[equation] > 0);
            let mut pending: Vec<EquationId> = nested.collect();
            while let Some(equation) = pending.pop() {
                budget.step(2)?;
                if !std::mem::replace(&mut doubtful[equation], true) {
                    pending.extend(callers.targets(equation.0).iter().copied().map(EquationId));
                }
            }
        }
        Ok(doubtful)
    }
}
