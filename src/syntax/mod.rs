//! Readers, the `.hes` writer, and errors that point into a text.

pub(crate) mod aut;
mod blanks;
mod encoding;
mod excerpt;
pub(crate) mod hes;
pub(crate) mod mcf;
mod meter;
mod modality;
mod negations;
mod order;
mod quoting;
mod source;
mod writer;

pub(crate) use excerpt::clipped;
pub(crate) use order::OrderLimit;
pub(crate) use quoting::{Name, continues_name};
pub(crate) use source::Source;
pub(crate) use writer::Writer;

/// How firmly a formula or an operator holds its parts, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Tightness {
    /// Of a `(` that is still open: nothing but its `)` ends it.
    Parenthesis,
    Binder,
    Implies,
    Or,
    And,
    Application,
    Modality,
    Atom,
}

/// What a text can begin with, for a message.
pub(crate) const FORMATS: &str =
    "`%HES`, `%LTS`, `des (`, a scheme's `%BEGING` or `%GRAMMAR`, or a modal formula";
