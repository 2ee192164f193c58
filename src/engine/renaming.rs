//! Translates between the user's ids of states and the engines'. They differ if the engines work on the
//! reachable part of the system only.

use crate::collections::ids::Id;
use crate::model::StateId;

/// The user's id of each of the engines' states. `None` if both use the same ids.
#[derive(Clone, Default)]
pub(super) struct Renaming(pub(super) Option<Vec<StateId>>);

impl Renaming {
    #[inline]
    pub(super) fn to_user(&self, state: StateId) -> StateId {
        self.0.as_ref().map_or(state, |former| former[state.index()])
    }

    /// The state must be reachable.
    #[inline]
    pub(super) fn to_engine(&self, state: StateId) -> StateId {
        let Some(former) = &self.0 else { return state };
        StateId::new(former.iter().position(|&own| own == state).expect("the state is reachable"))
    }

    /// How many of the user's `states` the engines see.
    pub(super) fn count(&self, states: usize) -> usize {
        self.0.as_ref().map_or(states, Vec::len)
    }
}
