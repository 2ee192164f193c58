//! Charges for what a loop builds by measuring it now and then, so that the loop need not report each item.

use super::{Budget, Bytes, Footprint, Stop};

/// The steps between two measurements. A loop stores at most some tens of kilobytes in that time.
const STEPS_PER_READING: u64 = 1024;

/// What it has charged is released when it is dropped.
pub(crate) struct Gauge<'a> {
    budget: &'a Budget<'a>,
    charged: Bytes,
    next_reading: u64,
}

impl<'a> Gauge<'a> {
    pub(crate) fn new(budget: &'a Budget<'a>) -> Self {
        Self { budget, charged: Bytes(0), next_reading: 0 }
    }

    /// As [`Budget::step`], and now and then [reads](Self::read) what the loop has `built`.
    #[inline]
    pub(crate) fn step(&mut self, steps: usize, built: &impl Footprint) -> Result<(), Stop> {
        if self.budget.steps() >= self.next_reading {
            self.read(built);
        }
        self.budget.step(steps)
    }

    /// Charges for `built` in place of what was read before.
    pub(crate) fn read(&mut self, built: &impl Footprint) {
        self.budget.release(&self.charged);
        self.charged = Bytes(built.footprint());
        self.budget.charge(&self.charged);
        self.next_reading = self.budget.steps().saturating_add(STEPS_PER_READING);
    }

    /// For the end of the loop: releases the gauge's charge, and charges the budget for `built`,
    /// which outlives the loop.
    pub(crate) fn keep(self, built: &impl Footprint) -> Result<(), Stop> {
        let budget = self.budget;
        drop(self);
        budget.reserve(built)
    }
}

impl Drop for Gauge<'_> {
    fn drop(&mut self) {
        self.budget.release(&self.charged);
    }
}
