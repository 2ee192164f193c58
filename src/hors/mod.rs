//! Higher-order recursion schemes: is the tree that a scheme generates accepted by an automaton?
//!
//! [`Context::load`](crate::Context::load) reads one from text. The context then holds its
//! translation to HFL, which is satisfied exactly if the tree is accepted.

mod automaton;
mod grammar;
mod kinds;
mod read;
mod translate;

pub(crate) use read::is_scheme;
pub(crate) use translate::Translation;

use crate::error::{Error, ErrorKind};
use crate::syntax;

/// Where the user wrote something: a byte offset into a text, or the number of a builder's call.
type Place = u32;

/// Adds a place to an error that is found after the whole scheme is known.
type Locate<'a> = &'a dyn Fn(Error, Place) -> Error;

/// A name as it stands in a message.
fn shown(name: &str) -> String {
    format!("`{}`", syntax::clipped(name))
}

/// The error about `name`, with the rest of the sentence in `predicate`.
#[cold]
fn fault(kind: ErrorKind, name: &str, predicate: impl std::fmt::Display) -> Error {
    Error::new(kind, format!("{} {predicate}", shown(name)))
}
