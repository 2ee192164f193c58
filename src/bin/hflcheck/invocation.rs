//! The limits that all calls to the library share: those of a whole run, or of one property among several.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use hflcheck::{Options, StopReason};

use crate::pool::Lease;
use crate::{memory, progress};

#[derive(Clone)]
pub struct Invocation {
    pub start: Instant,
    pub time_limit: Option<Duration>,
    pub memory_limit: usize,
    /// The file that an error names if it is about the problem as a whole.
    pub problem: Option<PathBuf>,
    pub watcher: Watcher,
}

/// Who follows the progress of the calls.
#[derive(Clone)]
pub enum Watcher {
    Nobody,
    Terminal,
    /// Grows the lease as the work's memory grows, and cancels the work if the pool has no room.
    Pool(Arc<Lease>),
}

impl Invocation {
    pub fn begin(time_limit: Option<Duration>, memory_limit: Option<usize>) -> Self {
        Self {
            start: Instant::now(),
            time_limit,
            memory_limit: memory_limit.unwrap_or_else(memory::default_limit),
            problem: None,
            watcher: if progress::is_visible() { Watcher::Terminal } else { Watcher::Nobody },
        }
    }

    /// The same limits, with the clock started again.
    pub fn afresh(&self) -> Self {
        Self { start: Instant::now(), ..self.clone() }
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.time_limit.map(|limit| limit.saturating_sub(self.start.elapsed()))
    }

    pub fn require_time(&self) -> Result<(), StopReason> {
        if self.time_left() == Some(Duration::ZERO) { Err(StopReason::TimeLimit) } else { Ok(()) }
    }

    /// Fails unless the command itself may now hold `bytes`.
    pub fn find_room(&self, bytes: usize) -> Result<(), StopReason> {
        match &self.watcher {
            _ if bytes > self.memory_limit => Err(StopReason::MemoryLimit),
            Watcher::Pool(lease) if !lease.resize(bytes) => Err(StopReason::Cancelled),
            _ => Ok(()),
        }
    }

    /// The options for a call that begins now, while the command itself holds `held` bytes.
    pub fn options(&self, held: usize) -> Options {
        let mut options = Options::new();
        options
            .set_time_limit(self.time_left())
            .set_memory_limit(Some(self.memory_limit.saturating_sub(held)));
        match self.watcher.clone() {
            Watcher::Nobody => {}
            Watcher::Terminal => progress::show(&mut options, self.start),
            Watcher::Pool(lease) => {
                // One nanosecond gives a callback at each poll. Zero would give one at each step, which
                // is slow.
                options.set_progress(Duration::from_nanos(1), move |progress| {
                    match lease.resize(held + lease.own_part(progress.memory())) {
                        true => ControlFlow::Continue(()),
                        false => ControlFlow::Break(()),
                    }
                });
            }
        }
        options
    }
}

/// The default number of threads.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, std::num::NonZero::get)
}
