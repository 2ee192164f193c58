//! The engines, and the choice among them.

mod bodies;
mod demand;
mod evaluation;
mod higher_order;
mod lineup;
mod log;
mod order_zero;
mod pending;
mod portfolio;
mod problem;
mod saturation;
mod solver;
mod state_set;
mod sweeps;
#[cfg(test)]
mod tests;
mod transitions;
mod typability;

use std::sync::Arc;

use self::log::Log;
use self::portfolio::Plan;
use self::problem::Wanted;
use crate::control::{Budget, Bytes, Engine, Phase, Run, Share, Stop, Turns};
use crate::lower::{Graph, Lowered, Names, Nesting, Program};
use crate::model::StateId;
use crate::strategy::{Arena, Grounds, Strategy};

/// What an engine is asked.
#[derive(Clone, Copy)]
struct Question {
    initial: StateId,
    /// Whether the property is to be decided at every state, and not only at the initial one.
    all_states: bool,
    wanted: Wanted,
}

/// What an engine found.
pub(crate) struct Answer {
    /// Whether the property holds at the initial state.
    pub(crate) holds: bool,
    /// The states that satisfy the property, in increasing order. Present if all states were asked for.
    pub(crate) satisfying_states: Option<Vec<StateId>>,
    /// What is kept to work out the winner's evidence. Present if evidence was asked for.
    pub(crate) grounds: Option<Grounds>,
    pub(crate) engine: &'static str,
    pub(crate) iterations: u64,
    /// How much the engine derived: bindings, calls, or positions of the game.
    pub(crate) facts: usize,
}

/// Decides a problem as the options of `budget` say. With `names`, it also writes the log.
pub(crate) fn solve(
    lowered: &Lowered,
    nesting: &Nesting,
    names: Option<&Names>,
    budget: &Budget<'_>,
) -> Result<Answer, Stop> {
    let (Lowered { equations, graph, initial }, run) = (lowered, budget.run());
    let program = &equations.program;
    let options = run.options();
    let wanted = if options.evidence { Wanted::Grounds } else { Wanted::Verdict };
    let question = Question { initial: *initial, all_states: options.all_states, wanted };
    if let Some(log) = names.map(|names| Log::new(options, names)) {
        log.normal_form(program, &nesting.levels(false));
        log.flush();
    }
    let mut answer = decide((program, graph), nesting, (question, options.engine), names, run)?;
    if options.evidence {
        answer.grounds.get_or_insert_with(|| postponed(options.engine));
    }
    Ok(answer)
}

/// Grounds for an engine that kept none. When a strategy is needed, they solve the problem again.
fn postponed(engine: Engine) -> Grounds {
    Grounds { guide: None, prove: Box::new(move |arena| prove(arena, engine)), bytes: Bytes(0) }
}

/// A strategy for a program that is known to hold.
pub(crate) fn prove(arena: Arena<'_>, engine: Engine) -> Result<Arc<Strategy>, Stop> {
    let Arena { program, graph, initial, budget } = arena;
    let nesting = Nesting::new(program, budget)?;
    let question = Question { initial, all_states: false, wanted: Wanted::Strategy };
    budget.poll()?;
    let answer = decide((program, graph), &nesting, (question, engine), None, budget.run())?;
    let grounds = answer.grounds.filter(|_| answer.holds).ok_or(Stop::UNJUSTIFIED)?;
    budget.reserve(&grounds.bytes)?;
    (grounds.prove)(arena)
}

/// The methods that take turns on a problem of order 0.
#[derive(Clone, Copy)]
enum OrderZero {
    Game,
    /// Evaluation handles 64 states at a time, which pays when many equations meet many states.
    Evaluation,
}

/// Runs the engines. At order 0, `auto` has the game and evaluation take turns, each from scratch.
fn decide(
    (program, graph): (&Program, &Graph),
    nesting: &Nesting,
    (question, engine): (Question, Engine),
    names: Option<&Names>,
    run: &Run<'_>,
) -> Result<Answer, Stop> {
    let on_state_sets = |plan: Plan| {
        let budget = run.budget(Phase::Solving);
        budget.begin_turn(if let Plan::Trial(steps) = plan { steps } else { u64::MAX });
        higher_order::solve((program, graph), nesting, question, plan, names, &budget)
    };
    if engine != Engine::Auto || nesting.order > 0 {
        return on_state_sets(Plan::Finish(engine));
    }
    let (levels, tuning) = (nesting.levels(false), &run.options().tuning);
    let head_start = tuning.game.game_head_start_per_item
        * (graph.state_count() + graph.edge_count() + program.nodes.len()) as u64;
    let methods =
        [(OrderZero::Game, Share::FULL), (OrderZero::Evaluation, Share::late(head_start, 1))];
    let mut turns = Turns::new(methods.map(|(method, share)| (method, share.afresh())), tuning);
    loop {
        let (&mut method, steps) = turns.begin().expect("the game does not give up");
        let attempt = match method {
            OrderZero::Game => order_zero::solve(
                (program, graph),
                &levels,
                question,
                steps,
                &run.budget(Phase::Solving),
            ),
            OrderZero::Evaluation => on_state_sets(Plan::Trial(steps)).map(Some),
        };
        match (attempt, method) {
            (Ok(Some(answer)), _) => return Ok(answer),
            (Ok(None) | Err(Stop::TurnOver), _) => turns.end(steps),
            (Err(Stop::OUT_OF_MEMORY), OrderZero::Game) => {
                return on_state_sets(Plan::Finish(Engine::Auto));
            }
            (Err(stop), OrderZero::Evaluation) if stop.spares_others() => turns.retire(),
            (Err(stop), _) => return Err(stop),
        }
    }
}
