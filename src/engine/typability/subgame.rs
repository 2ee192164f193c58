//! The paper's subgame: the typability game on the bindings that an engine proposes.

use super::arena::{Arena, PROVER, Position};
use super::candidates::{Candidates, FrameId};
use super::types::Types;
use crate::control::{Budget, Stop};
use crate::engine::problem::Side;
use crate::game::{Game, Solution};
use crate::lower::Graph;
use crate::model::StateId;

pub(crate) struct Subgame<'a, 'b> {
    pub(super) arena: Arena<'a, 'b>,
    pub(super) property: FrameId,
    game: Game,
    solution: Solution,
}

impl<'a, 'b> Subgame<'a, 'b> {
    /// Solves the game from the bindings of the `property` at each of `states`.
    pub(crate) fn solve(
        problem: (&'a Side<'a>, &'a Graph),
        types: &'a mut Types<'b>,
        candidates: &'a mut dyn Candidates,
        property: FrameId,
        states: impl Iterator<Item = StateId>,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Stop> {
        let mut arena = Arena::new(problem, types, candidates, budget);
        let game = arena.explore(states.map(|state| Position::Binding(property, state)))?;
        let solution = game.solve(budget)?;
        Ok(Self { arena, property, game, solution })
    }

    /// Whether the prover wins the property at one of the states that the game was solved from.
    pub(crate) fn is_won(&self, state: StateId) -> bool {
        self.solution.winner(self.arena.number(Position::Binding(self.property, state))) == PROVER
    }

    /// Where a play can go next if the winner of `position` keeps to the strategy.
    pub(super) fn next(&self, position: u32) -> &[u32] {
        self.solution.next(&self.game, position)
    }
}
