//! Finds the cheapest finite tree of moves from a position: Knuth's generalisation of Dijkstra's
//! algorithm, with the positions made as they are reached.
//!
//! A *move* from a position has a cost and some *parts*, which are positions again. A position is *solved*
//! by a move whose parts are all solved. A move that costs nothing is called *free*.
//!
//! The parts of a move are solved from left to right. Work is taken up in the order of the cost so far:
//! that of the moves above it in the tree, and of the solved parts to its left. This cost never goes down,
//! so the first solution of a position is a cheapest one, and nothing is looked at that lies beyond the
//! cost of the answer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::Cost;
use super::pace::Pace;
use crate::collections::ids::{IdVec, Span, define_id};
use crate::collections::shards::ShardedMap;
use crate::control::{Budget, Charged, ChargedMap, Stop};

define_id! {
    PlaceId;
    MoveId;
}

/// The positions and moves that are searched.
pub(crate) trait Space {
    type Position: Copy + Eq + Hash;
    /// What identifies a move to the caller. [`Derivation::move_at`] gives it back.
    type Label: Copy;

    /// Lists the moves from `position`. Among equally good moves that are not free, the search takes the
    /// last.
    fn moves(
        &mut self,
        position: Self::Position,
        moves: &mut Moves<Self::Position, Self::Label>,
    ) -> Result<(), Stop>;

    /// The *outline* of a position: a hash that is equal for positions which look alike. When [`cheapest`]
    /// cannot follow all positions, it follows only a few with each outline.
    fn outline(&self, _position: Self::Position) -> Option<u64> {
        None
    }

    /// After this many steps, an attempt is given up if it has [stalled](super::pace).
    fn patience(&self) -> u64 {
        u64::MAX
    }
}

/// The moves of one position.
pub(crate) struct Moves<Position, Label> {
    /// The label and the cost of each move, and the index in `parts` at which its parts end.
    listed: Vec<(Label, u32, usize)>,
    parts: Vec<Position>,
    /// Whether some moves were too many to list.
    pub(crate) is_partial: bool,
}

impl<Position, Label> Moves<Position, Label> {
    pub(super) fn new() -> Self {
        Self { listed: Vec::new(), parts: Vec::new(), is_partial: false }
    }

    /// Each move's label, cost and parts.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&Label, u32, &[Position])> {
        self.listed.iter().scan(0, |start, (label, cost, end)| {
            Some((label, *cost, &self.parts[std::mem::replace(start, *end)..*end]))
        })
    }

    /// A move that is solved when all its `parts` are.
    pub(crate) fn add(
        &mut self,
        label: Label,
        cost: u32,
        parts: impl IntoIterator<Item = Position>,
    ) {
        self.parts.extend(parts);
        self.listed.push((label, cost, self.parts.len()));
    }
}

/// What the search knows of one position.
struct Place<Position> {
    position: Position,
    /// The cost so far when it was first reached, which is the least. `None` until then.
    before: Option<Cost>,
    /// How many moves in a row have led here at no cost.
    free_moves: u32,
    solution: Option<(Cost, MoveId)>,
    /// The first of the moves that wait for its solution. The others follow through `next_waiting`.
    first_waiting: Option<MoveId>,
}

struct Move<Label> {
    label: Label,
    from: PlaceId,
    parts: Span,
    is_free: bool,
    /// How many parts are solved, and what the move costs with them.
    solved: u32,
    cost: Cost,
    next_waiting: Option<MoveId>,
}

/// The moves that a search has chosen.
pub(crate) struct Derivation<Position, Label> {
    places: IdVec<PlaceId, Place<Position>>,
    numbers: ShardedMap<Position, PlaceId>,
    moves: IdVec<MoveId, Move<Label>>,
    parts: Vec<PlaceId>,
    /// Whether no tree at all is cheaper.
    pub(crate) is_cheapest: bool,
}

impl<Position: Copy + Eq + Hash, Label: Copy> Derivation<Position, Label> {
    pub(super) fn new() -> Self {
        let (places, numbers, moves, parts) = Default::default();
        Self { places, numbers, moves, parts, is_cheapest: false }
    }

    fn place(&mut self, position: Position, budget: &Budget<'_>) -> PlaceId {
        budget.count(6);
        let place =
            Place { position, before: None, free_moves: 0, solution: None, first_waiting: None };
        *self
            .numbers
            .get_or_insert_with(position, budget, || self.places.push_charged(place, budget))
    }

    /// Records the move at a position, which another search has found.
    pub(super) fn choose(
        &mut self,
        (position, cost): (Position, Cost),
        label: Label,
        parts: impl Iterator<Item = Position>,
        budget: &Budget<'_>,
    ) {
        let from = self.place(position, budget);
        let parts: Vec<PlaceId> = parts.map(|part| self.place(part, budget)).collect();
        let parts = self.parts.change_charged(budget, |all| Span::append(all, parts));
        let chosen = Move {
            label,
            from,
            parts,
            is_free: false,
            solved: parts.len,
            cost,
            next_waiting: None,
        };
        self.places[from].solution = Some((cost, self.moves.push_charged(chosen, budget)));
    }

    pub(crate) fn cost_at(&self, position: Position) -> Option<Cost> {
        self.places[*self.numbers.get(&position)?].solution.map(|(cost, _)| cost)
    }

    /// The move at a position, and its parts, if the position is solved.
    pub(crate) fn move_at(
        &self,
        position: Position,
    ) -> Option<(Label, impl Iterator<Item = Position>)> {
        let (_, taken) = self.places[*self.numbers.get(&position)?].solution?;
        let Move { label, parts, .. } = self.moves[taken];
        Some((label, self.parts[parts.range()].iter().map(|&part| self.places[part].position)))
    }
}

pub(super) type DerivationIn<S> = Derivation<<S as Space>::Position, <S as Space>::Label>;

/// The cheapest tree from `root` that about `steps` of work can find, or else a cheap one.
pub(crate) fn cheapest<S: Space>(
    space: &mut S,
    root: S::Position,
    steps: u64,
    budget: &Budget<'_>,
) -> Result<Option<DerivationIn<S>>, Stop> {
    let (tuning, mut best) = (&budget.tuning().evidence, None);
    let [early, deadline] =
        [steps - steps / 3, steps].map(|steps| budget.steps().saturating_add(steps));
    // Rewriting can go on for ever at no cost, so a long run of free moves is not followed to its end.
    // Only if that could hide something cheaper is the search repeated, allowing longer runs.
    for most_free_moves in [tuning.first_free_moves, tuning.most_free_moves] {
        let mut search = Search::new(most_free_moves, None, space.patience(), budget);
        let cost = search.run(space, root, early)?;
        let is_late = budget.steps() >= early || search.pace.has_stalled;
        let is_settled =
            search.least_skipped.is_none_or(|skipped| cost.is_some_and(|cost| cost <= skipped));
        if cost.is_some() {
            best = Some(Derivation { is_cheapest: is_settled, ..search.found });
        }
        if is_late {
            break;
        } else if is_settled {
            return Ok(best);
        }
    }
    // If nothing was found, follow only the first few positions with each outline, and more at each
    // attempt. In a Boolean program that leaves out most values of the flags that lie deep in its
    // continuations.
    let (mut quota, mut most_free_moves) = (tuning.first_quota, tuning.first_quota * 3);
    while best.is_none() && budget.steps() < deadline {
        let mut search = Search::new(most_free_moves, Some(quota), space.patience(), budget);
        if search.run(space, root, deadline)?.is_some() {
            best = Some(search.found);
        } else if search.least_skipped.is_none() || search.pace.has_stalled {
            break;
        }
        (quota, most_free_moves) =
            (quota.saturating_mul(4), most_free_moves.saturating_mul(3).div_ceil(2));
    }
    Ok(best)
}

struct Search<'a, S: Space> {
    found: DerivationIn<S>,
    /// The moves whose next part is due, by the cost so far and then by age.
    queue: BinaryHeap<Reverse<(Cost, MoveId)>>,
    listed: Moves<S::Position, S::Label>,
    most_free_moves: u32,
    /// How many positions with one outline are followed, or `None` for all.
    quota: Option<u32>,
    /// How many positions with each outline have been reached.
    outlines: FxHashMap<u64, u32>,
    /// The least cost so far at which some moves were not followed. No tree that was missed is cheaper.
    least_skipped: Option<Cost>,
    pace: Pace,
    budget: &'a Budget<'a>,
}

impl<'a, S: Space> Search<'a, S> {
    fn new(
        most_free_moves: u32,
        quota: Option<u32>,
        patience: u64,
        budget: &'a Budget<'a>,
    ) -> Self {
        let (found, listed) = (Derivation::new(), Moves::new());
        let ((queue, outlines), pace) = (Default::default(), Pace::new(budget.steps(), patience));
        Self {
            found,
            queue,
            listed,
            most_free_moves,
            quota,
            outlines,
            least_skipped: None,
            pace,
            budget,
        }
    }

    /// The cost of the root, unless it is not solved by the `deadline`, or before the search stalls.
    fn run(
        &mut self,
        space: &mut S,
        root: S::Position,
        deadline: u64,
    ) -> Result<Option<Cost>, Stop> {
        let root = self.found.place(root, self.budget);
        self.reach(space, root, 0, 0)?;
        let answer = |search: &Self| search.found.places[root].solution.map(|(cost, _)| cost);
        while let Some(Reverse((so_far, id))) = self.queue.pop() {
            self.pace.note(self.budget.steps(), so_far);
            let is_spent = self.budget.steps() >= deadline || self.pace.has_stalled;
            // Equally cheap trees are still looked at, since a later one is preferred.
            if answer(self).is_some_and(|cost| cost < so_far) || is_spent {
                break;
            }
            self.budget.step(12)?;
            let Move { from, parts, solved, is_free, .. } = self.found.moves[id];
            let Some(&part) = self.found.parts[parts.range()].get(solved as usize) else {
                self.solve(from, id);
                continue;
            };
            let place = &mut self.found.places[part];
            if let Some((cost, _)) = place.solution {
                self.advance(id, cost);
                continue;
            }
            self.found.moves[id].next_waiting = place.first_waiting.replace(id);
            if place.before.is_none() {
                let free_moves = if is_free { self.found.places[from].free_moves + 1 } else { 0 };
                self.reach(space, part, so_far, free_moves)?;
            }
        }
        Ok(answer(self))
    }

    /// Lists and queues the moves of a position that is reached for the first time, at the cost `before`.
    fn reach(
        &mut self,
        space: &mut S,
        id: PlaceId,
        before: Cost,
        free_moves: u32,
    ) -> Result<(), Stop> {
        let place = &mut self.found.places[id];
        (place.before, place.free_moves) = (Some(before), free_moves);
        let position = place.position;
        self.listed.is_partial =
            free_moves > self.most_free_moves || self.is_over_quota(space, position);
        if !self.listed.is_partial {
            space.moves(position, &mut self.listed)?;
        }
        if self.listed.is_partial {
            self.least_skipped.get_or_insert(before);
        }
        let first = self.found.parts.len();
        for index in 0..self.listed.parts.len() {
            let part = self.found.place(self.listed.parts[index], self.budget);
            self.found.parts.push_charged(part, self.budget);
        }
        let mut start = first;
        for (label, cost, end) in self.listed.listed.drain(..) {
            let (parts, cost) = (
                Span::new(std::mem::replace(&mut start, first + end), first + end),
                Cost::from(cost),
            );
            self.budget.count(2);
            let added = Move {
                label,
                from: id,
                parts,
                is_free: cost == 0,
                solved: 0,
                cost,
                next_waiting: None,
            };
            self.queue.push(Reverse((
                before.saturating_add(cost),
                self.found.moves.push_charged(added, self.budget),
            )));
        }
        self.listed.parts.clear();
        Ok(())
    }

    fn is_over_quota(&mut self, space: &S, position: S::Position) -> bool {
        let Some(quota) = self.quota else { return false };
        let Some(outline) = space.outline(position) else { return false };
        let count = self.outlines.entry_charged(outline, self.budget, || 0);
        *count += 1;
        *count > quota
    }

    /// Notes that the next part of a move is solved at this cost, and queues the move again.
    fn advance(&mut self, id: MoveId, cost: Cost) {
        let own = &mut self.found.moves[id];
        (own.solved, own.cost) = (own.solved + 1, own.cost.saturating_add(cost));
        let before = self.found.places[own.from].before.expect("the move was listed");
        self.queue.push(Reverse((before.saturating_add(own.cost), id)));
    }

    /// Notes that the move `id` solves the position `at`, and advances the moves that wait for it.
    fn solve(&mut self, at: PlaceId, id: MoveId) {
        let (Move { cost, is_free, .. }, place) =
            (&self.found.moves[id], &mut self.found.places[at]);
        let cost = *cost;
        if let Some((least, taken)) = &mut place.solution {
            // A later move of equal cost replaces the earlier one, unless it is free. Its parts are then
            // cheaper than the position, so none of them can depend on the position.
            if cost == *least && cost < Cost::MAX && !is_free && id > *taken {
                *taken = id;
            }
            return;
        }
        place.solution = Some((cost, id));
        let mut next = place.first_waiting.take();
        while let Some(waiting) = next {
            next = self.found.moves[waiting].next_waiting;
            self.advance(waiting, cost);
        }
    }
}
