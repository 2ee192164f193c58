//! A set of any number of states, which is small if it has few of them or nearly all.

use std::hash::{Hash, Hasher};

use super::bits::Bits;
use super::{StateSet, WORD_BITS};
use crate::control::footprint;
use crate::model::StateId;

#[derive(Clone, Debug)]
pub(in crate::engine) struct Wide {
    listed: Bits,
    /// If true, `listed` is the complement: it has the states that are not members.
    inverted: bool,
}

footprint!(Wide { listed });

impl Wide {
    /// The index and the bits of its only word, if it is stored as one. Most operations try that case
    /// first.
    #[inline(always)]
    fn as_one(&self) -> Option<(u32, u64)> {
        self.listed.as_one().filter(|_| !self.inverted)
    }

    /// The members in the word at `index`. The bits past the last state are arbitrary.
    #[inline(always)]
    fn word(&self, index: u32) -> u64 {
        if self.inverted { !self.listed.word(index) } else { self.listed.word(index) }
    }

    fn and_many(&self, other: &Self) -> Self {
        let (small, large) =
            if self.cost() <= other.cost() { (self, other) } else { (other, self) };
        let mut both = small.clone();
        both.meet(&large.listed, large.inverted);
        both
    }

    fn is_subset_many(&self, other: &Self) -> bool {
        match (self.inverted, other.inverted) {
            _ if self.count() > other.count() => false,
            (false, false) => self.listed.is_subset(&other.listed),
            (false, true) => self.listed.is_disjoint(&other.listed),
            (true, true) => other.listed.is_subset(&self.listed),
            (true, false) => self.without(other).is_empty(),
        }
    }

    /// Intersects this set with `listed`, or with the complement of `listed` if `inverted`.
    #[inline(never)]
    fn meet(&mut self, listed: &Bits, inverted: bool) {
        match (self.inverted, inverted) {
            (false, false) => self.listed.intersect(listed),
            (false, true) => self.listed.subtract(listed),
            (true, true) => self.listed.unite(listed),
            (true, false) => {
                let lacking = std::mem::replace(&mut self.listed, listed.clone());
                self.listed.subtract(&lacking);
                self.inverted = false;
            }
        }
        self.invert_if_nearly_full();
    }

    #[inline]
    fn invert_if_nearly_full(&mut self) {
        let unlisted = self.listed.bound() - self.listed.count();
        if self.listed.is_dense() && unlisted as usize <= self.listed.most_chunks() / 2 {
            self.listed = self.listed.with_chunks(self.listed.chunks(true));
            self.inverted = !self.inverted;
        }
    }

    #[inline]
    fn is_over_half(&self) -> bool {
        2 * self.count() > self.listed.bound() as usize
    }
}

impl StateSet for Wide {
    #[inline]
    fn empty(states: usize) -> Self {
        Self { listed: Bits::new(states as u32), inverted: false }
    }

    #[inline]
    fn cleared(&self) -> Self {
        Self::empty(self.listed.bound() as usize)
    }

    #[inline]
    fn complement(self) -> Self {
        Self { inverted: !self.inverted, ..self }
    }

    #[inline]
    fn count(&self) -> usize {
        let listed = self.listed.count();
        (if self.inverted { self.listed.bound() - listed } else { listed }) as usize
    }

    #[inline]
    fn weight(&self) -> usize {
        self.listed.count().min(self.listed.bound() - self.listed.count()) as usize
    }

    #[inline]
    fn cost(&self) -> usize {
        3 + self.listed.stored_words() / 4
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.count() == 0
    }

    #[inline]
    fn contains(&self, state: StateId) -> bool {
        self.word(state.0 / WORD_BITS) >> (state.0 % WORD_BITS) & 1 == 1
    }

    #[inline(always)]
    fn is_subset(&self, other: &Self) -> bool {
        self.as_one().map_or_else(
            || self.is_subset_many(other),
            |(index, word)| word & !other.word(index) == 0,
        )
    }

    #[inline(always)]
    fn insert(&mut self, state: StateId) {
        let chunk = (state.0 / WORD_BITS, 1 << (state.0 % WORD_BITS));
        if self.inverted {
            self.listed.subtract(&Bits::one(chunk, self.listed.bound()));
        } else {
            self.listed.add_chunk(chunk);
        }
    }

    #[inline(always)]
    fn unite(&mut self, other: &Self) {
        if let (Some(chunk), false) = (other.as_one(), self.inverted) {
            return self.listed.add_chunk(chunk);
        }
        self.inverted = !self.inverted;
        self.meet(&other.listed, !other.inverted);
        self.inverted = !self.inverted;
    }

    #[inline(always)]
    fn intersect(&mut self, other: &Self) {
        match self.as_one() {
            Some((index, word)) => self.listed.set_one(word & other.word(index)),
            None => self.meet(&other.listed, other.inverted),
        }
    }

    #[inline(always)]
    fn subtract(&mut self, other: &Self) {
        match self.as_one() {
            Some((index, word)) => self.listed.set_one(word & !other.word(index)),
            None => self.meet(&other.listed, !other.inverted),
        }
    }

    #[inline]
    fn states(&self) -> impl Iterator<Item = StateId> {
        let (mut place, mut index, mut word) = (0, 0, 0_u64);
        std::iter::from_fn(move || {
            while word == 0 {
                (index, word) = self.listed.chunk(place, self.inverted)?;
                place += 1;
            }
            let state = StateId(index * WORD_BITS + word.trailing_zeros());
            word &= word - 1;
            Some(state)
        })
    }

    #[inline]
    fn within(&self, scope: &Self) -> Self {
        if scope.as_one().is_none() && self.listed.count() as usize <= scope.count() {
            self.clone()
        } else {
            self.and(scope)
        }
    }

    fn canonical_on(&self, scope: &Self) -> Self {
        let members = || self.and(scope);
        let lacking = || self.clone().complement().and(scope);
        // The normal form lists the members within `scope`, or if they are the majority, the
        // non-members. Guess which from the size of the whole set, and correct a wrong guess below.
        let mut normal = if self.is_over_half() { lacking().complement() } else { members() };
        let outside = self.listed.bound() as usize - scope.count();
        let member_count = normal.count() - if self.is_over_half() { outside } else { 0 };
        match (2 * member_count > scope.count(), self.is_over_half()) {
            (true, false) => normal = lacking().complement(),
            (false, true) => normal = members(),
            _ => {}
        }
        normal
    }

    #[inline(always)]
    fn and(&self, other: &Self) -> Self {
        let (index, word) = match (self.as_one(), other.as_one()) {
            (Some((index, word)), _) => (index, word & other.word(index)),
            (_, Some((index, word))) => (index, word & self.word(index)),
            _ => return self.and_many(other),
        };
        Self { listed: Bits::one((index, word), self.listed.bound()), inverted: false }
    }
}

impl PartialEq for Wide {
    fn eq(&self, other: &Self) -> bool {
        self.count() == other.count() && self.is_subset(other)
    }
}

impl Eq for Wide {}

/// Equal sets can have different forms. So this hashes the members or the non-members, whichever are
/// fewer, no matter which of them are stored.
impl Hash for Wide {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.count().hash(hasher);
        self.listed
            .chunks(self.is_over_half() != self.inverted)
            .for_each(|chunk| chunk.hash(hasher));
    }
}
