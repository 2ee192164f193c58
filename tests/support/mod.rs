//! Random problems and an oracle for them. Nothing here shares code with the library.
//!
//! A test binary takes it in with `#[path = "../support/mod.rs"] pub mod support;`.

#![allow(missing_docs, reason = "public only because each binary uses a different part")]

pub mod builder;
pub mod cases;
pub mod functions;
pub mod generator;
pub mod large;
pub mod printer;
pub mod problem;
pub mod reference;
pub mod replay;
pub mod shapes;
pub mod shrinker;
pub mod traces;
