//! What the names and sorts of a formula and its models mean, and whether the formula fits them.

mod checker;
mod meanings;
mod signatures;
mod sorts;

pub(crate) use checker::{Checker, InLabels, NEEDS_MODEL};
pub(crate) use meanings::{Meaning, Role, Rule, Specification};
pub(crate) use sorts::Sort;
