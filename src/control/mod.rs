//! Options, limits, cancellation and progress.

mod budget;
mod options;
mod progress;

pub(crate) use budget::{Budget, Run};
pub use options::{CancelHandle, Engine, Options};
pub use progress::{Phase, Progress, StopReason};
