//! Priorities, renumbered without gaps. Merging neighbours of one parity changes no run's fate.

use crate::hors::automaton::Automaton;
use crate::ids::IdVec;
use crate::model::{Fixpoint, StateId};

/// Level 0 is the lowest priority, and the parity changes with each level.
pub(super) struct Levels {
    of_state: IdVec<StateId, usize>,
    count: usize,
    /// The renumbered priority of level 0: either 0 or 1.
    lowest: usize,
}

impl Levels {
    pub(super) fn of(automaton: &Automaton) -> Self {
        let mut firsts: Vec<u32> = automaton.priorities().flatten().collect();
        firsts.sort_unstable();
        firsts.dedup_by_key(|priority| *priority % 2);
        let level = |priority| firsts.partition_point(|&first| first <= priority) - 1;
        Self {
            of_state: automaton.priorities().map(|priority| priority.map_or(0, level)).collect(),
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

    pub(super) fn priority(&self, level: usize) -> usize {
        self.lowest + level
    }

    pub(super) fn fixpoint(&self, level: usize) -> Fixpoint {
        if self.priority(level).is_multiple_of(2) { Fixpoint::Greatest } else { Fixpoint::Least }
    }

    /// Whether a branch that never produces a node is accepted.
    pub(super) fn accepts_divergence(&self) -> bool {
        self.lowest == 0
    }
}
