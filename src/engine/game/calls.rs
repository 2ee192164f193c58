//! The calls on the board, the exits of their entries, and the moves by which they come back.

use std::ops::Range;

use smallvec::SmallVec;

use crate::collections::ids::{IdVec, define_id};
use crate::control::{Budget, Charged, Stop};
use crate::game::Game;
use crate::lower::NodeId;
use crate::model::StateId;

define_id! {
    /// An *entry*: a parameter of an equation, together with a state at which the equation is called.
    EntryId;
    ArgumentId;
}

pub(super) struct Entry {
    /// The position of the callee's body.
    pub(super) body: u32,
    pub(super) parameter: u32,
    /// The next entry of that position.
    next: Option<EntryId>,
    /// The states at which the chooser can reach that parameter from `body`, as they were found.
    pub(super) exits: SmallVec<[StateId; 4]>,
    /// The arguments that are given for it form a linked list.
    pub(super) last_argument: Option<ArgumentId>,
    /// Whether it is in the queue of entries that have new exits.
    pub(super) is_queued: bool,
}

/// An operand of the call at some position. It is not a bare parameter.
#[derive(Clone, Copy)]
pub(super) struct Argument {
    pub(super) call: u32,
    pub(super) node: NodeId,
    pub(super) entry: EntryId,
    pub(super) previous: Option<ArgumentId>,
    /// How many exits of the entry it has been given.
    pub(super) delivered: u32,
}

/// A *return*: a move from a call, through an exit of the callee, into an argument.
#[derive(Clone, Copy, Default)]
pub(super) struct Return {
    pub(super) target: u32,
    pub(super) entry: EntryId,
    pub(super) exit: StateId,
    /// The number of earlier returns. The exit can be reached with those alone.
    pub(super) time: u32,
}

#[derive(Default)]
pub(super) struct Calls {
    pub(super) entries: IdVec<EntryId, Entry>,
    pub(super) arguments: IdVec<ArgumentId, Argument>,
    /// For each position of a body, the first of its entries. There is at most one for each parameter.
    first_entries: Vec<Option<EntryId>>,
    /// For each position, one more than its index into `returns`, or zero if it is no call.
    slots: Vec<u32>,
    /// The targets of the returns of each call.
    returns: Vec<SmallVec<[u32; 4]>>,
}

impl Calls {
    pub(super) fn is_empty(&self) -> bool {
        self.returns.is_empty()
    }

    /// Notes that `position` is a call. It must be higher than those noted before.
    pub(super) fn add_call(&mut self, position: u32, budget: &Budget<'_>) {
        self.returns.push_charged(SmallVec::new(), budget);
        self.slots.change_charged(budget, |slots| {
            slots.resize(position as usize, 0);
            slots.push(self.returns.len() as u32);
        });
    }

    /// Adds the operand `node` of `call`, for a parameter of `body`. Returns the entry if that is new.
    pub(super) fn add_argument(
        &mut self,
        (call, node): (u32, NodeId),
        (body, parameter): (u32, u32),
        budget: &Budget<'_>,
    ) -> Option<EntryId> {
        let known = self.entry(body, parameter);
        let entry = known.unwrap_or_else(|| self.add_entry(body, parameter, budget));
        let previous = self.entries[entry].last_argument.replace(self.arguments.next_id());
        self.arguments.push_charged(Argument { call, node, entry, previous, delivered: 0 }, budget);
        known.is_none().then_some(entry)
    }

    fn add_entry(&mut self, body: u32, parameter: u32, budget: &Budget<'_>) -> EntryId {
        let length = self.first_entries.len().max(body as usize + 1);
        self.first_entries.change_charged(budget, |all| all.resize(length, None));
        let next = self.first_entries[body as usize].replace(self.entries.next_id());
        let (exits, last_argument, is_queued) = Default::default();
        self.entries
            .push_charged(Entry { body, parameter, next, exits, last_argument, is_queued }, budget)
    }

    #[inline]
    pub(super) fn add_return(&mut self, call: u32, target: u32, budget: &Budget<'_>) {
        self.returns[self.slots[call as usize] as usize - 1].push_charged(target, budget);
    }

    pub(super) fn entry(&self, body: u32, parameter: u32) -> Option<EntryId> {
        let first = *self.first_entries.get(body as usize)?;
        let mut entries = std::iter::successors(first, |&entry| self.entries[entry].next);
        entries.find(|&entry| self.entries[entry].parameter == parameter)
    }

    /// The targets of the returns from `position`, or `None` if it is no call. A jump counts as none.
    #[inline]
    pub(super) fn returns(&self, position: u32) -> Option<&[u32]> {
        let slot = self.slots.get(position as usize)?.checked_sub(1)?;
        Some(&self.returns[slot as usize])
    }

    /// Takes the exits of its entry that `argument` has not been given yet, by their indices.
    #[inline]
    pub(super) fn take_exits(&mut self, argument: ArgumentId) -> Range<usize> {
        let argument = &mut self.arguments[argument];
        let exits = self.entries[argument.entry].exits.len();
        std::mem::replace(&mut argument.delivered, exits as u32) as usize..exits
    }

    /// The game in which the returns are moves like any other. Each call keeps its first move.
    pub(super) fn with_returns(&self, game: Game, budget: &Budget<'_>) -> Result<Game, Stop> {
        let mut whole = Game::default();
        for position in 0..game.len() as u32 {
            budget.step(1)?;
            let moves = self.all_moves(&game, position);
            whole.push(game.owner(position), game.priority(position), moves, budget);
        }
        budget.release(&game);
        Ok(whole)
    }

    /// The moves of a position of `game`, and its returns.
    #[inline]
    pub(super) fn all_moves<'a>(
        &'a self,
        game: &'a Game,
        position: u32,
    ) -> impl Iterator<Item = u32> + 'a {
        game.moves(position).iter().chain(self.returns(position).unwrap_or(&[])).copied()
    }
}
