//! What a check keeps of the game, to make evidence from.

use super::board::conditions;
use super::bodies::Bodies;
use super::calls::{Calls, Return};
use super::linearity::Linearity;
use super::numbering::Position;
use crate::game::{Game, Solution};
use crate::lower::NodeId;

/// Position 0 is the property at the initial state.
pub(super) struct Solved {
    /// The first move of a call leads into the callee, and the others are its returns.
    pub(super) game: Game,
    pub(super) solution: Solution,
    pub(super) positions: Vec<Position>,
    pub(super) bodies: Bodies,
    pub(super) linearity: Linearity,
    pub(super) calls: Calls,
    /// Every return, with the position of its call.
    pub(super) history: Vec<(u32, Return)>,
}

impl Solved {
    #[inline]
    pub(super) fn node(&self, position: u32) -> NodeId {
        self.positions[position as usize].0
    }

    #[inline]
    pub(super) fn is_body(&self, position: u32) -> bool {
        self.bodies.get(self.node(position)).is_some()
    }

    #[inline]
    pub(super) fn is_call(&self, position: u32) -> bool {
        self.calls.returns(position).is_some()
    }

    /// Where a play can go next if the winner of `position` keeps to the strategy.
    #[inline]
    pub(super) fn next(&self, position: u32) -> &[u32] {
        self.solution.next(&self.game, position)
    }

    /// The moves into the conditions of `position`, if it is a gate.
    pub(super) fn conditions(&self, position: u32) -> impl Iterator<Item = u32> {
        let is_open = self.linearity.has_functions() && self.linearity.is_open(self.node(position));
        let board = (&self.game, &self.positions[..]);
        is_open.then(|| conditions(board, &self.linearity, position)).into_iter().flatten()
    }

    /// A condition of `position` that the chooser loses, so that no entry has passed it.
    pub(super) fn failing_condition(&self, position: u32) -> Option<u32> {
        let mut conditions = self.conditions(position);
        conditions.find(|&condition| self.solution.winner(condition) == self.game.owner(position))
    }
}
