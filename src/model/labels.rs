//! The actions of a plain modality.

use super::label_values::ActionId;
use crate::collections::ids::define_id;

define_id! {
    ActionSetId;
}

/// The actions that a modality ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Label {
    One(ActionId),
    Set(ActionSetId),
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
