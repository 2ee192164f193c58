//! How much memory the process may have.

use std::fs;
use std::path::Path;

/// For the code, the stacks and the allocator's own needs.
const OVERHEAD: u64 = 32 << 20;

/// A limit that keeps the process within the machine, its control groups and `ulimit`. The library's
/// peak can reach one and a half times its limit.
pub fn default_limit() -> usize {
    let bounds = [
        physical(),
        control_group(Path::new("/")),
        resource(libc::RLIMIT_AS),
        resource(libc::RLIMIT_DATA),
    ];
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

/// The least limit of the process's control groups and all above them, which is how containers,
/// systemd and batch systems limit memory. `root` is that of the file system.
fn control_group(root: &Path) -> Option<u64> {
    let memberships =
        fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_else(|_| "0::/".into());
    let limit_of = |membership: &str| {
        let (controllers, group) = membership.split_once(':')?.1.split_once(':')?;
        let (mount, file) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|one| one == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        // A container may see only its own group, at the top. The folders below that are then absent.
        let files = Path::new(group.trim_start_matches('/'))
            .ancestors()
            .map(|group| root.join(mount).join(group).join(file));
        files.filter_map(|file| fs::read_to_string(file).ok()?.trim().parse::<u64>().ok()).min()
    };
    memberships.lines().filter_map(limit_of).min()
}

#[cfg(target_env = "gnu")]
pub type Resource = libc::__rlimit_resource_t;
#[cfg(not(target_env = "gnu"))]
pub type Resource = libc::c_int;

#[allow(clippy::useless_conversion, reason = "`rlim_t` is narrower on some targets")]
pub fn resource(resource: Resource) -> Option<u64> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: `limit` is valid to write.
    let known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
    (known && limit.rlim_cur != libc::RLIM_INFINITY).then(|| limit.rlim_cur.into())
}

#[cfg(test)]
mod tests {
    use std::fs;

    fn limit(memberships: &str, limits: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let limits = limits.iter().map(|&(file, text)| (format!("sys/fs/cgroup/{file}"), text));
        for (file, text) in limits.chain([("proc/self/cgroup".to_owned(), memberships)]) {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}\n")).unwrap();
        }
        super::control_group(root.path())
    }

    #[test]
    fn the_least_limit_on_the_way_up_counts() {
        let unit = [
            ("a/memory.max", "900"),
            ("a/b/memory.max", "500"),
            ("a/b/c/memory.max", "max"),
            ("other/memory.max", "1"),
        ];
        assert_eq!(limit("0::/a/b/c", &unit), Some(500));
        assert_eq!(limit("0::/", &unit), None);
        let job = [
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/job:7/memory.limit_in_bytes", "300"),
        ];
        assert_eq!(limit("5:cpu,cpuacct:/x\n4:memory:/job:7/step\n0::/", &job), Some(300));
        assert_eq!(limit("0::/as/the/host/sees/it", &[("memory.max", "700")]), Some(700));
    }
}
