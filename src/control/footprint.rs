//! How much memory a container holds. The [`Budget`](super::Budget) takes sizes only from here.

use std::collections::{BinaryHeap, HashMap, HashSet, VecDeque};

use hashbrown::HashTable;
use smallvec::{Array, SmallVec};

pub(crate) trait Footprint {
    /// The bytes of its contents on the heap, found in constant time. Spare room does not count, nor
    /// does what the items hold on the heap themselves.
    fn footprint(&self) -> usize;
}

/// Gives a struct the footprint of the listed fields.
macro_rules! footprint {
    (for<$($generic:ident $(: $bound:path)?),*> $name:ty { $($field:tt),+ $(,)? }) => {
        impl<$($generic $(: $bound)?),*> $crate::control::Footprint for $name {
            #[inline]
            fn footprint(&self) -> usize {
                0 $(+ $crate::control::Footprint::footprint(&self.$field))+
            }
        }
    };
    ($name:ty { $($field:tt),+ $(,)? }) => {
        $crate::control::footprint!(for<> $name { $($field),+ });
    };
}
pub(crate) use footprint;

/// A plain number of bytes, for memory that cannot be measured directly, such as what a Rust closure
/// has captured.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bytes(pub(crate) usize);

impl Bytes {
    /// The footprint of a vector that is yet to be made.
    pub(crate) fn of<T>(items: usize) -> Self {
        Self(items.saturating_mul(size_of::<T>()))
    }

    /// The same for a hash table.
    pub(crate) fn of_hashed<T>(items: usize) -> Self {
        Self(items.saturating_mul(hashed::<T>()))
    }
}

impl Footprint for Bytes {
    #[inline]
    fn footprint(&self) -> usize {
        self.0
    }
}

/// A hash table has a control byte for each item, and keeps one slot in eight free.
const fn hashed<T>() -> usize {
    (size_of::<T>() + 1) * 8 / 7
}

macro_rules! by_length {
    ($([$($generics:tt)*] $container:ty => $item_size:expr;)+) => {$(
        impl<$($generics)*> Footprint for $container {
            #[inline]
            fn footprint(&self) -> usize {
                self.len() * $item_size
            }
        }
    )+};
}

by_length! {
    [] str => size_of::<u8>();
    [] String => size_of::<u8>();
    [T] [T] => size_of::<T>();
    [T] Box<[T]> => size_of::<T>();
    [T] Vec<T> => size_of::<T>();
    [T] VecDeque<T> => size_of::<T>();
    [T] BinaryHeap<T> => size_of::<T>();
    [T] HashTable<T> => hashed::<T>();
    [T, S] HashSet<T, S> => hashed::<T>();
    [K, V, S] HashMap<K, V, S> => hashed::<(K, V)>();
}

impl<A: Array> Footprint for SmallVec<A> {
    #[inline]
    fn footprint(&self) -> usize {
        if self.spilled() { self.as_slice().footprint() } else { 0 }
    }
}

impl<T: Footprint> Footprint for Option<T> {
    #[inline]
    fn footprint(&self) -> usize {
        self.as_ref().map_or(0, T::footprint)
    }
}

impl<T: Footprint + ?Sized> Footprint for &T {
    #[inline]
    fn footprint(&self) -> usize {
        T::footprint(self)
    }
}

footprint!(for<A: Footprint, B: Footprint> (A, B) { 0, 1 });
footprint!(for<A: Footprint, B: Footprint, C: Footprint> (A, B, C) { 0, 1, 2 });
