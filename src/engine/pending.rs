//! The results above level 0 that wait to be committed.
//!
//! Level 0 is a least fixpoint that takes each result at once. The results of a higher level
//! are *pending*. When nothing is left to do, the lowest level with pending results commits them.

use std::collections::BTreeMap;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::lower::{Level, is_greatest};

/// The pending results of one run of the nested iteration, by level and key.
pub(super) struct PendingResults<K, V> {
    by_level: BTreeMap<Level, FxHashMap<K, V>>,
    /// Whether a greatest fixpoint has committed any result.
    has_descended: bool,
    may_be_too_low: bool,
}

impl<K, V> Default for PendingResults<K, V> {
    fn default() -> Self {
        Self { by_level: BTreeMap::new(), has_descended: false, may_be_too_low: false }
    }
}

impl<K: Eq + Hash, V> PendingResults<K, V> {
    /// Returns the pending result that it replaces.
    pub(super) fn set(&mut self, level: Level, key: K, value: V) -> Option<V> {
        self.by_level.entry(level).or_default().insert(key, value)
    }

    pub(super) fn withdraw(&mut self, level: Level, key: K) -> Option<V> {
        self.by_level.get_mut(&level)?.remove(&key)
    }

    /// Hands over the results that are to be committed next.
    pub(super) fn take_lowest(&mut self) -> Option<(Level, FxHashMap<K, V>)> {
        let mut levels = std::iter::from_fn(|| self.by_level.pop_first());
        let (level, results) = levels.find(|(_, results)| !results.is_empty())?;
        self.has_descended |= is_greatest(level);
        Some((level, results))
    }

    /// Notes that a function has been given an argument that it had not been given before.
    pub(super) fn note_new_argument(&mut self) {
        self.may_be_too_low |= self.has_descended;
    }

    /// Whether a new argument appeared after a greatest fixpoint had committed. That commit did not
    /// know all arguments, and so may have removed too much.
    pub(super) fn may_be_too_low(&self) -> bool {
        self.may_be_too_low
    }
}

/// Whether a commit at `level` restarts a dependent fixpoint at the `inner` level. One of the same
/// polarity keeps its value (Emerson and Lei): the commit moves its limit in the direction in which it
/// iterates anyway, so it can go on from where it is.
pub(super) fn restarts(level: Level, inner: Level) -> bool {
    is_greatest(inner) != is_greatest(level)
}
