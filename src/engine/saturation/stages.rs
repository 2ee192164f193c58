//! The order in which bindings come into force under nested fixpoints.
//!
//! The paper's completeness proof needs only the types of the approximations `E^(m)`, and within one
//! approximation a subtype may replace its supertypes. So the expansion goes through them in order,
//! and never mixes the optimistic bindings of an early stage with those of a late one.

use rustc_hash::FxHashSet;

use super::backlog::Backlog;
use super::environment::{Environment, insert_minimal, is_implied};
use super::staleness::Staleness;
use super::typings::Binding;
use crate::collections::ids::IdVec;
use crate::control::{Budget, Charged, Stop};
use crate::engine::pending::{self, PendingResults};
use crate::engine::problem::Problem;
use crate::engine::state_set::StateSet;
use crate::engine::typability::{Type, Types};
use crate::lower::{EquationId, is_greatest};

/// Owns the environment, and makes every change to it.
pub(super) struct Stages<'a, S> {
    problem: Problem<'a, S>,
    budget: &'a Budget<'a>,
    environment: Environment<'a>,
    /// The bindings of the next stage.
    pub(super) pending: PendingResults<EquationId, Vec<Binding>>,
    /// The bindings that were in force at the last [`start_over`](Self::start_over). They are known
    /// to win, so every stage implies them.
    winning: IdVec<EquationId, Vec<Binding>>,
    /// The equations that must be restarted before anything more is derived.
    restarts: Vec<EquationId>,
    /// Used only under a single least fixpoint.
    backlog: Backlog,
}

impl<'a, S: StateSet> Stages<'a, S> {
    pub(super) fn new(
        problem: Problem<'a, S>,
        environment: Environment<'a>,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Stop> {
        Ok(Self {
            problem,
            budget,
            environment,
            pending: PendingResults::default(),
            winning: IdVec::filled(Vec::new(), problem.side.levels.len()).charged(budget)?,
            restarts: problem.setting.nesting.reachable.clone(),
            backlog: Backlog::default(),
        })
    }

    #[inline]
    pub(super) fn environment(&self) -> &Environment<'a> {
        &self.environment
    }

    /// Whether new bindings of `equation` wait for the next stage.
    pub(super) fn waits(&self, equation: EquationId) -> bool {
        self.problem.side.levels[equation] > 0 && !self.environment.is_doubtful(equation)
    }

    /// Takes in the types of the body of `equation`. `derived` must hold all of them if the equation
    /// [waits](Self::waits), and otherwise the new ones suffice. If the budget stops it, it must be
    /// repeated with all the types.
    pub(super) fn update(
        &mut self,
        equation: EquationId,
        mut derived: Vec<Type>,
        types: &Types<'_>,
        staleness: &mut Staleness<'_>,
    ) -> Result<(), Stop> {
        let (level, budget) = (self.problem.side.levels[equation], self.budget);
        if self.problem.side.top_level == 0 {
            self.backlog.hold_back(equation, &mut derived, types, budget);
        }
        if !self.waits(equation) {
            return self.environment.add(equation, derived, types, staleness);
        }
        let (current, descends) = (self.environment.of(equation), is_greatest(level));
        let mut next = if descends { &self.winning[equation] } else { current }.to_vec();
        // A `ν` keeps only what its current stage implies. So its stages only get weaker, and the
        // iteration ends.
        for ty in derived.into_iter().filter(|&ty| !descends || is_implied(current, ty, types)) {
            insert_minimal(&mut next, ty, staleness.now(), types);
            budget.step(4)?;
        }
        // The next stage is pending only if it differs from the current one.
        let (small, large) = if descends { (&next[..], current) } else { (current, &next[..]) };
        for binding in large {
            budget.step(2)?;
            if !is_implied(small, binding.ty, types) {
                budget.charge(&next);
                budget.release(&self.pending.set(level, equation, next));
                return Ok(());
            }
        }
        budget.release(&self.pending.withdraw(level, equation));
        Ok(())
    }

    /// For when nothing is left to derive: commits the lowest pending level, and schedules the
    /// restarts that this causes. With nothing pending, it turns to the postponed equations and then
    /// to the backlog. False if no work is left.
    pub(super) fn advance(&mut self, types: &Types<'_>, staleness: &mut Staleness<'_>) -> bool {
        let Some((level, committed)) = self.pending.take_lowest() else {
            return staleness.agenda.resume_outside() || self.draw_on_backlog(types, staleness);
        };
        staleness.agenda.postpone_outside();
        let mut unvisited: Vec<EquationId> = committed.keys().copied().collect();
        for (equation, bindings) in committed {
            self.budget.release(&bindings);
            self.environment.replace(equation, bindings, is_greatest(level), staleness);
        }
        let (levels, mut reached) = (&self.problem.side.levels, FxHashSet::default());
        while let Some(equation) = unvisited.pop() {
            self.budget.count(8);
            let callers = staleness.callers(equation);
            unvisited
                .extend(callers.filter(|&caller| levels[caller] < level && reached.insert(caller)));
        }
        let restarts = |inner: &EquationId| pending::restarts(level, levels[*inner]);
        self.restarts.extend(reached.into_iter().filter(restarts));
        true
    }

    /// Brings some of the backlog into force. False if the environment implies all of it by now.
    fn draw_on_backlog(&mut self, types: &Types<'_>, staleness: &mut Staleness<'_>) -> bool {
        staleness.tick();
        let is_useful = |equation, ty| !is_implied(self.environment.of(equation), ty, types);
        let released = self.backlog.release(is_useful, self.budget);
        for &(equation, ty) in &released {
            self.environment.add_one(equation, ty, types, staleness);
        }
        !released.is_empty()
    }

    /// Begins the nested iteration again from the initial environment. The bindings now in force are
    /// kept, so they must be known to win.
    pub(super) fn start_over(&mut self) {
        self.pending = PendingResults::default();
        for equation in self.winning.ids() {
            let bindings = self.environment.of(equation).to_vec();
            self.winning[equation].change_charged(self.budget, |winning| *winning = bindings);
        }
        self.restarts.clone_from(&self.problem.setting.nesting.reachable);
    }

    pub(super) fn finish_restarts(&mut self, staleness: &mut Staleness<'_>) -> Result<(), Stop> {
        while let Some(equation) = self.restarts.pop() {
            self.restart(equation, staleness);
            self.budget.step(8)?;
        }
        Ok(())
    }

    /// Puts `equation` back to its first approximation. For a `ν` that is the paper's restricted
    /// `Γ0`: `⊤ -> … -> ⊤ -> q` for each demanded state `q`, and only if the `ν` is outermost on some
    /// cycle. Any other equation starts from the bindings that are known to win.
    fn restart(&mut self, equation: EquationId, staleness: &mut Staleness<'_>) {
        let demand = self.problem.setting.demand.of_equation(equation);
        if demand.is_empty() {
            return;
        }
        let descends = is_greatest(self.problem.side.levels[equation]);
        let anything = demand.states().map(|state| Binding { ty: Type::at(state), born: 0 });
        let first = if descends { anything.collect() } else { self.winning[equation].clone() };
        self.environment.replace(equation, first, !descends, staleness);
        staleness.review(equation);
    }
}
