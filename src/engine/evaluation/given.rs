//! What all parts of the engine read, and none changes.

use crate::collections::ids::IdVec;
use crate::control::{Budget, EvaluationTuning};
use crate::engine::bodies::Bodies;
use crate::engine::demand::Demand;
use crate::engine::problem::Problem;
use crate::engine::state_set::StateSet;
use crate::engine::transitions::Transitions;
use crate::lower::{EquationId, Level, ParameterId, Program};

pub(super) struct Given<'a, S> {
    /// The program of the side that is evaluated.
    pub(super) program: &'a Program,
    pub(super) levels: &'a IdVec<EquationId, Level>,
    /// Whether any equation lies above level 0.
    pub(super) is_nested: bool,
    pub(super) used: &'a IdVec<ParameterId, bool>,
    pub(super) bodies: &'a Bodies,
    pub(super) demand: &'a Demand<S>,
    pub(super) transitions: &'a Transitions<'a>,
    pub(super) state_count: usize,
    pub(super) fewest_bulk_states: usize,
    pub(super) tuning: &'a EvaluationTuning,
    pub(super) budget: &'a Budget<'a>,
}

impl<S> Clone for Given<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Given<'_, S> {}

impl<'a, S: StateSet> Given<'a, S> {
    pub(super) fn new(
        Problem { setting, side, .. }: Problem<'a, S>,
        budget: &'a Budget<'a>,
    ) -> Self {
        Self {
            program: side.program,
            levels: &side.levels,
            is_nested: side.top_level > 0,
            used: &setting.used,
            bodies: &setting.bodies,
            demand: &setting.demand,
            transitions: &setting.transitions,
            state_count: setting.graph.state_count(),
            fewest_bulk_states: budget.tuning().sets.fewest_bulk_states,
            tuning: &budget.tuning().evaluation,
            budget,
        }
    }

    #[inline]
    pub(super) fn no_states(&self) -> S {
        S::empty(self.state_count)
    }

    /// The states to add to `asked` when `wanted` are needed. That is all of `demand` if it is large
    /// and the two sets make up a good part of it, and else just `wanted`. It spares evaluating the
    /// same body for one state after another.
    #[inline]
    pub(super) fn widened<'s>(&self, asked: &S, wanted: &'s S, demand: &'s S) -> &'s S {
        debug_assert!(wanted.is_subset(demand), "the flow analysis covers what evaluation asks");
        let is_good_part = self.state_count >= self.fewest_bulk_states
            && demand.count() >= self.fewest_bulk_states
            && (asked.count() + wanted.count()) * self.tuning.widening_share >= demand.count();
        if is_good_part { demand } else { wanted }
    }
}
