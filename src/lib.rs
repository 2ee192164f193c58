//! A model checker for higher-order modal fixpoint logic (HFL).

mod capi;
mod context;
mod control;
mod digraph;
mod engine;
mod error;
pub mod evidence;
mod game;
pub mod hors;
mod ids;
mod interner;
mod limits;
mod lower;
mod model;
mod strategy;
mod syntax;

pub use context::{Action, ActionSet, Context, Kind, State, Term, Variable};
pub use context::{Outcome, Statistics, Verdict};
pub use control::{CancelHandle, Engine, Options, Phase, Progress, StopReason};
pub use error::{Error, ErrorKind, Result};
pub use model::Fixpoint;

/// The version of this library, as `major.minor.patch`.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
