//! Decides conditions while the board is still growing.
//!
//! A gate whose conditions are undecided holds up the entries that come to it. When nothing else is
//! left to do, the lowest such gate has a stratum below which no position can gain a move. Those
//! positions are solved, each once, and that decides the gate.

use std::collections::BTreeMap;

use super::board::Board;
use super::calls::Calls;
use crate::control::{Bytes, Charged, Stop, scratch};
use crate::game::{Game, Player};

#[derive(Clone, Copy)]
enum Status {
    Unsolved,
    /// It has this number in the game that is being solved.
    Copied(u32),
    WonBy(Player),
}

/// The players, in the order of the dead ends that stand for all that they have won earlier.
const WINNERS: [Player; 2] = [Player::Even, Player::Odd];

#[derive(Default)]
pub(super) struct Conditions {
    statuses: Vec<Status>,
    /// The unsolved ones among the positions that have a status, by stratum.
    unsolved: BTreeMap<u32, Vec<u32>>,
    /// The gates that hold entries up, by stratum.
    waiting: BTreeMap<u32, Vec<u32>>,
}

impl Conditions {
    #[inline]
    pub(super) fn winner(&self, position: u32) -> Option<Player> {
        match self.statuses.get(position as usize) {
            Some(&Status::WonBy(winner)) => Some(winner),
            _ => None,
        }
    }

    pub(super) fn hold(&mut self, gate: u32, board: &Board<'_>) {
        let stratum = board.linearity.stratum(board.position(gate).0);
        self.waiting.entry(stratum).or_default().push_charged(gate, board.budget);
    }

    /// Decides the conditions of the lowest gates that wait, and returns those gates. All other work
    /// must be done.
    pub(super) fn release(
        &mut self,
        board: &Board<'_>,
        calls: &Calls,
    ) -> Result<Option<Vec<u32>>, Stop> {
        let Some((stratum, gates)) = self.waiting.pop_first() else { return Ok(None) };
        let budget = board.budget;
        budget.release(&gates);
        for position in self.statuses.len() as u32..board.len() as u32 {
            budget.step(2)?;
            let own = board.linearity.stratum(board.position(position).0);
            self.unsolved.entry(own).or_default().push_charged(position, budget);
            self.statuses.push_charged(Status::Unsolved, budget);
        }
        let mut lower = Vec::new();
        while let Some(first) = self.unsolved.first_entry().filter(|first| *first.key() < stratum) {
            lower.append(&mut first.remove());
        }
        scratch(budget, || self.solve(&lower, board, calls))?;
        budget.release(&Bytes::of::<u32>(lower.len()));
        Ok(Some(gates))
    }

    /// Each move from `positions` must lead to one of them, or to a solved one.
    fn solve(&mut self, positions: &[u32], board: &Board<'_>, calls: &Calls) -> Result<(), Stop> {
        let (budget, whole) = (board.budget, &board.game);
        let copies = || positions.iter().copied().zip(WINNERS.len() as u32..);
        copies()
            .for_each(|(position, copy)| self.statuses[position as usize] = Status::Copied(copy));
        let mut game = Game::default();
        WINNERS.iter().for_each(|winner| game.push(winner.opponent(), 0, [], budget));
        for &position in positions {
            budget.step(2)?;
            let moves =
                calls.all_moves(whole, position).map(|next| match self.statuses[next as usize] {
                    Status::Copied(copy) => copy,
                    Status::WonBy(winner) => winner as u32,
                    Status::Unsolved => unreachable!("no move raises the stratum"),
                });
            game.push(whole.owner(position), whole.priority(position), moves, budget);
        }
        let solution = game.solve(budget)?;
        for (position, copy) in copies() {
            self.statuses[position as usize] = Status::WonBy(solution.winner(copy));
        }
        Ok(())
    }
}
