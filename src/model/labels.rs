//! The actions of a plain modality.

use super::label_values::ActionId;
use crate::collections::ids::{IdVec, define_id};

define_id! {
    ActionSetId;
}

/// The actions that a modality ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Label {
    One(ActionId),
    Set(ActionSetId),
}

impl Label {
    /// The actions that it lists, and whether it is all but those.
    pub(crate) fn listed<'a>(
        &'a self,
        sets: &'a IdVec<ActionSetId, ActionSet>,
    ) -> (&'a [ActionId], bool) {
        match self {
            Self::One(action) => (std::slice::from_ref(action), false),
            Self::Set(set) => (&sets[*set].listed, sets[*set].complemented),
        }
    }
}

/// The listed actions, or all but those. "Any action" is all but none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ActionSet {
    /// Sorted, without repeats.
    pub(crate) listed: Box<[ActionId]>,
    pub(crate) complemented: bool,
}

impl ActionSet {
    #[inline]
    pub(crate) fn contains(&self, action: ActionId) -> bool {
        self.listed.binary_search(&action).is_ok() != self.complemented
    }
}
