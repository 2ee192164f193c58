//! Asks for huge pages where they pay. This is only advice, and does nothing without Linux and glibc.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub use glibc::{advise, expect};

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn expect(_size: usize) {}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn advise(_block: *mut u8, _size: usize) {}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::sync::atomic::AtomicBool;
    use std::sync::atomic::Ordering::Relaxed;

    /// Huge pages are used from the first allocation of this size on. A run that makes one soon touches
    /// enough memory to gain from them. Smaller runs get none, since on a virtual machine a fresh huge
    /// page can take longer than they do.
    const LARGE_BLOCK: usize = 48 << 10;
    const SMALL_PAGE: usize = 4 << 10;
    const HUGE_PAGE: usize = 2 << 20;
    const REGION: usize = 8 * HUGE_PAGE;

    static PREPARED: AtomicBool = AtomicBool::new(false);

    /// To be called before a block of `size` bytes is allocated.
    #[inline]
    pub fn expect(size: usize) {
        if size >= LARGE_BLOCK && !PREPARED.load(Relaxed) && !PREPARED.swap(true, Relaxed) {
            prepare_heap();
        }
    }

    /// Backs the next megabytes of the heap with huge pages, since a run of a few milliseconds would
    /// spend a quarter of them on page faults. It allocates a region, marks it with `madvise`, and
    /// shrinks it to its unaligned start. Later allocations then come from the marked rest.
    #[cold]
    fn prepare_heap() {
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

    /// Asks for huge pages under a large block. Tables are read at random, so with small pages most of
    /// the time goes on misses of the TLB.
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
