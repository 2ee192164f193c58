//! The budget that every long loop polls.
//!
//! Work is counted in steps of a few nanoseconds, so that turn-taking repeats exactly. Memory is
//! counted apart from that. A library cannot replace its host's allocator, so containers report
//! their own [`Footprint`] as they change.

use std::cell::Cell;

use super::{Bytes, Footprint, Phase, Run, Stop, Tuning};

const STEPS_PER_POLL: u64 = 8192;

/// A budget also polls whenever its memory has grown by this much.
const BYTES_PER_POLL: usize = 1 << 17;

/// A growing container reserves up to twice its contents, and holds three times them while it
/// moves. Counting contents twice therefore keeps the peak within one and a half times the limit.
const RESERVE_FACTOR: usize = 2;

impl Run<'_> {
    /// A budget for one task. Dropping it releases the memory charged to it.
    pub(crate) fn budget(&self, phase: Phase) -> Budget<'_> {
        Budget {
            run: self,
            phase: Cell::new(phase),
            steps: Cell::new(0),
            next_poll: Cell::new(0),
            memory_at_next_poll: Cell::new(0),
            turn_end: Cell::new(u64::MAX),
            iterations: Iterations { done: Cell::new(0), limit: self.options().iteration_limit },
            memory: Cell::new(0),
            published: Cell::new((0, 0)),
            reports: true,
        }
    }

    /// A budget for a thread other than the caller's. It never runs the progress callback.
    pub(crate) fn worker_budget(&self, phase: Phase) -> Budget<'_> {
        let mut budget = self.budget(phase);
        budget.reports = false;
        budget
    }
}

/// The iterations of an engine's main loop.
pub(crate) struct Iterations {
    done: Cell<u64>,
    limit: Option<u64>,
}

impl Iterations {
    /// Counts another one, or fails if that would pass the limit.
    pub(crate) fn begin(&self) -> Result<(), Stop> {
        if self.limit.is_some_and(|limit| self.done.get() >= limit) {
            return Err(Stop::OUT_OF_ITERATIONS);
        }
        self.done.set(self.done.get() + 1);
        Ok(())
    }

    pub(crate) fn done(&self) -> u64 {
        self.done.get()
    }
}

/// Counts the steps and the bytes of one task, and tells the task when it must stop.
pub(crate) struct Budget<'a> {
    run: &'a Run<'a>,
    phase: Cell<Phase>,
    steps: Cell<u64>,
    next_poll: Cell<u64>,
    memory_at_next_poll: Cell<usize>,
    /// From this many steps on, a poll fails with [`Stop::TurnOver`].
    pub(super) turn_end: Cell<u64>,
    pub(crate) iterations: Iterations,
    memory: Cell<usize>,
    /// The steps and the memory that `run` has been told of.
    published: Cell<(u64, usize)>,
    /// Whether a poll may run the progress callback.
    reports: bool,
}

impl<'a> Budget<'a> {
    pub(crate) fn run(&self) -> &'a Run<'a> {
        self.run
    }

    #[inline]
    pub(crate) fn tuning(&self) -> &'a Tuning {
        &self.run.options().tuning
    }

    pub(crate) fn set_phase(&self, phase: Phase) {
        self.phase.set(phase);
    }

    /// Counts work, and now and then looks at the limits.
    #[inline]
    pub(crate) fn step(&self, steps: usize) -> Result<(), Stop> {
        self.count(steps);
        if self.steps.get() < self.next_poll.get() { Ok(()) } else { self.poll() }
    }

    /// Counts work where stopping would leave an update half done.
    #[inline]
    pub(crate) fn count(&self, steps: usize) {
        self.steps.set(self.steps.get().saturating_add(steps as u64));
    }

    /// Counts memory that is now held. The next [`step`](Self::step) fails if it does not fit.
    #[inline]
    pub(crate) fn charge(&self, held: &(impl Footprint + ?Sized)) {
        self.memory.set(self.memory.get().saturating_add(held.footprint()));
        if self.memory.get() > self.memory_at_next_poll.get() {
            self.next_poll.set(0);
        }
    }

    /// As [`charge`](Self::charge), but fails at once.
    #[inline]
    pub(crate) fn reserve(&self, held: &(impl Footprint + ?Sized)) -> Result<(), Stop> {
        self.charge(held);
        self.step(0)
    }

    /// Takes back a charge.
    #[inline]
    pub(crate) fn release(&self, freed: &(impl Footprint + ?Sized)) {
        self.memory.set(self.memory.get().saturating_sub(freed.footprint()));
    }

    /// The bytes that are charged to this budget.
    pub(crate) fn held(&self) -> Bytes {
        Bytes(self.memory.get())
    }

    /// Takes back all charges, for when everything that was charged has been dropped.
    pub(crate) fn release_all(&self) {
        self.memory.set(0);
        self.publish();
    }

    /// This budget's part of [`Run::memory`], as last reported to the run. It includes [`RESERVE_FACTOR`].
    pub(crate) fn published_memory(&self) -> usize {
        self.published.get().1
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// Makes the next step poll, since a reason to stop has changed.
    pub(super) fn poll_soon(&self) {
        self.next_poll.set(0);
    }

    /// Looks at the limits now.
    #[cold]
    pub(crate) fn poll(&self) -> Result<(), Stop> {
        self.publish();
        if self.reports {
            self.run.report(self.phase.get());
        }
        if let Some(reason) = self.run.limit_met() {
            return Err(Stop::Limit(reason));
        }
        if self.run.is_cut_off() {
            return Err(Stop::CutOff);
        }
        if self.steps.get() >= self.turn_end.get() {
            return Err(Stop::TurnOver);
        }
        self.memory_at_next_poll.set(self.memory.get().saturating_add(BYTES_PER_POLL));
        let stride = match &self.run.options().progress {
            Some((interval, _)) if interval.is_zero() => 1,
            _ => STEPS_PER_POLL,
        };
        self.next_poll.set(self.steps.get().saturating_add(stride).min(self.turn_end.get()));
        Ok(())
    }

    /// Brings the totals of the run up to date with this budget.
    pub(super) fn publish(&self) {
        // The cap leaves room to add up the budgets of one run without overflow.
        let memory = self.memory.get().saturating_mul(RESERVE_FACTOR).min(usize::MAX / 4);
        let (old_steps, old_memory) = self.published.replace((self.steps.get(), memory));
        self.run.add(self.steps.get() - old_steps, memory.wrapping_sub(old_memory));
    }
}

impl Drop for Budget<'_> {
    fn drop(&mut self) {
        self.publish();
        self.release_all();
    }
}
