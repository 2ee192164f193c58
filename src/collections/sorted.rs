//! Sorted slices.

use std::cmp::Ordering;

use crate::control::{Budget, Stop};

/// The most items that are sorted between two polls.
const MOST_SORTED_AT_ONCE: usize = 1 << 13;

/// An unstable sort that can be stopped. A long list is first split around its median, which is one
/// quick pass.
pub(crate) fn sort_by<T>(
    items: &mut [T],
    compare: &impl Fn(&T, &T) -> Ordering,
    budget: &Budget<'_>,
) -> Result<(), Stop> {
    if items.len() <= MOST_SORTED_AT_ONCE {
        items.sort_unstable_by(compare);
        return budget.step(1 + 4 * items.len());
    }
    budget.step(items.len() / 4)?;
    if items.is_sorted_by(|a, b| compare(a, b).is_le()) {
        return Ok(());
    }
    let (lower, _, upper) = items.select_nth_unstable_by(items.len() / 2, compare);
    sort_by(lower, compare, budget)?;
    sort_by(upper, compare, budget)
}

/// The items whose key is `wanted`. `items` must be sorted by that key.
#[inline]
pub(crate) fn with_key<T, K: Ord>(items: &[T], wanted: K, key: impl Fn(&T) -> K) -> &[T] {
    let rest = &items[items.partition_point(|item| key(item) < wanted)..];
    &rest[..rest.partition_point(|item| key(item) == wanted)]
}

/// Whether each of `small` is in `large`. Both must be sorted.
#[inline]
pub(crate) fn is_sorted_subset<T: Ord>(small: &[T], large: &[T]) -> bool {
    let mut rest = large.iter();
    small.len() <= large.len()
        && small.iter().all(|item| rest.find(|&other| other >= item) == Some(item))
}
