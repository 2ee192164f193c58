//! The order in which bindings come into force under nested fixpoints.
//!
//! The paper's completeness proof needs only the types of the approximations `E^(m)`, and within one
//! approximation a subtype may replace its supertypes. So the expansion goes through them in order,
//! and never mixes the optimistic bindings of an early stage with those of a late one.

use rustc_hash::FxHashSet;

use super::expansion::Expansion;
use super::reserve::Reserve;
use super::typings::{Binding, Time};
use crate::control::Stop;
use crate::engine::problem::Wanted;
use crate::engine::proposals::{self, Proposals};
use crate::engine::state_set::StateSet;
use crate::engine::typability::{Type, Types};
use crate::ids::IdVec;
use crate::lower::{EquationId, is_greatest};

pub(super) struct Stages {
    pub(super) proposals: Proposals<EquationId, Vec<Binding>>,
    /// Bindings that an earlier run has shown to win. They are in force at every stage.
    winning: IdVec<EquationId, Vec<Binding>>,
    /// The equations that must start over before anything more is derived.
    restarts: Vec<EquationId>,
    /// Used only under a single least fixpoint.
    reserve: Reserve,
}

impl Stages {
    pub(super) fn new(equations: usize) -> Self {
        let winning = IdVec::filled(Vec::new(), equations);
        Self {
            proposals: Proposals::default(),
            winning,
            restarts: Vec::new(),
            reserve: Reserve::default(),
        }
    }
}

impl<S: StateSet> Expansion<'_, S> {
    /// Whether new bindings of `equation` wait for the next stage.
    pub(super) fn proposes(&self, equation: EquationId) -> bool {
        self.problem.side.levels[equation] > 0 && !self.doubtful[equation]
    }

    /// Takes in the types of the body of `equation`: all if it proposes, and else the new ones.
    /// If that is stopped, it must be repeated with all types.
    pub(super) fn update(
        &mut self,
        equation: EquationId,
        mut derived: Vec<Type>,
    ) -> Result<(), Stop> {
        let (level, types, now, budget) =
            (self.problem.side.levels[equation], &self.types, self.now, self.budget);
        let current = &self.environment[equation];
        if self.problem.side.top_level == 0 {
            self.stages.reserve.hold_back(equation, &mut derived, types, budget);
        }
        if !self.proposes(equation) {
            let insert = if self.doubtful[equation] { insert_beside } else { insert };
            let (bytes, mut added) = (size_of_val(current.as_slice()), Vec::new());
            let result = derived.into_iter().try_for_each(|ty| {
                added.extend(insert(&mut self.environment[equation], ty, now, types).then_some(ty));
                budget.step(4)
            });
            if !added.is_empty() {
                self.record(equation, bytes, added, false);
            }
            return result;
        }
        let descends = is_greatest(level);
        let mut next = if descends { &self.stages.winning[equation] } else { current }.clone();
        // Dropping what the current stage does not imply makes a descent end.
        for ty in derived.into_iter().filter(|&ty| !descends || is_implied(current, ty, types)) {
            insert(&mut next, ty, now, types);
            budget.step(4)?;
        }
        let (small, large) = if descends { (&next, current) } else { (current, &next) };
        for binding in large {
            budget.step(2)?;
            if !is_implied(small, binding.ty, types) {
                budget.charge(size_of_val(next.as_slice()));
                let old = self.stages.proposals.propose(level, equation, next);
                budget.release(old.as_deref().map_or(0, size_of_val));
                return Ok(());
            }
        }
        let old = self.stages.proposals.withdraw(level, equation);
        budget.release(old.as_deref().map_or(0, size_of_val));
        Ok(())
    }

    /// With `may_shrink`, the new bindings need not imply the old ones.
    fn put_in_force(&mut self, equation: EquationId, mut bindings: Vec<Binding>, may_shrink: bool) {
        self.now += 1;
        let old = &self.environment[equation];
        let mut added = Vec::new();
        for binding in &mut bindings {
            match old.binary_search_by_key(&binding.ty, |old| old.ty) {
                Ok(index) => binding.born = old[index].born,
                Err(_) => {
                    binding.born = self.now;
                    added.push(binding.ty);
                }
            }
        }
        let (bytes, has_shrunk) =
            (size_of_val(old.as_slice()), may_shrink && bindings.len() - added.len() < old.len());
        self.environment[equation] = bindings;
        if has_shrunk || !added.is_empty() {
            self.record(equation, bytes, added, has_shrunk);
        }
    }

    fn record(
        &mut self,
        equation: EquationId,
        former_bytes: usize,
        added: Vec<Type>,
        has_shrunk: bool,
    ) {
        if self.problem.setting.wanted != Wanted::Verdict || self.problem.side.top_level > 0 {
            let before = self.history.len();
            for ty in added {
                self.history.add((equation, ty), self.now);
            }
            // That also covers the copy in `winning`.
            self.budget.charge((self.history.len() - before) * 2 * size_of::<Binding>());
        }
        self.budget.release(former_bytes);
        self.budget.charge(size_of_val(self.environment[equation].as_slice()));
        self.notify_callers(equation, has_shrunk);
    }

    /// Goes on to the next approximation when nothing is left to derive. False if there is none.
    pub(super) fn advance_stage(&mut self) -> bool {
        let Some((level, proposed)) = self.stages.proposals.take_lowest() else {
            return self.agenda.resume_outside() || self.draw_on_reserve();
        };
        self.agenda.postpone_outside();
        let mut pending: Vec<EquationId> = proposed.keys().copied().collect();
        for (equation, bindings) in proposed {
            self.budget.release(size_of_val(bindings.as_slice()));
            self.put_in_force(equation, bindings, is_greatest(level));
        }
        let levels = &self.problem.side.levels;
        let mut reached = FxHashSet::default();
        while let Some(equation) = pending.pop() {
            self.budget.count(8);
            let callers = self.callers(equation);
            pending
                .extend(callers.filter(|&caller| levels[caller] < level && reached.insert(caller)));
        }
        let restarts = |inner: &EquationId| proposals::restarts(level, levels[*inner]);
        self.stages.restarts.extend(reached.into_iter().filter(restarts));
        true
    }

    /// False if the reserve has nothing that is not implied by now.
    fn draw_on_reserve(&mut self) -> bool {
        self.now += 1;
        let is_useful = |equation, ty| !is_implied(&self.environment[equation], ty, &self.types);
        let released = self.stages.reserve.release(is_useful, self.budget);
        for &(equation, ty) in &released {
            let bytes = size_of_val(self.environment[equation].as_slice());
            if insert(&mut self.environment[equation], ty, self.now, &self.types) {
                self.record(equation, bytes, vec![ty], false);
            }
        }
        !released.is_empty()
    }

    /// Begins a run from the initial environment. All that is in force must be known to win.
    pub(super) fn start_over(&mut self) {
        self.stages.proposals = Proposals::default();
        self.stages.winning.clone_from(&self.environment);
        self.stages.restarts.clone_from(&self.problem.setting.nesting.reachable);
    }

    pub(super) fn finish_restarts(&mut self) -> Result<(), Stop> {
        while let Some(equation) = self.stages.restarts.pop() {
            self.restart(equation);
            self.budget.step(8)?;
        }
        Ok(())
    }

    /// The restricted `Γ0`: `⊤ -> … -> ⊤ -> q` only for a `ν` that is outermost on some cycle, and
    /// only at the states where it is asked.
    fn restart(&mut self, equation: EquationId) {
        let (demand, level) =
            (self.problem.setting.demand.of_equation(equation), self.problem.side.levels[equation]);
        if demand.is_empty() {
            return;
        }
        let anything = demand.states().map(|state| Binding { ty: Type::at(state), born: self.now });
        let first = if is_greatest(level) {
            anything.collect()
        } else {
            self.stages.winning[equation].clone()
        };
        self.put_in_force(equation, first, !is_greatest(level));
        self.reconsider(equation);
    }
}

fn is_implied(bindings: &[Binding], ty: Type, types: &Types<'_>) -> bool {
    bindings.binary_search_by_key(&ty, |binding| binding.ty).is_ok()
        || Type::run_at(bindings, ty.state, |binding| binding.ty)
            .iter()
            .any(|old| types.is_subtype(old.ty, ty))
}

/// Adds a type, in place of those that it implies, unless the sorted `bindings` imply it.
fn insert(bindings: &mut Vec<Binding>, ty: Type, born: Time, types: &Types<'_>) -> bool {
    if is_implied(bindings, ty, types) {
        return false;
    }
    let start = bindings.partition_point(|old| old.ty.state < ty.state);
    let end = bindings.partition_point(|old| old.ty.state <= ty.state);
    bindings.extract_if(start..end, |old| types.is_subtype(ty, old.ty)).for_each(drop);
    bindings.insert(bindings.partition_point(|old| old.ty < ty), Binding { ty, born });
    true
}

/// Adds a type unless it is there, whatever implies it.
fn insert_beside(bindings: &mut Vec<Binding>, ty: Type, born: Time, _: &Types<'_>) -> bool {
    let place = bindings.binary_search_by_key(&ty, |binding| binding.ty).err();
    place.inspect(|&place| bindings.insert(place, Binding { ty, born })).is_some()
}
