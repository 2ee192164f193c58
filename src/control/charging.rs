//! Ways to make and to grow a container so that a [`Budget`] is charged for it.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash};

use smallvec::{Array, SmallVec};

use super::{Budget, Bytes, Footprint, Stop};

/// The work of adding one item to a container.
const STEPS_PER_STORE: usize = 2;

/// Scratch space below this is not worth counting.
const SMALL_SCRATCH: usize = 1 << 16;

pub(crate) trait Charged: Footprint + Sized {
    /// Charges for a new container, and hands it on if it fits.
    fn charged(self, budget: &Budget<'_>) -> Result<Self, Stop> {
        budget.reserve(&self).map(|()| self)
    }

    /// Changes the container, and charges or releases the difference in its size.
    #[inline]
    fn change_charged<T>(&mut self, budget: &Budget<'_>, change: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.footprint();
        let result = change(self);
        match self.footprint() {
            after if after > before => budget.charge(&Bytes(after - before)),
            after => budget.release(&Bytes(before - after)),
        }
        result
    }

    #[inline]
    fn push_charged<T>(&mut self, item: T, budget: &Budget<'_>) -> Self::Key
    where
        Self: Push<T>,
    {
        budget.count(STEPS_PER_STORE);
        self.change_charged(budget, |container| container.push_item(item))
    }
}

impl<C: Footprint> Charged for C {}

pub(crate) trait ChargedMap<K, V> {
    fn insert_charged(&mut self, key: K, value: V, budget: &Budget<'_>) -> Option<V>;

    /// The value of `key`, which is made by `new` if there is none.
    fn entry_charged(&mut self, key: K, budget: &Budget<'_>, new: impl FnOnce() -> V) -> &mut V;
}

impl<K: Eq + Hash, V, S: BuildHasher> ChargedMap<K, V> for HashMap<K, V, S> {
    #[inline]
    fn insert_charged(&mut self, key: K, value: V, budget: &Budget<'_>) -> Option<V> {
        budget.count(STEPS_PER_STORE);
        self.change_charged(budget, |map| map.insert(key, value))
    }

    #[inline]
    fn entry_charged(&mut self, key: K, budget: &Budget<'_>, new: impl FnOnce() -> V) -> &mut V {
        self.entry(key).or_insert_with(|| {
            budget.count(STEPS_PER_STORE);
            budget.charge(&Bytes::of_hashed::<(K, V)>(1));
            new()
        })
    }
}

/// A vector of `len` copies of `item`. It is made only if it fits.
pub(crate) fn filled<T: Clone>(item: T, len: usize, budget: &Budget<'_>) -> Result<Vec<T>, Stop> {
    budget.reserve(&Bytes::of::<T>(len))?;
    budget.count(len / 4);
    Ok(vec![item; len])
}

/// Fails if `scratch` would not fit beside all that is charged. It is not charged itself.
#[inline]
pub(crate) fn require_room(scratch: &impl Footprint, budget: &Budget<'_>) -> Result<(), Stop> {
    if scratch.footprint() < SMALL_SCRATCH {
        return Ok(());
    }
    budget.charge(scratch);
    budget.publish();
    budget.release(scratch);
    budget.run().limit_met().map_or(Ok(()), |reason| Err(Stop::Limit(reason)))
}

/// A container that [`Charged::push_charged`] can add to.
pub(crate) trait Push<T>: Footprint {
    /// What a push returns: the id of the new item, if the container has ids.
    type Key;

    fn push_item(&mut self, item: T) -> Self::Key;
}

impl<T> Push<T> for Vec<T> {
    type Key = ();

    #[inline]
    fn push_item(&mut self, item: T) {
        self.push(item);
    }
}

impl<A: Array> Push<A::Item> for SmallVec<A> {
    type Key = ();

    #[inline]
    fn push_item(&mut self, item: A::Item) {
        self.push(item);
    }
}
