//! Names, stored end to end in one string.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::serials::Serials;
pub(crate) use super::serials::Slot;
use crate::collections::ids::Id;
use crate::collections::roll_back::{RollBack, room_to_keep};
use crate::control::error::Result;
use crate::control::{footprint, limits};

/// Names numbered in the order they were added.
#[derive(Clone, Debug, Default)]
pub(crate) struct NameList {
    text: String,
    ends: Vec<u32>,
}

footprint!(NameList { text, ends });

impl NameList {
    #[inline]
    pub(crate) fn push(&mut self, name: &str) -> Result<usize> {
        limits::room_for("names", self.ends.len())?;
        if self.text.len() + name.len() > limits::NAME_BYTES {
            return Err(limits::exceeded("the number of bytes in names", limits::NAME_BYTES));
        }
        self.text.push_str(name);
        self.ends.push(self.text.len() as u32);
        Ok(self.ends.len() - 1)
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &str {
        &self.text[self.start(index)..self.ends[index] as usize]
    }

    #[inline]
    fn start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.ends[before] as usize)
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.text.roll_back(self.start(len));
        self.ends.roll_back(len);
    }
}

/// Distinct names, each with an index of type `I`.
#[derive(Clone, Debug, Default)]
pub(crate) struct NameTable<I> {
    names: NameList,
    /// Each entry keeps its key, so that growing the table, or finding a short name, reads no text.
    index: HashTable<(I, Key)>,
    /// Finds numbered names such as `q17`. The names that it holds have no entry in `index`.
    serials: Serials,
}

footprint!(for<I> NameTable<I> { names, serials, index });

/// A name of up to eight bytes is its own key, last byte first and padded with 0xFF. The key of a longer
/// one is its last byte, 0xFE, and a hash of the rest. UTF-8 has neither 0xFF nor 0xFE, so a short name
/// shares its key with no other name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Key([u8; 8]);

impl Key {
    #[inline]
    fn of(name: &str) -> Self {
        let word = match name.as_bytes() {
            [rest @ .., last] if rest.len() >= 8 => {
                FxBuildHasher.hash_one(rest) << 16 | 0xFE00 | u64::from(*last)
            }
            bytes => bytes.iter().fold(u64::MAX, |word, &byte| word << 8 | u64::from(byte)),
        };
        Self(word.to_le_bytes())
    }

    /// Names that differ only in their last byte get neighbouring buckets. Generated names tend to
    /// come in that order, so this saves cache misses.
    #[inline]
    fn hash(self) -> u64 {
        let product = u128::from(u64::from_le_bytes(self.0) >> 8) * 0x9E37_79B9_7F4A_7C15;
        let last = u64::from(self.0[0]);
        (product as u64 ^ (product >> 64) as u64).wrapping_add(last | last << 57)
    }
}

impl<I: Id> NameTable<I> {
    #[inline]
    pub(crate) fn intern(&mut self, name: &str) -> Result<I> {
        self.find(name).map_or_else(|| self.insert(name), Ok)
    }

    /// Says that about this many names will come. Then even an early name with a large number gets a place
    /// in `serials`.
    pub(crate) fn expect(&mut self, names: usize) {
        self.serials.expect(names);
    }

    /// Prefetches the slot of `name`, so that a later [`intern_at`](Self::intern_at) need not wait for
    /// memory.
    #[inline]
    pub(crate) fn announce(&self, name: &str) -> Slot {
        let slot = self.serials.slot(name);
        self.serials.prefetch(slot);
        slot
    }

    #[inline]
    pub(crate) fn intern_at(&mut self, slot: Slot, name: &str) -> Result<I> {
        self.serials.get(slot).map_or_else(|| self.intern(name), |index| Ok(I::new(index)))
    }

    #[inline(never)]
    fn insert(&mut self, name: &str) -> Result<I> {
        let id = I::new(self.names.push(name)?);
        if !self.serials.insert(name, id.index()) {
            let key = Key::of(name);
            self.index.insert_unique(key.hash(), (id, key), |&(_, key)| key.hash());
        }
        Ok(id)
    }

    #[inline]
    pub(crate) fn find(&self, name: &str) -> Option<I> {
        if let Some(index) = self.serials.get(self.serials.slot(name)) {
            return Some(I::new(index));
        }
        let key = Key::of(name);
        let found = if name.len() <= 8 {
            self.index.find(key.hash(), |&(_, other)| other == key)
        } else {
            self.index.find(key.hash(), |&(id, other)| other == key && self.name(id) == name)
        };
        found.map(|&(id, _)| id)
    }

    #[inline]
    pub(crate) fn name(&self, id: I) -> &str {
        self.names.get(id.index())
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.names.get(index))
    }

    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        if len < self.len() {
            self.index.retain(|(id, _)| id.index() < len);
            let room = room_to_keep(self.index.len(), self.index.capacity());
            self.index.shrink_to(room, |&(_, key)| key.hash());
            self.names.truncate(len);
            self.serials.truncate(len);
        }
    }
}
