//! The saturation engine: Algorithm 1 of Hosoi, Kobayashi and Tsukada.
//!
//! Starting from the initial environment, it derives bindings until nothing new appears, and then
//! solves the subgame on all of them. If every equation is at level 0, every derived binding is true,
//! so no game is needed and the run ends as soon as the goal is derived.
//!
//! | Part | Owns |
//! |---|---|
//! | [`expansion`] | the main loop, and the [`typings`] of each node, which [`derive`] finds |
//! | [`environment`], [`stages`] | the bindings in force, and when new ones join them |
//! | [`parameters`] | the [`flow`] of arguments, and the types that each parameter has got by it |
//! | [`staleness`] | which nodes must be derived again, on an [`agenda`] |

mod agenda;
mod argument_types;
mod assumptions;
mod backlog;
mod derive;
mod environment;
mod expansion;
mod flow;
mod guide;
mod log;
mod parameters;
mod schedule;
mod stages;
mod staleness;
mod type_sets;
mod typings;

pub(super) use self::schedule::Schedule;

use std::sync::Arc;

use parking_lot::Mutex;

use self::environment::Environment;
use self::expansion::Expansion;
use self::guide::{Saturated, TypeGuide};
use super::postponed;
use super::problem::Problem;
use super::solver::{Decision, Solver};
use super::state_set::StateSet;
use super::task::Wanted;
use super::typability::{Bindings, Subgame, TypeStore, Types};
use crate::collections::ids::IdVec;
use crate::control::{Budget, Stop, extend_turn, scratch, uninterrupted};
use crate::lower::{Guarded, Guards};
use crate::strategy::{Grounds, SharedGuide, Strategy};

/// The steps that flow analysis and setting up the data structures usually take for each node.
const PREPARATION_PER_NODE: u64 = 128;

/// The subgame cannot be resumed, so it gets at least this many steps.
const SHORTEST_SUBGAME_TURN: u64 = 1 << 23;

pub(super) struct Saturation<'a, S> {
    problem: Problem<'a, S>,
    schedule: Schedule,
    budget: &'a Budget<'a>,
    /// Made at the first turn, together with the store of the types that it refers to.
    expansion: Option<(Expansion<'a, S>, Types<'a>)>,
}

impl<'a, S: StateSet> Saturation<'a, S> {
    pub(super) fn new(problem: Problem<'a, S>, schedule: Schedule, budget: &'a Budget<'a>) -> Self {
        Self { problem, schedule, budget, expansion: None }
    }
}

impl<S: StateSet> Solver<S> for Saturation<'_, S> {
    fn resume(&mut self) -> Result<Decision<S>, Stop> {
        let (problem @ Problem { setting, side, .. }, budget) = (self.problem, self.budget);
        let (expansion, types) = match &mut self.expansion {
            Some(begun) => begun,
            none => {
                // The preparations cannot be resumed. If they were stopped, their memory has been
                // dropped and they start again, in a turn that should be long enough for them.
                budget.release_all();
                extend_turn(PREPARATION_PER_NODE * side.program.nodes.len() as u64, budget);
                let types = Types::from_store(TypeStore::default(), budget);
                none.insert((Expansion::new(problem, self.schedule, budget)?, types))
            }
        };
        let (mut holds, mut strategy) = (expansion.saturate(types)?, None);
        let proves = setting.wanted == Wanted::Strategy && holds.contains(setting.initial);
        if proves || side.top_level > 0 {
            extend_turn(SHORTEST_SUBGAME_TURN, budget);
            (holds, strategy) =
                scratch(budget, || solve_subgame(problem, expansion.environment(), types, budget))?;
        }
        setting.log.inspect(|log| log::write(log, side, expansion, types));
        let (iterations, facts) = (budget.iterations.done(), expansion.environment().count());
        let has_guide = setting.wanted == Wanted::Grounds && side.top_level == 0;
        // Without a guide the verdict still stands, and its evidence is worked out later.
        let guide = self.expansion.take().filter(|_| has_guide).and_then(|(expansion, types)| {
            guide(problem, expansion.environment(), types, holds.contains(setting.initial), budget)
                .ok()
        });
        let guided = |guide| Grounds {
            guide: Some(guide),
            bytes: budget.held(),
            ..postponed(budget.run().options().engine)
        };
        let grounds = strategy.map(Grounds::from).or_else(|| guide.map(guided));
        Ok(Decision {
            engine: "saturation",
            method: match self.schedule {
                Schedule::InStages => "in stages",
                Schedule::AtOnce => "at once",
            },
            holds: problem.for_user(holds),
            iterations,
            facts,
            grounds,
        })
    }
}

/// The goal states at which the prover wins, and the strategy from the initial state if evidence is
/// wanted and the prover wins there.
fn solve_subgame<S: StateSet>(
    Problem { setting, side, .. }: Problem<'_, S>,
    environment: &Environment<'_>,
    types: &mut Types<'_>,
    budget: &Budget<'_>,
) -> Result<(S, Option<Strategy>), Stop> {
    let history = environment.history().map(|(equation, binding)| (equation, binding.ty));
    let bindings = Bindings::new(history, side.program.equations.len(), budget)?;
    let mut subgame = Subgame::solve(
        (side, setting.graph),
        types,
        &bindings,
        setting.goal_states.states(),
        budget,
    )?;
    let won = setting
        .goal_states
        .new_like(setting.goal_states.states().filter(|&state| subgame.is_won(state)));
    let proves = setting.wanted != Wanted::Verdict && won.contains(setting.initial);
    let strategy = match proves.then(|| subgame.strategy(setting.initial)).transpose() {
        // The verdict stands, and a strategy can still be asked for later.
        Err(Stop::Limit(_)) if setting.wanted == Wanted::Grounds => None,
        strategy => strategy?,
    };
    Ok((won, strategy))
}

/// Makes a guide from a finished saturation at level 0. `holds` says whether the saturated side is
/// the winner.
fn guide<S>(
    Problem { setting, side, .. }: Problem<'_, S>,
    environment: &Environment<'_>,
    types: Types<'_>,
    holds: bool,
    budget: &Budget<'_>,
) -> Result<SharedGuide, Stop> {
    let mut bindings = IdVec::filled(Vec::new(), side.program.equations.len());
    environment.history().for_each(|(equation, binding)| bindings[equation].push(binding));
    bindings.iter_mut().for_each(|own| own.sort_unstable_by_key(|binding| binding.ty));
    let guards = uninterrupted(budget, || Guards::new(side.program, Guarded::Junctions, budget))?;

    let saturated = Saturated { bindings, used: setting.used.clone(), guards, holds };
    Ok(Arc::new(Mutex::new(TypeGuide::new(saturated, types.into_store()))))
}
