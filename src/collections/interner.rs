//! Gives equal slices the same id.

use std::hash::Hash;

use crate::collections::ids::{Id, IdVec, Span};
use crate::collections::shards::{Digest, Registry};
use crate::control::{Budget, Charged};

/// The empty slice has id 0.
pub(crate) struct Interner<I, T> {
    spans: IdVec<I, Span>,
    items: Vec<T>,
    index: Registry<I>,
}

impl<I: Id, T> Default for Interner<I, T> {
    fn default() -> Self {
        let spans = [Span::default()].into_iter().collect();
        Self { spans, items: Vec::new(), index: Registry::default() }
    }
}

impl<I: Id, T: Copy + Eq + Hash> Interner<I, T> {
    #[inline]
    pub(crate) fn intern(&mut self, slice: &[T], budget: &Budget<'_>) -> I {
        if slice.is_empty() {
            return I::new(0);
        }
        budget.count(2 + size_of_val(slice) / 32);
        let digest = Digest::of(slice);
        if let Some(id) = self.index.find(digest, |id| self.get(id) == slice) {
            return id;
        }
        let span =
            self.items.change_charged(budget, |items| Span::append(items, slice.iter().copied()));
        let id = self.spans.push_charged(span, budget);
        self.index.insert(digest, id, budget);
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
