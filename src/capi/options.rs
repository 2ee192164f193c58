//! The engine, the limits and the extras of a call.

use std::time::Duration;

use libc::size_t;
use parking_lot::RwLock;

use super::guard::{self, Failure, Fallible};
use super::pointers::Mut;
use super::status::hfl_status;
use crate::{Engine, Options};

/// The value of a limit on memory or iterations that lifts it.
pub const HFL_NO_LIMIT: u64 = u64::MAX;

/// The settings of a call. Wherever they are taken, NULL stands for the defaults: the automatic
/// engine, one thread, no limits and no evidence.
///
/// A call copies them as it begins, so any number of calls may use them at once, and a callback
/// may change them. A setter and another thread's call that collide give `HFL_ERROR_BUSY`.
#[derive(Default)]
pub struct hfl_options(RwLock<Options>);

/// The method that decides a problem. All give the same verdict.
#[repr(i32)]
pub enum hfl_engine {
    /// A parity game for order 0 and for linear functions. Otherwise the other engines take turns,
    /// or race if given threads.
    HFL_ENGINE_AUTO = 0,
    /// The type-based algorithm of Hosoi, Kobayashi and Tsukada.
    HFL_ENGINE_SATURATION = 1,
    /// The semantics, computed only at the arguments that the problem asks for.
    HFL_ENGINE_EVALUATION = 2,
}

impl Mut<hfl_options> {
    pub(super) fn snapshot(self) -> Fallible<Options> {
        let Some(options) = self.optional() else { return Ok(Options::new()) };
        Ok(options.0.try_read().ok_or(Failure::BUSY)?.clone())
    }

    pub(super) fn update(
        self,
        change: impl FnOnce(&mut Options) -> Fallible<&mut Options>,
    ) -> hfl_status {
        guard::status(|| change(&mut *self.get()?.0.try_write().ok_or(Failure::BUSY)?).map(drop))
    }
}

/// Converts seconds. It gives `None` for a time too long ever to pass.
pub(super) fn duration(seconds: f64) -> Fallible<Option<Duration>> {
    if seconds >= 0.0 {
        Ok(Duration::try_from_secs_f64(seconds).ok())
    } else {
        Err(Failure::invalid(format!("{seconds} is no number of seconds")))
    }
}

fn limit(number: u64) -> Option<u64> {
    (number != HFL_NO_LIMIT).then_some(number)
}

/// The default options.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_options_new() -> Mut<hfl_options> {
    Mut::create()
}

/// Frees options.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_options_free(options: Mut<hfl_options>) {
    options.free();
}

/// Chooses an `hfl_engine`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_options_set_engine(options: Mut<hfl_options>, engine: i32) -> hfl_status {
    use hfl_engine::*;
    let known = [
        (HFL_ENGINE_AUTO as i32, Engine::Auto),
        (HFL_ENGINE_SATURATION as i32, Engine::Saturation),
        (HFL_ENGINE_EVALUATION as i32, Engine::Evaluation),
    ];
    options.update(|options| Ok(options.set_engine(guard::decode(engine, "hfl_engine", known)?)))
}

/// The most threads to use, the caller's included. With 0 or 1, no thread is started.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_options_set_threads(
    options: Mut<hfl_options>,
    threads: size_t,
) -> hfl_status {
    options.update(|options| Ok(options.set_threads(threads)))
}

/// Limits the wall-clock time of each call. `INFINITY` lifts the limit. A negative time and NaN
/// are invalid.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_options_set_time_limit(
    options: Mut<hfl_options>,
    seconds: f64,
) -> hfl_status {
    options.update(|options| Ok(options.set_time_limit(duration(seconds)?)))
}

/// Limits the memory of each call, the context's own included. `HFL_NO_LIMIT` lifts the limit.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_options_set_memory_limit(
    options: Mut<hfl_options>,
    bytes: u64,
) -> hfl_status {
    let bytes = limit(bytes).and_then(|bytes| bytes.try_into().ok());
    options.update(|options| Ok(options.set_memory_limit(bytes)))
}

/// Limits the rounds of each engine's main loop. `HFL_NO_LIMIT` lifts the limit.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_options_set_iteration_limit(
    options: Mut<hfl_options>,
    rounds: u64,
) -> hfl_status {
    options.update(|options| Ok(options.set_iteration_limit(limit(rounds))))
}

/// Also asks for every state that satisfies the property; see `hfl_result_states`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_options_set_all_states(
    options: Mut<hfl_options>,
    wanted: bool,
) -> hfl_status {
    options.update(|options| Ok(options.set_all_states(wanted)))
}

/// Also asks for a certificate and an explanation of the verdict.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_options_set_evidence(options: Mut<hfl_options>, wanted: bool) -> hfl_status {
    options.update(|options| Ok(options.set_evidence(wanted)))
}

/// Whether a call that makes an explanation or a counterexample first searches for the shortest, as
/// it does by default. Without that search the evidence comes sooner, and may be longer.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_options_set_shortest(options: Mut<hfl_options>, wanted: bool) -> hfl_status {
    options.update(|options| Ok(options.set_shortest(wanted)))
}

/// Numbers the parameters in the log, so that no two have the same name.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_options_set_unique_names(
    options: Mut<hfl_options>,
    wanted: bool,
) -> hfl_status {
    options.update(|options| Ok(options.set_unique_names(wanted)))
}
