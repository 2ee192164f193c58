//! The saturation engine: Algorithm 1 of Hosoi, Kobayashi and Tsukada.
//!
//! It expands the initial environment backwards until nothing new is derived, and then solves the
//! subgame on all bindings. Without a `ν` cycle every derived binding is true, so no game is needed
//! and the run ends as soon as the goal appears.

mod agenda;
mod assumptions;
mod bindings;
mod derive;
mod expansion;
mod flow;
mod guide;
mod inflow;
mod log;
mod reserve;
mod schedule;
mod stages;
mod type_sets;
mod typings;

pub(super) use self::schedule::Schedule;

use std::sync::Arc;

use parking_lot::Mutex;

use self::bindings::Bindings;
use self::expansion::Expansion;
use self::guide::{Saturated, TypeGuide};
use self::typings::Binding;
use super::postponed;
use super::problem::{Problem, Wanted};
use super::solver::{Finding, Solver};
use super::state_set::StateSet;
use super::typability::Subgame;
use crate::control::{Budget, Stop};
use crate::ids::IdVec;
use crate::lower::{EquationId, Guarded, Guards};
use crate::strategy::{Grounds, SharedGuide, Strategy};

/// The steps that flow analysis and setting up the tables take as a rule.
const PREPARATION_PER_NODE: u64 = 128;

pub(super) struct Saturation<'a, S> {
    problem: Problem<'a, S>,
    schedule: Schedule,
    budget: &'a Budget<'a>,
    expansion: Option<Expansion<'a, S>>,
}

impl<'a, S: StateSet> Saturation<'a, S> {
    pub(super) fn new(problem: Problem<'a, S>, schedule: Schedule, budget: &'a Budget<'a>) -> Self {
        Self { problem, schedule, budget, expansion: None }
    }
}

impl<S: StateSet> Solver<S> for Saturation<'_, S> {
    fn resume(&mut self) -> Result<Finding<S>, Stop> {
        let (problem, setting, budget) = (self.problem, self.problem.setting, self.budget);
        let expansion = match &mut self.expansion {
            Some(expansion) => expansion,
            none => {
                // The preparations start afresh if they were stopped.
                budget.release_all();
                budget.extend_turn(PREPARATION_PER_NODE * problem.side.program.nodes.len() as u64);
                none.insert(Expansion::new(problem, self.schedule, budget)?)
            }
        };
        let mut holds = expansion.saturate()?;
        let proves = setting.wanted == Wanted::Strategy && holds.contains(setting.initial);
        let mut strategy = None;
        if proves || problem.side.top_level > 0 {
            (holds, strategy) = budget.attempt(|| expansion.solve_subgame())?;
        }
        expansion.log();
        let in_force: usize = expansion.environment.iter().map(Vec::len).sum();
        let (iterations, facts) = (budget.iterations(), in_force.max(expansion.history.len()));
        let has_guide = setting.wanted == Wanted::Grounds && problem.side.top_level == 0;
        let expansion = self.expansion.take().filter(|_| has_guide);
        let guide =
            expansion.map(|expansion| expansion.into_guide(holds.contains(setting.initial)));
        let grounds = match (strategy, guide) {
            (Some(strategy), _) => Some(Grounds::from(strategy)),
            // Without a guide the verdict still stands, and its evidence is worked out later.
            (None, Some(Ok(guide))) => Some(Grounds {
                guide: Some(guide),
                bytes: budget.held(),
                ..postponed(budget.run().options().engine)
            }),
            (None, _) => None,
        };
        Ok(Finding {
            engine: "saturation",
            holds: problem.for_user(holds),
            iterations,
            facts,
            grounds,
        })
    }
}

impl<S: StateSet> Expansion<'_, S> {
    /// Expands until the bindings suffice for every goal state at which the property holds.
    fn saturate(&mut self) -> Result<S, Stop> {
        let (goal, mut counted) = (&self.problem.setting.goal, 0);
        loop {
            let count = self.environment[EquationId::PROPERTY].len();
            let has_grown = std::mem::replace(&mut counted, count) != count;
            if self.problem.side.top_level == 0
                && has_grown
                && goal.is_subset(&self.property_states())
            {
                return Ok(goal.clone());
            }
            if self.expand_next()? || self.advance_stage() {
                continue;
            }
            let holds = self.property_states();
            if goal.is_subset(&holds) || !self.stages.proposals.may_be_too_low() {
                return Ok(holds);
            }
            self.start_over();
        }
    }

    /// The goal states at which the prover wins, and the strategy at the initial one if it is wanted.
    fn solve_subgame(&mut self) -> Result<(S, Option<Strategy>), Stop> {
        let (Problem { setting, side, .. }, budget) = (self.problem, self.budget);
        let mut bindings = Bindings::new(&self.history, side.program.equations.len(), budget)?;
        let (arena, states) = ((side, setting.graph), setting.goal.states());
        let mut subgame = Subgame::solve(
            arena,
            &mut self.types,
            &mut bindings,
            Bindings::PROPERTY,
            states,
            budget,
        )?;
        let mut won = setting.goal.cleared();
        setting
            .goal
            .states()
            .filter(|&state| subgame.is_won(state))
            .for_each(|state| won.insert(state));
        let proves = setting.wanted != Wanted::Verdict && won.contains(setting.initial);
        let mut strategy = match proves.then(|| subgame.strategy(setting.initial)).transpose() {
            // The verdict stands, and a strategy can still be asked for later.
            Err(Stop::Limit(_)) if setting.wanted == Wanted::Grounds => None,
            strategy => strategy?,
        };
        strategy
            .iter_mut()
            .for_each(|strategy| strategy.rename_states(|state| setting.renaming.to_user(state)));
        Ok((won, strategy))
    }

    fn into_guide(self, holds: bool) -> Result<SharedGuide, Stop> {
        let (Problem { setting, side, .. }, budget) = (self.problem, self.budget);
        let mut bindings = IdVec::filled(Vec::new(), side.program.equations.len());
        for &((equation, ty), born) in self.history.iter() {
            bindings[equation].push(Binding { ty, born });
        }
        bindings
            .iter_mut()
            .for_each(|own: &mut Vec<Binding>| own.sort_unstable_by_key(|binding| binding.ty));
        let guards =
            budget.uninterrupted(|| Guards::new(side.program, Guarded::Junctions, budget))?;
        let saturated = Saturated {
            bindings,
            used: setting.used.clone(),
            guards,
            renaming: setting.renaming.clone(),
            holds,
        };
        Ok(Arc::new(Mutex::new(TypeGuide::new(saturated, self.types.into_store()))))
    }

    fn property_states(&self) -> S {
        let mut states = self.problem.setting.goal.cleared();
        self.environment[EquationId::PROPERTY]
            .iter()
            .for_each(|binding| states.insert(binding.ty.state));
        states
    }
}
