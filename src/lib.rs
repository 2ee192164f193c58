//! A model checker for higher-order modal fixpoint logic (HFL).
//!
//! A [`Context`] holds a transition system and a list of equations, the first of which is the
//! property. Build them piece by piece or [load](Context::load) them from text, and then
//! [check](Context::check) as often as you like.
//!
//! ```
//! use hflcheck::{Context, Fixpoint, Options, Verdict};
//!
//! // Is there a path that spells a^n b^n c?
//! let mut context = Context::new();
//! context.load("%LTS  p a -> p.  p b -> q.  q b -> r.  r c -> r.")?;
//! let (a, b, c) = (context.action("a")?, context.action("b")?, context.action("c")?);
//! let (start, f) = (context.declare("S", None)?, context.declare("F", None)?);
//! let x = context.variable("x", None)?;
//! let (call_f, use_x) = (context.var(f)?, context.var(x)?);
//!
//! // S = F <c>true
//! let mut term = context.constant(true)?;
//! term = context.diamond(c, term)?;
//! term = context.apply(call_f, term)?;
//! context.define(start, Fixpoint::Least, term)?;
//!
//! // F = λx. x ∨ <a>(F <b>x)
//! term = context.diamond(b, use_x)?;
//! term = context.apply(call_f, term)?;
//! term = context.diamond(a, term)?;
//! term = context.or(use_x, term)?;
//! term = context.lambda(x, term)?;
//! context.define(f, Fixpoint::Least, term)?;
//!
//! assert_eq!(context.check(&Options::new())?.verdict(), Ok(Verdict::Satisfied));
//! # Ok::<(), hflcheck::Error>(())
//! ```
//!
//! [`Options`] choose the engine and the limits, and ask for [`evidence`]: a certificate and an
//! explanation. [`hors`] checks recursion schemes. The library prints nothing, keeps no global state,
//! starts a thread only when asked, and needs no more than 256 KiB of stack.

// The generator of random problems names this crate as its users do.
#[cfg(test)]
extern crate self as hflcheck;

#[cfg(test)]
#[path = "../tests/support/mod.rs"]
#[allow(dead_code, unreachable_patterns, reason = "it is written for the integration tests")]
mod support;

// The layers. Each uses only those that come before it here, as a test makes sure.
mod control;

mod collections;

mod text;

mod data;

mod model;

mod expand;

mod syntax;

mod lower;

mod instances;

mod game;

mod strategy;

mod engine;

pub mod evidence;

pub mod hors;

mod context;

mod capi;

pub use context::{Content, Context, Outcome, Statistics};
pub use control::error::{Error, ErrorKind, Lack, Result};
#[cfg(feature = "switches")]
#[doc(hidden)]
pub use control::switches;
pub use control::{CancelHandle, Engine, Options, Phase, Progress, StopReason};
pub use expand::{Warning, WarningKind};
pub use model::handles::{Action, ActionSet, Kind, Regular, State, Term, Variable};
pub use model::{Fixpoint, Verdict};

/// The version of this library, as `major.minor.patch`.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
