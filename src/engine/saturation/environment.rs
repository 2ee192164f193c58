//! The bindings that are in force, and all that ever were.

use super::schedule::Schedule;
use super::staleness::Staleness;
use super::typings::{Binding, Time};
use crate::collections::ids::IdVec;
use crate::collections::shards::ShardedMap;
use crate::control::{Budget, Charged, Stop};
use crate::engine::problem::Problem;
use crate::engine::task::Wanted;
use crate::engine::typability::{Type, Types};
use crate::lower::EquationId;

/// Each change makes the callers of its equation stale.
pub(super) struct Environment<'a> {
    /// Sorted by type, and so by state. None is a subtype of another, unless the equation [is
    /// doubtful](Self::is_doubtful).
    in_force: IdVec<EquationId, Vec<Binding>>,
    /// The paper's `Γ`: every binding that has been in force, and when it first was. It is kept only
    /// for the subgame and for evidence.
    history: Option<ShardedMap<(EquationId, Type), Time>>,
    doubtful: IdVec<EquationId, bool>,
    budget: &'a Budget<'a>,
}

impl<'a> Environment<'a> {
    pub(super) fn new<S>(
        problem: Problem<'_, S>,
        schedule: Schedule,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Stop> {
        let needs_history = problem.setting.wanted != Wanted::Verdict || problem.side.top_level > 0;
        Ok(Self {
            in_force: IdVec::filled(Vec::new(), problem.side.levels.len()).charged(budget)?,
            history: needs_history.then(ShardedMap::default),
            doubtful: schedule.doubtful(problem, budget)?,
            budget,
        })
    }

    #[inline]
    pub(super) fn of(&self, equation: EquationId) -> &[Binding] {
        &self.in_force[equation]
    }

    /// Whether bindings of `equation` that are in force may still lose the subgame. A derivation then
    /// counts those that it uses among its assumptions. See [`Schedule::doubtful`].
    #[inline]
    pub(super) fn is_doubtful(&self, equation: EquationId) -> bool {
        self.doubtful[equation]
    }

    /// Every binding that has ever been in force. Empty unless evidence is wanted or fixpoints are nested.
    pub(super) fn history(&self) -> impl Iterator<Item = (EquationId, Binding)> {
        let all = self.history.iter().flat_map(ShardedMap::iter);
        all.map(|&((equation, ty), born)| (equation, Binding { ty, born }))
    }

    /// How many bindings are known, for the statistics.
    pub(super) fn count(&self) -> usize {
        let in_force = self.in_force.iter().map(Vec::len).sum::<usize>();
        in_force.max(self.history.as_ref().map_or(0, ShardedMap::len))
    }

    /// Adds the types in `derived` that the bindings in force do not imply, or for a doubtful
    /// equation all that are new. If the budget stops it, those added so far stay in force.
    pub(super) fn add(
        &mut self,
        equation: EquationId,
        derived: impl IntoIterator<Item = Type>,
        types: &Types<'_>,
        staleness: &mut Staleness<'_>,
    ) -> Result<(), Stop> {
        let mut has_grown = false;
        let result = derived.into_iter().try_for_each(|ty| {
            has_grown |= self.insert(equation, ty, staleness.now(), types);
            self.budget.step(4)
        });
        if has_grown {
            staleness.notify_callers(equation, false);
        }
        result
    }

    /// As [`add`](Self::add), for one type, and never stopped.
    pub(super) fn add_one(
        &mut self,
        equation: EquationId,
        ty: Type,
        types: &Types<'_>,
        staleness: &mut Staleness<'_>,
    ) {
        if self.insert(equation, ty, staleness.now(), types) {
            staleness.notify_callers(equation, false);
        }
    }

    fn insert(&mut self, equation: EquationId, ty: Type, now: Time, types: &Types<'_>) -> bool {
        let add = if self.doubtful[equation] { insert_beside } else { insert_minimal };
        let is_new =
            self.in_force[equation].change_charged(self.budget, |own| add(own, ty, now, types));
        if is_new {
            self.remember(equation, ty, now);
        }
        is_new
    }

    /// Puts `bindings`, which are sorted, in force in place of those of `equation`. With `may_shrink` they
    /// need not imply the old ones, so if an old one is gone the callers are derived from scratch.
    pub(super) fn replace(
        &mut self,
        equation: EquationId,
        mut bindings: Vec<Binding>,
        may_shrink: bool,
        staleness: &mut Staleness<'_>,
    ) {
        let (now, mut kept) = (staleness.tick(), 0);
        for binding in &mut bindings {
            match self.in_force[equation].binary_search_by_key(&binding.ty, |old| old.ty) {
                Ok(index) => (binding.born, kept) = (self.in_force[equation][index].born, kept + 1),
                Err(_) => {
                    binding.born = now;
                    self.remember(equation, binding.ty, now);
                }
            }
        }
        let (has_grown, has_shrunk) =
            (kept < bindings.len(), may_shrink && kept < self.in_force[equation].len());
        self.in_force[equation].change_charged(self.budget, |own| *own = bindings);
        if has_grown || has_shrunk {
            staleness.notify_callers(equation, has_shrunk);
        }
    }

    fn remember(&mut self, equation: EquationId, ty: Type, now: Time) {
        if let Some(history) = &mut self.history {
            history.add((equation, ty), now, self.budget);
        }
    }
}

/// Whether one of the sorted `bindings` is a subtype of `ty`.
pub(super) fn is_implied(bindings: &[Binding], ty: Type, types: &Types<'_>) -> bool {
    bindings.binary_search_by_key(&ty, |binding| binding.ty).is_ok()
        || Type::run_at(bindings, ty.state, |binding| binding.ty)
            .iter()
            .any(|old| types.is_subtype(old.ty, ty))
}

/// Adds a type, in place of those that it implies, unless the sorted `bindings` imply it.
pub(super) fn insert_minimal(
    bindings: &mut Vec<Binding>,
    ty: Type,
    born: Time,
    types: &Types<'_>,
) -> bool {
    if is_implied(bindings, ty, types) {
        return false;
    }
    let start = bindings.partition_point(|old| old.ty.state < ty.state);
    let end = bindings.partition_point(|old| old.ty.state <= ty.state);
    let mut kept = start;
    for index in start..end {
        if !types.is_subtype(ty, bindings[index].ty) {
            bindings[kept] = bindings[index];
            kept += 1;
        }
    }
    bindings.drain(kept..end);
    bindings.insert(bindings.partition_point(|old| old.ty < ty), Binding { ty, born });
    true
}

/// Adds a type unless that very type is there. Subtyping is ignored, since a subtype may lose where
/// its supertype wins.
fn insert_beside(bindings: &mut Vec<Binding>, ty: Type, born: Time, _: &Types<'_>) -> bool {
    let place = bindings.binary_search_by_key(&ty, |binding| binding.ty).err();
    place.inspect(|&place| bindings.insert(place, Binding { ty, born })).is_some()
}
