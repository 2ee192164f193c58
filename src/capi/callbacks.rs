//! Progress and log callbacks.

use std::ops::ControlFlow;
use std::time::Duration;

use libc::{c_void, size_t};

use super::options::{duration, hfl_options};
use super::pointers::{LentStr, Mut};
use super::status::hfl_status;
use crate::{Phase, Progress};
use hfl_phase::*;

/// A snapshot of work that is under way, valid until the callback that receives it returns.
pub struct hfl_progress(Progress);

/// A stage of the work.
#[repr(i32)]
pub enum hfl_phase {
    /// Reading text.
    HFL_PHASE_READING = 0,
    /// Bringing the equations into normal form.
    HFL_PHASE_LOWERING = 1,
    /// Running the engines.
    HFL_PHASE_SOLVING = 2,
    /// Building a certificate.
    HFL_PHASE_CERTIFYING = 3,
    /// Checking a certificate.
    HFL_PHASE_VERIFYING = 4,
    /// Unfolding an explanation.
    HFL_PHASE_EXPLAINING = 5,
}

/// Returns true to cancel. Like every callback, it runs only on the thread that made the call, and
/// must return normally: no `longjmp`, and no exception.
pub type hfl_progress_callback =
    Option<extern "C" fn(user_data: *mut c_void, progress: &hfl_progress) -> bool>;

/// Receives one line of diagnostics, valid until it returns.
pub type hfl_log_callback = Option<extern "C" fn(user_data: *mut c_void, line: LentStr)>;

struct UserData(*mut c_void);

// SAFETY: the pointer is only handed back to C, on the thread that C made the call on.
unsafe impl Send for UserData {}
// SAFETY: as for `Send`.
unsafe impl Sync for UserData {}

impl UserData {
    /// A method, so that closures capture the wrapper and not the bare pointer.
    fn get(&self) -> *mut c_void {
        self.0
    }
}

/// Calls `callback` at most once per `interval` seconds; NULL removes it. With an interval of zero
/// it is called at every step of the work, which is slow but repeatable.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_options_set_progress(
    options: Mut<hfl_options>,
    interval: f64,
    callback: hfl_progress_callback,
    user_data: *mut c_void,
) -> hfl_status {
    let user_data = UserData(user_data);
    options.update(|options| {
        let Some(callback) = callback else { return Ok(options.clear_progress()) };
        Ok(options.set_progress(duration(interval)?.unwrap_or(Duration::MAX), move |progress| {
            let cancel = callback(user_data.get(), &hfl_progress(progress.clone()));
            if cancel { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }))
    })
}

/// Hands `callback` lines of diagnostics; NULL removes it. From `level` 1 they show where a formula
/// is not linear, from 2 the normal form, from 3 the flows, and from 4 what the engine derived. The
/// wording may change.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_options_set_log(
    options: Mut<hfl_options>,
    level: u32,
    callback: hfl_log_callback,
    user_data: *mut c_void,
) -> hfl_status {
    let user_data = UserData(user_data);
    options.update(|options| {
        let Some(callback) = callback else { return Ok(options.clear_log()) };
        Ok(options.set_log(level, move |line| callback(user_data.get(), LentStr::new(line))))
    })
}

/// The current stage. Like the other three getters, it gives zero for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_progress_phase(progress: Option<&hfl_progress>) -> hfl_phase {
    match progress.map(|progress| progress.0.phase()) {
        None | Some(Phase::Reading) => HFL_PHASE_READING,
        Some(Phase::Lowering) => HFL_PHASE_LOWERING,
        Some(Phase::Solving) => HFL_PHASE_SOLVING,
        Some(Phase::Certifying) => HFL_PHASE_CERTIFYING,
        Some(Phase::Verifying) => HFL_PHASE_VERIFYING,
        Some(Phase::Explaining) => HFL_PHASE_EXPLAINING,
    }
}

/// The seconds since the call began.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_progress_elapsed(progress: Option<&hfl_progress>) -> f64 {
    progress.map_or(0.0, |progress| progress.0.elapsed().as_secs_f64())
}

/// The work done so far, in units of a few nanoseconds each.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_progress_steps(progress: Option<&hfl_progress>) -> u64 {
    progress.map_or(0, |progress| progress.0.steps())
}

/// The bytes that count against the memory limit now.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_progress_memory(progress: Option<&hfl_progress>) -> size_t {
    progress.map_or(0, |progress| progress.0.memory())
}
