//! What every call to the library has: options, errors, limits, cancellation and progress.

mod budget;
mod charging;
pub(crate) mod error;
mod footprint;
mod gauge;
pub(crate) mod limits;
mod options;
mod progress;
mod run;
mod scopes;
mod signals;
mod stop;
mod thresholds;
mod tuning;
mod turns;

pub(crate) use budget::Budget;
pub(crate) use charging::{Charged, ChargedMap, Push, filled, require_room};
pub(crate) use footprint::{Bytes, Footprint, footprint};
pub(crate) use gauge::Gauge;
pub use options::{CancelHandle, Engine, Options};
pub use progress::{Phase, Progress, StopReason};
pub(crate) use run::Run;
pub(crate) use scopes::{optional, scratch, within_steps};
pub(crate) use signals::with_signals_blocked;
pub(crate) use stop::Stop;
#[cfg(feature = "switches")]
pub use tuning::switches;
pub(crate) use tuning::{EvaluationTuning, Tuning};
pub(crate) use turns::{Share, Turns, begin_turn, extend_turn, uninterrupted};
