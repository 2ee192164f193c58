//! The automaton's priorities, renumbered from 0 without gaps as *ranks*. Neighbouring priorities of one
//! parity get the same rank, which does not change which runs are accepted.

use crate::collections::ids::IdVec;
use crate::hors::automaton::Automaton;
use crate::model::{Fixpoint, StateId};

/// Rank 0 is the lowest priority, and the parity changes with each rank.
pub(super) struct Ranks {
    of_state: IdVec<StateId, usize>,
    count: usize,
    /// The renumbered priority of rank 0: either 0 or 1.
    lowest: usize,
}

impl Ranks {
    pub(super) fn of(automaton: &Automaton) -> Self {
        let mut firsts: Vec<u32> = automaton.priorities().flatten().collect();
        firsts.sort_unstable();
        firsts.dedup_by_key(|priority| *priority % 2);
        let rank = |priority| firsts.partition_point(|&first| first <= priority) - 1;
        Self {
            of_state: automaton.priorities().map(|priority| priority.map_or(0, rank)).collect(),
            count: firsts.len().max(1),
            lowest: firsts.first().map_or(0, |&first| first as usize % 2),
        }
    }

    #[inline]
    pub(super) fn count(&self) -> usize {
        self.count
    }

    pub(super) fn of_state(&self, state: StateId) -> usize {
        self.of_state[state]
    }

    pub(super) fn priority(&self, rank: usize) -> usize {
        self.lowest + rank
    }

    pub(super) fn fixpoint(&self, rank: usize) -> Fixpoint {
        if self.priority(rank) % 2 == 0 { Fixpoint::Greatest } else { Fixpoint::Least }
    }

    /// Whether a branch that never produces a node is accepted.
    pub(super) fn accepts_divergence(&self) -> bool {
        self.lowest == 0
    }
}
