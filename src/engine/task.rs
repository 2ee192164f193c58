//! What an engine is asked.

use crate::lower::{Graph, Nesting, Program};
use crate::model::StateId;

/// What an engine is to give.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Verdict,
    /// The verdict, and the grounds for evidence if the engine has them without further work.
    Grounds,
    /// Grounds that can give a strategy, for a program that is known to hold.
    Strategy,
}

#[derive(Clone, Copy)]
pub(super) struct Question {
    pub(super) initial: StateId,
    /// Whether the property is to be decided at every state, and not only at the initial one.
    pub(super) all_states: bool,
    pub(super) wanted: Wanted,
}

#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) program: &'a Program,
    pub(super) graph: &'a Graph,
    pub(super) nesting: &'a Nesting,
    pub(super) question: Question,
}

impl Task<'_> {
    /// The number of its *items*: states, transitions and nodes.
    pub(super) fn size(&self) -> u64 {
        (self.graph.state_count() + self.graph.edge_count() + self.program.nodes.len()) as u64
    }
}
