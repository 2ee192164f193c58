//! A problem as the higher-order engines see it: one side of it, with the analyses they share.

use std::sync::Arc;

use super::bodies::Bodies;
use super::demand::Demand;
use super::log::Log;
use super::state_set::StateSet;
use super::task::Wanted;
use super::transitions::Transitions;
use crate::collections::ids::IdVec;
use crate::lower::{EquationId, Graph, Level, Nesting, ParameterId, Program, priority};
use crate::model::StateId;

/// What is the same for a problem and its dual.
pub(super) struct Setting<'a, S> {
    pub(super) graph: &'a Graph,
    pub(super) initial: StateId,
    /// The states at which the property is wanted.
    pub(super) goal_states: S,
    pub(super) nesting: &'a Nesting,
    /// False for a parameter that never occurs, or is only handed on to unused ones.
    pub(super) used: IdVec<ParameterId, bool>,
    pub(super) transitions: Transitions<'a>,
    pub(super) demand: Demand<S>,
    pub(super) bodies: Arc<Bodies>,
    pub(super) wanted: Wanted,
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

/// What an engine works on: `side`, whose dual is `other_side`.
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

    /// The goal states that satisfy the user's property, given those that satisfy this side's.
    pub(super) fn for_user(&self, holds: S) -> S {
        let goal = &self.setting.goal_states;
        if self.side.is_dual { goal.without(&holds) } else { goal.and(&holds) }
    }
}
