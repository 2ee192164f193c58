//! Runs a command, and measures the whole process.

use std::io::{self, Read, Seek};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

/// A run shorter than this is made three times, and the median counts.
const REPEATED_BELOW: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    /// Whether the property is satisfied.
    Verdict(bool),
    /// A peer's verdict that a verified certificate contradicts.
    Wrong,
    TimeOut,
    /// It ended without a verdict.
    Failed,
}

#[derive(Clone, Copy, Debug)]
pub struct Measurement {
    pub answer: Answer,
    /// How many verdicts it printed. They all agree with `answer`, or else that is `Failed`.
    pub verdicts: usize,
    pub seconds: f64,
    pub mebibytes: f64,
}

impl Measurement {
    pub fn is_solved(&self) -> bool {
        matches!(self.answer, Answer::Verdict(_))
    }
}

/// The peers recurse deeply, so children get all the stack that the system allows.
pub fn raise_stack_limit() {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: both calls get a pointer to a valid local.
    unsafe {
        if libc::getrlimit(libc::RLIMIT_STACK, &mut limit) == 0 {
            limit.rlim_cur = limit.rlim_max;
            libc::setrlimit(libc::RLIMIT_STACK, &limit);
        }
    }
}

/// The command is killed after `limit` seconds.
pub fn measure(command: &mut Command, limit: f64) -> io::Result<Measurement> {
    let first = run(command, limit)?;
    if !first.is_solved() || first.seconds >= REPEATED_BELOW {
        return Ok(first);
    }
    let mut runs = [first, run(command, limit)?, run(command, limit)?];
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(runs[1])
}

fn run(command: &mut Command, limit: f64) -> io::Result<Measurement> {
    let mut output = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(Stdio::null());
    // On Linux a child's peak memory starts at this process's own peak, so that is reset first.
    _ = std::fs::write("/proc/self/clear_refs", "5");
    let start = Instant::now();
    let mut child = command.spawn().map_err(|error| {
        io::Error::other(format!("cannot run {}: {error}", command.get_program().to_string_lossy()))
    })?;
    let (id, (ended, end)) = (child.id(), mpsc::channel::<()>());
    let watchdog = std::thread::spawn(move || {
        let waited = end.recv_timeout(Duration::from_secs_f64(limit));
        waited == Err(mpsc::RecvTimeoutError::Timeout) && child.kill().is_ok()
    });
    // SAFETY: all zeros is a valid `siginfo_t`, and the pointer is to a local. The child is not
    // reaped yet, so its id cannot pass to another process while the watchdog may still use it.
    unsafe {
        libc::waitid(libc::P_PID, id, &mut std::mem::zeroed(), libc::WEXITED | libc::WNOWAIT)
    };
    let seconds = start.elapsed().as_secs_f64().min(limit);
    drop(ended);
    let was_killed = watchdog.join().expect("the watchdog does not panic");
    // SAFETY: all zeros is a valid `rusage`, and the pointers are to locals.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(id as libc::pid_t, &mut 0, 0, &mut usage);
        usage
    };
    let mut bytes = Vec::new();
    output.rewind()?;
    output.read_to_end(&mut bytes)?;
    let verdicts: Vec<bool> = String::from_utf8_lossy(&bytes).lines().filter_map(verdict).collect();
    let answer = match verdicts[..] {
        _ if was_killed => Answer::TimeOut,
        [first, ..] if !verdicts.contains(&!first) => Answer::Verdict(first),
        _ => Answer::Failed,
    };
    let unit = if cfg!(target_os = "macos") { 1024.0 * 1024.0 } else { 1024.0 };
    Ok(Measurement {
        answer,
        verdicts: verdicts.len(),
        seconds,
        mebibytes: usage.ru_maxrss as f64 / unit,
    })
}

/// With several properties, a line begins with its file.
fn verdict(line: &str) -> Option<bool> {
    match line[line.find(": result: ").map_or(0, |at| at + 2)..].trim() {
        "result: satisfied" | "The property is satisfied." | "true" => Some(true),
        "result: unsatisfied" | "The property is NOT satisfied." | "false" => Some(false),
        _ => None,
    }
}
