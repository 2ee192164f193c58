//! Readers, the `.hes` writer, and errors that point into a text.

mod blanks;
mod encoding;
mod excerpt;
mod quoting;
mod source;

pub(crate) use excerpt::{clipped, printable};
pub(crate) use quoting::Name;
pub(crate) use source::Source;
