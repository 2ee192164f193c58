//! How much memory the process may have.

/// For the code, the stacks and the allocator's own needs.
const OVERHEAD: u64 = 32 << 20;

/// A limit that keeps the process within the machine, its container and `ulimit`. The library's
/// peak can reach one and a half times its limit.
pub fn default_limit() -> usize {
    let bounds = [physical(), container(), resource(libc::RLIMIT_AS), resource(libc::RLIMIT_DATA)];
    let available = bounds.into_iter().flatten().min().unwrap_or(u64::MAX);
    let usable = available.saturating_sub(OVERHEAD).max(available / 4);
    usize::try_from(usable / 3 * 2).unwrap_or(usize::MAX)
}

fn physical() -> Option<u64> {
    // SAFETY: `sysconf` has no preconditions.
    let [pages, size] =
        [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|n| unsafe { libc::sysconf(n) });
    u64::try_from(pages).ok()?.checked_mul(u64::try_from(size).ok()?)
}

fn container() -> Option<u64> {
    std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok()?.trim().parse().ok()
}

#[cfg(target_env = "gnu")]
type Resource = libc::__rlimit_resource_t;
#[cfg(not(target_env = "gnu"))]
type Resource = libc::c_int;

#[allow(clippy::useless_conversion, reason = "`rlim_t` is narrower on some targets")]
fn resource(resource: Resource) -> Option<u64> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: `limit` is valid to write.
    let known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
    (known && limit.rlim_cur != libc::RLIM_INFINITY).then(|| limit.rlim_cur.into())
}
