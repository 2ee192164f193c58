//! Hash tables for what grows with a run.
//!
//! A hash table cannot be interrupted while it grows, and rehashing millions of items would delay a
//! cancellation for too long. So a large table is spread over many *shards*, each of which grows
//! quickly. These tables charge the budget themselves.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use crate::control::{Budget, Bytes, Charged};

/// A table is spread over shards at this many items, just under what 2^17 buckets hold.
const MOST_IN_ONE: usize = 110_000;

const SHARD_BITS: u32 = 8;

/// A [`HashTable`] that is spread over shards once it is large.
struct Shards<T> {
    /// Holds everything until there are shards.
    only: HashTable<T>,
    shards: Vec<HashTable<T>>,
}

impl<T> Default for Shards<T> {
    fn default() -> Self {
        Self { only: HashTable::new(), shards: Vec::new() }
    }
}

/// Mixes the hash again. A [`HashTable`] uses both its highest and its lowest bits, so neither may be
/// the same throughout a shard.
#[inline]
fn shard_of(hash: u64) -> usize {
    (hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - SHARD_BITS)) as usize
}

impl<T> Shards<T> {
    #[inline]
    fn table(&self, hash: u64) -> &HashTable<T> {
        if self.shards.is_empty() { &self.only } else { &self.shards[shard_of(hash)] }
    }

    /// Adds an item that is not there yet.
    #[inline]
    fn insert(&mut self, hash: u64, item: T, hash_of: impl Fn(&T) -> u64, budget: &Budget<'_>) {
        budget.count(2);
        self.table_mut(hash, &hash_of)
            .change_charged(budget, |table| _ = table.insert_unique(hash, item, &hash_of));
    }

    /// The table in which to insert an item with this hash.
    #[inline]
    fn table_mut(&mut self, hash: u64, hash_of: impl Fn(&T) -> u64) -> &mut HashTable<T> {
        if self.only.len() >= MOST_IN_ONE {
            self.spread(hash_of);
        }
        if self.shards.is_empty() { &mut self.only } else { &mut self.shards[shard_of(hash)] }
    }

    #[cold]
    fn spread(&mut self, hash_of: impl Fn(&T) -> u64) {
        let capacity = 2 * (self.only.len() >> SHARD_BITS);
        self.shards.resize_with(1 << SHARD_BITS, || HashTable::with_capacity(capacity));
        for item in std::mem::take(&mut self.only) {
            let hash = hash_of(&item);
            self.shards[shard_of(hash)].insert_unique(hash, item, &hash_of);
        }
    }
}

/// A hash map.
pub(crate) struct ShardedMap<K, V> {
    entries: Shards<(K, V)>,
    len: usize,
}

pub(crate) type ShardedSet<K> = ShardedMap<K, ()>;

impl<K, V> Default for ShardedMap<K, V> {
    fn default() -> Self {
        Self { entries: Shards::default(), len: 0 }
    }
}

impl<K: Hash + Eq, V> ShardedMap<K, V> {
    #[inline]
    pub(crate) fn get(&self, key: &K) -> Option<&V> {
        let hash = FxBuildHasher.hash_one(key);
        self.entries.table(hash).find(hash, |(other, _)| other == key).map(|(_, value)| value)
    }

    #[inline]
    pub(crate) fn get_or_insert_with(
        &mut self,
        key: K,
        budget: &Budget<'_>,
        value: impl FnOnce() -> V,
    ) -> &mut V {
        let hash_of = |(key, _): &(K, V)| FxBuildHasher.hash_one(key);
        let hash = FxBuildHasher.hash_one(&key);
        let table = self.entries.table_mut(hash, hash_of);
        let entry = match table.entry(hash, |(other, _)| *other == key, hash_of) {
            Entry::Occupied(entry) => entry,
            Entry::Vacant(entry) => {
                self.len += 1;
                budget.count(2);
                budget.charge(&Bytes::of_hashed::<(K, V)>(1));
                entry.insert((key, value()))
            }
        };
        &mut entry.into_mut().1
    }

    /// Adds an entry unless the key has one, and says whether it did.
    #[inline]
    pub(crate) fn add(&mut self, key: K, value: V, budget: &Budget<'_>) -> bool {
        let before = self.len;
        self.get_or_insert_with(key, budget, || value);
        self.len > before
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &(K, V)> {
        self.entries.only.iter().chain(self.entries.shards.iter().flatten())
    }
}

/// The hash of a key that is stored elsewhere.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Digest(u32);

impl Digest {
    #[inline]
    pub(crate) fn of(key: impl Hash) -> Self {
        Self(FxBuildHasher.hash_one(key) as u32)
    }

    /// The digest in both halves of a 64-bit hash, since a [`HashTable`] uses both the highest and
    /// the lowest bits.
    #[inline]
    pub(crate) fn widened(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}

/// Finds the id of something that is stored elsewhere. Each id is stored with its digest, so that the
/// table can grow without reading the keys.
pub(crate) struct Registry<I>(Shards<(I, Digest)>);

impl<I> Default for Registry<I> {
    fn default() -> Self {
        Self(Shards::default())
    }
}

impl<I: Copy> Registry<I> {
    #[inline]
    pub(crate) fn find(&self, digest: Digest, has_key: impl Fn(I) -> bool) -> Option<I> {
        let matches = |&(id, own): &(I, Digest)| own == digest && has_key(id);
        self.0.table(digest.widened()).find(digest.widened(), matches).map(|&(id, _)| id)
    }

    #[inline]
    pub(crate) fn insert(&mut self, digest: Digest, id: I, budget: &Budget<'_>) {
        self.0.insert(digest.widened(), (id, digest), |&(_, own)| own.widened(), budget);
    }
}

#[cfg(test)]
mod tests {
    use super::{Digest, MOST_IN_ONE, Registry, ShardedMap};
    use crate::control::{Options, Phase, Run};

    #[test]
    fn nothing_is_lost_or_doubled_when_a_table_is_spread() {
        let options = Options::new();
        let run = Run::new(&options);
        let budget = &run.budget(Phase::Solving);
        let (mut map, mut registry) = (ShardedMap::default(), Registry::default());
        let keys = 0..3 * MOST_IN_ONE;
        for key in keys.clone() {
            assert!(map.add(key, 2 * key, budget) && !map.add(key / 2, 1, budget));
            registry.insert(Digest::of(key), key, budget);
        }
        assert_eq!((map.len(), map.iter().count()), (keys.len(), keys.len()));
        for key in keys.clone() {
            assert_eq!(map.get(&key), Some(&(2 * key)));
            assert_eq!(registry.find(Digest::of(key), |id| id == key), Some(key));
        }
        assert_eq!(map.get(&keys.end), None);
        assert!(map.entries.shards.iter().all(|shard| shard.len() < keys.len() / 100));
    }
}
