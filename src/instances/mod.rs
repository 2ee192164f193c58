//! Turns a program with data into one without, so that no engine knows about data.
//!
//! Lowering gives a *template*: a program whose [sites](crate::expand::Site) still depend on data variables.
//! An *instance* is one of its equations with a value for each such variable, and has that equation's rank.
//! There may be no end to the instances, so only those are made that can be asked at some state.
//!
//! The work has two halves. The [`Maker`](maker::Maker) makes instances and divides quantifiers into cases.
//! It never sees a state, and whatever it is asked to do, the programs that come of it are right, since all
//! that is left open counts against the side that is to be proved. The [`Search`] follows the states to find
//! what to ask of it. A certificate holds a [`Script`] of those requests, so its verifier trusts only the maker.
//!
//! A program without data can then get further instances, for the arguments that are [`fixed`].

mod blame;
mod cover;
mod emission;
mod fixed;
mod maker;
mod script;
mod search;
mod table;
mod units;
mod walk;

pub(crate) use emission::{Emitted, Instances};
pub(crate) use fixed::{CopyId, Fixed, Origins, choose_and_fix, fix};
pub(crate) use script::{Derivation, Replay, Script};
pub(crate) use search::Search;
pub(crate) use table::{InstanceId, Request, Split};
pub(crate) use units::unpinned_variables;
