//! Seeded property tests. `HFLCHECK_CASES` and `HFLCHECK_SEED` scale them.

#[path = "../support/mod.rs"]
pub mod support;

mod oracle;
mod verdicts;
