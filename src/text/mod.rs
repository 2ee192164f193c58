//! What all formats share: decoding, blanks, quoted names, and errors that point into a text.

pub(crate) mod blanks;
pub(crate) mod boundary;
mod encoding;
mod excerpt;
pub(crate) mod quoting;
mod source;

pub(crate) use excerpt::clipped;
pub(crate) use quoting::{Name, continues_name};
pub(crate) use source::Source;

/// How firmly a formula or an operator holds its parts, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Tightness {
    /// Of a `(` that is still open: nothing but its `)` ends it.
    Parenthesis,
    Binder,
    Equivalent,
    Implies,
    Or,
    And,
    Application,
    Modality,
    Atom,
}
