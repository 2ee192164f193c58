//! The saturation engine: Algorithm 1 of Hosoi, Kobayashi and Tsukada.
//!
//! It expands the initial environment backwards until nothing new is derived, and then solves the
//! subgame on all bindings. Without a `ν` cycle every derived binding is true, so no game is needed
//! and the run ends as soon as the goal appears.

mod assumptions;
mod bindings;
mod derive;
mod expansion;
mod flow;
mod inflow;
mod log;
mod stages;

use self::bindings::Bindings;
use self::expansion::Expansion;
use super::problem::Problem;
use super::state_set::StateSet;
use super::tune;
use super::turns::{Finding, Solver};
use super::typability::Subgame;
use crate::control::{Budget, Phase, StopReason};
use crate::lower::EquationId;

pub(super) struct Saturation<'a, S> {
    problem: Problem<'a, S>,
    budget: &'a Budget<'a>,
    expansion: Option<Expansion<'a, S>>,
    /// The verdict, while the other side is saturated for a strategy.
    decided: Option<Finding<S>>,
}

impl<'a, S: StateSet> Saturation<'a, S> {
    pub(super) fn new(problem: Problem<'a, S>, budget: &'a Budget<'a>) -> Self {
        Self { problem, budget, expansion: None, decided: None }
    }
}

impl<S: StateSet> Solver<S> for Saturation<'_, S> {
    fn resume(&mut self) -> Result<Finding<S>, StopReason> {
        let (problem, setting, budget) = (self.problem, self.problem.setting, self.budget);
        let expansion = match &mut self.expansion {
            Some(expansion) => expansion,
            none => {
                budget.release_all();
                none.insert(Expansion::new(problem, budget)?)
            }
        };
        let mut goal = setting.goal.clone();
        if self.decided.is_some() {
            goal = goal.cleared();
            goal.insert(setting.initial);
        }
        let mut holds = expansion.saturate(&goal)?;
        let facts =
            expansion.environment.iter().map(Vec::len).sum::<usize>().max(expansion.history.len());
        expansion.log();
        if setting.evidence && !holds.contains(setting.initial) {
            assert!(self.decided.is_none(), "a problem or its dual holds");
            self.decided = Some(Finding {
                engine: NAME,
                holds: problem.for_user(holds),
                facts,
                strategy: None,
            });
            (self.problem, self.expansion) = (problem.opposite(), None);
            return self.resume();
        }
        let mut strategy = None;
        if setting.evidence || problem.side.top_level > 0 && tune("GAME", 1) == 1 {
            budget.begin_turn(u64::MAX);
            let mut bindings = Bindings::new(expansion.history.iter().copied());
            let (arena, types) = ((problem.side, setting.graph), &mut expansion.types);
            let mut subgame = Subgame::solve(
                arena,
                types,
                &mut bindings,
                Bindings::PROPERTY,
                goal.states(),
                budget,
            )?;
            let mut won = goal.cleared();
            goal.states()
                .filter(|&state| subgame.is_won(state))
                .for_each(|state| won.insert(state));
            holds.intersect(&goal);
            debug_assert_eq!(won, holds, "the last approximation agrees with the subgame");
            holds = won;
            if setting.evidence {
                budget.set_phase(Phase::Certifying);
                strategy = Some(subgame.strategy(setting.initial)?);
            }
        }
        let finding =
            Finding { engine: NAME, holds: problem.for_user(holds), facts, strategy: None };
        Ok(Finding { strategy, ..self.decided.take().unwrap_or(finding) })
    }
}

const NAME: &str = "saturation";

impl<S: StateSet> Expansion<'_, S> {
    /// Expands until it is known which states of `goal` the property has as its types.
    fn saturate(&mut self, goal: &S) -> Result<S, StopReason> {
        let (mut holds, mut counted) = (goal.cleared(), usize::MAX);
        loop {
            let bindings = &self.environment[EquationId::PROPERTY];
            let is_final = self.problem.side.top_level == 0;
            if is_final && std::mem::replace(&mut counted, bindings.len()) != bindings.len() {
                bindings.iter().for_each(|ty| holds.insert(ty.state));
                if goal.is_subset(&holds) {
                    return Ok(holds);
                }
            }
            if self.expand_next()? || self.advance_stage() {
                continue;
            }
            self.environment[EquationId::PROPERTY].iter().for_each(|ty| holds.insert(ty.state));
            if goal.is_subset(&holds) || !self.stages.may_be_too_low() {
                return Ok(holds);
            }
            self.start_over();
        }
    }
}
