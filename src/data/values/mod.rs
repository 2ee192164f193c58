//! Values, which are interned terms, and their text in labels and in messages.

mod arena;
mod label_text;
mod shown;

pub(crate) use arena::{Fault, Head, Hole, SortId, SymbolId, Value, Values};
pub(crate) use label_text::{LabelStyle, read_datum, read_label};
pub(crate) use shown::shown;
