//! Runs a property over seeded problems, and reports the first failure shrunk.
//!
//! `HFLCHECK_CASES` scales the run, and `HFLCHECK_SEED` is the first seed.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use hflcheck::{Context, Engine, ErrorKind, Options, Outcome, StopReason};

use super::problem::Problem;
use super::reference;
use super::shapes::Family;
use super::shrinker::shrink;

const DEFAULT_CASES: u64 = 3000;

/// How long an engine gets for a problem that may be too hard for it.
pub const GLANCE: Duration = Duration::from_millis(200);

/// On a small problem, a check that lasts this long hangs.
pub const HANG: Duration = Duration::from_secs(60);

/// Why a property did not pass on a problem.
pub enum Failure {
    /// The problem is too hard to tell.
    Undecided,
    Violated(String),
}

impl From<hflcheck::Error> for Failure {
    fn from(error: hflcheck::Error) -> Self {
        match error.kind() {
            ErrorKind::Stopped(StopReason::TimeLimit) => Self::Undecided,
            _ => Self::Violated(format!("error: {error}")),
        }
    }
}

pub fn require(holds: bool, complaint: impl FnOnce() -> String) -> Result<(), Failure> {
    if holds { Ok(()) } else { Err(Failure::Violated(complaint())) }
}

/// Every way to decide a problem.
pub fn engines() -> impl Iterator<Item = Options> {
    let (turns, race) = ((Engine::Auto, 1), (Engine::Auto, 2));
    [(Engine::Saturation, 1), (Engine::Evaluation, 1), turns, race]
        .into_iter()
        .map(|(engine, threads)| Options::new().set_engine(engine).set_threads(threads).clone())
}

/// The seeds for a test that costs `cost` times as much for each as the cheapest tests do.
pub fn seeds(cost: u64) -> std::ops::Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().expect(name));
    let first = setting("HFLCHECK_SEED").unwrap_or(0);
    first..first + setting("HFLCHECK_CASES").unwrap_or(DEFAULT_CASES).div_ceil(cost)
}

/// Panics if `property` is violated on a problem of `family`, or if over a fifth are undecided.
pub fn for_all(family: Family, cost: u64, property: impl Fn(&Problem) -> Result<(), Failure>) {
    let run = |problem: &Problem| {
        catch_unwind(AssertUnwindSafe(|| property(problem)))
            .unwrap_or_else(|_| Err(Failure::Violated("a panic, shown above".to_owned())))
    };
    let (mut passed, mut undecided) = (0, 0);
    for seed in seeds(cost) {
        match run(&family(seed)) {
            Ok(()) => passed += 1,
            Err(Failure::Undecided) => undecided += 1,
            Err(Failure::Violated(mut complaint)) => {
                let fails = |problem: &Problem| matches!(run(problem), Err(Failure::Violated(_)));
                let shrunk = shrink(family(seed), fails);
                if let Err(Failure::Violated(simpler)) = run(&shrunk) {
                    complaint = simpler;
                }
                panic!("HFLCHECK_SEED={seed} fails, and shrinks to\n{shrunk}\n{complaint}");
            }
        }
    }
    println!("{passed} cases passed, and {undecided} were too hard to tell");
    assert!(undecided * 4 <= passed + 4, "too many cases were too hard to tell");
}

/// What each engine finds when asked for evidence. `context` holds `problem`. An engine that needs
/// long is left out, unless the problem is small enough for the reference evaluator.
pub fn outcomes_with_evidence(
    problem: &Problem,
    context: &Context,
) -> Result<Vec<(Options, Outcome)>, Failure> {
    let mut outcomes = Vec::new();
    for mut options in engines() {
        let mut outcome = context.check(options.set_evidence(true).set_time_limit(Some(GLANCE)))?;
        if outcome.verdict().is_err() && reference::holds(problem).is_some() {
            outcome = context.check(options.set_time_limit(Some(HANG)))?;
            require(outcome.verdict().is_ok(), || format!("{options:?} gives no verdict"))?;
        }
        outcomes.extend(outcome.verdict().is_ok().then_some((options, outcome)));
    }
    if outcomes.is_empty() { Err(Failure::Undecided) } else { Ok(outcomes) }
}
