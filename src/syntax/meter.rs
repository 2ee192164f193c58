//! Charges a reader's work and memory to its budget, a stretch of text at a time.

use crate::control::{Budget, Footprint, Gauge, Stop};

/// Reading this much text stores at most some tens of kilobytes.
const STRETCH: usize = 1024;

pub(super) struct Meter<'a> {
    budget: &'a Budget<'a>,
    /// Where the current stretch ends.
    due: usize,
    gauge: Gauge<'a>,
}

impl<'a> Meter<'a> {
    pub(super) fn new(budget: &'a Budget<'a>) -> Self {
        Self { budget, due: 0, gauge: Gauge::new(budget) }
    }

    /// Whether the reader, now at `position`, should [`settle`](Self::settle).
    #[inline]
    pub(super) fn is_due(&self, position: usize) -> bool {
        position >= self.due
    }

    /// Settles if that is due.
    #[inline]
    pub(super) fn poll(&mut self, position: usize, held: &impl Footprint) -> Result<(), Stop> {
        if self.is_due(position) { self.settle(position, held) } else { Ok(()) }
    }

    /// `held` is all that the model and the reader hold now.
    pub(super) fn settle(&mut self, position: usize, held: &impl Footprint) -> Result<(), Stop> {
        self.gauge.read(held);
        self.budget.step(position.saturating_sub(self.due) + STRETCH)?;
        self.due = position + STRETCH;
        Ok(())
    }

    pub(super) fn budget(&self) -> &'a Budget<'a> {
        self.budget
    }

    pub(super) fn memory_limit(&self) -> usize {
        self.budget.run().options().memory_limit.unwrap_or(usize::MAX)
    }

    /// Starts the positions from 0 again.
    pub(super) fn rewind(&mut self) {
        self.due = 0;
    }

    /// For work that reads no text.
    #[inline]
    pub(super) fn step(&self) -> Result<(), Stop> {
        self.budget.step(4)
    }
}
