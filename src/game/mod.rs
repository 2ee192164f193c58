//! Parity games, solved with strategies for both players.
//!
//! A player who cannot move loses. An infinite play is won by [`Player::Even`] if the highest
//! priority that occurs infinitely often is even.

mod sweeps;
#[cfg(test)]
mod tests;
mod zielonka;

use crate::control::{Budget, Stop};
use crate::digraph::Digraph;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Player {
    Even,
    Odd,
}

impl Player {
    pub(crate) fn opponent(self) -> Self {
        match self {
            Self::Even => Self::Odd,
            Self::Odd => Self::Even,
        }
    }
}

/// Positions are numbered in the order they are added.
#[derive(Debug, Default)]
pub(crate) struct Game {
    moves: Digraph,
    owners: Vec<Player>,
    priorities: Vec<u32>,
}

impl Game {
    pub(crate) fn new(moves: Digraph, owners: Vec<Player>, priorities: Vec<u32>) -> Self {
        Self { moves, owners, priorities }
    }

    /// Adds the next position. Its moves may lead to positions that are added later.
    #[inline]
    pub(crate) fn push(
        &mut self,
        owner: Player,
        priority: u32,
        moves: &[u32],
        budget: &Budget<'_>,
    ) {
        budget.charge(9 + size_of_val(moves));
        self.owners.push(owner);
        self.priorities.push(priority);
        self.moves.push(moves.iter().copied());
    }

    pub(crate) fn len(&self) -> usize {
        self.owners.len()
    }

    pub(crate) fn solve(&self, budget: &Budget<'_>) -> Result<Solution, Stop> {
        zielonka::solve(self, budget)
    }
}

/// The winner of every position, and a positional strategy with which each wins.
///
/// Where a player wins by forcing the opponent into a dead end, the strategy takes the fewest moves.
pub(crate) struct Solution {
    winners: Vec<Player>,
    choices: Vec<u32>,
}

impl Solution {
    pub(crate) fn winner(&self, position: u32) -> Player {
        self.winners[position as usize]
    }

    /// Where a play can go next if the winner of `position` keeps to the strategy.
    pub(crate) fn next<'a>(&'a self, game: &'a Game, position: u32) -> &'a [u32] {
        if game.owners[position as usize] == self.winner(position) {
            std::slice::from_ref(&self.choices[position as usize])
        } else {
            game.moves.targets(position)
        }
    }
}
