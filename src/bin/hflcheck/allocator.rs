//! The system's allocator, but a refusal gives `result: memory-limit` where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};

use hflcheck::StopReason;

use crate::ending;

struct Orderly;

#[global_allocator]
static ALLOCATOR: Orderly = Orderly;

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        ending::end_now(StopReason::MemoryLimit);
    }
    huge_pages::advise(block, size);
    block
}

// SAFETY: every call goes unchanged to `System`, and `end_now` neither allocates nor unwinds.
unsafe impl GlobalAlloc for Orderly {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        huge_pages::expect(layout.size());
        // SAFETY: the caller upholds the same contract.
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        huge_pages::expect(layout.size());
        // SAFETY: the caller upholds the same contract.
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        huge_pages::expect(size);
        // SAFETY: the caller upholds the same contract.
        granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller upholds the same contract.
        unsafe { System.dealloc(block, layout) }
    }
}

/// A run of a few milliseconds spends a quarter of them on page faults. So once it is clear that
/// the heap will grow, its next megabytes come from huge pages, where the kernel has those.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod huge_pages {
    use std::sync::atomic::AtomicBool;
    use std::sync::atomic::Ordering::Relaxed;

    /// A run that needs one block of this size soon needs more pages than a huge one costs.
    const LARGE_BLOCK: usize = 16 << 10;
    const SMALL_PAGE: usize = 4 << 10;
    const HUGE_PAGE: usize = 2 << 20;
    const REGION: usize = 8 * HUGE_PAGE;

    static PREPARED: AtomicBool = AtomicBool::new(false);

    #[inline]
    pub fn expect(size: usize) {
        if size >= LARGE_BLOCK && !PREPARED.load(Relaxed) && !PREPARED.swap(true, Relaxed) {
            prepare();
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

    /// Takes a region from the heap, marks it, and gives back all but its unaligned start.
    #[cold]
    fn prepare() {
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
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod huge_pages {
    pub fn expect(_size: usize) {}

    pub fn advise(_block: *mut u8, _size: usize) {}
}
