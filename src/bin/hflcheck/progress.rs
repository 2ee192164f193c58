//! The line on a terminal that shows a long run to be alive.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use hflcheck::Options;

use crate::raw_output::write_now;

const DELAY: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(100);
const ERASE_LINE: &str = "\r\x1b[K";

static SHOWN: AtomicBool = AtomicBool::new(false);

/// Shows the progress of calls with these options, once the run that began at `start` is long.
pub fn show(options: &mut Options, start: Instant) {
    options.set_progress(INTERVAL, move |progress| {
        let elapsed = start.elapsed();
        if elapsed >= DELAY {
            SHOWN.store(true, SeqCst);
            let (phase, seconds) = (progress.phase(), elapsed.as_secs_f64());
            let (steps, memory) = (progress.steps() / 1_000_000, progress.memory() >> 20);
            write_now(
                libc::STDERR_FILENO,
                format_args!("{ERASE_LINE}{phase}: {seconds:.1} s, {steps}M steps, {memory} MiB"),
            );
        }
        ControlFlow::Continue(())
    });
}

/// Makes room for other output. Safe in a signal handler.
pub fn erase() {
    if SHOWN.swap(false, SeqCst) {
        write_now(libc::STDERR_FILENO, format_args!("{ERASE_LINE}"));
    }
}
