//! Containers that know nothing of HFL: typed vectors, hash tables, names, an interner and graphs.

pub(crate) mod digraph;
pub(crate) mod ids;
pub(crate) mod interner;
pub(crate) mod lazy;
pub(crate) mod names;
pub(crate) mod prefetch;
pub(crate) mod roll_back;
mod serials;
pub(crate) mod shards;
pub(crate) mod sorted;
pub(crate) mod stack;
