//! The paper's backward expansion `F'`: derives bindings from the environment until no new one follows.
//!
//! Invariant: a demanded node with no stale node in it holds all its typings, up to subtyping, under
//! the current environment and the current types of the parameters. If it is an operand, it has also
//! sent its sets of types to the parameters that it flows to. Two kinds of node need no typings and
//! hold none: the body of an alias, and a parameter that is only handed on as an operand.

use smallvec::SmallVec;

use super::derive::Rules;
use super::environment::Environment;
use super::parameters::Parameters;
use super::schedule::Schedule;
use super::stages::Stages;
use super::staleness::{Staleness, Status};
use super::typings::{Typing, Typings};
use crate::collections::ids::IdVec;
use crate::control::{Budget, Charged, Stop};
use crate::engine::problem::Problem;
use crate::engine::state_set::StateSet;
use crate::engine::typability::{Type, Types};
use crate::lower::{EquationId, NodeId};

pub(super) struct Expansion<'a, S> {
    problem: Problem<'a, S>,
    budget: &'a Budget<'a>,
    stages: Stages<'a, S>,
    parameters: Parameters<'a>,
    staleness: Staleness<'a>,
    typings: IdVec<NodeId, Typings>,
}

impl<'a, S: StateSet> Expansion<'a, S> {
    pub(super) fn new(
        problem: Problem<'a, S>,
        schedule: Schedule,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Stop> {
        Ok(Self {
            problem,
            budget,
            stages: Stages::new(problem, Environment::new(problem, schedule, budget)?, budget)?,
            parameters: Parameters::new(problem, budget)?,
            staleness: Staleness::new(problem, budget)?,
            typings: IdVec::filled(Typings::default(), problem.side.program.nodes.len())
                .charged(budget)?,
        })
    }

    pub(super) fn environment(&self) -> &Environment<'a> {
        self.stages.environment()
    }

    pub(super) fn parameters(&self) -> &Parameters<'a> {
        &self.parameters
    }

    /// Expands until there are enough bindings to prove the property at every goal state where it
    /// holds. After a stop it can be called again.
    ///
    /// Returns the goal states at which the property has a binding in force. With a single level it
    /// holds exactly there. Under nested fixpoints only the subgame decides.
    pub(super) fn saturate(&mut self, types: &mut Types<'a>) -> Result<S, Stop> {
        let (goal, mut counted) = (&self.problem.setting.goal_states, 0);
        loop {
            let count = self.environment().of(EquationId::PROPERTY).len();
            let has_grown = std::mem::replace(&mut counted, count) != count;
            if self.problem.side.top_level == 0
                && has_grown
                && goal.is_subset(&self.property_states())
            {
                return Ok(goal.clone());
            }
            if self.expand_next(types)? || self.stages.advance(types, &mut self.staleness) {
                continue;
            }
            let holds = self.property_states();
            if goal.is_subset(&holds) || !self.stages.pending.may_be_too_low() {
                return Ok(holds);
            }
            // A `ν` descended before some argument types arrived, so it may have lost too much. It
            // has kept nothing false, since each binding that is left was derived again from the last
            // stage. So these bindings win, and the next run keeps them.
            self.stages.start_over();
        }
    }

    fn property_states(&self) -> S {
        let bindings = self.environment().of(EquationId::PROPERTY);
        self.problem.setting.goal_states.new_like(bindings.iter().map(|binding| binding.ty.state))
    }

    /// Derives one equation that has stale nodes. False if there is none.
    fn expand_next(&mut self, types: &mut Types<'a>) -> Result<bool, Stop> {
        self.stages.finish_restarts(&mut self.staleness)?;
        // Even after a derivation that was stopped halfway, what arrives now must count as newer.
        self.staleness.tick();
        self.parameters
            .deliver(types, &mut self.staleness, || self.stages.pending.note_new_argument())?;
        let Some(equation) = self.staleness.agenda.first(self.budget)? else { return Ok(false) };
        let derived = match self.problem.side.program.alias(equation) {
            Some(callee) => Some(self.copy_bindings(equation, callee)?),
            None => self.derive_body(equation, types)?,
        };
        if let Some(derived) = derived {
            let updated = self.stages.update(equation, derived, types, &mut self.staleness);
            updated.inspect_err(|_| self.staleness.review(equation))?;
        }
        Ok(true)
    }

    /// Derives the stale nodes of an equation, and returns the types of its body for
    /// [`Stages::update`]. `None` if there is nothing to update.
    fn derive_body(
        &mut self,
        id: EquationId,
        types: &mut Types<'a>,
    ) -> Result<Option<Vec<Type>>, Stop> {
        let (equation, now) = (&self.problem.side.program.equations[id], self.staleness.tick());
        self.budget.step(16 + equation.nodes.len() + equation.arity())?;
        self.parameters.index(equation.parameters, now, types);
        let Status { derived: since, is_stale, .. } = self.staleness.of(equation.body());
        if is_stale && since == 0 {
            // The body is derived from scratch. The mark outlasts a stop, so that all its typings
            // still become bindings then.
            self.staleness.review(id);
        }
        for node in equation.nodes.ids() {
            if self.staleness.of(node).is_stale {
                self.derive(id, node, types)?;
            }
        }
        let (needs_review, body) = (self.staleness.finish(id), &self.typings[equation.body()]);
        self.staleness.tick();
        if body.changed != now && !needs_review {
            return Ok(None);
        }
        // Unless the equation waits for the next stage or is looked at in full, the older types are
        // in the environment already.
        let since = if needs_review || self.stages.waits(id) { 0 } else { since };
        let new = body.all().iter().filter(|typing| typing.born > since);
        // A typing of the body at `q` gives the type `σ1 -> … -> σn -> q`, where `σi` is what it
        // assumes of parameter `i`.
        Ok(Some(
            new.map(|typing| Type { arguments: typing.assumes.to_tuple(types), ..typing.ty })
                .collect(),
        ))
    }

    /// An alias `F x y = G x y` has exactly the types of `G`, so they are copied and nothing is derived.
    fn copy_bindings(&mut self, alias: EquationId, callee: EquationId) -> Result<Vec<Type>, Stop> {
        let (bindings, body) = (
            self.stages.environment().of(callee),
            self.problem.side.program.equations[alias].body(),
        );
        self.budget.step(8 + bindings.len())?;
        let takes_all = self.staleness.finish(alias) || self.stages.waits(alias);
        let since = if takes_all { 0 } else { self.staleness.of(body).derived };
        self.staleness.note_derived(body, false, false);
        self.staleness.tick();
        let demand = self.problem.setting.demand.of_equation(alias);
        let new = bindings
            .iter()
            .filter(|binding| binding.born > since && demand.contains(binding.ty.state));
        Ok(new.map(|binding| binding.ty).collect())
    }

    /// Brings a node up to date. If that is stopped, the node is as stale as before.
    fn derive(
        &mut self,
        equation: EquationId,
        node: NodeId,
        types: &mut Types<'a>,
    ) -> Result<(), Stop> {
        let (Problem { setting, side, .. }, budget) = (self.problem, self.budget);
        let Status { derived, has_pruned, .. } = self.staleness.of(node);
        if derived == 0 {
            self.typings[node].clear(budget);
        }
        let is_regrouped = self.staleness.is_regrouped(node);
        // A derivation that was dropped, because no one argument had all the types that it assumed,
        // may be possible with the new sets. So the old premises are combined again too.
        let since = if has_pruned && is_regrouped { 0 } else { derived };
        let mut rules = Rules {
            program: side.program,
            graph: setting.graph,
            equation,
            types,
            environment: self.stages.environment(),
            typings: &self.typings,
            parameters: &self.parameters,
            budget,
            since,
            now: self.staleness.now(),
            has_pruned: has_pruned && since > 0,
        };
        let found =
            rules.derive(node, setting.demand.of_node(node).expect("a stale node is demanded"))?;
        let (own, has_pruned) = (&self.typings[node], rules.has_pruned);
        let new = own.select_new(found, rules.types, budget)?;
        // New sets can group the old typings differently, so they are sent even if none is new.
        let sends = (is_regrouped || !new.is_empty()) && self.parameters.receivers(node).len() > 0;
        let mut survivors = SmallVec::new();
        if sends || !new.is_empty() {
            survivors = own.survivors(&new, rules.types, budget)?;
        }
        if sends {
            let old = own
                .all()
                .iter()
                .zip(&survivors)
                .filter_map(|(old, &survives)| survives.then_some(old));
            let all: SmallVec<[&Typing; 16]> = old.chain(&new).collect();
            let sets = rules.type_sets(&all)?;
            self.parameters.send(node, sets);
        }
        self.staleness.note_derived(node, !new.is_empty(), has_pruned);
        self.typings[node].add(new, &survivors, budget);
        Ok(())
    }
}
