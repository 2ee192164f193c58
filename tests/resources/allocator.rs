//! The system's allocator, with a count of what each thread holds.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
}

pub fn held() -> isize {
    HELD.get()
}

/// The most that was held since the last call.
pub fn take_peak() -> isize {
    PEAK.replace(held())
}

fn count(change: isize) {
    HELD.set(held() + change);
    PEAK.set(PEAK.get().max(held()));
}

// SAFETY: every call goes unchanged to `System`. `realloc` keeps its default, which holds the old
// block and the new one at once, as the worst allocator would.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller upholds the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller upholds the same contract.
        unsafe { System.dealloc(block, layout) }
    }
}
