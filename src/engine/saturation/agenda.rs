//! The order in which equations with stale nodes are derived.

use std::collections::BinaryHeap;

use crate::control::{Budget, StopReason};
use crate::ids::IdVec;
use crate::lower::{EquationId, Nesting};

/// Sweeps go from callees to callers, so that one carries new types as far as they go.
pub(super) struct Agenda {
    /// But for cycles, callees rank higher than their callers.
    ranks: IdVec<EquationId, u32>,
    queued: IdVec<EquationId, bool>,
    this_sweep: BinaryHeap<(u32, EquationId)>,
    next_sweep: Vec<(u32, EquationId)>,
    /// The equations below this rank still get their turn in this sweep.
    cursor: u32,
}

impl Agenda {
    pub(super) fn new(nesting: &Nesting, equations: usize) -> Self {
        let mut ranks = IdVec::filled(0, equations);
        for (&equation, rank) in nesting.reachable.iter().zip(0..) {
            ranks[equation] = rank;
        }
        let (queued, this_sweep) = (IdVec::filled(false, equations), BinaryHeap::new());
        Self { ranks, queued, this_sweep, next_sweep: Vec::new(), cursor: 0 }
    }

    pub(super) fn add(&mut self, equation: EquationId) {
        match self.ranks[equation] {
            _ if std::mem::replace(&mut self.queued[equation], true) => {}
            rank if rank < self.cursor => self.this_sweep.push((rank, equation)),
            rank => self.next_sweep.push((rank, equation)),
        }
    }

    pub(super) fn first(&mut self, budget: &Budget<'_>) -> Result<Option<EquationId>, StopReason> {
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
