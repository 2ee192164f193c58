//! The library's threads take none of the host's signals.

#![cfg(target_os = "linux")]

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{fs, thread};

use hflcheck::{Context, Options, StopReason};

use crate::support::large::counter;

/// A thread that is started without a name has that of the one that started it.
const HOST: &str = "signal-host";

fn blocked_signals(thread: &str) -> Option<u64> {
    let status = fs::read_to_string(format!("{thread}/status")).ok()?;
    let field = |name| status.lines().find_map(|line| line.strip_prefix(name)).map(str::trim);
    (field("Name:")? == HOST).then(|| u64::from_str_radix(field("SigBlk:").unwrap(), 16).unwrap())
}

#[test]
fn a_worker_blocks_all_signals_and_the_callers_mask_stays() {
    let host = thread::Builder::new().name(HOST.to_owned()).spawn(|| {
        let before = blocked_signals("/proc/thread-self").unwrap();
        let masks = Arc::new(Mutex::new(BTreeSet::new()));
        let (seen, mut options, mut context) = (Arc::clone(&masks), Options::new(), Context::new());
        let looks = AtomicUsize::new(0);
        options.set_threads(2).set_time_limit(Some(Duration::from_secs(60)));
        options.set_progress(Duration::from_millis(5), move |_| {
            let threads = fs::read_dir("/proc/self/task").unwrap().map(|one| one.unwrap().path());
            let found: Vec<_> = threads.filter_map(|one| blocked_signals(one.to_str()?)).collect();
            // The C library blocks all signals until a new thread has begun to run, so look for a while.
            let is_done = found.len() == 2 && looks.fetch_add(1, Relaxed) > 20;
            *seen.lock().unwrap() = found.into_iter().collect();
            if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        context.load(counter(60)).unwrap();
        assert_eq!(context.check(&options).unwrap().verdict(), Err(StopReason::Cancelled));
        assert_eq!(blocked_signals("/proc/thread-self"), Some(before));
        let mut masks = masks.lock().unwrap();
        assert!(masks.remove(&before), "the caller's mask changed during the check");
        let worker = masks.pop_first().expect("the worker has the caller's mask");
        for signal in [libc::SIGINT, libc::SIGALRM, libc::SIGCHLD, libc::SIGUSR1, libc::SIGRTMIN()]
        {
            assert_eq!(worker >> (signal - 1) & 1, 1, "signal {signal}");
        }
    });
    host.unwrap().join().unwrap();
}
