//! Fixed limits on the size of a problem. They keep indices within 32 bits and recursion shallow.

use crate::control::error::{Error, ErrorKind};

/// The highest order of a kind. Code that walks kinds or types recurses once per order.
pub(crate) const KIND_ORDER: u32 = 32;

/// The most arrows in a kind that the user writes out, counted as a tree.
pub(crate) const KIND_ARROWS: u32 = 1 << 20;

/// The most states, actions, transitions, variables or terms in a context, each counted apart.
pub(crate) const ITEMS: usize = 1 << 30;

/// The most bytes in all the names of one sort.
pub(crate) const NAME_BYTES: usize = 1 << 31;

/// The most parameters and arguments that lambda lifting and eta expansion may add.
pub(crate) const LIFTED_ITEMS: usize = 1 << 24;

/// How deep an action formula or a datum may nest. A whole chain of `&&` or of `||` adds one to the depth.
pub(crate) const EXPRESSION_DEPTH: usize = 64;

/// How many subformulas the derived forms may add, beyond a few for each that was written.
pub(crate) const EXPANDED_TERMS: usize = 1 << 22;

pub(crate) fn exceeded(what: &str, limit: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::TooLarge, format!("{what} is past the limit of {limit}"))
}

/// Fails if there is no room for one more of `what`.
#[inline]
pub(crate) fn room_for(what: &str, count: usize) -> Result<(), Error> {
    if count < ITEMS { Ok(()) } else { Err(exceeded(&format!("the number of {what}"), ITEMS)) }
}
