//! Runs further checks under the caller's limits, and gives one up when its share of work is used.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use parking_lot::Mutex;

use crate::control::{CancelHandle, Options, Phase, Run, StopReason};
use crate::engine;
use crate::error::{ErrorKind, Result};
use crate::lower::{Lowered, Nesting};
use crate::model::Model;

/// A run stops only for good if its callback says so. So the callback here passes on the caller's
/// wishes that way, and ends a single check through a cancel handle, which can be lowered again.
pub(super) struct Meter {
    /// For the one run of the whole search: one thread, so that its result is repeatable.
    pub(super) options: Options,
    deadline: Arc<AtomicU64>,
    overdue: CancelHandle,
}

impl Meter {
    pub(super) fn new(callers: &Options) -> Self {
        let (deadline, overdue) = (Arc::new(AtomicU64::new(u64::MAX)), CancelHandle::new());
        let mut options = Options::new();
        options
            .set_time_limit(callers.time_limit)
            .set_memory_limit(callers.memory_limit)
            .set_cancel_handle(Some(overdue.clone()));
        let mut meter = Self { options, deadline: Arc::clone(&deadline), overdue: overdue.clone() };

        let (cancel, report) = (callers.cancel.clone(), callers.progress.clone());
        let every_poll = Duration::from_nanos(1);
        let interval = report.as_ref().map_or(every_poll, |(wanted, _)| every_poll.min(*wanted));
        let last_report = Mutex::new(Duration::ZERO);
        meter.options.set_progress(interval, move |progress| {
            if progress.steps() >= deadline.load(Relaxed) {
                overdue.cancel();
            }
            if cancel.as_ref().is_some_and(CancelHandle::is_cancelled) {
                return ControlFlow::Break(());
            }
            let mut last_report = last_report.lock();
            match &report {
                Some((wanted, callback)) if progress.elapsed() - *last_report >= *wanted => {
                    *last_report = progress.elapsed();
                    callback(progress)
                }
                _ => ControlFlow::Continue(()),
            }
        });
        meter
    }

    /// The verdict, unless `run`, which has this meter's options, reaches `deadline` steps first.
    pub(super) fn holds(
        &self,
        model: &Model,
        run: &Run<'_>,
        deadline: u64,
    ) -> Result<Option<bool>> {
        self.deadline.store(deadline, Relaxed);
        let result = decide(model, run);
        self.deadline.store(u64::MAX, Relaxed);
        self.overdue.reset();
        match result {
            Err(error) if error.kind() == ErrorKind::Stopped(StopReason::Cancelled) => {
                run.limit_met().map_or(Ok(None), |reason| Err(reason.into()))
            }
            result => result.map(Some),
        }
    }
}

fn decide(model: &Model, run: &Run<'_>) -> Result<bool> {
    let budget = run.budget(Phase::Explaining);
    let lowered = Lowered::new(model, &budget)?;
    let nesting = Nesting::new(&lowered.program, &budget)?;
    Ok(engine::solve(&lowered, &nesting, None, &budget)?.holds)
}
