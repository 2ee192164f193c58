//! Checking, and what a check returns.

use std::time::Duration;

use libc::size_t;

use super::context::hfl_context;
use super::guard::{self, Failure, Fallible};
use super::handles::hfl_state;
use super::options::hfl_options;
use super::pointers::{LentStr, Mut, Out, Ref};
use super::status::hfl_status;
use crate::{Outcome, Statistics, Verdict};
use hfl_statistic::*;
use hfl_verdict::*;

/// The result of a check. It outlives its context, and any number of threads may read it.
pub struct hfl_result(pub(super) Outcome);

/// Whether the initial state satisfies the property.
#[repr(i32)]
pub enum hfl_verdict {
    /// The check was stopped; see `hfl_result_stop_reason`.
    HFL_NO_VERDICT = 0,
    /// It does.
    HFL_SATISFIED = 1,
    /// It does not.
    HFL_UNSATISFIED = 2,
}

impl From<Verdict> for hfl_verdict {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Satisfied => HFL_SATISFIED,
            Verdict::Unsatisfied => HFL_UNSATISFIED,
        }
    }
}

/// A size or a time of a check. Those of a phase that was not reached are zero.
#[repr(i32)]
pub enum hfl_statistic {
    /// States of the transition system.
    HFL_STATISTIC_STATES = 0,
    /// Transitions, repeats included.
    HFL_STATISTIC_TRANSITIONS = 1,
    /// Equations in the normal form.
    HFL_STATISTIC_EQUATIONS = 2,
    /// Subformulas in the normal form.
    HFL_STATISTIC_SIZE = 3,
    /// The highest order of an equation that the property uses.
    HFL_STATISTIC_ORDER = 4,
    /// The most changes between least and greatest fixpoints that depend on each other.
    HFL_STATISTIC_ALTERNATIONS = 5,
    /// Rounds of the main loop of the engine that gave the verdict.
    HFL_STATISTIC_ITERATIONS = 6,
    /// What that engine derived: type bindings, evaluated calls, or game positions.
    HFL_STATISTIC_FACTS = 7,
    /// The work of all phases and engines, in units of a few nanoseconds each.
    HFL_STATISTIC_STEPS = 8,
    /// The most bytes that counted against the memory limit.
    HFL_STATISTIC_PEAK_MEMORY = 9,
    /// Nanoseconds to reach the normal form.
    HFL_STATISTIC_LOWERING_TIME = 10,
    /// Nanoseconds in the engines, including the search for evidence.
    HFL_STATISTIC_SOLVING_TIME = 11,
    /// Nanoseconds of the whole check.
    HFL_STATISTIC_TOTAL_TIME = 12,
}

fn numbered(statistics: &Statistics) -> [(i32, u64); 13] {
    let nanoseconds = |time: Duration| time.as_nanos() as u64;
    [
        (HFL_STATISTIC_STATES, statistics.states as u64),
        (HFL_STATISTIC_TRANSITIONS, statistics.transitions as u64),
        (HFL_STATISTIC_EQUATIONS, statistics.equations as u64),
        (HFL_STATISTIC_SIZE, statistics.size as u64),
        (HFL_STATISTIC_ORDER, statistics.order as u64),
        (HFL_STATISTIC_ALTERNATIONS, statistics.alternations as u64),
        (HFL_STATISTIC_ITERATIONS, statistics.iterations),
        (HFL_STATISTIC_FACTS, statistics.facts as u64),
        (HFL_STATISTIC_STEPS, statistics.steps),
        (HFL_STATISTIC_PEAK_MEMORY, statistics.peak_memory as u64),
        (HFL_STATISTIC_LOWERING_TIME, nanoseconds(statistics.lowering_time)),
        (HFL_STATISTIC_SOLVING_TIME, nanoseconds(statistics.solving_time)),
        (HFL_STATISTIC_TOTAL_TIME, nanoseconds(statistics.total_time)),
    ]
    .map(|(statistic, figure)| (statistic as i32, figure))
}

impl Mut<hfl_result> {
    /// Runs an entry point that makes something from the evidence.
    pub(super) fn evidence<T>(
        self,
        out: Out<T>,
        make: impl FnOnce(&Outcome) -> Fallible<T>,
    ) -> hfl_status {
        guard::status(|| out.set(|| make(&self.get()?.0)))
    }
}

/// Decides whether the initial state satisfies the first equation. The context can be changed and
/// checked again afterwards.
///
/// A limit or a cancellation is no failure: it gives a result without a verdict.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_check(
    context: Ref<hfl_context>,
    options: Ref<hfl_options>,
    out: Out<Mut<hfl_result>>,
) -> hfl_status {
    context.query(out, |context| Ok(Mut::new(hfl_result(context.check(&options.snapshot()?)?))))
}

/// Frees a result.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_result_free(result: Mut<hfl_result>) {
    result.free();
}

/// The verdict at the initial state. `HFL_NO_VERDICT` for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_result_verdict(result: Ref<hfl_result>) -> hfl_verdict {
    guard::or_else(HFL_NO_VERDICT, || Some(result.optional()?.0.verdict().ok()?.into()))
}

/// `HFL_OK` if there is a verdict, and otherwise the `HFL_STOPPED_` status that says why not.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_result_stop_reason(result: Ref<hfl_result>) -> hfl_status {
    guard::status(|| {
        result.get()?.0.verdict().map(drop).map_err(|reason| Failure::Library(reason.into()))
    })
}

/// Which parameter or quantifier has no end, if the stop reason is `HFL_STOPPED_UNKNOWN`, and otherwise
/// `HFL_ERROR_NOT_FOUND`. It is one line for a person to read, and valid until the result is freed.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_result_unknown_cause(
    result: Ref<hfl_result>,
    out: Out<LentStr>,
) -> hfl_status {
    result.part(out, |result| result.0.unknown_cause().map(LentStr::new))
}

/// Lists every state that satisfies the property, as `hfl_states` lists them all. Fails with
/// `HFL_ERROR_NOT_FOUND` if there is no verdict, or the options did not ask for all states.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_result_states(
    result: Ref<hfl_result>,
    states: Out<hfl_state>,
    capacity: size_t,
    count: Out<size_t>,
) -> hfl_status {
    guard::status(|| {
        let result = result.get()?;
        let found = result.0.satisfying_states().ok_or(Failure::ABSENT)?;
        // SAFETY: the capacity came with the pointer.
        unsafe { states.fill(capacity, count, found.iter().copied()) }
    })
}

/// The bytes that the result holds. Zero for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_result_memory(result: Ref<hfl_result>) -> size_t {
    guard::or_else(0, || Some(result.optional()?.0.memory()))
}

/// The figure for an `hfl_statistic`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_result_statistic(
    result: Ref<hfl_result>,
    statistic: i32,
    out: Out<u64>,
) -> hfl_status {
    guard::status(|| {
        out.set(|| {
            guard::decode(statistic, "hfl_statistic", numbered(result.get()?.0.statistics()))
        })
    })
}

/// What gave the verdict: `saturation`, `evaluation` or `game`. Empty without a verdict, and for
/// NULL. The bytes are static.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_result_engine(result: Ref<hfl_result>) -> LentStr {
    LentStr::new(guard::or_else("", || Some(result.optional()?.0.statistics().engine)))
}

/// How that engine worked: `order 0`, `summaries` or `summaries backwards` for the game,
/// `depth first` or `shallow first` for evaluation, and `in stages` or `at once` for saturation.
/// Empty without a verdict, and for NULL. The bytes are static.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_result_method(result: Ref<hfl_result>) -> LentStr {
    LentStr::new(guard::or_else("", || Some(result.optional()?.0.statistics().method)))
}
