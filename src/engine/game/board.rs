//! The positions that the goal reaches, with the moves that the formula and the transitions give them.
//!
//! A position has no arguments. It asks who wins if the chooser loses on reaching a parameter, so a
//! parameter is a dead end. A call leads into the body of the callee for good. The moves by which a call
//! comes back are not here, but in [`summaries`](super::summaries).

use std::ops::Range;

use super::bodies::Bodies;
use super::folding::{Folded, Folder, jump};
use super::linearity::Linearity;
use super::numbering::{Numbering, Position};
use crate::control::{Budget, Stop};
use crate::game::{Game, Player};
use crate::lower::{Graph, Guarded, Guards, Nesting, NodeId, Op, Program};
use crate::model::StateId;

/// How many positions are folded before their moves are numbered. The delay gives the prefetches time.
const BATCH: usize = 64;

/// Where the board is cut off: once more than so many positions have been met, one player loses each further one.
#[derive(Clone, Copy)]
pub(super) struct Horizon {
    positions: usize,
    most_positions: usize,
    loser: Player,
}

impl Horizon {
    pub(super) fn new(most_positions: usize, loser: Player) -> Self {
        Self { positions: most_positions / 2, most_positions, loser }
    }

    /// Half of what is left goes to the next returns, so that there is room for those after them too.
    fn move_on(&mut self, met: usize) {
        self.positions = met + self.most_positions.saturating_sub(met) / 2;
    }
}

pub(super) struct Board<'a> {
    pub(super) program: &'a Program,
    pub(super) linearity: &'a Linearity,
    pub(super) budget: &'a Budget<'a>,
    pub(super) bodies: Bodies,
    /// It has the moves of the first positions. The others wait for [`expand`](Self::expand).
    pub(super) game: Game,
    pub(super) numbering: Numbering,
    pub(super) folder: Folder<'a>,
    pub(super) horizon: Option<Horizon>,
    skips_aliases: bool,
    /// The owner, the priority and the moves in `folder` of each position of a batch.
    batch: Vec<(Player, u32, Range<usize>)>,
    numbers: Vec<u32>,
}

impl<'a> Board<'a> {
    pub(super) fn new(
        (program, graph): (&'a Program, &'a Graph),
        (nesting, linearity): (&Nesting, &'a Linearity),
        skips_aliases: bool,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Stop> {
        let mut bodies = Bodies::new(program, nesting, budget)?;
        if skips_aliases {
            bodies.skip_aliases(program);
        }
        let guards = Guards::new(program, Guarded::Junctions, budget)?;
        Ok(Self {
            program,
            linearity,
            budget,
            bodies,
            game: Game::default(),
            numbering: Numbering::new(program.nodes.len(), graph.state_count()),
            folder: Folder { program, graph, budget, guards, moves: Vec::new() },
            horizon: None,
            skips_aliases,
            batch: Vec::new(),
            numbers: Vec::new(),
        })
    }

    #[inline]
    pub(super) fn position(&self, number: u32) -> Position {
        self.numbering.positions[number as usize]
    }

    /// How many positions have been met.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.numbering.positions.len()
    }

    /// Gives the next few positions their moves, and returns their numbers.
    pub(super) fn expand(&mut self) -> Result<Range<u32>, Stop> {
        let numbers = self.game.len()..self.len().min(self.game.len() + BATCH);
        for place in numbers.clone() {
            let positions = &self.numbering.positions;
            self.folder.graph.prefetch(|steps| positions.get(place + steps).map(|&(_, at)| at));
            let start = self.folder.moves.len();
            let (owner, priority) = self.fold_position(positions[place])?;
            self.folder.moves[start..].iter().for_each(|&next| self.numbering.prefetch(next));
            self.batch.push((owner, priority, start..self.folder.moves.len()));
        }
        self.number_moves();
        for (owner, priority, own) in self.batch.drain(..) {
            self.game.push(owner, priority, self.numbers[own].iter().copied(), self.budget);
        }
        if self.game.len() == self.len() {
            self.horizon.iter_mut().for_each(|horizon| horizon.move_on(numbers.end));
        }
        Ok(numbers.start as u32..numbers.end as u32)
    }

    /// Leaves the moves of a position in `folder`, and returns its owner and its priority.
    #[inline]
    fn fold_position(&mut self, (node, state): Position) -> Result<(Player, u32), Stop> {
        let (program, start) = (self.program, self.folder.moves.len());
        let (priority, meaning) =
            self.bodies.get(node).map_or((0, node), |body| (body.priority, body.meaning));
        let horizon = self.horizon.filter(|horizon| self.len() > horizon.positions);
        match (program.nodes[node].op, horizon) {
            (Op::Parameter(_), _) => return Ok((self.linearity.chooser(node), priority)),
            (_, Some(Horizon { loser, .. })) => return Ok((loser, priority)),
            (Op::Call(callee), _) if jump(program, node).is_none() => {
                let body = program.equations[callee].body();
                self.folder.moves.push((body, state));
                return Ok((self.linearity.chooser(body), priority));
            }
            _ => {}
        }
        let owner = match self.folder.fold(meaning, state)? {
            Folded::WonBy(winner) => winner.opponent(),
            Folded::OneMove => Player::Even,
            Folded::ChoiceOf(owner) => owner,
        };
        let skipped = match self.skips_aliases {
            true => self.bodies.skip_common_alias(program, &mut self.folder.moves[start..]),
            false => 0,
        };
        Ok((owner, priority.max(skipped)))
    }

    /// The positions that `chooser` can pick by going on in `argument` at `state`.
    #[inline]
    pub(super) fn moves_into(
        &mut self,
        (argument, state): (NodeId, StateId),
        chooser: Player,
    ) -> Result<&[u32], Stop> {
        match self.folder.fold(argument, state)? {
            Folded::WonBy(winner) if winner != chooser => return Ok(&[]),
            Folded::OneMove => {}
            Folded::ChoiceOf(owner) if owner == chooser => {}
            Folded::WonBy(_) | Folded::ChoiceOf(_) => {
                self.folder.moves.clear();
                self.folder.moves.push((argument, state));
            }
        }
        self.number_moves();
        Ok(&self.numbers)
    }

    /// Takes the moves out of `folder`, and leaves their numbers in `numbers`.
    #[inline]
    fn number_moves(&mut self) {
        let moves = self.folder.moves.drain(..);
        self.numbers.clear();
        self.numbers.extend(moves.map(|position| self.numbering.number(position, self.budget)));
    }
}

/// The moves into the conditions of an open position, if it is a *gate*: one at which the chooser's
/// opponent can pick either a condition or the one open move. Otherwise none.
#[inline]
pub(super) fn conditions<'g>(
    (game, positions): (&'g Game, &'g [Position]),
    linearity: &'g Linearity,
    position: u32,
) -> impl Iterator<Item = u32> + Clone + 'g {
    let node = |position: u32| positions[position as usize].0;
    let is_open = move |&next: &u32| linearity.is_open(node(next));
    let moves = game.moves(position);
    let is_gate = moves.len() > 1
        && game.owner(position) != linearity.chooser(node(position))
        && moves.iter().any(is_open);
    moves[..if is_gate { moves.len() } else { 0 }]
        .iter()
        .copied()
        .filter(move |next| !is_open(next))
}
