//! Ending the process at once: on Ctrl-C, when the time is up in a place that cannot notice (such
//! as a read from a pipe), and when the system has no more memory.
//!
//! All three can strike at any instruction of any thread. So they share one way out, which
//! allocates nothing, takes no lock, and calls only functions that are safe in a signal handler.

use std::ffi::{CString, c_char, c_int, c_void};
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU8};
use std::time::Duration;

use hflcheck::{StopReason, Verdict};

use crate::progress;
use crate::raw_output::write_now;

/// The exit status when there is no verdict within the limits.
pub const NO_VERDICT: u8 = 3;

/// The library notices the time limit well within this, and then also has statistics to report.
const GRACE: Duration = Duration::from_millis(200);

/// Whoever leaves `UNANSWERED` first prints the one result.
static STAGE: AtomicU8 = AtomicU8::new(SILENT);
/// Until [`arm`], standard output is not ours to write a result to.
const SILENT: u8 = 0;
const UNANSWERED: u8 = 1;
const ANSWERING: u8 = 2;
const ENDING: u8 = 3;

static JSON: AtomicBool = AtomicBool::new(false);

/// Set while the evidence is worked out. Reading it takes no lock.
static VERDICT: OnceLock<Verdict> = OnceLock::new();

/// The path of the file that is half written, if there is one.
static DRAFT: AtomicPtr<c_char> = AtomicPtr::new(null_mut());

/// The other signals that end a process unless it handles them, and that are no fault of its own.
const FATAL: [c_int; 5] =
    [libc::SIGQUIT, libc::SIGUSR1, libc::SIGUSR2, libc::SIGVTALRM, libc::SIGPROF];

/// From now on, Ctrl-C and the end of the time each print their result and end the process.
pub fn arm(time_limit: Option<Duration>, json: bool) {
    JSON.store(json, SeqCst);
    STAGE.store(UNANSWERED, SeqCst);
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGXCPU] {
        handle_unless_ignored(signal);
    }
    let Some(delay) = time_limit.map(|limit| limit.saturating_add(GRACE)) else { return };
    let Ok(seconds) = i32::try_from(delay.as_secs()) else { return };
    handle(libc::SIGALRM, on_signal as *const () as libc::sighandler_t);
    let timer = libc::itimerval {
        it_interval: libc::timeval { tv_sec: 0, tv_usec: 0 },
        it_value: libc::timeval { tv_sec: seconds.into(), tv_usec: delay.subsec_micros() as _ },
    };
    // SAFETY: `timer` is valid to read, and the old value is not asked for.
    unsafe { libc::setitimer(libc::ITIMER_REAL, &timer, null_mut()) };
}

/// From now on, whatever stops the run also tells this verdict.
pub fn keep_verdict(verdict: Verdict) {
    VERDICT.get_or_init(|| verdict);
}

/// Takes the right to print the result. After this, the time limit no longer applies.
pub fn begin_answer() {
    if STAGE.compare_exchange(UNANSWERED, ANSWERING, SeqCst, SeqCst) == Err(ENDING) {
        wait_for_the_end();
    }
}

/// Removes the file at `path`, if it is still there, should the process end at once. It takes the
/// place of any earlier one.
pub fn remove_at_end(path: CString) {
    DRAFT.store(path.into_raw(), SeqCst);
    FATAL.into_iter().chain([libc::SIGHUP]).for_each(handle_unless_ignored);
    // Past `ulimit -f`, a write should fail and not kill the process.
    handle(libc::SIGXFSZ, libc::SIG_IGN);
}

fn remove_draft() {
    let draft = DRAFT.load(SeqCst);
    if !draft.is_null() {
        // SAFETY: it is a C string that is never freed.
        unsafe { libc::unlink(draft) };
    }
}

/// Prints `reason` as the result, unless one has been begun, and exits.
pub fn end_now(reason: StopReason) -> ! {
    give_up(reason);
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(NO_VERDICT.into()) }
}

fn give_up(reason: StopReason) {
    let stage = STAGE.swap(ENDING, SeqCst);
    if stage == ENDING {
        wait_for_the_end();
    }
    remove_draft();
    progress::erase();
    match stage {
        UNANSWERED => print_stop(reason),
        _ => write_now(libc::STDERR_FILENO, format_args!("error: stopped: {reason}\n")),
    }
}

/// Prints `reason` as the result, and the verdict too if only its evidence was stopped.
pub fn print_stop(reason: StopReason) {
    progress::erase();
    let print = |text: std::fmt::Arguments<'_>| write_now(libc::STDOUT_FILENO, text);
    match (JSON.load(SeqCst), VERDICT.get()) {
        (false, _) => print(format_args!("result: {reason}\n")),
        (true, None) => print(format_args!("{{\"result\":\"{reason}\"}}\n")),
        (true, Some(verdict)) => {
            print(format_args!("{{\"result\":\"{reason}\",\"verdict\":\"{verdict}\"}}\n"));
        }
    }
    if let Some(verdict) = VERDICT.get() {
        write_now(
            libc::STDERR_FILENO,
            format_args!("note: the verdict is `{verdict}`, but its evidence was not finished\n"),
        );
    }
}

extern "C" fn on_signal(signal: c_int, details: &libc::siginfo_t, _: *mut c_void) {
    match (signal, STAGE.load(SeqCst)) {
        (_, ENDING) | (libc::SIGALRM, ANSWERING) => {}
        (libc::SIGALRM | libc::SIGXCPU, _) => end_now(StopReason::TimeLimit),
        // A shell ends its loop only if the command that Ctrl-C reached has died of it.
        (libc::SIGINT, _) if is_from_terminal(details) => {
            give_up(StopReason::Cancelled);
            die_by(signal);
        }
        _ if FATAL.contains(&signal) => {
            remove_draft();
            die_by(signal);
        }
        _ => end_now(StopReason::Cancelled),
    }
}

#[cfg(target_os = "linux")]
fn is_from_terminal(details: &libc::siginfo_t) -> bool {
    details.si_code == libc::SI_KERNEL
}

#[cfg(not(target_os = "linux"))]
fn is_from_terminal(details: &libc::siginfo_t) -> bool {
    // SAFETY: every `SIGINT` has this field.
    unsafe { details.si_pid() == 0 }
}

/// The signal is blocked within its handler, so it strikes as that returns.
fn die_by(signal: c_int) {
    handle(signal, libc::SIG_DFL);
    // SAFETY: `raise` has no preconditions.
    unsafe { libc::raise(signal) };
}

/// A shell makes a background job ignore Ctrl-C, and `nohup` a hang-up. That stays so.
fn handle_unless_ignored(signal: c_int) {
    if handle(signal, on_signal as *const () as libc::sighandler_t) == libc::SIG_IGN {
        handle(signal, libc::SIG_IGN);
    }
}

/// Returns the former handler.
fn handle(signal: c_int, handler: libc::sighandler_t) -> libc::sighandler_t {
    // SAFETY: all zeros is a valid `sigaction`, the pointers are to locals, and `handler` is
    // `SIG_IGN`, `SIG_DFL` or `on_signal`, which is async-signal-safe.
    unsafe {
        let [mut action, mut former]: [libc::sigaction; 2] = std::mem::zeroed();
        action.sa_sigaction = handler;
        action.sa_flags = libc::SA_RESTART | libc::SA_SIGINFO;
        libc::sigfillset(&mut action.sa_mask);
        libc::sigaction(signal, &action, &mut former);
        former.sa_sigaction
    }
}

/// Another thread is ending the process.
fn wait_for_the_end() -> ! {
    loop {
        // SAFETY: `pause` has no preconditions.
        unsafe { libc::pause() };
    }
}
