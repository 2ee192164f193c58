//! The `.hes` format: a `%HES` section of equations, an `%LTS` section of transitions, and a `%DATA`
//! section of declarations.

mod actions;
mod data;
mod equations;
mod formulas;
mod hflmc;
mod hflmc_forms;
mod kinds;
mod lexer;
mod operators;
mod patterns;
mod reader;
mod scope;
mod slips;
mod system;

pub(crate) use actions::load_regular;
pub(crate) use reader::{begins_at, load, sections};
