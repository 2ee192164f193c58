//! Runs one engine, or lets two take turns or race, until one has an answer.

use std::thread;
use std::time::Duration;

use super::evaluation::Evaluation;
use super::problem::Problem;
use super::saturation::Saturation;
use super::state_set::StateSet;
use super::tune;
use crate::control::{Budget, Engine, Phase, Run, StopReason};
use crate::strategy::Strategy;

/// The steps of the first turn: about a millisecond, in which most problems are decided.
const FIRST_TURN: u64 = 400_000;

const WAITING_TIME: Duration = Duration::from_millis(2);

/// What an engine found.
pub(super) struct Finding<S> {
    pub(super) engine: &'static str,
    /// The goal states that satisfy the user's property.
    pub(super) holds: S,
    pub(super) facts: usize,
    pub(super) strategy: Option<Strategy>,
}

pub(super) trait Solver<S> {
    /// Works until it has an answer or its budget fails. After a failure it can be called again.
    fn resume(&mut self) -> Result<Finding<S>, StopReason>;
}

/// A finding, and the iterations that it took.
type Attempt<S> = Result<(Finding<S>, u64), StopReason>;

/// An engine with its meter.
struct Runner<'a, S> {
    solver: Box<dyn Solver<S> + 'a>,
    budget: &'a Budget<'a>,
    /// The memory that was in use before any engine began.
    shared: usize,
}

impl<'a, S: StateSet + 'a> Runner<'a, S> {
    fn new(engine: Engine, problem: Problem<'a, S>, budget: &'a Budget<'a>) -> Self {
        let solver: Box<dyn Solver<S>> = match engine {
            Engine::Saturation => Box::new(Saturation::new(problem, budget)),
            _ => Box::new(Evaluation::new(problem, budget)),
        };
        Self { solver, budget, shared: problem.setting.memory }
    }

    /// `None` if the turn ended first.
    fn take_turn(&mut self, steps: u64) -> Option<Attempt<S>> {
        self.budget.begin_turn(steps);
        match self.solver.resume() {
            Ok(finding) => Some(Ok((finding, self.budget.iterations()))),
            Err(StopReason::Cancelled)
                if self.budget.turn_is_over() && self.budget.run().limit_met().is_none() =>
            {
                None
            }
            Err(reason) => Some(Err(reason)),
        }
    }

    /// Runs to the end. If memory runs out while a rival holds most of it, that one gives up first.
    fn finish(mut self) -> Attempt<S> {
        loop {
            match self.take_turn(u64::MAX) {
                Some(Err(StopReason::MemoryLimit)) if self.budget.is_outgrown(self.shared) => {
                    thread::sleep(WAITING_TIME)
                }
                Some(result) => return result,
                None => {}
            }
        }
    }
}

impl<S> Drop for Runner<'_, S> {
    fn drop(&mut self) {
        self.budget.release_all();
    }
}

pub(super) fn solve<S: StateSet>(problem: Problem<'_, S>, run: &Run<'_>) -> Attempt<S> {
    let (options, budget) = (run.options(), run.budget(Phase::Solving));
    let mut first = Runner::new(options.engine, problem, &budget);
    if options.engine != Engine::Auto {
        return first.finish();
    }
    match first.take_turn(tune("FIRST", FIRST_TURN as usize) as u64) {
        None if options.threads > 1 => race(first, problem, run),
        None => alternate(first, problem, run),
        Some(result) => {
            drop(first);
            unless_exhausted(result, || Runner::new(Engine::Saturation, problem, &budget).finish())
        }
    }
}

/// Memory and iterations are limits that one engine may meet and the other not.
fn unless_exhausted<S>(result: Attempt<S>, other: impl FnOnce() -> Attempt<S>) -> Attempt<S> {
    match result {
        Err(StopReason::MemoryLimit | StopReason::IterationLimit) => other(),
        result => result,
    }
}

/// Turns grow, so that the work which an engine must repeat after a turn stays a small share.
fn alternate<S: StateSet>(
    evaluation: Runner<'_, S>,
    problem: Problem<'_, S>,
    run: &Run<'_>,
) -> Attempt<S> {
    let budget = run.budget(Phase::Solving);
    let (mut running, mut waiting) =
        (Runner::new(Engine::Saturation, problem, &budget), evaluation);
    let mut steps = FIRST_TURN;
    loop {
        match running.take_turn(steps) {
            None => std::mem::swap(&mut running, &mut waiting),
            Some(Err(StopReason::MemoryLimit)) if running.budget.is_outgrown(running.shared) => {
                drop(waiting);
                return running.finish();
            }
            Some(result) => {
                drop(running);
                return unless_exhausted(result, || waiting.finish());
            }
        }
        steps += steps / 8;
    }
}

/// Saturation gets a thread of its own, and the first answer stops the other engine.
fn race<S: StateSet>(
    evaluation: Runner<'_, S>,
    problem: Problem<'_, S>,
    run: &Run<'_>,
) -> Attempt<S> {
    /// Ends the race however the caller's side ends, so that a panic there cannot wait for ever.
    struct EndRace<'a>(&'a Run<'a>);
    impl Drop for EndRace<'_> {
        fn drop(&mut self) {
            self.0.set_abandoned(true);
        }
    }
    let saturate = || {
        let budget = run.worker_budget(Phase::Solving);
        let result = Runner::new(Engine::Saturation, problem, &budget).finish();
        if result.is_ok() {
            run.set_abandoned(true);
        }
        result
    };
    thread::scope(|scope| {
        let Ok(rival) = thread::Builder::new().spawn_scoped(scope, saturate) else {
            return alternate(evaluation, problem, run);
        };
        let (budget, end) = (evaluation.budget, EndRace(run));
        let ours = evaluation.finish();
        // Only this thread may report progress, so it keeps polling while the rival goes on.
        while ours.is_err()
            && !rival.is_finished()
            && matches!(budget.poll(), Ok(()) | Err(StopReason::MemoryLimit))
        {
            thread::sleep(WAITING_TIME);
        }
        drop(end);
        let theirs = rival.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        run.set_abandoned(false);
        ours.or_else(|reason| theirs.map_err(|_| run.limit_met().unwrap_or(reason)))
    })
}
