//! A strategy as text. `docs/evidence.md` defines the format.

mod reader;
mod scanner;
mod writer;

pub(super) use reader::{Certificate, read};
pub(super) use writer::write;

const HEADER: &str = "hflcheck certificate";

/// Every release reads all earlier versions.
const LATEST_VERSION: usize = 2;

/// From this version on, a binding can claim several states.
const VERSION_WITH_STATES: usize = 2;
