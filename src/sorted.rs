//! Lookups in sorted slices.

/// The items whose key is `wanted`. `items` must be sorted by that key.
#[inline]
pub(crate) fn with_key<T, K: Ord>(items: &[T], wanted: K, key: impl Fn(&T) -> K) -> &[T] {
    let rest = &items[items.partition_point(|item| key(item) < wanted)..];
    &rest[..rest.partition_point(|item| key(item) == wanted)]
}
