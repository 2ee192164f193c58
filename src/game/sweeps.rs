//! Finds an attractor by going over its subgame again and again.
//!
//! A sweep reads the moves in the order they are stored, and looks their targets up in two bits each.
//! It so stays in cache, where following moves backwards waits for memory at every position of a large
//! game. But a sweep may gain very little, so sweeping stops when it no longer pays.

use std::hint::select_unpredictable;

use super::{Game, Player};
use crate::control::{Budget, Stop};

const OUTSIDE: u8 = 0;
const UNDECIDED: u8 = 1;
const ATTRACTED: u8 = 2;

/// Four to a byte.
struct Marks(Vec<u8>);

impl Marks {
    #[inline]
    fn get(&self, position: u32) -> u8 {
        self.0[position as usize / 4] >> (position % 4 * 2) & 3
    }

    #[inline]
    fn set(&mut self, position: u32, mark: u8) {
        let change = self.get(position) ^ mark;
        self.0[position as usize / 4] ^= change << (position % 4 * 2);
    }
}

/// Between two attractors, every position is `OUTSIDE`.
pub(super) struct Sweeper<'a> {
    game: &'a Game,
    budget: &'a Budget<'a>,
    marks: Marks,
    /// What the last sweep looked at: first those that it left undecided, then those it attracted.
    swept: Vec<u32>,
    undecided: usize,
    /// What sweeps may still waste in the hope that predecessors are never needed.
    allowance: usize,
}

impl<'a> Sweeper<'a> {
    pub(super) fn new(game: &'a Game, budget: &'a Budget<'a>) -> Result<Self, Stop> {
        budget.reserve(game.len() * (size_of::<u32>() + 1))?;
        let marks = Marks(vec![OUTSIDE; game.len().div_ceil(4)]);
        let allowance =
            budget.tuning().game.sweeps_per_reversal * (game.len() + game.moves.edge_count());
        Ok(Self { game, budget, marks, swept: Vec::new(), undecided: 0, allowance })
    }

    /// For when the predecessors have been listed.
    pub(super) fn withdraw_allowance(&mut self) {
        self.allowance = 0;
    }

    /// Begins the attractor of the targets within `subgame`.
    pub(super) fn begin(
        &mut self,
        subgame: &[u32],
        is_target: impl Fn(u32) -> bool,
    ) -> Result<(), Stop> {
        self.swept.clear();
        // Positions are numbered as they are met, so most moves lead up and a sweep down gains most.
        for &position in subgame.iter().rev() {
            self.budget.step(1)?;
            if is_target(position) {
                self.marks.set(position, ATTRACTED);
            } else {
                self.marks.set(position, UNDECIDED);
                self.swept.push(position);
            }
        }
        self.undecided = self.swept.len();
        Ok(())
    }

    pub(super) fn is_in_subgame(&self, position: u32) -> bool {
        self.marks.get(position) != OUTSIDE
    }

    /// Attracts for `player` while that pays, and says whether the attractor is complete. Beyond the
    /// allowance and one sweep, the work is linear in what is attracted.
    ///
    /// Each choice leads to a position that was attracted earlier, so the choices reach a target.
    pub(super) fn attract(&mut self, player: Player, choices: &mut [u32]) -> Result<bool, Stop> {
        let mut credit = self.allowance;
        loop {
            let (work, gain) = self.sweep(player, choices)?;
            if gain == 0 || self.undecided == 0 {
                self.allowance = self.allowance.min(credit);
                return Ok(true);
            }
            match (credit + self.budget.tuning().game.sweeps_per_gain * gain).checked_sub(work) {
                Some(rest) => credit = rest,
                None => return Ok(false),
            }
        }
    }

    /// Returns the positions and moves that it looked at, and those among them that it attracted.
    fn sweep(&mut self, player: Player, choices: &mut [u32]) -> Result<(usize, usize), Stop> {
        let (mut work, mut gain, mut kept) = (0, 0, 0);
        self.swept.truncate(self.undecided);
        let (game, budget, marks, swept) =
            (self.game, self.budget, &mut self.marks, &mut self.swept[..]);
        for place in 0..swept.len() {
            game.moves.prefetch(|steps| swept.get(place + steps).copied());
            let position = swept[place];
            let moves = game.moves.targets(position);
            budget.step(1 + moves.len())?;
            let (mut seen, mut choice) = (OUTSIDE, 0);
            for &next in moves {
                let mark = marks.get(next);
                seen |= mark;
                choice = select_unpredictable(mark == ATTRACTED, next, choice);
            }
            // Whether a position is attracted is as good as random, so nothing here branches on it.
            // One that is not gets its real choice when it is decided.
            let is_own = game.owners[position as usize] == player;
            let is_attracted = (seen == ATTRACTED) | (is_own & (seen & ATTRACTED != 0));
            choices[position as usize] = choice;
            marks.set(position, select_unpredictable(is_attracted, ATTRACTED, UNDECIDED));
            swept.swap(kept, place);
            kept += usize::from(!is_attracted);
            work += 1 + moves.len();
            gain += usize::from(is_attracted) * (1 + moves.len());
        }
        self.undecided = kept;
        Ok((work, gain))
    }

    /// What the last sweep looked at, and what it attracted. Whatever else can be attracted depends on
    /// the latter, since that sweep saw all earlier gains.
    pub(super) fn last_sweep(&self) -> (&[u32], &[u32]) {
        (&self.swept, &self.swept[self.undecided..])
    }

    /// Whether `position` was attracted. Every position of the subgame must be taken.
    #[inline]
    pub(super) fn take(&mut self, position: u32) -> bool {
        let mark = self.marks.get(position);
        self.marks.set(position, OUTSIDE);
        mark == ATTRACTED
    }
}
