//! Runs the [lineup](super::lineup) until one engine has the answer: in turns, and on two threads if
//! the options allow it.

use std::thread;
use std::time::Duration;

use super::evaluation::Evaluation;
use super::game::{self, GameSolver, Linear};
use super::lineup::{Contender, Method, lineup};
use super::problem::Problem;
use super::saturation::Saturation;
use super::solver::{Decision, Solver};
use super::state_set::StateSet;
use crate::control::{Budget, Engine, Phase, Run, Stop, Turns, begin_turn, with_signals_blocked};

/// How long a thread sleeps when it waits for the other one to finish or to free memory.
const WAITING_TIME: Duration = Duration::from_millis(2);

type Attempt<S> = Result<Decision<S>, Stop>;

#[derive(Clone, Copy)]
pub(super) enum Plan {
    /// The whole lineup for this choice of engine, until there is an answer.
    Finish(Engine),
    /// One method, stopped and resumed after about so many steps each time.
    #[cfg(test)]
    ShortTurns(Method<'static>, u64),
}

/// The game after its head start, with the budget that its memory is charged to.
pub(super) struct Begun<'a> {
    pub(super) game: GameSolver<'a>,
    pub(super) budget: &'a Budget<'a>,
}

/// The first of the lineup goes on from `begun`.
pub(super) fn solve<'a, S: StateSet>(
    problem: Problem<'a, S>,
    (game, begun): (Option<Linear<'a>>, Option<Begun<'a>>),
    plan: Plan,
    run: &Run<'_>,
) -> Attempt<S> {
    let tuning = &run.options().tuning;
    let contenders = match plan {
        Plan::Finish(engine) => lineup(problem, game, engine, tuning),
        #[cfg(test)]
        Plan::ShortTurns(method, _) => {
            vec![Contender { method, problem, share: crate::control::Share::FULL }]
        }
    };
    let budgets: Vec<Budget<'_>> = contenders.iter().map(|_| run.budget(Phase::Solving)).collect();
    let first = |count| Team::new(&contenders[..count], &budgets, begun);
    match plan {
        #[cfg(test)]
        Plan::ShortTurns(_, steps) => first(1).finish_in_turns_from(steps),
        // A race stops its loser with the run's cut-off, the step count at which all budgets fail. So
        // there can be no race while a cut-off is set for another reason.
        Plan::Finish(_)
            if run.options().threads < 2 || contenders.len() < 2 || run.has_cut_off() =>
        {
            first(contenders.len()).finish()
        }
        Plan::Finish(_) => {
            let mut team = first(1);
            match team.take_turn(tuning.turns.steps_before_thread) {
                Some(Ok(decision)) => Ok(decision),
                _ => race(team, &contenders[1..], &budgets, run),
            }
        }
    }
}

/// The `others` get a thread of their own, and the first answer stops the rest.
fn race<'a, S: StateSet>(
    mut team: Team<'a, S>,
    others: &'a [Contender<'a, S>],
    budgets: &'a [Budget<'a>],
    run: &Run<'_>,
) -> Attempt<S> {
    /// Stops the other thread when dropped, so that a panic on the calling thread does not wait for it
    /// for ever.
    struct EndRace<'a>(&'a Run<'a>);
    impl Drop for EndRace<'_> {
        fn drop(&mut self) {
            self.0.cut_off_at(Some(0));
        }
    }
    let work = || {
        let budgets: Vec<Budget<'_>> =
            others.iter().map(|_| run.worker_budget(Phase::Solving)).collect();
        let mut team = Team::new(others, &budgets, None);
        team.finish().inspect(|_| run.cut_off_at(Some(0)))
    };
    thread::scope(|scope| {
        let Ok(rival) = with_signals_blocked(|| thread::Builder::new().spawn_scoped(scope, work))
        else {
            team.turns.add(Team::new(others, &budgets[1..], None).turns);
            return team.finish();
        };
        let end = EndRace(run);
        let mut ours = team.finish();
        // Only this thread may report progress, so it keeps polling while the rival goes on.
        begin_turn(u64::MAX, &budgets[0]);
        while ours.as_ref().is_err_and(|stop| stop.spares_others()) && !rival.is_finished() {
            match budgets[0].poll() {
                Err(stop) if !stop.spares_others() => ours = Err(stop),
                _ => thread::sleep(WAITING_TIME),
            }
        }
        drop(end);
        let theirs = rival.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        run.cut_off_at(None);
        let weight = |stop: &Stop| {
            (matches!(stop, Stop::Fault(_)), matches!(stop, Stop::Limit(_)), !stop.spares_others())
        };
        ours.or_else(|stop| theirs.map_err(|other| std::cmp::max_by_key(other, stop, weight)))
    })
}

/// The game, with its answer as a set like `goal`.
struct GameOnSets<'a, S> {
    game: GameSolver<'a>,
    goal: &'a S,
}

impl<'a, S: StateSet> GameOnSets<'a, S> {
    fn boxed(game: GameSolver<'a>, problem: Problem<'a, S>) -> Box<dyn Solver<S> + 'a> {
        Box::new(Self { game, goal: &problem.setting.goal_states })
    }
}

impl<S: StateSet> Solver<S> for GameOnSets<'_, S> {
    fn resume(&mut self) -> Attempt<S> {
        Ok(self.game.resume()?.map(|states| self.goal.new_like(states)))
    }
}

/// A contender with its budget and its work so far. Dropping it releases its memory.
struct Runner<'a, S> {
    contender: &'a Contender<'a, S>,
    budget: &'a Budget<'a>,
    /// Made at its first turn.
    solver: Option<Box<dyn Solver<S> + 'a>>,
}

impl<S: StateSet> Runner<'_, S> {
    fn resume(&mut self) -> Attempt<S> {
        let (&Contender { method, problem, .. }, budget) = (self.contender, self.budget);
        let solver = self.solver.get_or_insert_with(|| match method {
            Method::Game(linear, direction) => {
                GameOnSets::boxed(game::solver(linear, direction, budget), problem)
            }
            Method::Saturation(schedule) => Box::new(Saturation::new(problem, schedule, budget)),
            Method::Evaluation(order) => Box::new(Evaluation::new(problem, order, budget)),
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
    turns: Turns<Runner<'a, S>>,
    /// Why the last engine to give up did so. It is the team's result if none is left.
    setback: Stop,
}

impl<'a, S: StateSet> Team<'a, S> {
    fn new(
        contenders: &'a [Contender<'a, S>],
        budgets: &'a [Budget<'a>],
        mut begun: Option<Begun<'a>>,
    ) -> Self {
        let runner = |(contender, budget): (&'a Contender<'a, S>, _)| {
            let (budget, solver) = begun.take().map_or((budget, None), |Begun { game, budget }| {
                (budget, Some(GameOnSets::boxed(game, contender.problem)))
            });
            (Runner { contender, budget, solver }, contender.share)
        };
        let turns = Turns::new(contenders.iter().zip(budgets).map(runner), budgets[0].tuning());
        Self { turns, setback: Stop::TurnOver }
    }

    fn finish(&mut self) -> Attempt<S> {
        loop {
            if let Some(attempt) = self.take_turn(u64::MAX) {
                return attempt;
            }
        }
    }

    /// The turns grow slowly, so that in the end one is long enough for any single piece of work.
    #[cfg(test)]
    fn finish_in_turns_from(&mut self, mut steps: u64) -> Attempt<S> {
        loop {
            match self.take_turn(steps) {
                None => steps += 1 + steps / 64,
                Some(attempt) => return attempt,
            }
        }
    }

    /// Gives one engine a turn of at most `most_steps`. `None` if the team has no result yet.
    fn take_turn(&mut self, most_steps: u64) -> Option<Attempt<S>> {
        let Some((runner, steps)) = self.turns.begin() else { return Some(Err(self.setback)) };
        let (budget, shared_memory) = (runner.budget, runner.contender.problem.setting.memory);
        let before = budget.steps();
        begin_turn(steps.min(most_steps), budget);
        let attempt = runner.resume();
        self.turns.end(budget.steps() - before);
        match attempt {
            Err(Stop::TurnOver) => {}
            Err(Stop::OUT_OF_MEMORY) => self.make_room(shared_memory, budget.run()),
            Err(Stop::OUT_OF_ITERATIONS) => {
                self.setback = Stop::OUT_OF_ITERATIONS;
                self.turns.retire();
            }
            attempt => return Some(attempt),
        }
        None
    }

    /// Answers the memory limit. If the engines on the other thread hold more than this team, it waits
    /// for one of them to give up. Otherwise its own largest engine gives up. `shared` is the memory
    /// that belongs to no engine.
    fn make_room(&mut self, shared: usize, run: &Run<'_>) {
        let budgets = || self.turns.methods().map(|runner| runner.budget);
        let largest = budgets()
            .max_by_key(|budget| budget.published_memory())
            .expect("a runner met the limit");
        let ours: usize = budgets().map(Budget::published_memory).sum();
        if run.memory().saturating_sub(shared + ours) > ours {
            thread::sleep(WAITING_TIME);
        } else {
            self.setback = Stop::OUT_OF_MEMORY;
            self.turns.retain(|runner| !std::ptr::eq(runner.budget, largest));
        }
    }
}
