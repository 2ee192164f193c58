//! Seeded property tests. `HFLCHECK_CASES` and `HFLCHECK_SEED` scale them.

#[path = "../support/mod.rs"]
pub mod support;

mod certificates;
mod explanations;
mod functions;
mod games;
mod nesting;
mod notations;
mod oracle;
mod turns;
mod verdicts;
