//! The settings of one call to the library.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::{Progress, Tuning};

/// The method that decides a problem. All give the same verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// A parity game at order 0. Above it the other engines take turns, or race if given threads.
    #[default]
    Auto,
    /// The type-based algorithm of Hosoi, Kobayashi and Tsukada.
    Saturation,
    /// The semantics, computed only at the arguments that the problem asks for.
    Evaluation,
}

/// A flag that stops every call whose [`Options`] hold a clone of it.
///
/// It belongs to no context, so it may outlive any of them.
#[derive(Clone, Debug, Default)]
pub struct CancelHandle(Arc<AtomicBool>);

impl CancelHandle {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Raises the flag until [`reset`](Self::reset). One atomic store, so safe in a signal handler.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lowers the flag.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is raised.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

type ProgressCallback = dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync;
type LogCallback = dyn Fn(&str) + Send + Sync;

/// The engine, the limits and the extras of a call. The default is one thread and no limits.
///
/// ```
/// use std::time::Duration;
/// use hflcheck::{Engine, Options};
///
/// let mut options = Options::new();
/// options.set_engine(Engine::Saturation).set_time_limit(Some(Duration::from_secs(5)));
/// ```
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) engine: Engine,
    pub(crate) threads: usize,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) memory_limit: Option<usize>,
    pub(crate) iteration_limit: Option<u64>,
    pub(crate) all_states: bool,
    pub(crate) evidence: bool,
    pub(crate) skips_shortest: bool,
    pub(crate) cancel: Option<CancelHandle>,
    pub(crate) progress: Option<(Duration, Arc<ProgressCallback>)>,
    pub(crate) log: Option<(u32, Arc<LogCallback>)>,
    pub(crate) unique_names: bool,
    pub(crate) tuning: Tuning,
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the engine.
    pub fn set_engine(&mut self, engine: Engine) -> &mut Self {
        self.engine = engine;
        self
    }

    /// The most threads to use, the caller's included. With 0 or 1, no thread is started.
    pub fn set_threads(&mut self, threads: usize) -> &mut Self {
        self.threads = threads;
        self
    }

    /// Limits the wall-clock time of each call.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) -> &mut Self {
        self.time_limit = limit;
        self
    }

    /// Limits the memory of each call, the context's own included, in bytes.
    pub fn set_memory_limit(&mut self, limit: Option<usize>) -> &mut Self {
        self.memory_limit = limit;
        self
    }

    /// Limits the rounds of each engine's main loop.
    pub fn set_iteration_limit(&mut self, limit: Option<u64>) -> &mut Self {
        self.iteration_limit = limit;
        self
    }

    /// Also asks for every state that satisfies the property.
    pub fn set_all_states(&mut self, wanted: bool) -> &mut Self {
        self.all_states = wanted;
        self
    }

    /// Also asks for a certificate and an explanation of the verdict.
    pub fn set_evidence(&mut self, wanted: bool) -> &mut Self {
        self.evidence = wanted;
        self
    }

    /// Whether a call that makes an explanation or a counterexample first searches for the shortest, as it
    /// does by default. Without that search the evidence comes sooner, and may be longer.
    pub fn set_shortest(&mut self, wanted: bool) -> &mut Self {
        self.skips_shortest = !wanted;
        self
    }

    /// Lets `handle` stop the work.
    pub fn set_cancel_handle(&mut self, handle: Option<CancelHandle>) -> &mut Self {
        self.cancel = handle;
        self
    }

    /// Calls `callback` on the calling thread, at most once per `interval`. `Break` cancels.
    ///
    /// A zero interval calls it at every step of the work, which is slow but repeatable.
    pub fn set_progress(
        &mut self,
        interval: Duration,
        callback: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> &mut Self {
        self.progress = Some((interval, Arc::new(callback)));
        self
    }

    /// Removes the progress callback.
    pub fn clear_progress(&mut self) -> &mut Self {
        self.progress = None;
        self
    }

    /// Hands `callback` lines of diagnostics on the calling thread: from `level` 1 the place where a
    /// formula is not linear, from 2 the normal form, from 3 the flows, and from 4 what the engine
    /// derived. The wording may change in any release.
    pub fn set_log(
        &mut self,
        level: u32,
        callback: impl Fn(&str) + Send + Sync + 'static,
    ) -> &mut Self {
        self.log = Some((level, Arc::new(callback)));
        self
    }

    /// The default options, but with the time, memory, cancellation and progress of these. The search for
    /// the shortest stays off if it is off.
    pub(crate) fn only_limits(&self) -> Self {
        let (cancel, progress) = (self.cancel.clone(), self.progress.clone());
        let Self { time_limit, memory_limit, skips_shortest, .. } = *self;
        Self {
            time_limit,
            memory_limit,
            skips_shortest,
            cancel,
            progress,
            tuning: self.tuning.clone(),
            ..Self::default()
        }
    }

    pub(crate) fn log_level(&self) -> u32 {
        self.log.as_ref().map_or(0, |&(level, _)| level)
    }

    /// Removes the log callback.
    pub fn clear_log(&mut self) -> &mut Self {
        self.log = None;
        self
    }

    /// Numbers the parameters in the log, so that no two have the same name.
    pub fn set_unique_names(&mut self, wanted: bool) -> &mut Self {
        self.unique_names = wanted;
        self
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("engine", &self.engine)
            .field("threads", &self.threads)
            .field("time_limit", &self.time_limit)
            .field("memory_limit", &self.memory_limit)
            .field("iteration_limit", &self.iteration_limit)
            .field("all_states", &self.all_states)
            .field("evidence", &self.evidence)
            .field("shortest", &!self.skips_shortest)
            .finish_non_exhaustive()
    }
}
