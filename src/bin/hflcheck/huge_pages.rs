//! Asks for huge pages where they pay. This is only advice, and does nothing without Linux and glibc.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub use glibc::{advise, prepare_heap};

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prepare_heap() {}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn advise(_block: *mut u8, _size: usize) {}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    const SMALL_PAGE: usize = 4 << 10;
    const HUGE_PAGE: usize = 2 << 20;
    const REGION: usize = 8 * HUGE_PAGE;

    /// A run of a few milliseconds would spend a quarter of them on page faults, so the first megabytes
    /// of the heap come from huge pages. This takes a region, marks it, and gives back all but its
    /// unaligned start.
    pub fn prepare_heap() {
        // SAFETY: `mallopt` and `madvise` change no contents, and `block` is live and ours.
        unsafe {
            libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * REGION as libc::c_int);
            libc::mallopt(libc::M_MMAP_THRESHOLD, 2 * REGION as libc::c_int);
            let block = libc::malloc(REGION);
            if !block.is_null() {
                let gap = HUGE_PAGE - block.addr() % HUGE_PAGE;
                libc::madvise(block.byte_add(gap), REGION - HUGE_PAGE, libc::MADV_HUGEPAGE);
                libc::realloc(block, gap);
            }
            // Larger blocks keep mappings of their own, which grow without copying.
            libc::mallopt(libc::M_MMAP_THRESHOLD, HUGE_PAGE as libc::c_int);
        }
    }

    /// A large table is read at random, and with small pages most of that time goes on finding them.
    #[inline]
    pub fn advise(block: *mut u8, size: usize) {
        if size >= HUGE_PAGE {
            let offset = block.addr() % SMALL_PAGE;
            // SAFETY: this advice changes no contents, and the range is mapped because `block` is.
            unsafe {
                libc::madvise(block.wrapping_sub(offset).cast(), size + offset, libc::MADV_HUGEPAGE)
            };
        }
    }
}
