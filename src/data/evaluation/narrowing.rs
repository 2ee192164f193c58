//! Goes through all values of some variables, in as few cases as a condition needs.

use std::collections::VecDeque;

use super::holes::{self, Case};
use super::store::Store;
use crate::control::{Bytes, Stop, require_room};
use crate::data::syntax::DataVariableId;
use crate::data::values::Value;

/// The most cases of a quantifier within data or within an action formula. A later release may raise it,
/// but not lower it, since certificates rest on it.
const MOST_CASES: usize = 1 << 20;

/// It starts with one case that has a hole for each variable. The cases come breadth first, so that any
/// value is reached in the end.
pub(crate) struct Narrowing {
    waiting: VecDeque<Case>,
    owner: Value,
    pub(super) cases_left: usize,
    /// Whether some values had to be left out.
    pub(crate) is_endless: bool,
    /// A doubt that splitting these variables cannot remove.
    pub(crate) doubt: Option<Value>,
}

impl Narrowing {
    /// `owner` tells these holes from all others that the condition can see, and must hold those.
    pub(crate) fn new(
        store: &mut Store<'_>,
        variables: impl Iterator<Item = DataVariableId>,
        owner: Value,
    ) -> Self {
        let ranges = &store.specification.ranges;
        let first: Option<Case> = variables.map(|one| holes::any(store, ranges[one])).collect();
        let waiting = first.map(|case| holes::numbered(store, &case, None, owner));
        Self {
            waiting: waiting.into_iter().collect(),
            owner,
            cases_left: MOST_CASES,
            is_endless: false,
            doubt: None,
        }
    }

    pub(crate) fn next(&mut self) -> Option<Case> {
        self.waiting.pop_front()
    }

    /// Takes note that `case` gave a result that depends on `unknown`.
    pub(crate) fn refine(
        &mut self,
        store: &mut Store<'_>,
        case: &[Value],
        unknown: Value,
    ) -> Result<(), Stop> {
        let (cause, pivot) = store.cause(unknown);
        match holes::owner(store, cause) {
            Some(owner) if owner == self.owner => {}
            owner => {
                // An outer quantifier will ask again once it has split its hole.
                if owner.is_some() || store.is_endless(cause) {
                    self.waiting.clear();
                    self.doubt = None;
                }
                self.doubt.get_or_insert(store.doubt(unknown));
                return Ok(());
            }
        }
        let Some(pieces) = holes::split(store, cause, pivot.as_slice())? else {
            self.is_endless = true;
            return Ok(());
        };
        let Some(left) = self.cases_left.checked_sub(pieces.len()) else {
            self.is_endless = true;
            self.waiting.clear();
            return Ok(());
        };
        self.cases_left = left;
        for piece in pieces {
            self.waiting.push_back(holes::numbered(store, case, Some((cause, piece)), self.owner));
        }
        require_room(&Bytes::of::<Case>(self.waiting.len()), store.budget)
    }
}
