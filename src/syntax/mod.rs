//! The readers of `.hes`, `.mcf` and `.aut`, and the writer of `.hes`.

pub(crate) mod aut;
pub(crate) mod hes;
pub(crate) mod mcf;
mod meter;
mod modality;
mod negations;
mod order;
mod parameters;
mod writer;

pub(crate) use order::OrderLimit;
pub(crate) use writer::Writer;

/// What a text can begin with, for a message.
pub(crate) const FORMATS: &str =
    "`%HES`, `%LTS`, `des (`, a scheme's `%BEGING` or `%GRAMMAR`, or a modal formula";
