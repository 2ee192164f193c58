//! The search for the shortest finite explanation or counterexample. It rewrites the formula one call at a
//! time, with no types or tables to summarise a function.
//!
//! It needs no engine: a finite tree of moves that ends only in `true` and in boxes without a
//! transition is won whatever the fixpoints are.

mod search;
mod terms;

pub(crate) use search::{Derivation, Moves, Space, cheapest};
pub(crate) use terms::{ClosedTermId, Head, Terms};
