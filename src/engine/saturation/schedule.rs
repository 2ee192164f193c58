//! The two ways to saturate nested fixpoints.
//!
//! A binding that rests on a `ν` may lose the subgame, so it cannot simply replace a supertype, which
//! may win. Each schedule avoids that in its own way.

use crate::collections::ids::IdVec;
use crate::control::{Budget, Stop};
use crate::engine::problem::Problem;
use crate::lower::EquationId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Schedule {
    /// Through the stages in order: see [`super::stages`]. Each stage has few types, but the number
    /// of stages is exponential in the depth of alternation.
    InStages,
    /// As in the paper: every binding stays, and a derivation subsumes another only if it also rests
    /// on no more bindings. The depth of alternation does not matter, but the bindings combine in all
    /// ways.
    AtOnce,
}

impl Schedule {
    /// The *doubtful* equations: those whose losing bindings can be in force beside their winning ones. In
    /// stages there are none. At once, they are the equations above level 0 and all that depend on one. Any
    /// other binding rests on no greatest fixpoint, so its derivation is finite and it wins.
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
