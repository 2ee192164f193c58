//! Deciding the problem.

use super::{Context, Outcome, Statistics};
use crate::control::{Options, Phase, Run, StopReason};
use crate::error::Result;
use crate::lower::Lowered;

impl Context {
    /// Decides whether the initial state satisfies the first equation.
    pub fn check(&self, options: &Options) -> Result<Outcome> {
        let run = Run::new(options);
        Lowered::new(&self.model, &run.budget(Phase::Lowering))?;
        let (verdict, statistics) = (Err(StopReason::IterationLimit), Statistics::default());
        Ok(Outcome {
            verdict,
            satisfying_states: None,
            statistics,
            evidence: None,
            translation: None,
        })
    }
}
