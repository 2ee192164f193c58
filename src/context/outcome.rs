//! What a check returns.

use std::sync::Arc;
use std::time::Duration;

use crate::control::{Footprint, StopReason};
use crate::evidence::Evidence;
use crate::hors::Translation;
use crate::model::{State, Verdict};

/// The result of a check. It borrows nothing, so it outlives changes to its context.
#[derive(Debug)]
pub struct Outcome {
    pub(super) verdict: Result<Verdict, StopReason>,
    pub(super) unknown_cause: Option<String>,
    pub(super) satisfying_states: Option<Vec<State>>,
    pub(super) statistics: Statistics,
    pub(super) evidence: Option<Evidence>,
    pub(super) translation: Option<Arc<Translation>>,
}

impl Outcome {
    pub(super) fn new(verdict: Result<Verdict, StopReason>) -> Self {
        Self {
            verdict,
            unknown_cause: None,
            satisfying_states: None,
            statistics: Statistics::default(),
            evidence: None,
            translation: None,
        }
    }

    /// The verdict, or why there is none.
    pub fn verdict(&self) -> Result<Verdict, StopReason> {
        self.verdict
    }

    /// Which parameter or quantifier has no end, if the reason is [`StopReason::Unknown`]. It is one
    /// line for a person to read, whose wording may change in any release.
    pub fn unknown_cause(&self) -> Option<&str> {
        self.unknown_cause.as_deref()
    }

    /// Every state that satisfies the property, in the order the states were added, if
    /// [asked for](crate::Options::set_all_states) and there is a verdict.
    pub fn satisfying_states(&self) -> Option<&[State]> {
        self.satisfying_states.as_deref()
    }

    /// Sizes and times. Those of a phase that was not reached are zero.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// About how many bytes it holds, for a host with a garbage collector.
    pub fn memory(&self) -> usize {
        size_of::<Self>()
            + self.unknown_cause.as_ref().map_or(0, String::capacity)
            + (&self.satisfying_states, self.translation.as_deref(), &self.evidence).footprint()
    }
}

/// Sizes and times of a check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// States of the transition system.
    pub states: usize,
    /// Transitions, repeats included.
    pub transitions: usize,
    /// Equations in the normal form.
    pub equations: usize,
    /// Subformulas in the normal form.
    pub size: usize,
    /// The highest order of an equation that the property uses.
    pub order: usize,
    /// The most changes between least and greatest fixpoints that depend on each other.
    pub alternations: usize,
    /// The parameters that `auto` took away by copying their equations for each closed argument.
    pub fixed_parameters: usize,
    /// What gave the verdict: `saturation`, `evaluation` or `game`. Empty without a verdict.
    pub engine: &'static str,
    /// How that engine worked: `order 0`, `summaries` or `summaries backwards` for the game,
    /// `depth first` or `shallow first` for evaluation, and `in stages` or `at once` for saturation.
    /// Empty without a verdict.
    pub method: &'static str,
    /// Rounds of that engine's main loop.
    pub iterations: u64,
    /// What that engine derived: type bindings, evaluated calls, or game positions.
    pub facts: usize,
    /// The work of all phases and engines, in units of a few nanoseconds each.
    pub steps: u64,
    /// The most bytes that counted against the memory limit.
    pub peak_memory: usize,
    /// Time to reach the normal form.
    pub lowering_time: Duration,
    /// Time in the engines.
    pub solving_time: Duration,
    /// Time of the whole check.
    pub total_time: Duration,
}
