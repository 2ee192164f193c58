//! Higher-order recursion schemes: is the tree that a scheme generates accepted by an automaton?
//!
//! [`Context::load`](crate::Context::load) reads one from text, and a [`Scheme`] builds one from
//! values. The context then holds the translation to HFL, which is satisfied exactly if the tree is
//! accepted. If it is not, [`Outcome::counterexample`](crate::Outcome::counterexample) says why, and so
//! do [rules](crate::Outcome::counterexample_rules) that are never cut. If it is, the scheme has
//! [types](crate::Outcome::types).

mod automaton;
mod builder;
mod counterexample;
mod grammar;
mod kinds;
mod read;
mod rules;
mod translate;
mod types;

pub use builder::{Condition, Scheme, Term};
pub use counterexample::{Counterexample, Label, Node, Routes, Waypoint};
pub(crate) use read::{is_scheme, load};
pub use rules::{Head, Rule, RuleTerm, Rules};
pub(crate) use translate::Translation;
pub use types::{NonTerminal, Type, Types};

use crate::control::error::{Error, ErrorKind};
use crate::text::{Name, clipped};

/// Where the user wrote something: a byte offset into a text, or the number of a builder's call.
type Place = u32;

/// Adds a place to an error that is found after the whole scheme is known.
type Locate<'a> = &'a dyn Fn(Error, Place) -> Error;

/// Whether a name in a text may go on with `character`.
fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '\''
}

/// A name as it stands in evidence. One that no reader of schemes would take as a name is quoted.
struct Written<'a>(&'a str);

impl std::fmt::Display for Written<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.0.chars().all(is_name_character) {
            f.write_str(self.0)
        } else {
            Name::quoted(self.0).fmt(f)
        }
    }
}

/// A name as it stands in a message.
fn shown(name: &str) -> String {
    format!("`{}`", clipped(name))
}

/// The error about `name`, with the rest of the sentence in `predicate`.
#[cold]
fn fault(kind: ErrorKind, name: &str, predicate: impl std::fmt::Display) -> Error {
    Error::new(kind, format!("{} {predicate}", shown(name)))
}
