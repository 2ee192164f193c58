//! What every call to the library has: options, errors, limits, cancellation and progress.

mod budget;
pub(crate) mod error;
mod footprint;
mod gauge;
pub(crate) mod limits;
mod options;
mod progress;
mod signals;
mod stop;
mod tuning;
mod turns;

pub(crate) use budget::{Budget, Run};
pub(crate) use footprint::{Bytes, Footprint, Push, footprint};
pub(crate) use gauge::Gauge;
pub use options::{CancelHandle, Engine, Options};
pub use progress::{Phase, Progress, StopReason};
pub(crate) use signals::with_signals_blocked;
pub(crate) use stop::Stop;
pub(crate) use tuning::{EvaluationTuning, Tuning};
pub(crate) use turns::{Share, Turns};
