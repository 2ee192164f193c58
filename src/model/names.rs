//! Names, stored end to end in one string.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::error::Result;
use crate::ids::Id;
use crate::interner::widen;
use crate::limits;

/// Names numbered in the order they were added.
#[derive(Clone, Debug, Default)]
pub(crate) struct NameList {
    text: String,
    ends: Vec<u32>,
}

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
        self.text.truncate(self.start(len));
        self.ends.truncate(len);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.len() + size_of_val(self.ends.as_slice())
    }
}

/// Distinct names, each with an index of type `I`.
#[derive(Clone, Debug, Default)]
pub(crate) struct NameTable<I> {
    names: NameList,
    /// Each entry keeps its hash, so that growing the table reads no text.
    index: HashTable<(I, u32)>,
}

fn short_hash(name: &str) -> u32 {
    FxBuildHasher.hash_one(name.as_bytes()) as u32
}

impl<I: Id> NameTable<I> {
    #[inline]
    pub(crate) fn intern(&mut self, name: &str) -> Result<I> {
        let hash = short_hash(name);
        if let Some(id) = self.find_hashed(name, hash) {
            return Ok(id);
        }
        let id = I::new(self.names.push(name)?);
        self.index.insert_unique(widen(hash), (id, hash), |&(_, hash)| widen(hash));
        Ok(id)
    }

    pub(crate) fn find(&self, name: &str) -> Option<I> {
        self.find_hashed(name, short_hash(name))
    }

    #[inline]
    fn find_hashed(&self, name: &str, hash: u32) -> Option<I> {
        let matches = |&(id, other): &(I, u32)| other == hash && self.name(id) == name;
        self.index.find(widen(hash), matches).map(|&(id, _)| id)
    }

    #[inline]
    pub(crate) fn name(&self, id: I) -> &str {
        self.names.get(id.index())
    }

    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        if len < self.len() {
            self.index.retain(|(id, _)| id.index() < len);
            self.names.truncate(len);
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.names.bytes() + self.len() * (size_of::<(I, u32)>() + 2)
    }
}
