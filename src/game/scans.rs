//! Finds an attractor by going over its subgame again and again.
//!
//! A scan reads the moves in the order they are stored, and needs only a two-bit mark of each target.
//! So it stays in cache, whereas following moves backwards misses the cache at every position of a
//! large game. But a scan may attract very little, so scanning stops when it no longer pays.

use super::{Game, Player};
use crate::control::{Budget, Bytes, Stop, filled};

const OUTSIDE: u8 = 0;
const UNDECIDED: u8 = 1;
const ATTRACTED: u8 = 2;

/// `OUTSIDE`, `UNDECIDED` or `ATTRACTED` for each position, four to a byte.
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
pub(super) struct Scanner<'a> {
    game: &'a Game,
    budget: &'a Budget<'a>,
    marks: Marks,
    /// The positions that the last scan looked at: first the `undecided` that it left, then those it
    /// attracted.
    scanned: Vec<u32>,
    undecided: usize,
    /// How much work scans may still do beyond what their gains pay for. It is granted in the hope
    /// that the predecessors never have to be listed.
    allowance: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(game: &'a Game, budget: &'a Budget<'a>) -> Result<Self, Stop> {
        // Each position can be in `scanned` once.
        budget.reserve(&Bytes::of::<u32>(game.len()))?;
        let marks = Marks(filled(OUTSIDE, game.len().div_ceil(4), budget)?);
        let allowance =
            budget.tuning().game.scans_per_reversal * (game.len() + game.moves.edge_count());
        Ok(Self { game, budget, marks, scanned: Vec::new(), undecided: 0, allowance })
    }

    /// Ends the allowance. Once the predecessors are listed, it has nothing left to save.
    pub(super) fn withdraw_allowance(&mut self) {
        self.allowance = 0;
    }

    /// Begins the attractor of the targets within `subgame`.
    pub(super) fn begin(
        &mut self,
        subgame: &[u32],
        is_target: impl Fn(u32) -> bool,
    ) -> Result<(), Stop> {
        self.scanned.clear();
        // Positions are numbered as they are met, so most moves lead to higher numbers. Scanning from
        // the highest down then attracts the most.
        for &position in subgame.iter().rev() {
            self.budget.step(1)?;
            if is_target(position) {
                self.marks.set(position, ATTRACTED);
            } else {
                self.marks.set(position, UNDECIDED);
                self.scanned.push(position);
            }
        }
        self.undecided = self.scanned.len();
        Ok(())
    }

    pub(super) fn is_in_subgame(&self, position: u32) -> bool {
        self.marks.get(position) != OUTSIDE
    }

    /// Attracts for `player` while that pays, and says whether the attractor is complete. Beyond the
    /// allowance and one scan, the work is linear in what is attracted.
    ///
    /// Each choice leads to a position that was attracted earlier, so the choices reach a target.
    pub(super) fn attract(&mut self, player: Player, choices: &mut [u32]) -> Result<bool, Stop> {
        let mut credit = self.allowance;
        loop {
            let (work, gain) = self.scan(player, choices)?;
            if gain == 0 || self.undecided == 0 {
                self.allowance = self.allowance.min(credit);
                return Ok(true);
            }
            match (credit + self.budget.tuning().game.scans_per_gain * gain).checked_sub(work) {
                Some(rest) => credit = rest,
                None => return Ok(false),
            }
        }
    }

    /// Scans once. Returns how many positions and moves it looked at, and how many of these belong to
    /// positions that it attracted.
    fn scan(&mut self, player: Player, choices: &mut [u32]) -> Result<(usize, usize), Stop> {
        let (mut work, mut gain, mut kept) = (0, 0, 0);
        self.scanned.truncate(self.undecided);
        let (game, budget, marks, scanned) =
            (self.game, self.budget, &mut self.marks, &mut self.scanned[..]);
        for place in 0..scanned.len() {
            game.moves.prefetch(|steps| scanned.get(place + steps).copied());
            let position = scanned[place];
            let moves = game.moves.targets(position);
            budget.step(1 + moves.len())?;
            let (mut seen, mut choice) = (OUTSIDE, 0);
            for &next in moves {
                let mark = marks.get(next);
                seen |= mark;
                choice = if mark == ATTRACTED { next } else { choice };
            }
            // Whether a position is attracted is as good as random, so nothing here branches on it.
            // One that is not gets its real choice when it is decided.
            let is_own = game.owners[position as usize] == player;
            let is_attracted = (seen == ATTRACTED) | (is_own & (seen & ATTRACTED != 0));
            choices[position as usize] = choice;
            marks.set(position, UNDECIDED + u8::from(is_attracted) * (ATTRACTED - UNDECIDED));
            scanned.swap(kept, place);
            kept += usize::from(!is_attracted);
            work += 1 + moves.len();
            gain += usize::from(is_attracted) * (1 + moves.len());
        }
        self.undecided = kept;
        Ok((work, gain))
    }

    /// The positions that the last scan looked at, and those that it attracted. The attractor can be
    /// completed from the predecessors of the latter alone, since that scan saw all that was
    /// attracted before it.
    pub(super) fn last_scan(&self) -> (&[u32], &[u32]) {
        (&self.scanned, &self.scanned[self.undecided..])
    }

    /// Whether `position` was attracted. It also clears the mark, so it must be called for every
    /// position of the subgame before the next attractor begins.
    #[inline]
    pub(super) fn take(&mut self, position: u32) -> bool {
        let mark = self.marks.get(position);
        self.marks.set(position, OUTSIDE);
        mark == ATTRACTED
    }
}
