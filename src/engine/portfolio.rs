//! How the [entrants](super::entrants) share the time.
//!
//! Nothing predicts well which engine suits a problem, so several take turns until one has the
//! answer. Turns are counted in steps, so that a run on one thread repeats exactly.

use std::thread;
use std::time::Duration;

use super::entrants::{Entrant, Method, entrants};
use super::evaluation::Evaluation;
use super::problem::Problem;
use super::saturation::Saturation;
use super::solver::{Finding, Solver};
use super::state_set::StateSet;
use crate::control::{Budget, Engine, Phase, Run, Stop};

const SHORTEST_TURN: u64 = 20_000;

/// A turn adds this share to an engine's work, so that what a turn's end makes it repeat is little.
const TURN_DIVISOR: u64 = 6;

const WAITING_TIME: Duration = Duration::from_millis(2);

type Attempt<S> = Result<Finding<S>, Stop>;

#[derive(Clone, Copy)]
pub(super) enum Plan {
    Finish(Engine),
    /// Evaluation alone, which fails with [`Stop::TurnOver`] after so many steps.
    Trial(u64),
    /// One method, stopped and resumed after about so many steps each time.
    #[cfg(test)]
    ShortTurns(Method, u64),
}

pub(super) fn solve<S: StateSet>(problem: Problem<'_, S>, plan: Plan, run: &Run<'_>) -> Attempt<S> {
    let entrants = match plan {
        Plan::Finish(engine) => entrants(problem, engine),
        Plan::Trial(_) => vec![Entrant::new(Method::Evaluation, problem)],
        #[cfg(test)]
        Plan::ShortTurns(method, _) => vec![Entrant::new(method, problem)],
    };
    let budgets: Vec<Budget<'_>> = entrants.iter().map(|_| run.budget(Phase::Solving)).collect();
    let mut team = Team::new(&entrants, &budgets);
    if let Plan::Trial(steps) = plan {
        return team.take_turn(steps).unwrap_or(Err(Stop::TurnOver));
    }
    #[cfg(test)]
    if let Plan::ShortTurns(_, steps) = plan {
        return team.finish_in_turns_from(steps);
    }
    if run.options().threads < 2 || entrants.len() < 2 {
        return team.finish();
    }
    // Starting a thread costs more than most problems do.
    team.runners.truncate(1);
    match team.take_turn(5 * SHORTEST_TURN) {
        Some(Ok(finding)) => Ok(finding),
        _ => race(team, &entrants[1..], &budgets, run),
    }
}

/// The `others` get a thread of their own, and the first answer stops the rest.
fn race<'a, S: StateSet>(
    mut team: Team<'a, S>,
    others: &'a [Entrant<'a, S>],
    budgets: &'a [Budget<'a>],
    run: &Run<'_>,
) -> Attempt<S> {
    /// Ends the race however the caller's side ends, so that a panic there cannot wait for ever.
    struct EndRace<'a>(&'a Run<'a>);
    impl Drop for EndRace<'_> {
        fn drop(&mut self) {
            self.0.cut_off_at(Some(0));
        }
    }
    let work = || {
        let budgets: Vec<Budget<'_>> =
            others.iter().map(|_| run.worker_budget(Phase::Solving)).collect();
        let mut team = Team::new(others, &budgets);
        team.finish().inspect(|_| run.cut_off_at(Some(0)))
    };
    thread::scope(|scope| {
        let Ok(rival) = thread::Builder::new().spawn_scoped(scope, work) else {
            team.runners.extend(Team::new(others, &budgets[1..]).runners);
            return team.finish();
        };
        let end = EndRace(run);
        let mut ours = team.finish();
        // Only this thread may report progress, so it keeps polling while the rival goes on.
        budgets[0].begin_turn(u64::MAX);
        while ours.as_ref().is_err_and(|stop| stop.spares_others()) && !rival.is_finished() {
            match budgets[0].poll() {
                Err(stop) if !stop.spares_others() => ours = Err(stop),
                _ => thread::sleep(WAITING_TIME),
            }
        }
        drop(end);
        let theirs = rival.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        run.cut_off_at(None);
        let weight = |stop: &Stop| (matches!(stop, Stop::Limit(_)), !stop.spares_others());
        ours.or_else(|stop| theirs.map_err(|other| std::cmp::max_by_key(other, stop, weight)))
    })
}

struct Runner<'a, S> {
    entrant: &'a Entrant<'a, S>,
    budget: &'a Budget<'a>,
    start: u64,
    slowness: u64,
    /// Made at its first turn.
    solver: Option<Box<dyn Solver<S> + 'a>>,
}

impl<S: StateSet> Runner<'_, S> {
    /// The runner that is furthest behind goes next. A late one at full speed catches up on what it
    /// missed, since it may well be the better.
    fn clock(&self) -> u64 {
        match self.slowness {
            1 => self.budget.steps().max(self.start),
            slowness => self.start + self.budget.steps() * slowness,
        }
    }

    fn resume(&mut self) -> Attempt<S> {
        let (&Entrant { method, problem, .. }, budget) = (self.entrant, self.budget);
        let solver = self.solver.get_or_insert_with(|| match method {
            Method::Saturation(schedule) => Box::new(Saturation::new(problem, schedule, budget)),
            Method::Evaluation => Box::new(Evaluation::new(problem, budget)),
        });
        solver.resume()
    }
}

impl<S> Drop for Runner<'_, S> {
    fn drop(&mut self) {
        self.solver = None;
        self.budget.release_all();
    }
}

/// The engines that take turns on one thread.
struct Team<'a, S> {
    runners: Vec<Runner<'a, S>>,
    /// Why the last one to give up did so, or `TurnOver` if only its side lost.
    setback: Stop,
}

impl<'a, S: StateSet> Team<'a, S> {
    fn new(entrants: &'a [Entrant<'a, S>], budgets: &'a [Budget<'a>]) -> Self {
        let runners = entrants.iter().zip(budgets).map(|(entrant, budget)| Runner {
            entrant,
            budget,
            start: entrant.start,
            slowness: entrant.slowness,
            solver: None,
        });
        Self { runners: runners.collect(), setback: Stop::TurnOver }
    }

    fn finish(&mut self) -> Attempt<S> {
        loop {
            let steps = if self.runners.len() == 1 { u64::MAX } else { SHORTEST_TURN };
            if let Some(attempt) = self.take_turn(steps) {
                return attempt;
            }
        }
    }

    /// The turns grow slowly, so that in the end one is long enough for any single piece of work.
    #[cfg(test)]
    fn finish_in_turns_from(&mut self, mut steps: u64) -> Attempt<S> {
        loop {
            self.runners[0].budget.begin_turn(steps);
            match self.runners[0].resume() {
                Err(Stop::TurnOver) => steps += 1 + steps / 64,
                attempt => return attempt,
            }
        }
    }

    /// `None` if the work goes on.
    fn take_turn(&mut self, least_steps: u64) -> Option<Attempt<S>> {
        let Some(next) = (0..self.runners.len()).min_by_key(|&index| self.runners[index].clock())
        else {
            return Some(Err(self.setback));
        };
        let (budget, setting) =
            (self.runners[next].budget, self.runners[next].entrant.problem.setting);
        budget.begin_turn(least_steps.max(budget.steps() / TURN_DIVISOR));
        match self.runners[next].resume() {
            // That side loses, so the other need wait no longer.
            Ok(finding) if setting.evidence && finding.strategy.is_none() => {
                let loser = self.runners[next].entrant.problem.side.is_dual;
                self.runners.retain(|runner| !runner.entrant.can_prove_only(loser));
                self.runners.iter_mut().for_each(|runner| (runner.start, runner.slowness) = (0, 1));
            }
            Ok(finding) => return Some(Ok(finding)),
            Err(Stop::TurnOver) => {}
            Err(Stop::OUT_OF_MEMORY) => self.make_room(setting.memory),
            Err(Stop::OUT_OF_ITERATIONS) => {
                self.setback = Stop::OUT_OF_ITERATIONS;
                self.runners.remove(next);
            }
            Err(stop) => return Some(Err(stop)),
        }
        None
    }

    /// The engine that holds the most memory gives up, which may be one on another thread.
    fn make_room(&mut self, shared: usize) {
        let memory = |index: &usize| self.runners[*index].budget.memory();
        let largest = (0..self.runners.len()).max_by_key(memory).expect("a runner met the limit");
        let ours: usize = (0..self.runners.len()).map(|index| memory(&index)).sum();
        if self.runners[largest].budget.run().memory().saturating_sub(shared + ours) > ours {
            thread::sleep(WAITING_TIME);
        } else {
            self.setback = Stop::OUT_OF_MEMORY;
            self.runners.remove(largest);
        }
    }
}
