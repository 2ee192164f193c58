//! Parity games, solved with strategies for both players.
//!
//! A player who cannot move loses. An infinite play is won by [`Player::Even`] if the highest
//! priority that occurs infinitely often is even.

mod chains;
mod learning;
mod scans;
mod tangles;
#[cfg(test)]
mod tests;
mod zielonka;

use self::chains::Contraction;
use self::learning::Learner;
use self::zielonka::Zielonka;
use crate::collections::digraph::Digraph;
use crate::control::{Budget, Charged, Share, Stop, Turns, footprint};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Player {
    Even,
    Odd,
}

impl Player {
    fn favoured_by(priority: u32) -> Self {
        if priority % 2 == 0 { Self::Even } else { Self::Odd }
    }

    pub(crate) fn opponent(self) -> Self {
        match self {
            Self::Even => Self::Odd,
            Self::Odd => Self::Even,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Algorithm {
    Zielonka,
    Learning,
}

/// Positions are numbered in the order they are added.
#[derive(Debug, Default)]
pub(crate) struct Game {
    moves: Digraph,
    owners: Vec<Player>,
    priorities: Vec<u32>,
}

footprint!(Game { moves, owners, priorities });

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
        moves: impl IntoIterator<Item = u32>,
        budget: &Budget<'_>,
    ) {
        budget.count(1);
        self.change_charged(budget, |game| {
            game.owners.push(owner);
            game.priorities.push(priority);
            game.moves.push(moves);
        });
    }

    pub(crate) fn len(&self) -> usize {
        self.owners.len()
    }

    fn positions(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    #[inline]
    pub(crate) fn owner(&self, position: u32) -> Player {
        self.owners[position as usize]
    }

    #[inline]
    pub(crate) fn priority(&self, position: u32) -> u32 {
        self.priorities[position as usize]
    }

    #[inline]
    pub(crate) fn moves(&self, position: u32) -> &[u32] {
        self.moves.targets(position)
    }

    pub(crate) fn solve(&self, budget: &Budget<'_>) -> Result<Solution, Stop> {
        if !Contraction::pays(self, budget) {
            return self.solve_in_turns(budget);
        }
        let contraction = Contraction::new(self, budget)?;
        contraction.extend(self, &contraction.game.solve_in_turns(budget)?, budget)
    }

    /// Zielonka's algorithm and tangle learning take turns, since each is slow on some games that the
    /// other finds easy.
    fn solve_in_turns(&self, budget: &Budget<'_>) -> Result<Solution, Stop> {
        let (mut zielonka, mut learner) = (Zielonka::new(self, budget)?, None);
        let (size, tuning) = ((self.len() + self.moves.edge_count()) as u64, budget.tuning());
        let second = Share::late(tuning.game.zielonka_head_start_per_item * size, 1);
        let mut turns =
            Turns::new([(Algorithm::Zielonka, Share::FULL), (Algorithm::Learning, second)], tuning);
        loop {
            let (&mut algorithm, steps) = turns.begin().expect("neither gives up");
            let before = budget.steps();
            while budget.steps() - before < steps {
                if algorithm == Algorithm::Zielonka {
                    if !zielonka.advance()? {
                        return Ok(zielonka.into_solution());
                    }
                    continue;
                }
                let learner = match &mut learner {
                    Some(learner) => learner,
                    none => none.insert(Learner::new(self, zielonka.contested(), budget)?),
                };
                if !learner.advance()? {
                    let mut solution = zielonka.into_solution();
                    learner.complete(&mut solution);
                    return Ok(solution);
                }
            }
            turns.end(budget.steps() - before);
        }
    }

    /// Where a play can go next if `player` keeps to `choices`.
    #[inline]
    fn moves_under<'a>(&'a self, player: Player, choices: &'a [u32], position: u32) -> &'a [u32] {
        if self.owners[position as usize] == player {
            std::slice::from_ref(&choices[position as usize])
        } else {
            self.moves.targets(position)
        }
    }
}

/// The winner of every position, and a positional strategy with which each wins.
///
/// Where a player wins by forcing the opponent into a dead end, the strategy takes the fewest moves. A
/// [contracted](chains) chain counts as one.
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
        game.moves_under(self.winner(position), &self.choices, position)
    }
}
