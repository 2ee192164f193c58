//! A strategy as text. `docs/evidence.md` defines the format.

mod equations;
mod fixed;
mod reader;
mod scanner;
mod script;
mod writer;

pub(super) use fixed::Chosen;
pub(crate) use reader::is_earlier_format;
pub(super) use reader::{Certificate, Opened};
pub(super) use writer::{Naming, write};

const HEADER: &str = "hflcheck certificate";

/// Every release reads all earlier versions.
const LATEST_VERSION: usize = 3;

/// From this version on, a binding can claim several states.
const VERSION_WITH_STATES: usize = 2;

/// From this version on, a binding can be about an instance, for data or for fixed arguments.
const VERSION_WITH_INSTANCES: usize = 3;
