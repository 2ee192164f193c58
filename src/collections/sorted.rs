//! Lookups in sorted slices.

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
