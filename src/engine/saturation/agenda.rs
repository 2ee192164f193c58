//! The order in which equations with stale nodes are derived.

use std::collections::BinaryHeap;

use crate::control::{Budget, Stop};
use crate::ids::IdVec;
use crate::lower::{EquationId, Level, Nesting};

/// Sweeps go from callees to callers, so that one carries new types as far as they go.
pub(super) struct Agenda {
    /// But for cycles, callees rank higher than their callers.
    ranks: IdVec<EquationId, u32>,
    queued: IdVec<EquationId, bool>,
    this_sweep: BinaryHeap<(u32, EquationId)>,
    next_sweep: Vec<(u32, EquationId)>,
    /// The equations below this rank still get their turn in this sweep.
    cursor: u32,
    /// The equations that no nested fixpoint depends on. They need only its final bindings.
    is_outside: IdVec<EquationId, bool>,
    /// Those of them that wait for the nested iteration to end, while it goes on.
    postponed: Option<Vec<EquationId>>,
}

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
        let (queued, this_sweep) = (IdVec::filled(false, equations), BinaryHeap::new());
        Self {
            ranks,
            queued,
            this_sweep,
            next_sweep: Vec::new(),
            cursor: 0,
            is_outside,
            postponed: None,
        }
    }

    pub(super) fn add(&mut self, equation: EquationId) {
        if std::mem::replace(&mut self.queued[equation], true) {
            return;
        }
        match (self.ranks[equation], &mut self.postponed) {
            (_, Some(postponed)) if self.is_outside[equation] => postponed.push(equation),
            (rank, _) if rank < self.cursor => self.this_sweep.push((rank, equation)),
            (rank, _) => self.next_sweep.push((rank, equation)),
        }
    }

    pub(super) fn postpone_outside(&mut self) {
        self.postponed.get_or_insert_default();
    }

    /// False if nothing was postponed.
    pub(super) fn resume_outside(&mut self) -> bool {
        let postponed = self.postponed.take().unwrap_or_default();
        self.next_sweep.extend(postponed.iter().map(|&equation| (self.ranks[equation], equation)));
        !postponed.is_empty()
    }

    pub(super) fn first(&mut self, budget: &Budget<'_>) -> Result<Option<EquationId>, Stop> {
        if self.this_sweep.is_empty() && !self.next_sweep.is_empty() {
            budget.next_iteration()?;
            self.this_sweep.extend(self.next_sweep.drain(..));
        }
        Ok(self.this_sweep.peek().map(|&(_, equation)| equation))
    }

    pub(super) fn remove_first(&mut self) {
        if let Some((rank, equation)) = self.this_sweep.pop() {
            self.cursor = rank;
            self.queued[equation] = false;
        }
    }
}
