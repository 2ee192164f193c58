//! One call to the library, with its limits and its progress reports.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::{Options, Phase, Progress, StopReason};

/// The memory limit that always applies. It keeps the engines' arrays within their 32-bit indices.
const MOST_MEMORY: u64 = 1 << 35;

/// What all budgets of one call to the library share, on whichever thread: the options and the totals.
pub(crate) struct Run<'a> {
    options: &'a Options,
    start: Instant,
    last_report: Mutex<Duration>,
    cancelled_by_callback: AtomicBool,
    cut_off: AtomicU64,
    steps: AtomicU64,
    memory: AtomicUsize,
    peak_memory: AtomicUsize,
}

impl<'a> Run<'a> {
    pub(crate) fn new(options: &'a Options) -> Self {
        Self {
            options,
            start: Instant::now(),
            last_report: Mutex::new(Duration::ZERO),
            cancelled_by_callback: AtomicBool::new(false),
            cut_off: AtomicU64::new(u64::MAX),
            steps: AtomicU64::new(0),
            memory: AtomicUsize::new(0),
            peak_memory: AtomicUsize::new(0),
        }
    }

    /// Makes all budgets fail with [`Stop::CutOff`] once the run has taken `steps` in all. `None`
    /// lifts that.
    pub(crate) fn cut_off_at(&self, steps: Option<u64>) {
        self.cut_off.store(steps.unwrap_or(u64::MAX), Relaxed);
    }

    pub(crate) fn has_cut_off(&self) -> bool {
        self.cut_off.load(Relaxed) != u64::MAX
    }

    pub(super) fn is_cut_off(&self) -> bool {
        self.steps() >= self.cut_off.load(Relaxed)
    }

    /// Adds to the totals. The change of `memory` wraps round if it is a loss.
    pub(super) fn add(&self, steps: u64, memory: usize) {
        self.steps.fetch_add(steps, Relaxed);
        let total = self.memory.fetch_add(memory, Relaxed).wrapping_add(memory);
        self.peak_memory.fetch_max(total, Relaxed);
    }

    pub(crate) fn memory(&self) -> usize {
        self.memory.load(Relaxed)
    }

    pub(crate) fn options(&self) -> &'a Options {
        self.options
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps.load(Relaxed)
    }

    pub(crate) fn peak_memory(&self) -> usize {
        self.peak_memory.load(Relaxed)
    }

    pub(crate) fn is_cancelled_by_callback(&self) -> bool {
        self.cancelled_by_callback.load(Relaxed)
    }

    pub(super) fn report(&self, phase: Phase) {
        let Some((interval, callback)) = &self.options.progress else { return };
        let elapsed = self.elapsed();
        let is_due = elapsed.saturating_sub(*self.last_report.lock()) >= *interval;
        if !is_due || self.cancelled_by_callback.load(Relaxed) {
            return;
        }
        let memory = self.memory.load(Relaxed);
        if callback(&Progress { phase, elapsed, steps: self.steps(), memory }).is_break() {
            self.cancelled_by_callback.store(true, Relaxed);
        }
        // Measured from its return, so that a slow callback leaves time for the work.
        *self.last_report.lock() = self.elapsed();
    }

    pub(super) fn limit_met(&self) -> Option<StopReason> {
        let options = self.options;
        let memory = self.memory.load(Relaxed);
        if self.cancelled_by_callback.load(Relaxed)
            || options.cancel.as_ref().is_some_and(|handle| handle.is_cancelled())
        {
            Some(StopReason::Cancelled)
        } else if options.time_limit.is_some_and(|limit| self.elapsed() >= limit) {
            Some(StopReason::TimeLimit)
        } else if memory > options.memory_limit.unwrap_or(usize::MAX) || memory as u64 > MOST_MEMORY
        {
            Some(StopReason::MemoryLimit)
        } else {
            None
        }
    }
}
