//! The order in which equations with stale nodes are derived.

use crate::collections::ids::IdVec;
use crate::control::{Budget, Stop, footprint};
use crate::engine::sweeps::Sweeps;
use crate::lower::{EquationId, Level, Nesting};

/// A sweep goes from callees to callers, so that a single sweep carries new types as far as they can go.
pub(super) struct Agenda {
    /// Callees rank higher than their callers, except on cycles. A sweep takes the highest rank first.
    ranks: IdVec<EquationId, u32>,
    queued: IdVec<EquationId, bool>,
    sweeps: Sweeps<(u32, EquationId)>,
    /// An equation is *outside* if it is at level 0 and no equation above level 0 depends on it. It
    /// needs only the final bindings of the nested fixpoints, so it can skip the stages in between.
    is_outside: IdVec<EquationId, bool>,
    /// While the nested iteration goes on, the outside equations that wait for it to end.
    postponed: Option<Vec<EquationId>>,
}

footprint!(Agenda { ranks, queued, is_outside });

impl Agenda {
    pub(super) fn new(nesting: &Nesting, levels: &IdVec<EquationId, Level>) -> Self {
        let equations = levels.len();
        let mut is_outside = IdVec::filled(true, equations);
        let mut pending: Vec<EquationId> =
            levels.ids().filter(|&equation| levels[equation] > 0).collect();
        while let Some(equation) = pending.pop() {
            if std::mem::take(&mut is_outside[equation]) {
                pending.extend(
                    nesting.calls.targets(equation.0).iter().map(|&callee| EquationId(callee)),
                );
            }
        }
        let mut ranks = IdVec::filled(0, equations);
        for (&equation, rank) in nesting.reachable.iter().zip(0..) {
            ranks[equation] = rank;
        }
        let queued = IdVec::filled(false, equations);
        Self { ranks, queued, sweeps: Sweeps::default(), is_outside, postponed: None }
    }

    pub(super) fn add(&mut self, equation: EquationId) {
        if std::mem::replace(&mut self.queued[equation], true) {
            return;
        }
        match &mut self.postponed {
            Some(postponed) if self.is_outside[equation] => postponed.push(equation),
            _ => self.sweeps.push((self.ranks[equation], equation)),
        }
    }

    /// From now on, outside equations that are added wait for [`resume_outside`](Self::resume_outside).
    pub(super) fn postpone_outside(&mut self) {
        self.postponed.get_or_insert_default();
    }

    /// Puts the postponed equations into the next sweep. False if there were none.
    pub(super) fn resume_outside(&mut self) -> bool {
        let postponed = self.postponed.take().unwrap_or_default();
        for &equation in &postponed {
            self.sweeps.push_for_next_sweep((self.ranks[equation], equation));
        }
        !postponed.is_empty()
    }

    /// The equation to derive next. It stays first until it is removed, provided that nothing is
    /// added in between.
    pub(super) fn first(&mut self, budget: &Budget<'_>) -> Result<Option<EquationId>, Stop> {
        if self.sweeps.peek().is_none() {
            self.sweeps.begin_next(budget)?;
        }
        Ok(self.sweeps.peek().map(|(_, equation)| equation))
    }

    pub(super) fn remove_first(&mut self) {
        if let Some((_, equation)) = self.sweeps.pop() {
            self.queued[equation] = false;
        }
    }
}
