//! A work list that is gone through in sweeps, from the highest item to the lowest.
//!
//! An item that is added below the current one is taken in the same sweep, and any other in the next.
//! So a change that travels downwards goes a long way in one sweep, and items that keep adding each
//! other cannot keep the rest waiting. A sweep is what the iteration limit counts.

use std::collections::BinaryHeap;

use crate::control::{Budget, Stop};

#[derive(Default)]
pub(super) struct Sweeps<T: Ord> {
    /// The items that this sweep began with, sorted, and those that have joined it. Sorting a long list
    /// once is much quicker than taking it all through a heap.
    initial: Vec<T>,
    joined: BinaryHeap<T>,
    next_sweep: Vec<T>,
    /// The item that was taken last. A new item below it still joins this sweep.
    cursor: T,
}

impl<T: Copy + Default + Ord> Sweeps<T> {
    pub(super) fn push(&mut self, item: T) {
        if item < self.cursor { self.joined.push(item) } else { self.next_sweep.push(item) }
    }

    pub(super) fn push_for_next_sweep(&mut self, item: T) {
        self.next_sweep.push(item);
    }

    /// The next item of this sweep.
    pub(super) fn peek(&self) -> Option<T> {
        self.initial.last().max(self.joined.peek()).copied()
    }

    /// Takes the next item of this sweep, or else ends the sweep.
    pub(super) fn pop(&mut self) -> Option<T> {
        let is_initial = self.initial.last() > self.joined.peek();
        let item = if is_initial { self.initial.pop() } else { self.joined.pop() };
        self.cursor = item.unwrap_or_default();
        item
    }

    /// False if nothing waits for another sweep.
    pub(super) fn begin_next(&mut self, budget: &Budget<'_>) -> Result<bool, Stop> {
        if self.next_sweep.is_empty() {
            return Ok(false);
        }
        budget.iterations.begin()?;
        self.initial.append(&mut self.next_sweep);
        self.initial.sort_unstable();
        Ok(true)
    }
}
