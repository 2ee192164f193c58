//! The engines, and the choice among them.

use crate::model::StateId;
use crate::strategy::Strategy;

/// What an engine is asked.
#[derive(Clone, Copy)]
pub(crate) struct Question {
    pub(crate) initial: StateId,
    pub(crate) all_states: bool,
    pub(crate) evidence: bool,
}

/// What an engine found.
pub(crate) struct Answer {
    /// Whether the property holds at the initial state.
    pub(crate) holds: bool,
    /// In increasing order, if asked for.
    pub(crate) satisfying_states: Option<Vec<StateId>>,
    /// The winner's, if asked for.
    pub(crate) strategy: Option<Strategy>,
    pub(crate) engine: &'static str,
    pub(crate) iterations: u64,
    pub(crate) facts: usize,
}
