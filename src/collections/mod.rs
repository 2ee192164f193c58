//! Containers that know nothing of HFL: typed vectors, hash tables, an interner and graphs.

pub(crate) mod digraph;
pub(crate) mod ids;
pub(crate) mod interner;
pub(crate) mod prefetch;
pub(crate) mod roll_back;
pub(crate) mod shards;
pub(crate) mod sorted;
pub(crate) mod stack;
