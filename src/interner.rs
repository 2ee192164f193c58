//! Gives equal slices the same id.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::control::Budget;
use crate::ids::{Id, IdVec, Span};

/// The empty slice has id 0.
pub(crate) struct Interner<I, T> {
    spans: IdVec<I, Span>,
    items: Vec<T>,
    index: HashTable<(I, u32)>,
}

/// Spreads a stored 32-bit hash over the bits that the table reads.
#[inline]
pub(crate) fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<I: Id, T> Default for Interner<I, T> {
    fn default() -> Self {
        let spans = [Span::default()].into_iter().collect();
        Self { spans, items: Vec::new(), index: HashTable::new() }
    }
}

impl<I: Id, T: Copy + Eq + Hash> Interner<I, T> {
    #[inline]
    pub(crate) fn intern(&mut self, slice: &[T], budget: &Budget<'_>) -> I {
        if slice.is_empty() {
            return I::new(0);
        }
        budget.count(2 + size_of_val(slice) / 32);
        let hash = FxBuildHasher.hash_one(slice) as u32;
        let matches = |&(id, other): &(I, u32)| other == hash && self.get(id) == slice;
        if let Some(&(id, _)) = self.index.find(widen(hash), matches) {
            return id;
        }
        budget.charge(size_of_val(slice) + 20);
        let id = self.spans.push(Span::append(&mut self.items, slice.iter().copied()));
        self.index.insert_unique(widen(hash), (id, hash), |&(_, hash)| widen(hash));
        id
    }

    #[inline]
    pub(crate) fn get(&self, id: I) -> &[T] {
        &self.items[self.spans[id].range()]
    }

    /// Where a slice lies in the pool that [`Self::into_parts`] returns.
    pub(crate) fn span(&self, id: I) -> Span {
        self.spans[id]
    }

    pub(crate) fn into_parts(self) -> (IdVec<I, Span>, Vec<T>) {
        (self.spans, self.items)
    }
}
