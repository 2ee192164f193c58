//! The engines, and the choice among them.

mod bodies;
mod demand;
mod evaluation;
mod game;
mod higher_order;
mod lineup;
mod log;
mod pending;
mod portfolio;
mod problem;
mod saturation;
mod solver;
mod state_set;
mod sweeps;
mod task;
#[cfg(test)]
mod tests;
mod transitions;
mod typability;

use std::sync::Arc;

use self::game::Linearity;
use self::log::Log;
use self::portfolio::{Begun, Plan};
use self::solver::Decision;
use self::task::{Question, Task, Wanted};
use crate::control::{Budget, Bytes, Engine, Phase, Stop, begin_turn};
use crate::lower::{Graph, Names, Nesting, Program};
use crate::model::StateId;
use crate::strategy::{Arena, Grounds, Strategy};

/// What an engine found.
pub(crate) struct Answer {
    /// Whether the property holds at the initial state.
    pub(crate) holds: bool,
    /// The states that satisfy the property, in increasing order. Present if all states were asked for.
    pub(crate) satisfying_states: Option<Vec<StateId>>,
    /// What is kept to work out the winner's evidence. Present if evidence was asked for.
    pub(crate) grounds: Option<Grounds>,
    pub(crate) engine: &'static str,
    pub(crate) method: &'static str,
    pub(crate) iterations: u64,
    /// How much the engine derived: bindings, calls, or positions of the game.
    pub(crate) facts: usize,
}

impl Answer {
    fn new(decision: Decision<Vec<StateId>>, question: Question) -> Self {
        let Decision { engine, method, holds: states, iterations, facts, grounds } = decision;
        let holds = states.binary_search(&question.initial).is_ok();
        let satisfying_states = question.all_states.then_some(states);
        Self { holds, satisfying_states, grounds, engine, method, iterations, facts }
    }
}

/// Decides a problem as the options of `budget` say. With `names`, it also writes the log.
pub(crate) fn solve(
    (program, graph, initial): (&Program, &Graph, StateId),
    nesting: &Nesting,
    names: Option<&Names>,
    budget: &Budget<'_>,
) -> Result<Answer, Stop> {
    let options = budget.run().options();
    let wanted = if options.evidence { Wanted::Grounds } else { Wanted::Verdict };
    let question = Question { initial, all_states: options.all_states, wanted };
    let log = names.map(|names| Log::new(options, names));
    if let Some(log) = log.as_ref().filter(|log| log.wants(2)) {
        log.normal_form(program, &nesting.levels(false));
        log.flush();
    }
    let mut answer =
        decide(Task { program, graph, nesting, question }, options.engine, log.as_ref(), budget)?;
    if options.evidence {
        answer.grounds.get_or_insert_with(|| postponed(options.engine));
    }
    Ok(answer)
}

/// Grounds for an engine that kept none. When a strategy is needed, they solve the problem again.
pub(crate) fn postponed(engine: Engine) -> Grounds {
    Grounds { guide: None, prove: Box::new(move |arena| prove(arena, engine)), bytes: Bytes(0) }
}

/// A strategy for a program that is known to hold.
pub(crate) fn prove(arena: Arena<'_>, engine: Engine) -> Result<Arc<Strategy>, Stop> {
    let Arena { program, graph, initial, budget } = arena;
    let nesting = Nesting::new(program, budget)?;
    let question = Question { initial, all_states: false, wanted: Wanted::Strategy };
    budget.poll()?;
    let answer =
        decide(Task { program, graph, nesting: &nesting, question }, engine, None, budget)?;
    let grounds = answer.grounds.filter(|_| answer.holds).ok_or(Stop::UNJUSTIFIED)?;
    budget.reserve(&grounds.bytes)?;
    (grounds.prove)(arena)
}

/// Runs the engines. Where `auto` can use the game, that has a first try.
fn decide(
    task: Task<'_>,
    engine: Engine,
    log: Option<&Log<'_>>,
    budget: &Budget<'_>,
) -> Result<Answer, Stop> {
    let (Task { program, graph, nesting, question }, run) = (task, budget.run());
    let is_auto = engine == Engine::Auto;
    let linearity =
        is_auto.then(|| Linearity::new((program, graph), nesting, budget)).transpose()?;
    if let (Some(Err(obstacle)), Some(log)) = (&linearity, log) {
        log.obstacle(program, *obstacle);
        log.flush();
    }
    let mut linearity = linearity.as_ref().and_then(|found| found.as_ref().ok());
    let (game_budget, mut begun) = (run.budget(Phase::Solving), None);
    if let Some(linear) = linearity.map(|linearity| (task, linearity)) {
        if let Some(decision) = game::glance(linear, run)? {
            return Ok(Answer::new(decision, question));
        }
        let (direction, steps) = lineup::head_start(linear, budget.tuning());
        let mut game = game::solver(linear, direction, &game_budget);
        begin_turn(steps, &game_budget);
        match game.resume() {
            Err(Stop::TurnOver) if lineup::suits_the_game(linear, budget.tuning()) => {
                begun = Some(Begun { game, budget: &game_budget });
            }
            Err(Stop::TurnOver) => {}
            Err(Stop::OUT_OF_MEMORY) => linearity = None,
            decision => return Ok(Answer::new(decision?, question)),
        }
    }
    loop {
        if begun.is_none() {
            game_budget.release_all();
        }
        let (plan, budget) = (Plan::Finish(engine), run.budget(Phase::Solving));
        match higher_order::solve(task, (linearity, &mut begun), plan, log, &budget) {
            // The analyses did not fit beside the game.
            Err(Stop::OUT_OF_MEMORY) if begun.is_some() => begun = None,
            decision => return Ok(Answer::new(decision?, question)),
        }
    }
}
