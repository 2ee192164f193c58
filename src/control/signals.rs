//! Keeps the host's signals away from the library's threads.

/// Runs `start` while all asynchronous signals are blocked on this thread, and then unblocks those
/// that were not blocked before. A thread that `start` makes inherits the mask, so it never runs one
/// of the host's handlers. Some runtimes, such as OCaml 5.0's, crash if it does.
#[cfg(unix)]
pub(crate) fn with_signals_blocked<T>(start: impl FnOnce() -> T) -> T {
    use libc::{SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};

    struct Restore(libc::sigset_t);
    impl Drop for Restore {
        fn drop(&mut self) {
            // SAFETY: the set is valid to read, and the former one is not asked for.
            unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, std::ptr::null_mut()) };
        }
    }
    // SAFETY: all zeros is a valid `sigset_t`, and the pointers are to locals.
    let _restore = unsafe {
        let [mut blocked, mut former]: [libc::sigset_t; 2] = std::mem::zeroed();
        libc::sigfillset(&mut blocked);
        // A fault belongs to the thread that makes it, and blocking one has no defined effect.
        for fault in [SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP] {
            libc::sigdelset(&mut blocked, fault);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, &mut former);
        Restore(former)
    };
    start()
}

#[cfg(not(unix))]
pub(crate) fn with_signals_blocked<T>(start: impl FnOnce() -> T) -> T {
    start()
}
