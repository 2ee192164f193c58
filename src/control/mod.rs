//! Options, limits, cancellation and progress.

mod budget;
mod options;
mod progress;
mod stop;
mod tuning;
mod turns;

pub(crate) use budget::{Budget, Run};
pub use options::{CancelHandle, Engine, Options};
pub use progress::{Phase, Progress, StopReason};
pub(crate) use stop::Stop;
pub(crate) use tuning::{EvaluationTuning, Tuning};
pub(crate) use turns::{Share, Turns};
