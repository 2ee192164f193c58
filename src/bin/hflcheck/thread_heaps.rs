//! glibc gives each thread a heap of its own, and keeps what is freed there for that thread. With a
//! property on each of many threads, those remains would add up to several times the memory limit.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub use glibc::{give_back, prepare};

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prepare() {}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn give_back() {}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use crate::{huge_pages, memory};

    /// The most free memory that glibc may keep at the end of a heap.
    const MOST_KEPT: libc::c_int = 1 << 20;

    /// To be called before the threads start.
    pub fn prepare() {
        // `huge_pages` also sets the trim threshold, at its first large block. Making that happen now
        // keeps it from overwriting the value below.
        huge_pages::expect(usize::MAX);
        // SAFETY: `mallopt` changes no contents.
        unsafe {
            libc::mallopt(libc::M_TRIM_THRESHOLD, MOST_KEPT);
            // Each further heap takes 64 MiB of addresses, however little it holds.
            if memory::resource(libc::RLIMIT_AS).is_some() {
                libc::mallopt(libc::M_ARENA_MAX, 1);
            }
        }
    }

    /// Returns the free pages within all heaps to the system.
    pub fn give_back() {
        // SAFETY: `malloc_trim` changes no block that is in use.
        unsafe { libc::malloc_trim(0) };
    }
}
