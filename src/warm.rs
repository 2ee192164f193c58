//! Overlaps cache misses.

/// How many items to warm at a time: enough to keep the memory busy, few enough to stay in cache.
pub(crate) const BATCH: usize = 64;

/// Reads values that will be needed soon. In a loop this short the loads overlap, where the real work
/// would wait for each in turn.
#[inline]
pub(crate) fn warm(values: impl Iterator<Item = u32>) {
    std::hint::black_box(values.fold(0, |all, value| all ^ value));
}
