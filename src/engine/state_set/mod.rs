//! Sets of states: [`Narrow`] is one machine word, for up to 64 states. [`Wide`] is for any number, and
//! chooses its form by its contents.

mod bits;
#[cfg(test)]
mod tests;
mod wide;

use std::fmt::Debug;
use std::hash::Hash;

pub(super) use self::wide::Wide;
use crate::control::{Budget, Charged, Footprint};
use crate::model::StateId;

const WORD_BITS: u32 = u64::BITS;

pub(super) trait StateSet:
    Clone + Debug + Footprint + Eq + Hash + Send + Sync + 'static
{
    /// The empty set of a system with so many states.
    fn empty(states: usize) -> Self;

    /// The empty set of the same system.
    fn cleared(&self) -> Self;

    /// The result may also contain numbers that are not states of the system. Callers must ignore those.
    fn complement(self) -> Self;

    fn count(&self) -> usize;

    /// The number of members or of non-members, whichever is smaller. An operation costs about that much.
    fn weight(&self) -> usize;

    /// The steps that one operation on the whole set counts for.
    fn cost(&self) -> usize;

    fn is_empty(&self) -> bool;

    fn contains(&self, state: StateId) -> bool;

    fn is_subset(&self, other: &Self) -> bool;

    fn insert(&mut self, state: StateId);

    fn unite(&mut self, other: &Self);

    fn intersect(&mut self, other: &Self);

    fn subtract(&mut self, other: &Self);

    /// In increasing order.
    fn states(&self) -> impl Iterator<Item = StateId>;

    /// A set that agrees with this one on `scope`, and costs no more to work with than `scope` does.
    fn within(&self, scope: &Self) -> Self;

    /// A canonical set that agrees with this one on `scope`: all sets that agree there give the same.
    /// It is small if it has few or most of the states of `scope`. One normal form is a subset of
    /// another exactly if that is so on `scope`.
    fn canonical_on(&self, scope: &Self) -> Self;

    fn and(&self, other: &Self) -> Self;

    /// A set of the same system that has just these `states`.
    #[inline]
    fn new_like(&self, states: impl IntoIterator<Item = StateId>) -> Self {
        let mut set = self.cleared();
        states.into_iter().for_each(|state| set.insert(state));
        set
    }

    #[inline]
    fn without(&self, other: &Self) -> Self {
        let mut rest = self.clone();
        rest.subtract(other);
        rest
    }

    /// Like `unite`, for a set whose memory is charged to `budget`.
    #[inline]
    fn grow(&mut self, other: &Self, budget: &Budget<'_>) {
        self.change_charged(budget, |set| set.unite(other));
    }

    /// Like `subtract`, for a set whose memory is charged to `budget`.
    #[inline]
    fn shrink(&mut self, other: &Self, budget: &Budget<'_>) {
        self.change_charged(budget, |set| set.subtract(other));
    }

    /// Empties a set whose memory is charged to `budget`, and returns its contents, no longer charged.
    #[inline]
    fn take(&mut self, budget: &Budget<'_>) -> Self {
        budget.release(self);
        std::mem::replace(self, self.cleared())
    }
}

/// A set of at most 64 states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Narrow(u64);

impl Footprint for Narrow {
    #[inline]
    fn footprint(&self) -> usize {
        0
    }
}

impl StateSet for Narrow {
    #[inline]
    fn empty(states: usize) -> Self {
        debug_assert!(states <= WORD_BITS as usize, "the states fit in a word");
        Self(0)
    }

    #[inline]
    fn cleared(&self) -> Self {
        Self(0)
    }

    #[inline]
    fn complement(self) -> Self {
        Self(!self.0)
    }

    #[inline]
    fn count(&self) -> usize {
        self.0.count_ones() as usize
    }

    #[inline]
    fn weight(&self) -> usize {
        self.0.count_ones().min(self.0.count_zeros()) as usize
    }

    #[inline]
    fn cost(&self) -> usize {
        1
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.0 == 0
    }

    #[inline]
    fn contains(&self, state: StateId) -> bool {
        self.0 >> state.0 & 1 == 1
    }

    #[inline]
    fn is_subset(&self, other: &Self) -> bool {
        self.0 & !other.0 == 0
    }

    #[inline]
    fn insert(&mut self, state: StateId) {
        self.0 |= 1 << state.0;
    }

    #[inline]
    fn unite(&mut self, other: &Self) {
        self.0 |= other.0;
    }

    #[inline]
    fn intersect(&mut self, other: &Self) {
        self.0 &= other.0;
    }

    #[inline]
    fn subtract(&mut self, other: &Self) {
        self.0 &= !other.0;
    }

    #[inline]
    fn states(&self) -> impl Iterator<Item = StateId> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let state = (rest != 0).then(|| StateId(rest.trailing_zeros()));
            rest &= rest.wrapping_sub(1);
            state
        })
    }

    #[inline]
    fn within(&self, _: &Self) -> Self {
        *self
    }

    #[inline]
    fn canonical_on(&self, scope: &Self) -> Self {
        Self(self.0 & scope.0)
    }

    #[inline]
    fn and(&self, other: &Self) -> Self {
        Self(self.0 & other.0)
    }
}
