//! Checking the problem.

use super::{Context, Outcome, Statistics, Verdict, deciding};
use crate::control::error::{ErrorKind, Result};
use crate::control::{Options, Phase, Run, Stop, StopReason};
use crate::expand::Reading;

impl Context {
    /// Decides whether the initial state satisfies the first equation.
    ///
    /// Meeting a limit of `options`, or being cancelled, is no error: the outcome then has the
    /// reason in place of a verdict.
    ///
    /// # Errors
    ///
    /// If there is no equation or no initial state, an equation is not defined, a variable is not
    /// bound, or the problem is past a fixed limit. Also if data do not fit their declarations, or the verdict
    /// rests on a datum that has no value.
    pub fn check(&self, options: &Options) -> Result<Outcome> {
        let run = Run::new(options);
        let mut statistics = Statistics {
            states: self.model.lts.state_count(),
            transitions: self.model.lts.transitions().len(),
            ..Statistics::default()
        };
        let mut outcome =
            self.decide(&run, &mut statistics).or_else(|error| match error.kind() {
                ErrorKind::Stopped(reason) => Ok(Outcome::new(Err(reason))),
                _ => Err(error),
            })?;
        (statistics.steps, statistics.peak_memory) = (run.steps(), run.peak_memory());
        statistics.total_time = run.elapsed();
        outcome.statistics = statistics;
        Ok(outcome)
    }

    fn decide(&self, run: &Run<'_>, statistics: &mut Statistics) -> Result<Outcome> {
        let budget = run.budget(Phase::Lowering);
        budget.charge(&self.translation.as_deref());
        let problem = (&self.model, self.translation.is_some());
        let mut solved = match deciding::decide(problem, Reading::Usual, &budget, statistics)? {
            Ok(solved) => solved,
            Err(cause) => {
                return Ok(Outcome {
                    unknown_cause: Some(cause),
                    ..Outcome::new(Err(StopReason::Unknown))
                });
            }
        };
        // A limit that stops only the evidence leaves the verdict. But a callback that cancels can
        // count on being obeyed, however late it comes.
        if run.is_cancelled_by_callback() {
            return Err(Stop::Limit(StopReason::Cancelled).into());
        }
        let answer = &mut solved.answer;
        let mut outcome = Outcome::new(Ok(Verdict::of(answer.holds)));
        let handles = |states: Vec<_>| {
            states
                .into_iter()
                .take(self.model.lts.state_count())
                .map(|id| self.state_handle(id))
                .collect()
        };
        outcome.satisfying_states = answer.satisfying_states.take().map(handles);
        outcome.translation = self.translation.clone();
        (statistics.engine, statistics.iterations) = (answer.engine, answer.iterations);
        (statistics.method, statistics.facts) = (answer.method, answer.facts);
        outcome.evidence = solved.into_evidence(&self.model, self.system_stamp, run)?;
        Ok(outcome)
    }
}
