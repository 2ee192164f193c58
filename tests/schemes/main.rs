//! Recursion schemes, from the text or the builder to verdicts, counterexamples and certificates.

mod acceptance;
mod breadth_first;
mod builder;
mod corpus;
mod counterexamples;
mod errors;
mod formats;
mod generator;
mod parser;
mod random;
mod rewriter;
mod routes;
mod rules;
mod size;
#[path = "../support/stack.rs"]
mod stack;
#[cfg(feature = "cli")]
mod stand_ins;
mod translation;
mod types;
mod typing;

use hflcheck::hors::Counterexample;
use hflcheck::{Context, Options, Outcome, Verdict};

const FILE_USE: &str = include_str!("../../examples/file_use.hrs");
const EVEN_BRANCHES: &str = include_str!("../../examples/even_branches.hrs");
const ANSWERED: &str = include_str!("../../examples/answered.hrs");

fn deterministic(rules: &str, transitions: &str) -> String {
    format!("%BEGING\n{rules}\n%ENDG\n%BEGINA\n{transitions}\n%ENDA\n")
}

fn alternating(rules: &str, arities: &str, transitions: &str) -> String {
    let automaton = format!("%BEGINR\n{arities}\n%ENDR\n%BEGINATA\n{transitions}\n%ENDATA\n");
    format!("%BEGING\n{rules}\n%ENDG\n{automaton}")
}

fn parity(rules: &str, transitions: &str, priorities: &str) -> String {
    format!("%GRAMMAR\n{rules}\n%TRANSITION\n{transitions}\n%PRIORITY\n{priorities}\n")
}

fn load(text: impl AsRef<[u8]>) -> Context {
    let mut context = Context::new();
    if let Err(error) = context.load(&text) {
        panic!("{error}\n{:.2000}", String::from_utf8_lossy(text.as_ref()));
    }
    context
}

fn holds(context: &Context) -> bool {
    context.check(&Options::new()).unwrap().verdict().unwrap() == Verdict::Satisfied
}

fn accepts(text: &str) -> bool {
    holds(&load(text))
}

fn with_evidence(context: &Context) -> Outcome {
    context.check(Options::new().set_evidence(true)).unwrap()
}

fn counterexample(outcome: &Outcome, limit: usize) -> Option<Counterexample> {
    outcome.counterexample(limit, &Options::new()).unwrap()
}

/// Asserts that the outcome's certificate proves its verdict in `context`.
fn assert_verifies(outcome: &Outcome, context: &Context) {
    let certificate = outcome.certificate(&Options::new()).unwrap();
    assert_eq!(context.verify(certificate, &Options::new()).unwrap(), outcome.verdict().unwrap());
}
