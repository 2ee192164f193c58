//! The order in which bindings come into force under nested fixpoints.
//!
//! The paper's completeness proof needs only the types of the approximations `E^(m)`, and within one
//! approximation a subtype may replace its supertypes. So the expansion goes through them in order,
//! and never mixes the optimistic bindings of an early stage with those of a late one.
//!
//! Level 0 takes each new binding at once. A higher level only *proposes* its bindings. When nothing
//! is left to derive, the lowest level with proposals commits them, and the equations of lower
//! levels and the other polarity that depend on them start over.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expansion::Expansion;
use crate::engine::state_set::StateSet;
use crate::engine::typability::{Type, Types};
use crate::ids::IdVec;
use crate::lower::{EquationId, Level, is_greatest};

pub(super) struct Stages {
    proposals: BTreeMap<Level, FxHashMap<EquationId, Vec<Type>>>,
    /// Bindings that an earlier run has shown to win. They are in force at every stage.
    winning: IdVec<EquationId, Vec<Type>>,
    /// The sorted types of each level-0 equation's last derivation, all implied by its bindings.
    absorbed: IdVec<EquationId, Vec<Type>>,
    has_descended: bool,
    /// An inflow grew after a greatest fixpoint had descended, which may have taken it too far.
    may_be_too_low: bool,
}

impl Stages {
    pub(super) fn new(equations: usize) -> Self {
        Self {
            proposals: BTreeMap::new(),
            winning: IdVec::filled(Vec::new(), equations),
            absorbed: IdVec::filled(Vec::new(), equations),
            has_descended: false,
            may_be_too_low: false,
        }
    }

    pub(super) fn inflow_grew(&mut self) {
        self.may_be_too_low |= self.has_descended;
    }

    pub(super) fn may_be_too_low(&self) -> bool {
        self.may_be_too_low
    }
}

impl<S: StateSet> Expansion<'_, S> {
    /// Takes in all the types that the body of `equation` has now.
    pub(super) fn update(&mut self, equation: EquationId, mut derived: Vec<Type>) {
        let (level, types) = (self.problem.side.levels[equation], &self.types);
        let current = &self.environment[equation];
        derived.sort_unstable();
        let next = if is_greatest(level) {
            let mut next = self.stages.winning[equation].clone();
            // Dropping what the current stage does not imply makes the descent end.
            for &ty in derived.iter().filter(|&&ty| is_implied(current, ty, types)) {
                insert(&mut next, ty, types);
            }
            current.iter().any(|&ty| !is_implied(&next, ty, types)).then_some(next)
        } else {
            let absorbed = &self.stages.absorbed[equation];
            let mut next: Option<Vec<Type>> = None;
            for &ty in derived.iter().filter(|ty| absorbed.binary_search(ty).is_err()) {
                if !is_implied(next.as_ref().unwrap_or(current), ty, types) {
                    insert_new(next.get_or_insert_with(|| current.clone()), ty, types);
                }
            }
            next
        };
        if level == 0 {
            self.budget.charge(size_of_val(derived.as_slice()));
            self.budget.release(size_of_val(self.stages.absorbed[equation].as_slice()));
            self.stages.absorbed[equation] = derived;
        }
        match (level, next) {
            (0, None) => {}
            (0, Some(next)) => self.put_in_force(equation, next),
            (_, None) => drop(self.stages.proposals.entry(level).or_default().remove(&equation)),
            (_, Some(next)) => {
                drop(self.stages.proposals.entry(level).or_default().insert(equation, next))
            }
        }
    }

    fn put_in_force(&mut self, equation: EquationId, bindings: Vec<Type>) {
        if self.problem.setting.evidence || self.problem.side.top_level > 0 {
            let before = self.history.len();
            self.history.extend(bindings.iter().map(|&ty| (equation, ty)));
            self.budget.charge((self.history.len() - before) * 16);
        }
        self.budget.charge(size_of_val(bindings.as_slice()));
        self.budget.release(size_of_val(self.environment[equation].as_slice()));
        self.environment[equation] = bindings;
        self.notify_callers(equation);
    }

    /// Goes on to the next approximation when nothing is left to derive. False if there is none.
    pub(super) fn advance_stage(&mut self) -> bool {
        while let Some((level, proposals)) = self.stages.proposals.pop_first() {
            if proposals.is_empty() {
                continue;
            }
            self.stages.has_descended |= is_greatest(level);
            let mut pending: Vec<EquationId> = proposals.keys().copied().collect();
            for (equation, bindings) in proposals {
                self.put_in_force(equation, bindings);
            }
            let levels = &self.problem.side.levels;
            let mut reached = FxHashSet::default();
            while let Some(equation) = pending.pop() {
                self.budget.count(8);
                pending.extend(
                    self.callers(equation)
                        .filter(|&caller| levels[caller] < level && reached.insert(caller)),
                );
            }
            // A level of the same polarity keeps its bindings, which are still on the side of the
            // new fixpoint that it iterates from (Emerson and Lei).
            for equation in reached
                .into_iter()
                .filter(|&inner| is_greatest(levels[inner]) != is_greatest(level))
            {
                self.restart(equation);
            }
            return true;
        }
        false
    }

    /// Begins a run from the initial environment. All that is in force must be known to win.
    pub(super) fn start_over(&mut self) {
        (self.stages.has_descended, self.stages.may_be_too_low) = (false, false);
        for &equation in self.problem.setting.nesting.reachable.iter().rev() {
            self.stages.winning[equation].clone_from(&self.environment[equation]);
            self.restart(equation);
        }
    }

    /// The restricted `Γ0`: `⊤ -> … -> ⊤ -> q` only for a `ν` that is outermost on some cycle, and
    /// only at the states where it is asked.
    fn restart(&mut self, equation: EquationId) {
        let (demand, level) =
            (self.problem.setting.demand.of_equation(equation), self.problem.side.levels[equation]);
        if demand.is_empty() {
            return;
        }
        let first = if is_greatest(level) {
            demand.states().map(Type::at).collect()
        } else {
            self.stages.winning[equation].clone()
        };
        if first != self.environment[equation] {
            self.put_in_force(equation, first);
        }
        self.budget.release(size_of_val(self.stages.absorbed[equation].as_slice()));
        self.stages.absorbed[equation].clear();
        self.make_stale(self.problem.side.program.equations[equation].body());
    }
}

fn is_implied(bindings: &[Type], ty: Type, types: &Types<'_>) -> bool {
    bindings.binary_search(&ty).is_ok()
        || Type::run_at(bindings, ty.state, |&old| old).iter().any(|&old| types.is_subtype(old, ty))
}

fn insert(bindings: &mut Vec<Type>, ty: Type, types: &Types<'_>) {
    if !is_implied(bindings, ty, types) {
        insert_new(bindings, ty, types);
    }
}

/// Adds a type that the sorted `bindings` do not imply, in place of those that it implies.
fn insert_new(bindings: &mut Vec<Type>, ty: Type, types: &Types<'_>) {
    let start = bindings.partition_point(|old| old.state < ty.state);
    let end = bindings.partition_point(|old| old.state <= ty.state);
    bindings.extract_if(start..end, |&mut old| types.is_subtype(ty, old)).for_each(drop);
    bindings.insert(bindings.partition_point(|&old| old < ty), ty);
}
