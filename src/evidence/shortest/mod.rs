//! The searches for a short explanation or counterexample. They rewrite the formula one call at a time,
//! with no types or tables to summarise a function.
//!
//! They need no engine: a finite tree of moves that ends only in `true` and in boxes without a
//! transition is won whatever the fixpoints are, and who wins a single loop can be read off it.

mod lasso;
mod pace;
mod region;
mod search;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use lasso::{Level, Loops, short_lasso};
pub(crate) use search::{Derivation, Moves, Space, cheapest};
pub(crate) use terms::{ClosedTermId, Head, Terms};

type Cost = u64;
