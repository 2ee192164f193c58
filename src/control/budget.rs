//! The budget that every long loop polls.
//!
//! Work is counted in steps of a few nanoseconds, so that turn-taking repeats exactly. Memory is
//! counted apart from that. A library cannot replace its host's allocator, so containers report
//! their own [`Footprint`] as they change.

use std::cell::Cell;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::{Bytes, Footprint, Options, Phase, Progress, Push, Stop, StopReason, Tuning};

const STEPS_PER_POLL: u64 = 8192;

/// A budget also polls whenever its memory has grown by this much.
const BYTES_PER_POLL: usize = 1 << 17;

/// The work of adding one item to a container.
const STEPS_PER_STORE: usize = 2;

/// A growing container reserves up to twice its contents, and holds three times them while it
/// moves. Counting contents twice therefore keeps the peak within one and a half times the limit.
const RESERVE_FACTOR: usize = 2;

/// The fewest steps that [`Budget::attempt`] allows.
const SHORTEST_ATTEMPT: u64 = 1 << 23;

/// Scratch space below this is not worth counting.
const SMALL_SCRATCH: usize = 1 << 16;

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

    /// A budget for one task. Dropping it releases the memory charged to it.
    pub(crate) fn budget(&self, phase: Phase) -> Budget<'_> {
        Budget {
            run: self,
            phase: Cell::new(phase),
            steps: Cell::new(0),
            next_poll: Cell::new(0),
            memory_at_next_poll: Cell::new(0),
            turn_end: Cell::new(u64::MAX),
            iterations: Cell::new(0),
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

    /// Makes all budgets fail with [`Stop::CutOff`] once the run has taken `steps` in all. `None`
    /// lifts that.
    pub(crate) fn cut_off_at(&self, steps: Option<u64>) {
        self.cut_off.store(steps.unwrap_or(u64::MAX), Relaxed);
    }

    pub(crate) fn has_cut_off(&self) -> bool {
        self.cut_off.load(Relaxed) != u64::MAX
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

    fn report(&self, phase: Phase) {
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

    fn limit_met(&self) -> Option<StopReason> {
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

/// Counts the steps and the bytes of one task, and tells the task when it must stop.
pub(crate) struct Budget<'a> {
    run: &'a Run<'a>,
    phase: Cell<Phase>,
    steps: Cell<u64>,
    next_poll: Cell<u64>,
    memory_at_next_poll: Cell<usize>,
    turn_end: Cell<u64>,
    iterations: Cell<u64>,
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
        &self.run.options.tuning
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

    /// Charges for a new container, and hands it on if it fits.
    pub(crate) fn holding<C: Footprint>(&self, container: C) -> Result<C, Stop> {
        self.reserve(&container).map(|()| container)
    }

    /// A vector of `len` copies of `item`. It is made only if it fits.
    pub(crate) fn filled<T: Clone>(&self, item: T, len: usize) -> Result<Vec<T>, Stop> {
        self.reserve(&Bytes::of::<T>(len))?;
        self.count(len / 4);
        Ok(vec![item; len])
    }

    /// Changes a container, and charges or releases the difference in its size.
    #[inline]
    pub(crate) fn change<C: Footprint, T>(
        &self,
        container: &mut C,
        change: impl FnOnce(&mut C) -> T,
    ) -> T {
        let before = container.footprint();
        let result = change(container);
        match container.footprint() {
            after if after > before => self.charge(&Bytes(after - before)),
            after => self.release(&Bytes(before - after)),
        }
        result
    }

    #[inline]
    pub(crate) fn push<T, C: Push<T>>(&self, container: &mut C, item: T) -> C::Key {
        self.count(STEPS_PER_STORE);
        self.change(container, |container| container.push_item(item))
    }

    #[inline]
    pub(crate) fn insert<K: Eq + Hash, V>(
        &self,
        map: &mut HashMap<K, V, impl BuildHasher>,
        key: K,
        value: V,
    ) -> Option<V> {
        self.count(STEPS_PER_STORE);
        self.change(map, |map| map.insert(key, value))
    }

    /// The value of `key` in `map`, which is made by `new` if there is none.
    #[inline]
    pub(crate) fn entry<'m, K: Eq + Hash, V>(
        &self,
        map: &'m mut HashMap<K, V, impl BuildHasher>,
        key: K,
        new: impl FnOnce() -> V,
    ) -> &'m mut V {
        map.entry(key).or_insert_with(|| {
            self.count(STEPS_PER_STORE);
            self.charge(&Bytes::of_hashed::<(K, V)>(1));
            new()
        })
    }

    /// Fails if `scratch` would not fit beside all that is charged. It is not charged itself.
    #[inline]
    pub(crate) fn require_room(&self, scratch: &impl Footprint) -> Result<(), Stop> {
        let bytes = scratch.footprint();
        if bytes < SMALL_SCRATCH {
            return Ok(());
        }
        self.memory.set(self.memory.get().saturating_add(bytes));
        self.publish();
        self.release(scratch);
        self.run.limit_met().map_or(Ok(()), |reason| Err(Stop::Limit(reason)))
    }

    /// Takes back all charges, for when everything that was charged has been dropped.
    pub(crate) fn release_all(&self) {
        self.memory.set(0);
        self.publish();
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// The bytes that are charged to this budget.
    pub(crate) fn held(&self) -> Bytes {
        Bytes(self.memory.get())
    }

    /// This budget's part of [`Run::memory`], as last reported to the run. It includes [`RESERVE_FACTOR`].
    pub(crate) fn memory(&self) -> usize {
        self.published.get().1
    }

    /// Counts another iteration of an engine's main loop, or fails if that would pass the iteration limit.
    pub(crate) fn next_iteration(&self) -> Result<(), Stop> {
        if self.run.options.iteration_limit.is_some_and(|limit| self.iterations.get() >= limit) {
            return Err(Stop::OUT_OF_ITERATIONS);
        }
        self.iterations.set(self.iterations.get() + 1);
        Ok(())
    }

    pub(crate) fn iterations(&self) -> u64 {
        self.iterations.get()
    }

    /// Makes the budget fail with [`Stop::TurnOver`] after `steps` more.
    pub(crate) fn begin_turn(&self, steps: u64) {
        self.turn_end.set(self.steps.get().saturating_add(steps));
        self.next_poll.set(0);
    }

    /// Lengthens the turn for work that must start afresh if it is stopped. It allows at least `steps`
    /// more, and at least three times those used so far, so that the attempts that fail cost little in all.
    pub(crate) fn extend_turn(&self, steps: u64) {
        let used = self.steps.get();
        self.turn_end
            .set(self.turn_end.get().max(used.saturating_add(steps.max(used.saturating_mul(3)))));
    }

    /// Runs work that must start afresh if it is stopped: [extends the turn](Self::extend_turn) for
    /// it, and afterwards releases the memory that it charged.
    pub(crate) fn attempt<T>(&self, work: impl FnOnce() -> Result<T, Stop>) -> Result<T, Stop> {
        self.extend_turn(SHORTEST_ATTEMPT);
        self.scratch(work)
    }

    /// Runs work that cannot be resumed, and does not let the turn end meanwhile. The work must be
    /// short compared with what has been done before.
    pub(crate) fn uninterrupted<T>(&self, work: impl FnOnce() -> T) -> T {
        let turn_end = self.turn_end.replace(u64::MAX);
        let result = work();
        self.turn_end.set(turn_end);
        result
    }

    /// Runs work whose result is not essential. If it gives `None` or runs out of memory, the memory
    /// that it charged is released and the result is `None`.
    pub(crate) fn optional<T>(
        &self,
        work: impl FnOnce() -> Result<Option<T>, Stop>,
    ) -> Result<Option<T>, Stop> {
        let before = self.memory.get();
        match work() {
            Ok(None) | Err(Stop::OUT_OF_MEMORY) => {
                self.memory.set(before);
                Ok(None)
            }
            result => result,
        }
    }

    /// Runs `work`, but gives up with `None` once all budgets of the run together have taken `steps` more.
    pub(crate) fn within<T>(
        &self,
        steps: u64,
        work: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        self.publish();
        self.run.cut_off_at(Some(self.run.steps().saturating_add(steps)));
        self.next_poll.set(0);
        let result = work();
        self.run.cut_off_at(None);
        if let Err(Stop::CutOff) = result { Ok(None) } else { result.map(Some) }
    }

    /// Runs `work`, and releases the memory that it charges.
    pub(crate) fn scratch<T>(&self, work: impl FnOnce() -> Result<T, Stop>) -> Result<T, Stop> {
        let memory = self.memory.get();
        let result = work();
        self.memory.set(memory);
        result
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
        if self.run.steps() >= self.run.cut_off.load(Relaxed) {
            return Err(Stop::CutOff);
        }
        if self.steps.get() >= self.turn_end.get() {
            return Err(Stop::TurnOver);
        }
        self.memory_at_next_poll.set(self.memory.get().saturating_add(BYTES_PER_POLL));
        let stride = match &self.run.options.progress {
            Some((interval, _)) if interval.is_zero() => 1,
            _ => STEPS_PER_POLL,
        };
        self.next_poll.set(self.steps.get().saturating_add(stride).min(self.turn_end.get()));
        Ok(())
    }

    /// Brings the totals of the run up to date with this budget.
    fn publish(&self) {
        // The cap leaves room to add up the budgets of one run without overflow.
        let memory = self.memory.get().saturating_mul(RESERVE_FACTOR).min(usize::MAX / 4);
        let (old_steps, old_memory) = self.published.replace((self.steps.get(), memory));
        self.run.steps.fetch_add(self.steps.get() - old_steps, Relaxed);
        let change = memory.wrapping_sub(old_memory);
        let total = self.run.memory.fetch_add(change, Relaxed).wrapping_add(change);
        self.run.peak_memory.fetch_max(total, Relaxed);
    }
}

impl Drop for Budget<'_> {
    fn drop(&mut self) {
        self.publish();
        self.run.memory.fetch_sub(self.published.get().1, Relaxed);
    }
}
