//! The paper's subgame: the typability game on the bindings that saturation has derived.

use super::bindings::Bindings;
use super::explorer::{Explorer, PROVER, Position};
use super::types::Types;
use crate::control::{Budget, Stop};
use crate::engine::problem::Side;
use crate::game::{Game, Solution};
use crate::lower::Graph;
use crate::model::StateId;

pub(crate) struct Subgame<'a, 'b> {
    pub(super) explorer: Explorer<'a, 'b>,

    game: Game,
    solution: Solution,
}

impl<'a, 'b> Subgame<'a, 'b> {
    /// Solves the game from the bindings of the property at each of `states`.
    pub(crate) fn solve(
        problem: (&'a Side<'a>, &'a Graph),
        types: &'a mut Types<'b>,
        bindings: &'a Bindings,
        states: impl Iterator<Item = StateId>,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Stop> {
        let mut explorer = Explorer::new(problem, types, bindings, budget);
        let game =
            explorer.explore(states.map(|state| Position::Binding(Bindings::PROPERTY, state)))?;
        let solution = game.solve(budget)?;
        Ok(Self { explorer, game, solution })
    }

    /// Whether the prover wins the property at one of the states that the game was solved from.
    pub(crate) fn is_won(&self, state: StateId) -> bool {
        self.solution.winner(self.explorer.number(Position::Binding(Bindings::PROPERTY, state)))
            == PROVER
    }

    /// Where a play can go next if the winner of `position` keeps to the strategy.
    pub(super) fn next(&self, position: u32) -> &[u32] {
        self.solution.next(&self.game, position)
    }
}
