//! Numbers the positions of the game.

use crate::collections::ids::{Id, IdVec};
use crate::collections::prefetch::prefetch;
use crate::collections::shards::ShardedMap;
use crate::control::{Budget, Bytes, Charged};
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
    /// Zero while there are few positions, so that a shallow property costs nothing for each state.
    most_arrays: usize,
}

impl Numbering {
    pub(super) fn new(nodes: usize, states: usize) -> Self {
        let (positions, arrays, others) = Default::default();
        Self {
            positions,
            array_of: IdVec::filled(None, nodes),
            arrays,
            others,
            states,
            most_arrays: 0,
        }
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
    pub(super) fn number(&mut self, position: Position, budget: &Budget<'_>) -> u32 {
        let next = self.positions.len() as u32;
        let slot = self.slot(position, budget);
        if *slot != 0 {
            return *slot - 1;
        }
        *slot = next + 1;
        self.positions.change_charged(budget, |positions| positions.push(position));
        if self.most_arrays == 0
            && next as usize == self.states / budget.tuning().game.states_per_hashed_position
        {
            self.begin_arrays(budget);
        }
        next
    }

    #[cold]
    fn begin_arrays(&mut self, budget: &Budget<'_>) {
        self.most_arrays = budget.tuning().game.most_position_arrays.into();
        self.others = ShardedMap::default();
        budget.release(&Bytes::of_hashed::<(Position, u32)>(self.positions.len()));
        for index in 0..self.positions.len() {
            *self.slot(self.positions[index], budget) = index as u32 + 1;
        }
    }

    #[inline]
    fn slot(&mut self, (node, state): Position, budget: &Budget<'_>) -> &mut u32 {
        if self.array_of[node].is_none() && self.arrays.len() < self.most_arrays {
            let array = vec![0; self.states];
            budget.count(self.states / 4);
            budget.charge(&array);
            self.array_of[node] = Some(self.arrays.len() as u8);
            self.arrays.push(array);
        }
        match self.array_of[node] {
            Some(array) => &mut self.arrays[usize::from(array)][state.index()],
            None => self.others.get_or_insert_with((node, state), budget, || 0),
        }
    }
}
