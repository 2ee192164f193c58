//! The `.hes` format: a `%HES` section of equations and an `%LTS` section of transitions.

mod actions;
mod equations;
mod formulas;
mod hflmc;
mod kinds;
mod lexer;
mod operators;
mod reader;
mod scope;
mod slips;
mod system;

pub(crate) use actions::load_regular;
pub(crate) use reader::{begins_at, load, sections};
