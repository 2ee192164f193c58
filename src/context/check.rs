//! Deciding the problem.

use super::{Context, Outcome, Statistics, Verdict};
use crate::control::error::{ErrorKind, Result};
use crate::control::{Options, Phase, Run, Stop, StopReason};
use crate::engine;
use crate::evidence::Evidence;
use crate::expand::{self, Warning};
use crate::lower::{Lowered, Names, Nesting};

impl Context {
    /// Decides whether the initial state satisfies the first equation.
    ///
    /// Meeting a limit of `options`, or being cancelled, is no error: the outcome then has the
    /// reason in place of a verdict.
    ///
    /// # Errors
    ///
    /// If there is no equation or no initial state, an equation is not defined, a variable is not
    /// bound, or the problem is past a fixed limit.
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

    /// Signs that the formula does not say what was meant on the system as it is now, such as an action
    /// that no transition has but that looks like one that some has. There are at most ten about
    /// actions. It fails only at a limit of `options`.
    pub fn warnings(&self, options: &Options) -> Result<Vec<Warning>> {
        if self.translation.is_some() {
            return Ok(Vec::new());
        }
        expand::warnings(&self.model, &Run::new(options).budget(Phase::Lowering))
    }

    fn decide(&self, run: &Run<'_>, statistics: &mut Statistics) -> Result<Outcome> {
        let (options, budget) = (run.options(), run.budget(Phase::Lowering));
        budget.charge(&self.translation.as_deref());
        let lowered = Lowered::new(&self.model, &budget)?;
        let nesting = Nesting::new(lowered.program(), &budget)?;
        let names = |unique| lowered.equations.names(&self.model, unique, &budget);
        let log_names =
            (options.log_level() >= 1).then(|| names(options.unique_names)).transpose()?;
        statistics.equations = lowered.program().equations.len();
        statistics.size = lowered.program().nodes.len();
        statistics.order = nesting.order as usize;
        statistics.alternations = nesting.alternations();
        statistics.lowering_time = run.elapsed();

        budget.set_phase(Phase::Solving);
        let answer = engine::solve(&lowered, &nesting, log_names.as_ref(), &budget);
        statistics.solving_time = run.elapsed() - statistics.lowering_time;
        let answer = answer?;
        // A limit that stops only the evidence leaves the verdict. But a callback that cancels can
        // count on being obeyed, however late it comes.
        if run.is_cancelled_by_callback() {
            return Err(Stop::Limit(StopReason::Cancelled).into());
        }
        let verdict = Verdict::of(answer.holds);
        let mut outcome = Outcome::new(Ok(verdict));
        let handles = |states: Vec<_>| {
            states
                .into_iter()
                .take(self.model.lts.state_count())
                .map(|id| self.state_handle(id))
                .collect()
        };
        outcome.satisfying_states = answer.satisfying_states.map(handles);
        outcome.translation = self.translation.clone();
        if let Some(grounds) = answer.grounds {
            // Copying the names cannot be stopped, so that no limit takes the verdict away now.
            let names = Names::new(&self.model, &lowered.equations, false)?;
            outcome.evidence = Some(Evidence::new(
                lowered,
                names,
                grounds,
                verdict,
                (self.system_stamp, run.steps()),
            ));
        }
        (statistics.engine, statistics.iterations) = (answer.engine, answer.iterations);
        (statistics.method, statistics.facts) = (answer.method, answer.facts);
        Ok(outcome)
    }
}
