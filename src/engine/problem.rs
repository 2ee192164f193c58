//! A problem as the higher-order engines see it: one side of it, with the analyses they share.

use super::demand::Demand;
use super::log::Log;
use super::state_set::StateSet;
use crate::ids::IdVec;
use crate::lower::{
    EquationId, Graph, Level, Nesting, ParameterId, Program, is_greatest, priority,
};
use crate::model::StateId;

/// What is the same for a problem and its dual.
pub(super) struct Setting<'a, S> {
    pub(super) graph: &'a Graph,
    pub(super) initial: StateId,
    /// The states at which the property is wanted.
    pub(super) goal: S,
    pub(super) nesting: &'a Nesting,
    pub(super) used: IdVec<ParameterId, bool>,
    pub(super) demand: Demand<S>,
    /// Whether a strategy is wanted.
    pub(super) evidence: bool,
    /// The memory in use before any engine begins.
    pub(super) memory: usize,
    pub(super) log: Option<&'a Log<'a>>,
}

/// The user's program or its dual.
pub(super) struct Side<'a> {
    pub(super) program: &'a Program,
    pub(super) levels: IdVec<EquationId, Level>,
    pub(super) top_level: Level,
    pub(super) is_dual: bool,
}

impl Side<'_> {
    pub(super) fn priority(&self, equation: EquationId) -> u32 {
        priority(self.levels[equation])
    }
}

pub(super) struct Problem<'a, S> {
    pub(super) setting: &'a Setting<'a, S>,
    pub(super) side: &'a Side<'a>,
    pub(super) other_side: &'a Side<'a>,
}

impl<S> Clone for Problem<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Problem<'_, S> {}

impl<S: StateSet> Problem<'_, S> {
    pub(super) fn opposite(self) -> Self {
        Self { side: self.other_side, other_side: self.side, ..self }
    }

    /// Where the iteration of an equation starts: everything for `ν`, nothing for `μ`.
    #[inline]
    pub(super) fn first_approximation(&self, equation: EquationId) -> S {
        let demand = self.setting.demand.of_equation(equation);
        if is_greatest(self.side.levels[equation]) { demand.clone() } else { demand.cleared() }
    }

    /// The goal states that satisfy the user's property, given those that satisfy this side's.
    pub(super) fn for_user(&self, mut holds: S) -> S {
        let flip = if self.side.is_dual { u64::MAX } else { 0 };
        holds.combine(&self.setting.goal, |holds, goal| (holds ^ flip) & goal);
        holds
    }
}
