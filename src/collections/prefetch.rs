//! Asks for memory ahead of its use. A large system is read at random, and each read that misses the
//! cache takes as long as the work on a whole state.

/// How many items ahead to prefetch: enough to hide a cache miss even if each item takes little work.
pub(crate) const AHEAD: usize = 16;

/// Begins to load `items[index]` into the cache. It changes nothing, and `index` may be past the end.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    request(items.as_ptr().wrapping_add(index).cast());
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn request(address: *const i8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 has SSE, and a prefetch does not fault at any address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address) }
}

#[cfg(not(target_arch = "x86_64"))]
fn request(_address: *const i8) {}
