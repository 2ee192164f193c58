//! The line of progress that a long run shows on a terminal.

use std::fmt;
use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use hflcheck::Options;

use crate::raw_output::write_now;

const DELAY: Duration = Duration::from_secs(1);
pub const INTERVAL: Duration = Duration::from_millis(100);
const ERASE_LINE: &str = "\r\x1b[K";

static SHOWN: AtomicBool = AtomicBool::new(false);

pub fn is_visible() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Shows the progress of calls with these options, in the run that began at `start`.
pub fn show(options: &mut Options, start: Instant) {
    options.set_progress(INTERVAL, move |progress| {
        let (phase, seconds) = (progress.phase(), start.elapsed().as_secs_f64());
        let (steps, memory) = (progress.steps() / 1_000_000, progress.memory() >> 20);
        show_line(start, format_args!("{phase}: {seconds:.1} s, {steps}M steps, {memory} MiB"));
        ControlFlow::Continue(())
    });
}

/// Shows how many of the properties are done.
pub fn show_count(done: usize, all: usize, start: Instant) {
    let seconds = start.elapsed().as_secs_f64();
    show_line(start, format_args!("checking: {seconds:.1} s, {done} of {all} properties done"));
}

/// Does nothing until the run is long.
fn show_line(start: Instant, line: fmt::Arguments<'_>) {
    if start.elapsed() >= DELAY {
        SHOWN.store(true, SeqCst);
        write_now(libc::STDERR_FILENO, format_args!("{ERASE_LINE}{line}"));
    }
}

/// Erases the line before other output. Safe in a signal handler.
pub fn erase() {
    if SHOWN.swap(false, SeqCst) {
        write_now(libc::STDERR_FILENO, format_args!("{ERASE_LINE}"));
    }
}
