//! The system's allocator, but a refusal gives `result: memory-limit` where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};

use hflcheck::StopReason;

use crate::{ending, huge_pages};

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
