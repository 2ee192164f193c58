//! A finite part of a search space, listed in full, with the cheapest finite tree from each position that
//! has one within it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::Cost;
use super::search::{Moves, Space};
use crate::collections::digraph::Digraph;
use crate::collections::ids::Span;
use crate::collections::shards::ShardedMap;
use crate::control::{Budget, Bytes, Charged, Stop, filled};

/// What one unit of a move's own cost weighs here. Each move also weighs 1, which breaks ties in favour
/// of fewer steps, and leaves no cycle without weight.
pub(super) const UNIT: Cost = 1 << 20;

pub(super) struct Move<Label> {
    pub(super) label: Label,
    pub(super) from: u32,
    pub(super) weight: Cost,
    parts: Span,
}

/// Positions and moves are numbered, and position 0 is the root. A position on the border has no moves, so
/// nothing that is won here depends on what lies outside.
pub(super) struct Region<S: Space> {
    pub(super) positions: Vec<S::Position>,
    pub(super) moves: Vec<Move<S::Label>>,
    parts: Vec<u32>,
}

/// The weight of the cheapest finite tree from a position, and its first move.
pub(super) type Finite = Option<(Cost, u32)>;

impl<S: Space> Region<S> {
    /// Explores breadth first until the `deadline`. Every other position is a promising one, if any waits.
    pub(super) fn explore(
        space: &mut S,
        root: S::Position,
        is_promising: impl Fn(S::Position) -> bool,
        deadline: u64,
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        let mut region = Self { positions: vec![root], moves: Vec::new(), parts: Vec::new() };
        let (mut numbers, mut is_listed) = (ShardedMap::default(), vec![false]);
        numbers.add(root, 0, budget);
        let (mut promising, mut oldest, mut takes_promising) = (VecDeque::new(), 0, false);
        while oldest < region.positions.len() && budget.steps() < deadline {
            takes_promising = !takes_promising && !promising.is_empty();
            let preferred = if takes_promising { promising.pop_front() } else { None };
            let from = preferred.unwrap_or(oldest);
            oldest += usize::from(preferred.is_none());
            if std::mem::replace(&mut is_listed[from], true) {
                continue;
            }
            let mut moves = Moves::new();
            space.moves(region.positions[from], &mut moves)?;
            for (&label, cost, parts) in moves.iter() {
                let start = region.parts.len();
                for &part in parts {
                    budget.step(8)?;
                    let number = *numbers.get_or_insert_with(part, budget, || {
                        promising.extend(is_promising(part).then_some(is_listed.len()));
                        is_listed.push(false);
                        region.positions.push_charged(part, budget);
                        is_listed.len() as u32 - 1
                    });
                    region.parts.push_charged(number, budget);
                }
                let (weight, parts) =
                    (Cost::from(cost) * UNIT + 1, Span::new(start, region.parts.len()));
                region.moves.push_charged(Move { label, from: from as u32, weight, parts }, budget);
            }
            budget.step(8)?;
        }
        Ok(region)
    }

    pub(super) fn parts(&self, number: u32) -> &[u32] {
        &self.parts[self.moves[number as usize].parts.range()]
    }

    /// Knuth's algorithm, backwards from the moves that have no parts.
    pub(super) fn finite_trees(&self, budget: &Budget<'_>) -> Result<Vec<Finite>, Stop> {
        let numbers = || 0..self.moves.len() as u32;
        let uses = || numbers().flat_map(|one| self.parts(one).iter().map(move |&at| (at, one)));
        let users = Digraph::from_edges(self.positions.len(), uses, budget)?;
        let mut finite: Vec<Finite> = filled(None, self.positions.len(), budget)?;
        budget.reserve(&Bytes::of::<[Cost; 4]>(self.moves.len()))?;
        // For each move, its weight with the parts that are solved, and how many are not.
        let mut progress: Vec<_> =
            self.moves.iter().map(|one| (one.weight, one.parts.len)).collect();
        let ends = progress.iter().zip(numbers()).filter(|((_, open), _)| *open == 0);
        let mut due: BinaryHeap<_> =
            ends.map(|(&(weight, _), one)| Reverse((weight, one))).collect();
        while let Some(Reverse((weight, number))) = due.pop() {
            budget.step(4)?;
            let from = self.moves[number as usize].from;
            if finite[from as usize].is_some() {
                continue;
            }
            finite[from as usize] = Some((weight, number));
            for &user in users.targets(from) {
                let (sum, open) = &mut progress[user as usize];
                (*sum, *open) = (sum.saturating_add(weight), *open - 1);
                due.extend((*open == 0).then_some(Reverse((*sum, user))));
            }
        }
        Ok(finite)
    }
}
