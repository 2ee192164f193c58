//! The engines, and the choice among them.

mod demand;
mod entrants;
mod evaluation;
mod higher_order;
mod log;
mod order_zero;
mod portfolio;
mod problem;
mod proposals;
mod saturation;
mod solver;
mod state_set;
mod sweeps;
#[cfg(test)]
mod tests;
mod typability;

use self::log::Log;
use self::portfolio::Plan;
use crate::control::{Budget, Engine, Phase, Stop};
use crate::lower::{Lowered, Names, Nesting};
use crate::model::StateId;
use crate::strategy::Strategy;

/// A game with more positions than this for each state and node may be better done on state sets.
const POSITIONS_PER_ITEM: usize = 8;

/// About what it costs to build one position.
const STEPS_PER_POSITION: u64 = 32;

/// What an engine is asked.
#[derive(Clone, Copy)]
struct Question {
    initial: StateId,
    all_states: bool,
    evidence: bool,
}

/// What an engine found.
pub(crate) struct Answer {
    /// Whether the property holds at the initial state.
    pub(crate) holds: bool,
    /// In increasing order, if asked for.
    pub(crate) satisfying_states: Option<Vec<StateId>>,
    /// The winner's, if asked for.
    pub(crate) strategy: Option<Strategy>,
    pub(crate) engine: &'static str,
    pub(crate) iterations: u64,
    pub(crate) facts: usize,
}

/// Decides a problem as the options of `budget` say. With `names`, it also writes the log.
pub(crate) fn solve(
    lowered: &Lowered,
    nesting: &Nesting,
    names: Option<&Names>,
    budget: &Budget<'_>,
) -> Result<Answer, Stop> {
    let (Lowered { program, graph, initial, .. }, run) = (lowered, budget.run());
    let options = run.options();
    let question =
        Question { initial: *initial, all_states: options.all_states, evidence: options.evidence };
    if let Some(log) = names.map(|names| Log::new(options, names, None)) {
        log.normal_form(program, graph, &nesting.levels(false));
        log.flush();
    }
    let on_state_sets = |plan: Plan| {
        let budget = run.budget(Phase::Solving);
        budget.begin_turn(if let Plan::Trial(steps) = plan { steps } else { u64::MAX });
        higher_order::solve((program, graph), nesting, question, plan, names, &budget)
    };
    if options.engine != Engine::Auto || nesting.order > 0 {
        return on_state_sets(Plan::Finish(options.engine));
    }
    // Evaluation handles 64 states at a time, which pays when many equations meet many states. So
    // whenever the game outgrows its allowance, evaluation gets as long as the game has had.
    let levels = nesting.levels(false);
    let size = graph.state_count() + program.nodes.len();
    let mut allowance = if options.evidence { usize::MAX } else { POSITIONS_PER_ITEM * size };
    loop {
        let by_game = order_zero::solve(
            (program, graph),
            &levels,
            question,
            allowance,
            &run.budget(Phase::Solving),
        );
        match by_game {
            Ok(Some(answer)) => return Ok(answer),
            Ok(None) => {}
            Err(Stop::OUT_OF_MEMORY) => return on_state_sets(Plan::Finish(Engine::Auto)),
            Err(stop) => return Err(stop),
        }
        match on_state_sets(Plan::Trial(STEPS_PER_POSITION * allowance as u64)) {
            Err(stop) if stop.spares_others() => allowance = allowance.saturating_mul(4),
            result => return result,
        }
    }
}
