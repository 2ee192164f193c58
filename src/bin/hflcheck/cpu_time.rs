//! The limit of `ulimit -t`.

use std::ptr::null_mut;
use std::time::Duration;

/// Sets a timer that sends `SIGXCPU` shortly before the hard limit on CPU time, unless a lower soft
/// limit will send it.
///
/// At the hard limit the kernel kills the process with no warning, and a shell's `ulimit -t` sets both
/// limits alike.
pub fn warn_before_hard_limit() {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: `limit` is valid to write.
    unsafe { libc::getrlimit(libc::RLIMIT_CPU, &mut limit) };
    let seconds = i32::try_from(limit.rlim_max).ok().filter(|_| limit.rlim_cur == limit.rlim_max);
    let Some(seconds @ 1..) = seconds else { return };
    // The kernel counts the limit in ticks and the timer exactly, so the two drift apart.
    let due = Duration::from_secs_f64(f64::from(seconds) * 0.98 - 0.1);
    // SAFETY: all zeros is valid for the three C types, the pointers are to locals, and the timer is set
    // only once it exists.
    unsafe {
        let (mut event, mut timer, mut time): (libc::sigevent, libc::timer_t, libc::itimerspec) =
            std::mem::zeroed();
        (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_SIGNAL, libc::SIGXCPU);
        (time.it_value.tv_sec, time.it_value.tv_nsec) =
            (due.as_secs() as _, due.subsec_nanos() as _);
        if libc::timer_create(libc::CLOCK_PROCESS_CPUTIME_ID, &mut event, &mut timer) == 0 {
            libc::timer_settime(timer, libc::TIMER_ABSTIME, &time, null_mut());
        }
    }
}
