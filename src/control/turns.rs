//! How several methods share the time until one of them has the answer.
//!
//! Nothing predicts well which method suits a problem. Each has a clock that its work moves on, and
//! the one that is furthest behind goes next. Work is counted in steps, so a run repeats exactly.

use super::{Budget, Tuning};

/// Makes `budget` fail with [`Stop::TurnOver`](super::Stop::TurnOver) after `steps` more.
pub(crate) fn begin_turn(steps: u64, budget: &Budget<'_>) {
    budget.turn_end.set(budget.steps().saturating_add(steps));
    budget.poll_soon();
}

/// Lengthens the turn for work that must start afresh if it is stopped. It allows at least `steps`
/// more, and at least three times those used so far, so that the attempts that fail cost little in all.
pub(crate) fn extend_turn(steps: u64, budget: &Budget<'_>) {
    let used = budget.steps();
    let end = used.saturating_add(steps.max(used.saturating_mul(3)));
    budget.turn_end.set(budget.turn_end.get().max(end));
}

/// Runs work that cannot be resumed, and does not let the turn end meanwhile. The work must be
/// short compared with what has been done before.
pub(crate) fn uninterrupted<T>(budget: &Budget<'_>, work: impl FnOnce() -> T) -> T {
    let turn_end = budget.turn_end.replace(u64::MAX);
    let result = work();
    budget.turn_end.set(turn_end);
    result
}

/// How much of the time a method gets, and from when.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    /// What its clock shows before its first turn. This is the head start of a method that starts at 0.
    pub(crate) start: u64,
    /// How far each of its steps moves its clock.
    pub(crate) slowness: u64,
    /// Whether it has to start afresh in each turn.
    pub(crate) starts_afresh: bool,
}

impl Share {
    pub(crate) const FULL: Self = Self { start: 0, slowness: 1, starts_afresh: false };

    pub(crate) fn late(start: u64, slowness: u64) -> Self {
        Self { start, slowness, starts_afresh: false }
    }

    pub(crate) fn afresh(self) -> Self {
        Self { starts_afresh: true, ..self }
    }
}

/// A method that takes turns, with the steps that it has `spent` so far.
struct Seat<T> {
    method: T,
    share: Share,
    spent: u64,
}

impl<T> Seat<T> {
    fn clock(&self) -> u64 {
        self.share.start.saturating_add(self.spent.saturating_mul(self.share.slowness))
    }
}

pub(crate) struct Turns<T> {
    seats: Vec<Seat<T>>,
    /// The seat whose turn it is.
    current: usize,
    shortest_turn: u64,
    turn_share: u64,
}

impl<T> Turns<T> {
    pub(crate) fn new(methods: impl IntoIterator<Item = (T, Share)>, tuning: &Tuning) -> Self {
        let seats =
            methods.into_iter().map(|(method, share)| Seat { method, share, spent: 0 }).collect();
        Self {
            seats,
            current: 0,
            shortest_turn: tuning.turns.shortest_turn,
            turn_share: tuning.turns.turn_share,
        }
    }

    /// The method whose turn it is, and the steps that it may take. A method that is alone has no bound.
    pub(crate) fn begin(&mut self) -> Option<(&mut T, u64)> {
        self.current = (0..self.seats.len()).min_by_key(|&index| self.seats[index].clock())?;
        let others = self.seats.iter().enumerate().filter(|&(index, _)| index != self.current);
        let rival = others.map(|(_, seat)| seat.clock()).min();
        let seat = &mut self.seats[self.current];
        // A method may have to repeat some work after its turn ends. Turns grow with the work so far,
        // so that the repeated part stays small.
        let least = if seat.share.starts_afresh {
            seat.spent.saturating_mul(3)
        } else {
            seat.spent / self.turn_share
        };
        let to_catch_up =
            rival.map_or(u64::MAX, |rival| (rival - seat.clock()) / seat.share.slowness);
        Some((&mut seat.method, to_catch_up.max(least).max(self.shortest_turn)))
    }

    /// Ends the turn, which took `steps`.
    pub(crate) fn end(&mut self, steps: u64) {
        let seat = &mut self.seats[self.current];
        seat.spent = seat.spent.saturating_add(steps.max(1));
    }

    /// Ends the turn of a method that gives up.
    pub(crate) fn retire(&mut self) {
        self.seats.remove(self.current);
    }

    pub(crate) fn add(&mut self, others: Self) {
        self.seats.extend(others.seats);
    }

    pub(crate) fn retain(&mut self, keeps: impl Fn(&T) -> bool) {
        self.seats.retain(|seat| keeps(&seat.method));
    }

    pub(crate) fn methods(&self) -> impl Iterator<Item = &T> {
        self.seats.iter().map(|seat| &seat.method)
    }
}

#[cfg(test)]
mod tests {
    use super::{Share, Tuning, Turns};

    #[test]
    fn the_time_is_shared_as_claimed() {
        let shares = [Share::FULL, Share::late(1_000_000, 4)];
        let (mut turns, mut spent) = (Turns::new((0..2).zip(shares), &Tuning::default()), [0, 0]);
        while spent[0] < 1_000_000_000 {
            let (&mut method, steps) = turns.begin().unwrap();
            assert!(method == 0 || spent[0] >= 1_000_000, "the head start is kept");
            spent[method] += steps;
            turns.end(steps);
        }
        assert!((3..=5).contains(&(spent[0] / spent[1])), "{spent:?}");
        turns.retain(|&method| method == 1);
        assert_eq!(turns.begin(), Some((&mut 1, u64::MAX)));
    }
}
