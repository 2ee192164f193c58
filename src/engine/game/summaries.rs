//! Finds the exits of each entry, and gives each call its returns.
//!
//! If the prover is the chooser, `F K` is the union of `F ∅` and of each `F {u}` with `u` in `K`. So
//! the prover wins a call either without its arguments, or by a finite path to one parameter at one
//! state, and then in the argument from there. The calls on that path have all returned, so they have
//! no say on a cycle, and exits are a least fixpoint whatever the polarities are. For the refuter, all
//! this holds of the dual.
//!
//! An entry flows from its body along the moves that can lead to its parameter. At a call that hands
//! that parameter on as it is, it flows into the callee, which needs no entry of its own for it. So a
//! loop that is written as a recursion costs no more than a loop.
//!
//! Invariant: once the queues are empty, only entries that wait at a gate have further to go.

use std::collections::VecDeque;

use super::board::{Board, conditions};
use super::calls::{Argument, ArgumentId, Calls, EntryId, Return};
use super::conditions::Conditions;
use super::folding::jump;
use super::reach::{Bundle, Reaches};
use crate::collections::ids::Id;
use crate::control::{Charged, Stop};
use crate::lower::Op;

#[derive(Default)]
pub(super) struct Summaries {
    calls: Calls,
    /// Every return, with the position of its call. It is kept only for evidence.
    history: Option<Vec<(u32, Return)>>,
    conditions: Conditions,
    /// The entries that reach each position, other than a parameter.
    reaching: Reaches,
    /// The entries that have each state as an exit.
    leaving: Reaches,
    /// The positions with entries to pass on.
    flowing: VecDeque<u32>,
    /// The entries with new exits. The arguments from `next_argument` on are new.
    grown: VecDeque<EntryId>,
    next_argument: usize,
    /// Whether exits are being delivered. That goes on until none is left, so that the entries which
    /// then flow through the new returns travel together.
    is_delivering: bool,
    /// Room for the bundles that are passed on, for those that find a new exit, and for targets.
    bundles: Vec<Bundle>,
    arrivals: Vec<Bundle>,
    targets: Vec<u32>,
}

impl Summaries {
    pub(super) fn new(keeps_history: bool) -> Self {
        Self { history: keeps_history.then(Vec::new), ..Self::default() }
    }

    /// The calls and the history.
    pub(super) fn into_parts(self) -> (Calls, Option<Vec<(u32, Return)>>) {
        (self.calls, self.history)
    }

    /// Does a piece of work on the board or on the summaries. False if there is none left.
    pub(super) fn advance(&mut self, board: &mut Board<'_>) -> Result<bool, Stop> {
        if self.is_delivering {
            self.is_delivering = self.deliver_next(board)?;
        } else if board.game.len() < board.len() {
            let expanded = board.expand()?;
            if board.linearity.has_functions() {
                expanded.for_each(|position| self.note_call(position, board));
            }
        } else if let Some(position) = self.flowing.pop_front() {
            self.pass_on(position, board)?;
        } else if self.deliver_next(board)? {
            self.is_delivering = true;
        } else if let Some(gates) = self.conditions.release(board, &self.calls)? {
            self.flowing.extend(gates);
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// If `position` is a call, gives it an entry for each argument that is not only handed on.
    fn note_call(&mut self, position: u32, board: &Board<'_>) {
        let (program, node) = (board.program, board.position(position).0);
        if !matches!(program.nodes[node].op, Op::Call(_)) || jump(program, node).is_some() {
            return;
        }
        // A call beyond the horizon has no move.
        let &[body] = board.game.moves(position) else { return };
        self.calls.add_call(position, board.budget);
        let mentioned = board.linearity.mentions(board.position(body).0);
        for (&operand, parameter) in program.operands(node).iter().zip(0..) {
            if mentioned >> parameter & 1 == 0 || program.bare_parameter(operand).is_some() {
                continue;
            }
            if let Some(entry) =
                self.calls.add_argument((position, operand), (body, parameter), board.budget)
            {
                self.send([Bundle::of(entry.0, parameter)].into_iter(), body, board);
            }
        }
    }

    /// Lets entries reach `target`, if it mentions the parameter that they look for.
    #[inline]
    fn send(&mut self, bundles: impl Iterator<Item = Bundle>, target: u32, board: &Board<'_>) {
        let ((node, state), budget) = (board.position(target), board.budget);
        budget.count(2);
        let mentioned = board.linearity.mentions(node);
        let mut bundles = bundles.filter(|one| mentioned >> one.parameter() & 1 == 1).peekable();
        if bundles.peek().is_none() {
            return;
        }
        if board.program.bare_parameter(node).is_none() {
            let has_news = self.reaching.get_mut(target, budget).add(bundles, budget);
            self.flowing.extend(has_news.then_some(target));
            return;
        }
        let leaving = self.leaving.get_mut(state.0, budget);
        leaving.add(bundles.map(|bundle| bundle.looking_for(0)), budget);
        leaving.take_news(&mut self.arrivals, budget);
        for id in self.arrivals.iter().flat_map(|bundle| bundle.numbers()).map(EntryId) {
            let entry = &mut self.calls.entries[id];
            entry.exits.push_charged(state, budget);
            self.grown.extend((!std::mem::replace(&mut entry.is_queued, true)).then_some(id));
        }
    }

    /// Sends the entries that have newly reached `position` along its moves.
    fn pass_on(&mut self, position: u32, board: &Board<'_>) -> Result<(), Stop> {
        let (program, node) = (board.program, board.position(position).0);
        let positions = &board.numbering.positions;
        let mut is_shut = false;
        for condition in conditions((&board.game, positions), board.linearity, position) {
            let Some(winner) = self.conditions.winner(condition) else {
                self.conditions.hold(position, board);
                return Ok(());
            };
            is_shut |= winner != board.linearity.chooser(node);
        }
        let (mut news, mut targets) =
            (std::mem::take(&mut self.bundles), std::mem::take(&mut self.targets));
        self.reaching.get_mut(position, board.budget).take_news(&mut news, board.budget);
        targets.clear();
        if let Some(returns) = self.calls.returns(position) {
            targets.extend(returns);
            let body = board.game.moves(position)[0];
            for (&operand, parameter) in program.operands(node).iter().zip(0..) {
                let Some(own) = program.bare_parameter(operand) else { continue };
                let handed_on = news.iter().filter(|bundle| bundle.parameter() == own);
                self.send(handed_on.map(|bundle| bundle.looking_for(parameter)), body, board);
            }
        } else if !is_shut {
            targets.extend(board.game.moves(position));
        }
        for &target in &targets {
            board.budget.step(1)?;
            self.send(news.iter().copied(), target, board);
        }
        (self.bundles, self.targets) = (news, targets);
        Ok(())
    }

    /// Brings a new argument up to date, or all those of an entry that has grown. False if there is
    /// neither.
    fn deliver_next(&mut self, board: &mut Board<'_>) -> Result<bool, Stop> {
        if self.next_argument < self.calls.arguments.len() {
            self.next_argument += 1;
            return self.deliver(ArgumentId::new(self.next_argument - 1), board).map(|()| true);
        }
        let Some(entry) = self.grown.pop_front() else { return Ok(false) };
        self.calls.entries[entry].is_queued = false;
        let mut next = self.calls.entries[entry].last_argument;
        while let Some(argument) = next {
            self.deliver(argument, board)?;
            next = self.calls.arguments[argument].previous;
        }
        Ok(true)
    }

    /// Makes the returns into `argument` for the exits that are new to it.
    fn deliver(&mut self, argument: ArgumentId, board: &mut Board<'_>) -> Result<(), Stop> {
        let (Argument { call, node, entry, .. }, budget) =
            (self.calls.arguments[argument], board.budget);
        let (chooser, mut targets) = (board.game.owner(call), std::mem::take(&mut self.targets));
        targets.clear();
        for index in self.calls.take_exits(argument) {
            let exit = self.calls.entries[entry].exits[index];
            for &target in board.moves_into((node, exit), chooser)? {
                self.calls.add_return(call, target, budget);
                targets.push(target);
                if let Some(history) = &mut self.history {
                    let time = history.len() as u32;
                    history.push_charged((call, Return { target, entry, exit, time }), budget);
                }
            }
        }
        if let Some(reach) = self.reaching.get(call).filter(|_| !targets.is_empty()) {
            let mut known = std::mem::take(&mut self.bundles);
            known.clear();
            known.extend(reach.known());
            for &target in &targets {
                budget.step(1)?;
                self.send(known.iter().copied(), target, board);
            }
            self.bundles = known;
        }
        self.targets = targets;
        budget.step(2)
    }
}
