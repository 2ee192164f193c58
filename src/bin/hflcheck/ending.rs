//! Ending the process at once: on Ctrl-C, when the time is up in a place that cannot notice (such
//! as a read from a pipe), and when the system has no more memory.
//!
//! All three can strike at any instruction of any thread. So they share one way out, which
//! allocates nothing, takes no lock, and calls only functions that are safe in a signal handler.

use std::ffi::{CString, c_char, c_int, c_void};
use std::ptr::null_mut;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicPtr, AtomicU8};
use std::time::Duration;

use hflcheck::StopReason;

use crate::raw_output::write_now;
use crate::status::Status;
use crate::stop_line::Style;
use crate::{progress, stop_line};

/// How long after the time limit the alarm rings. The library normally stops well within this, and its
/// answer is better, since it has statistics.
const GRACE: Duration = Duration::from_millis(200);

/// Decides who prints the result: the main thread or a signal handler, whichever first changes it from
/// `UNANSWERED`.
static STAGE: AtomicU8 = AtomicU8::new(SILENT);
/// Before [`arm`], no result line is owed, so a stop is reported on standard error only.
const SILENT: u8 = 0;
const UNANSWERED: u8 = 1;
const ANSWERING: u8 = 2;
const ENDING: u8 = 3;

/// The path of the file that is half written, if there is one.
static DRAFT: AtomicPtr<c_char> = AtomicPtr::new(null_mut());

/// Further signals that end a process by default. They are handled only to remove a half-written file.
const FATAL: [c_int; 5] =
    [libc::SIGQUIT, libc::SIGUSR1, libc::SIGUSR2, libc::SIGVTALRM, libc::SIGPROF];

/// Installs the handlers by which Ctrl-C, `SIGTERM` and `SIGXCPU` print a result and end the process.
pub fn arm(style: Style) {
    stop_line::set_style(style);
    STAGE.store(UNANSWERED, SeqCst);
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGXCPU] {
        handle_unless_ignored(signal);
    }
    #[cfg(target_os = "linux")]
    crate::cpu_time::warn_before_hard_limit();
}

/// Sets an alarm that ends the process with a time-out soon after `time_left`. It replaces any earlier
/// alarm, and `None` sets none.
pub fn set_alarm(time_left: Option<Duration>) {
    let delay = time_left.map(|time| time.saturating_add(GRACE));
    let delay = delay.filter(|delay| i32::try_from(delay.as_secs()).is_ok());
    if delay.is_some() {
        handle(libc::SIGALRM, on_signal as *const () as libc::sighandler_t);
    }
    // A delay of zero stops the timer.
    let delay = delay.unwrap_or_default();
    let timer = libc::itimerval {
        it_interval: libc::timeval { tv_sec: 0, tv_usec: 0 },
        it_value: libc::timeval {
            tv_sec: delay.as_secs() as _,
            tv_usec: delay.subsec_micros() as _,
        },
    };
    // SAFETY: `timer` is valid to read, and the old value is not asked for.
    unsafe { libc::setitimer(libc::ITIMER_REAL, &timer, null_mut()) };
}

/// Marks the result as being printed, so that no signal handler prints another. The alarm is then
/// ignored.
pub fn begin_answer() {
    if STAGE.compare_exchange(UNANSWERED, ANSWERING, SeqCst, SeqCst) == Err(ENDING) {
        wait_for_the_end();
    }
}

/// Undoes [`begin_answer`], if another property is still to be answered.
pub fn end_answer() {
    if stop_line::count_answer()
        && STAGE.compare_exchange(ANSWERING, UNANSWERED, SeqCst, SeqCst) == Err(ENDING)
    {
        wait_for_the_end();
    }
}

/// Registers `path` for removal if the process ends at once. Only the latest path is kept.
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
    unsafe { libc::_exit(Status::NoVerdict.code().into()) }
}

fn give_up(reason: StopReason) {
    let stage = STAGE.swap(ENDING, SeqCst);
    if stage == ENDING {
        wait_for_the_end();
    }
    remove_draft();
    progress::erase();
    match stage {
        UNANSWERED => stop_line::print_for_the_rest(reason),
        _ => write_now(libc::STDERR_FILENO, format_args!("error: stopped: {reason}\n")),
    }
}

extern "C" fn on_signal(signal: c_int, details: &libc::siginfo_t, _: *mut c_void) {
    match (signal, STAGE.load(SeqCst)) {
        (_, ENDING) | (libc::SIGALRM, ANSWERING) => {}
        (libc::SIGALRM | libc::SIGXCPU, _) => end_now(StopReason::TimeLimit),
        // After Ctrl-C, a shell stops a running loop only if the command died of that signal.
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

/// Ends the process by `signal`. That is blocked while its handler runs, so it takes effect when the
/// handler returns.
fn die_by(signal: c_int) {
    handle(signal, libc::SIG_DFL);
    // SAFETY: `raise` has no preconditions.
    unsafe { libc::raise(signal) };
}

/// A signal that is ignored stays so: shells ignore Ctrl-C in background jobs, and `nohup` ignores a
/// hang-up.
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

/// Blocks this thread for ever, because another is ending the process.
fn wait_for_the_end() -> ! {
    loop {
        // SAFETY: `pause` has no preconditions.
        unsafe { libc::pause() };
    }
}
