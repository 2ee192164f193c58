//! Numbers the positions of the game.

use crate::collections::ids::{Id, IdVec};
use crate::collections::prefetch::prefetch;
use crate::collections::shards::ShardedMap;
use crate::control::Budget;
use crate::lower::NodeId;
use crate::model::StateId;

pub(super) type Position = (NodeId, StateId);

/// Positions get their numbers in the order they are met.
pub(super) struct Numbering {
    pub(super) positions: Vec<Position>,
    /// The first nodes that are met each get one of `arrays`, indexed by state. The rest share `others`.
    array_of: IdVec<NodeId, Option<u8>>,
    /// Each entry, here and in `others`, is the number of a position plus one, or zero if it has none yet.
    arrays: Vec<Vec<u32>>,
    others: ShardedMap<Position, u32>,
    states: usize,
}

impl Numbering {
    pub(super) fn new(nodes: usize, states: usize) -> Self {
        let (positions, arrays, others) = Default::default();
        Self { positions, array_of: IdVec::filled(None, nodes), arrays, others, states }
    }

    pub(super) fn into_positions(self) -> Vec<Position> {
        self.positions
    }

    #[inline]
    pub(super) fn prefetch(&self, (node, state): Position) {
        if let Some(array) = self.array_of[node] {
            prefetch(&self.arrays[usize::from(array)], state.index());
        }
    }

    /// The number of a position, if it has one.
    #[inline]
    pub(super) fn find(&self, (node, state): Position) -> Option<u32> {
        match self.array_of[node] {
            Some(array) => self.arrays[usize::from(array)][state.index()],
            None => *self.others.get(&(node, state))?,
        }
        .checked_sub(1)
    }

    #[inline]
    pub(super) fn number(&mut self, (node, state): Position, budget: &Budget<'_>) -> u32 {
        if self.array_of[node].is_none()
            && self.arrays.len() < usize::from(budget.tuning().game.most_position_arrays)
        {
            let array = vec![0; self.states];
            budget.count(self.states / 4);
            budget.charge(&array);
            self.array_of[node] = Some(self.arrays.len() as u8);
            self.arrays.push(array);
        }
        let slot = match self.array_of[node] {
            Some(array) => &mut self.arrays[usize::from(array)][state.index()],
            None => self.others.get_or_insert_with((node, state), budget, || 0),
        };
        if *slot == 0 {
            budget.change(&mut self.positions, |positions| positions.push((node, state)));
            *slot = self.positions.len() as u32;
        }
        *slot - 1
    }
}
