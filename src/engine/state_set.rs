//! Sets of states as bits: one machine word up to 64 states, and an array of words above.
//!
//! All sets of one problem have the same width. The operations are plain loops over slices, which
//! the compiler removes for one word and vectorises for many.

use std::fmt::Debug;

use smallvec::SmallVec;

use crate::ids::Id;
use crate::model::StateId;

const BITS: usize = u64::BITS as usize;

pub(super) type Narrow = [u64; 1];
pub(super) type Wide = SmallVec<[u64; 4]>;

pub(super) fn fits_narrow(states: usize) -> bool {
    states <= BITS
}

pub(super) trait StateSet:
    AsRef<[u64]> + AsMut<[u64]> + Clone + Debug + Eq + Send + Sync
{
    fn empty(states: usize) -> Self;
    fn from_words(words: &[u64]) -> Self;

    #[inline]
    fn words(&self) -> &[u64] {
        self.as_ref()
    }

    /// An empty set of the same width.
    #[inline]
    fn cleared(&self) -> Self {
        Self::empty(self.words().len() * BITS)
    }

    #[inline]
    fn bytes(&self) -> usize {
        size_of_val(self.words())
    }

    /// The steps that one operation on the whole set counts for.
    #[inline]
    fn cost(&self) -> usize {
        1 + self.words().len() / 4
    }

    #[inline]
    fn contains(&self, state: StateId) -> bool {
        self.words()[state.index() / BITS] >> (state.index() % BITS) & 1 == 1
    }

    #[inline]
    fn insert(&mut self, state: StateId) {
        self.as_mut()[state.index() / BITS] |= 1 << (state.index() % BITS);
    }

    #[inline]
    fn remove(&mut self, state: StateId) {
        self.as_mut()[state.index() / BITS] &= !(1 << (state.index() % BITS));
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.words().iter().fold(0, |any, word| any | word) == 0
    }

    #[inline]
    fn is_subset(&self, other: &Self) -> bool {
        is_subset(self.words(), other.words())
    }

    #[inline]
    fn count(&self) -> usize {
        self.words().iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline]
    fn combine(&mut self, other: &Self, operation: impl Fn(u64, u64) -> u64) {
        for (word, &other) in self.as_mut().iter_mut().zip(other.words()) {
            *word = operation(*word, other);
        }
    }

    #[inline]
    fn unite(&mut self, other: &Self) {
        self.combine(other, |a, b| a | b);
    }

    #[inline]
    fn intersect(&mut self, other: &Self) {
        self.combine(other, |a, b| a & b);
    }

    #[inline]
    fn subtract(&mut self, other: &Self) {
        self.combine(other, |a, b| a & !b);
    }

    /// In increasing order.
    #[inline]
    fn states(&self) -> impl Iterator<Item = StateId> {
        self.words().iter().enumerate().flat_map(|(index, &word)| {
            let nonzero = |rest: u64| (rest != 0).then_some(rest);
            std::iter::successors(nonzero(word), move |rest| nonzero(rest & (rest - 1)))
                .map(move |rest| StateId((index * BITS) as u32 + rest.trailing_zeros()))
        })
    }
}

#[inline]
pub(super) fn is_subset(small: &[u64], large: &[u64]) -> bool {
    small.iter().zip(large).fold(0, |extra, (small, large)| extra | small & !large) == 0
}

impl StateSet for Narrow {
    #[inline]
    fn empty(_: usize) -> Self {
        [0]
    }

    #[inline]
    fn from_words(words: &[u64]) -> Self {
        [words[0]]
    }
}

impl StateSet for Wide {
    #[inline]
    fn empty(states: usize) -> Self {
        Self::from_elem(0, states.div_ceil(BITS))
    }

    #[inline]
    fn from_words(words: &[u64]) -> Self {
        Self::from_slice(words)
    }
}
