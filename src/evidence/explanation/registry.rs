//! Finds the id of something that is stored elsewhere by the hash of its key.
//!
//! A hash table cannot be interrupted while it grows, and an explanation grows without bound. So
//! the ids are spread over many tables, each of which grows quickly enough for cancellation.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

const TABLES: usize = 64;

/// A key's table, and its hash within that table.
#[derive(Clone, Copy)]
pub(super) struct Slot(usize, u32);

impl Slot {
    pub(super) fn of(key: impl Hash) -> Self {
        let hash = FxBuildHasher.hash_one(key);
        Self((hash >> 32) as usize % TABLES, hash as u32)
    }
}

/// Each id keeps its hash, so that growing a table reads nothing else.
pub(super) struct Registry<I>(Vec<HashTable<(I, u32)>>);

impl<I: Copy> Registry<I> {
    pub(super) const BYTES_PER_ID: usize = size_of::<(I, u32)>() + 2;

    pub(super) fn find(&self, Slot(table, hash): Slot, has_key: impl Fn(I) -> bool) -> Option<I> {
        let found = self.0[table].find(spread(hash), |&(id, own)| own == hash && has_key(id));
        found.map(|&(id, _)| id)
    }

    pub(super) fn insert(&mut self, Slot(table, hash): Slot, id: I) {
        self.0[table].insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
    }
}

impl<I> Default for Registry<I> {
    fn default() -> Self {
        Self((0..TABLES).map(|_| HashTable::new()).collect())
    }
}

/// A table looks at both ends of a 64-bit hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) * 0x1_0000_0001
}
