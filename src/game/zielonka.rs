//! Zielonka's algorithm, with an explicit stack of tasks.
//!
//! A *round* on a subgame removes the attractor of the top priority, solves the rest, and then
//! removes the attractor of what the opponent wins there. A subgame that needs many rounds, or lies
//! deep in the recursion, is split into strongly connected components, which are solved one by one.
//!
//! Invariant: a subgame is a range of `order`, and none of its positions is a dead end within it.
//! Removing an attractor keeps that so.

use std::ops::Range;

use super::scans::Scanner;
use super::{Game, Player, Solution};
use crate::collections::digraph::{ComponentFinder, Digraph};
use crate::collections::prefetch::{AHEAD, prefetch};
use crate::control::{Budget, Bytes, Charged, Stop, filled};

/// The `open_in` of a position that is decided, or set aside in an attractor.
const CLOSED: u32 = 0;

/// All that computing an attractor reads of one position, kept together so that it costs one cache miss.
#[derive(Clone, Copy)]
struct Cell {
    /// The depth of the subgame in which the position is undecided, or `CLOSED`.
    open_in: u32,
    /// Its moves within that subgame that are not known to lose.
    exits: u32,
    owner: Player,
    /// Meaningless while it is undecided.
    winner: Player,
}

enum Task {
    /// Begin a round on a subgame that has already had `round` rounds.
    Solve { range: Range<usize>, round: u32 },
    /// Begin the first round on what is left of a component.
    SolveComponent { range: Range<usize> },
    /// Finish a round. The part of `range` from `inner` on, which lies outside the attractor of
    /// `player`'s top priority, has been solved.
    Combine { range: Range<usize>, round: u32, inner: usize, player: Player },
    /// Go on to the component that begins at `next`, now that `solved` is decided. `ends` holds the
    /// ends of the remaining components, with the nearest last.
    Components { solved: Range<usize>, next: usize, ends: Vec<usize> },
}

pub(super) struct Zielonka<'a> {
    game: &'a Game,
    budget: &'a Budget<'a>,
    scanner: Scanner<'a>,
    /// The reversed moves. They are listed only when [`attract`](Self::attract) first needs them.
    predecessors: Option<Digraph>,
    cells: Vec<Cell>,
    choices: Vec<u32>,
    /// All positions, permuted so that each subgame is a range.
    order: Vec<u32>,
    /// The positions before this index of `order` are won by forcing the opponent into a dead end.
    contested: usize,
    /// Decided positions whose predecessors have not been looked at yet, oldest first.
    queue: Vec<u32>,
    tasks: Vec<Task>,
    finder: Option<ComponentFinder>,
}

impl<'a> Zielonka<'a> {
    /// Decides at once every position from which a player can force the opponent into a dead end.
    pub(super) fn new(game: &'a Game, budget: &'a Budget<'a>) -> Result<Self, Stop> {
        let size = game.len();
        // Each position can be in `queue` once.
        budget.reserve(&Bytes::of::<u32>(size))?;
        let cell = |&owner: &Player| Cell { open_in: CLOSED, exits: 0, owner, winner: owner };
        let mut solver = Self {
            game,
            budget,
            scanner: Scanner::new(game, budget)?,
            predecessors: None,
            cells: game.owners.iter().map(cell).collect::<Vec<_>>().charged(budget)?,
            choices: filled(0, size, budget)?,
            order: (0..size as u32).collect::<Vec<_>>().charged(budget)?,
            contested: 0,
            queue: Vec::new(),
            tasks: Vec::new(),
            finder: None,
        };
        solver.contested = solver.remove_dead_ends()?;
        solver.tasks.push(Task::Solve { range: solver.contested..size, round: 0 });
        Ok(solver)
    }

    /// The subgame in which neither player can force the other into a dead end.
    pub(super) fn contested(&self) -> &[u32] {
        &self.order[self.contested..]
    }

    /// Does one task. False once the game is solved.
    pub(super) fn advance(&mut self) -> Result<bool, Stop> {
        let Some(task) = self.tasks.pop() else { return Ok(false) };
        match task {
            Task::Solve { range, .. } if range.is_empty() => {}
            Task::Solve { range, round }
                if round == self.budget.tuning().game.rounds_before_split
                    || self.tasks.len() >= self.budget.tuning().game.depth_before_split =>
            {
                self.split(range)?;
            }
            Task::SolveComponent { range } => self.attract_top(range, 0)?,
            Task::Solve { range, round } => self.attract_top(range, round)?,
            Task::Combine { range, round, inner, player } => {
                self.combine(range, round, inner, player)?;
            }
            Task::Components { solved, next, ends } => self.next_component(solved, next, ends)?,
        }
        Ok(true)
    }

    /// If the game is not solved yet, the solution is right only outside the
    /// [contested](Self::contested) subgame.
    pub(super) fn into_solution(self) -> Solution {
        let winners = self.cells.iter().map(|cell| cell.winner).collect();
        Solution { winners, choices: self.choices }
    }

    /// The depth of the running task. It tells the positions of its subgame from those of the waiting
    /// tasks.
    fn depth(&self) -> u32 {
        self.tasks.len() as u32 + 1
    }

    fn remove_dead_ends(&mut self) -> Result<usize, Stop> {
        for position in 0..self.game.len() as u32 {
            self.budget.step(1)?;
            let exits = self.game.moves.targets(position).len() as u32;
            let cell = &mut self.cells[position as usize];
            (cell.open_in, cell.exits) = (1, exits);
            if exits == 0 {
                (cell.open_in, cell.winner) = (CLOSED, cell.owner.opponent());
                self.queue.push(position);
            }
        }
        self.attract()?;
        self.partition(0..self.game.len())
    }

    /// Begins a round: removes the attractor of the top priorities, and schedules the rest of `range`.
    fn attract_top(&mut self, range: Range<usize>, round: u32) -> Result<(), Stop> {
        let (game, subgame) = (self.game, &self.order[range.clone()]);
        let priority = |position: u32| game.priorities[position as usize];
        let mut highest = [None; 2];
        for priority in subgame.iter().copied().map(priority) {
            highest[priority as usize % 2] = highest[priority as usize % 2].max(Some(priority));
        }
        // All priorities above the opponent's highest count alike, so they go in one round.
        let player = if highest[0] > highest[1] { Player::Even } else { Player::Odd };
        let is_top = |position: u32| Some(priority(position)) > highest[0].min(highest[1]);
        self.scanner.begin(subgame, is_top)?;
        for &position in subgame.iter().filter(|&&position| is_top(position)) {
            self.budget.step(2)?;
            let mut moves = game.moves.targets(position).iter();
            let stay = moves.find(|&&next| self.scanner.is_in_subgame(next));
            self.choices[position as usize] = *stay.expect("a subgame has no dead end");
        }
        let inner = self.remove_attractor(range.clone(), player)?;
        self.tasks.push(Task::Combine { range: range.clone(), round, inner, player });
        self.tasks.push(Task::Solve { range: inner..range.end, round: 0 });
        Ok(())
    }

    /// Ends a round. What the opponent wins outside the attractor, it wins in the whole subgame. If
    /// there is any such position, its attractor is removed and the rest gets another round.
    fn combine(
        &mut self,
        range: Range<usize>,
        round: u32,
        inner: usize,
        player: Player,
    ) -> Result<(), Stop> {
        // The attractor itself is still marked as `player`'s.
        let is_lost = |position: u32| self.cells[position as usize].winner != player;
        let mut has_lost = false;
        for stretch in self.order[inner..range.end].chunks(1 << 13) {
            self.budget.step(stretch.len())?;
            if stretch.iter().copied().any(is_lost) {
                has_lost = true;
                break;
            }
        }
        if !has_lost {
            return self.budget.step(1);
        }
        self.scanner.begin(&self.order[range.clone()], is_lost)?;
        let rest = self.remove_attractor(range.clone(), player.opponent())?;
        self.tasks.push(Task::Solve { range: rest..range.end, round: round + 1 });
        Ok(())
    }

    /// Decides for `player` the attractor that the scanner has begun, and returns where the rest of
    /// `range` begins.
    fn remove_attractor(&mut self, range: Range<usize>, player: Player) -> Result<usize, Stop> {
        let is_complete = self.scanner.attract(player, &mut self.choices)?;
        let depth = self.depth();
        for &position in &self.order[range.clone()] {
            self.budget.step(1)?;
            let cell = &mut self.cells[position as usize];
            cell.open_in = if self.scanner.take(position) { CLOSED } else { depth };
            cell.winner = player;
        }
        if !is_complete {
            let (scanned, gains) = self.scanner.last_scan();
            open(scanned, depth, &mut self.cells, self.game, self.budget)?;
            gains.iter().for_each(|&position| self.cells[position as usize].open_in = CLOSED);
            self.queue.extend(gains);
            self.attract()?;
        }
        self.partition(range)
    }

    /// Sorts a subgame into its strongly connected components, and begins with one that reaches no other.
    fn split(&mut self, range: Range<usize>) -> Result<(), Stop> {
        open(&self.order[range.clone()], self.depth(), &mut self.cells, self.game, self.budget)?;
        let finder = match &mut self.finder {
            Some(finder) => finder,
            none => none.insert(ComponentFinder::new(self.game.len(), self.budget)?),
        };
        let moves = |position: u32| self.game.moves.targets(position);
        let ends = finder.sort(moves, &mut self.order[range.clone()], self.budget)?;
        let ends = ends.iter().rev().map(|&end| range.start + end as usize).collect();
        self.next_component(0..0, range.start, ends)
    }

    /// Attracts to what was just `solved`, and schedules the next component that has undecided positions.
    /// Every move out of that component leads to a decided position. A position with such a move that wins
    /// for its owner has been attracted, so the undecided rest of the component is a subgame.
    fn next_component(
        &mut self,
        solved: Range<usize>,
        mut next: usize,
        mut ends: Vec<usize>,
    ) -> Result<(), Stop> {
        self.queue.extend(&self.order[solved]);
        self.attract()?;
        while let Some(end) = ends.pop() {
            let range = self.partition(next..end)?..end;
            next = end;
            if !range.is_empty() {
                self.tasks.push(Task::Components { solved: range.clone(), next, ends });
                self.tasks.push(Task::SolveComponent { range });
                break;
            }
        }
        Ok(())
    }

    /// Decides, breadth first, every position from which a player can force the play to one in
    /// `queue` that the same player has won.
    fn attract(&mut self) -> Result<(), Stop> {
        if self.queue.is_empty() {
            return Ok(());
        }
        let depth = self.depth();
        let predecessors = match &mut self.predecessors {
            Some(predecessors) => predecessors,
            none => {
                self.scanner.withdraw_allowance();
                none.insert(self.game.moves.reversed(self.budget)?)
            }
        };
        let mut next = 0;
        while let Some(&position) = self.queue.get(next) {
            prefetch_neighbours(&self.queue[next..], predecessors, &self.cells);
            next += 1;
            let winner = self.cells[position as usize].winner;
            let predecessors = predecessors.targets(position);
            self.budget.step(2 + 2 * predecessors.len())?;
            for &before in predecessors {
                let cell = &mut self.cells[before as usize];
                if cell.open_in != depth {
                    continue;
                }
                cell.exits -= 1;
                if cell.owner == winner {
                    self.choices[before as usize] = position;
                } else if cell.exits > 0 {
                    continue;
                }
                (cell.open_in, cell.winner) = (CLOSED, winner);
                self.queue.push(before);
            }
        }
        self.queue.clear();
        Ok(())
    }

    /// Moves the decided positions of `range` to its front, and returns where the others begin.
    /// Those keep their order, which keeps later passes over them sequential in memory.
    fn partition(&mut self, range: Range<usize>) -> Result<usize, Stop> {
        let mut boundary = range.end;
        for place in range.rev() {
            self.budget.step(1)?;
            if self.cells[self.order[place] as usize].open_in != CLOSED {
                boundary -= 1;
                self.order.swap(place, boundary);
            }
        }
        Ok(boundary)
    }
}

/// Makes `positions` the subgame at `depth`, with nothing decided.
fn open(
    positions: &[u32],
    depth: u32,
    cells: &mut [Cell],
    game: &Game,
    budget: &Budget<'_>,
) -> Result<(), Stop> {
    for &position in positions {
        cells[position as usize].open_in = depth;
    }
    for (place, &position) in positions.iter().enumerate() {
        prefetch_neighbours(&positions[place..], &game.moves, cells);
        let moves = game.moves.targets(position);
        budget.step(1 + moves.len())?;
        let inside = moves.iter().filter(|&&next| cells[next as usize].open_in == depth);
        cells[position as usize].exits = inside.count() as u32;
    }
    Ok(())
}

/// Prefetches for a loop that will read the cells of the `coming` positions and of their neighbours
/// in `graph`.
#[inline]
fn prefetch_neighbours(coming: &[u32], graph: &Digraph, cells: &[Cell]) {
    graph.prefetch(|steps| coming.get(steps).copied());
    if let Some(&position) = coming.get(AHEAD) {
        prefetch(cells, position as usize);
        let first = graph.targets(position).iter().take(AHEAD);
        first.for_each(|&neighbour| prefetch(cells, neighbour as usize));
    }
}
