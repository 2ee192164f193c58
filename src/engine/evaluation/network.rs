//! The calls with the links between them, and how a change travels along those.
//!
//! Invariant: at each asked state that has not moved, evaluating a call again would give what it gave
//! last time, unless the call is dirty there or the change still waits in `gains` or `deferred`. All
//! that a live call reads through a fresh link is live. So when nothing is left to do, the live calls
//! satisfy their equations.

use std::collections::VecDeque;

use super::agenda::{Agenda, Order};
use super::calls::{CallId, Calls, Work};
use super::deferred::DeferredLinks;
use super::given::Given;
use super::impact::{Affected, Ascent, Impact};
use super::journal::Journal;
use super::links::{LinkId, Links, Reading, Status, Target};
use super::liveness::Liveness;
use super::values::{PositionsId, TupleId};
use crate::control::Stop;
use crate::engine::state_set::StateSet;
use crate::lower::{Level, NodeId, is_greatest};

/// Why the readers of a call are told about it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Change {
    /// Its result grew at level 0. What was worked out from the former one is still a lower bound.
    Growth,
    /// Its result changed at a commit, perhaps downwards.
    Commit,
    /// It has been split, and so has no result of its own any more.
    Split,
}

pub(super) struct Network<'a, S> {
    given: Given<'a, S>,
    pub(super) calls: Calls<S>,
    pub(super) links: Links<S>,
    pub(super) agenda: Agenda,
    /// Present if evidence is wanted.
    pub(super) journal: Option<Journal<S>>,
    liveness: Liveness,
    deferred: DeferredLinks,
    /// The states that calls of level 0 have gained, and whose readers have yet to be told.
    gains: VecDeque<(CallId, S)>,
    /// A scratch buffer, kept to save allocations.
    readings: Vec<Reading>,
}

impl<'a, S: StateSet> Network<'a, S> {
    pub(super) fn new(given: Given<'a, S>, order: Order, keeps_journal: bool) -> Self {
        // Nested fixpoints get no horizon, since a commit must wait for all calls, however deep.
        let has_horizon = order == Order::ShallowFirst && !given.is_nested;
        let horizon = if has_horizon { given.tuning.first_horizon } else { u32::MAX };
        Self {
            given,
            calls: Calls::new(given.program.equations.len(), given.no_states()),
            links: Links::new(&given),
            agenda: Agenda::new(horizon),
            journal: keeps_journal.then(|| Journal::new(given.is_nested)),
            liveness: Liveness::default(),
            deferred: DeferredLinks::default(),
            gains: VecDeque::new(),
            readings: Vec::new(),
        }
    }

    /// Gives a call from [`Calls`] its place in the links and on the agenda, if it has none yet.
    #[inline]
    pub(super) fn admit(&mut self, call: CallId) -> CallId {
        if call.0 as usize == self.agenda.call_count() {
            self.links.add_call(&self.given);
            self.agenda.add_call(self.calls.equation(call).is_none(), self.given.budget);
        }
        call
    }

    #[inline]
    pub(super) fn level(&self, call: CallId) -> Level {
        self.calls.equation(call).map_or(0, |equation| self.given.levels[equation])
    }

    /// A set that agrees on `scope` with the result of a call that has been asked there.
    #[inline]
    pub(super) fn result(&self, call: CallId, scope: &S) -> S {
        debug_assert!(
            scope.is_subset(&self.calls[call].asked),
            "a call is asked before it is read"
        );
        let moved = self.calls[call].moved.within(scope);
        if self.given.is_nested && is_greatest(self.level(call)) {
            moved.complement()
        } else {
            moved
        }
    }

    /// Asks a call at `states`, and makes it dirty at those that are new. A closure ignores this.
    #[inline]
    pub(super) fn ask(&mut self, id: CallId, states: &S) {
        let (call, budget) = (&mut self.calls[id], self.given.budget);
        let (Work::Body(equation), false) = (call.work, states.is_subset(&call.asked)) else {
            return;
        };
        // A call that held wherever it was asked may not have kept its callees live. Now it needs them.
        if !call.moved.is_empty() && call.asked.is_subset(&call.moved) {
            self.agenda.forget_liveness(id);
        }
        let wanted =
            self.given.widened(&call.asked, states, self.given.demand.of_equation(equation));
        call.dirty.grow(&wanted.without(&call.asked), budget);
        call.asked.grow(wanted, budget);
        self.agenda.mark_dirty(id);
    }

    /// Puts the call of the property on the agenda.
    pub(super) fn begin_with(&mut self, property: CallId, goal: &S) {
        self.ask(property, goal);
        if self.prepare_read(property, 0) {
            self.agenda.end(property);
            self.agenda.make_dirty(property);
        }
    }

    /// Makes a call live before it is read. True if the reader must evaluate it first.
    #[inline]
    pub(super) fn prepare_read(&mut self, call: CallId, depth: u32) -> bool {
        let is_due = self.agenda.begin_if_due(call, depth);
        if self.agenda.make_live(call) {
            self.liveness.revive(call, (&self.calls, &self.links), &mut self.agenda, &self.given);
        }
        is_due
    }

    /// The next call to evaluate, which is then active. `None` if all live calls are up to date.
    pub(super) fn next_call(&mut self, property: CallId) -> Result<Option<CallId>, Stop> {
        self.announce_gains()?;
        if let Some(call) = self.agenda.resume() {
            return Ok(Some(call));
        }
        if self.liveness.is_collection_due(&self.given) {
            self.liveness.collect(
                property,
                (&self.calls, &self.links),
                &mut self.agenda,
                &self.given,
            );
        }
        loop {
            if let Some(call) = self.agenda.next(self.given.budget)? {
                return Ok(Some(call));
            } else if let Some(link) = self.deferred.take() {
                self.invalidate(link);
            } else if !self.agenda.deepen(self.given.budget) {
                return Ok(None);
            }
            self.given.budget.step(4)?;
        }
    }

    /// Notes that the application of a link is evaluated at `scope`, as well as at its earlier states.
    #[inline]
    pub(super) fn widen_link(&mut self, link: LinkId, scope: &S) {
        if !scope.is_subset(&self.links[link].asked) {
            let new = scope.without(&self.links[link].asked);
            self.links.widen(link, scope, &new, &self.given);
            if let Some(journal) = &mut self.journal {
                journal.link_asked(link, new, self.given.budget);
            }
        }
    }

    /// Gives a link the target that was worked out for it. The link becomes fresh, or stale if an
    /// argument has changed in the meantime.
    #[inline]
    pub(super) fn connect(&mut self, link: LinkId, target: Target) {
        if self.links.set_target(link, target, &self.given) {
            self.liveness.note_lost_reader();
        }
        if let Some(journal) = &mut self.journal {
            journal.link_changed(link, Some(target), self.given.budget);
        }
        match self.links[link].status {
            Status::Resolving => self.links.set_status(link, Status::Fresh),
            _ => self.make_stale(link),
        }
    }

    /// Moves states of a call out of its first approximation, or with `undo` back into it.
    pub(super) fn set_moved(&mut self, id: CallId, states: &S, undo: bool) {
        let (call, budget) = (&mut self.calls[id], self.given.budget);
        debug_assert!(states.is_subset(&call.asked), "only an asked state moves");
        debug_assert!(states.and(&call.moved).is_empty() != undo, "each state changes");
        if undo {
            call.moved.shrink(states, budget)
        } else {
            call.moved.grow(states, budget)
        }
        if let Some(journal) = &mut self.journal {
            journal.call_changed(id, states.clone(), budget);
        }
    }

    /// Makes a call of level 0 hold at `states`. Its readers hear of it in [`Self::announce_gains`].
    #[inline]
    pub(super) fn gain(&mut self, call: CallId, mut states: S) {
        states.subtract(&self.calls[call].moved);
        if states.is_empty() {
            return;
        }
        self.set_moved(call, &states, false);
        match self.gains.back_mut() {
            Some((last, gained)) if *last == call => gained.unite(&states),
            _ => self.gains.push_back((call, states)),
        }
    }

    #[inline]
    pub(super) fn announce_gains(&mut self) -> Result<(), Stop> {
        while let Some((call, states)) = self.gains.pop_front() {
            self.announce(call, &states, Change::Growth);
            self.given.budget.step(6)?;
        }
        Ok(())
    }

    /// Splits a call on the arguments at the positions `question`. Its readers must find their targets
    /// again.
    pub(super) fn split(&mut self, call: CallId, question: PositionsId) {
        self.calls.split(call, question, self.given.budget);
        self.calls[call].dirty.take(self.given.budget);
        self.agenda.take_dirty(call);
        self.retire_links(call);
        self.announce(call, &self.calls[call].asked.clone(), Change::Split);
    }

    /// Makes all the links of a call stale, since it no longer reads what it has read so far.
    pub(super) fn retire_links(&mut self, call: CallId) {
        let mut next = self.links.of_reader(call).next();
        while let Some(link) = next {
            self.given.budget.count(1);
            if self.links[link].status != Status::Stale {
                self.liveness.note_lost_reader();
                self.make_stale(link);
            }
            next = self.links.previous(link);
        }
    }

    /// Tells the readers of a call that its result has changed at `states`, or for a closure, that its
    /// table has changed.
    pub(super) fn announce(&mut self, call: CallId, states: &S, change: Change) {
        let mut readings = std::mem::take(&mut self.readings);
        self.links.readers(call, states, &self.given, &mut readings);
        for reading @ (id, _) in readings.drain(..) {
            let link = &self.links[id];
            if link.status != Status::Fresh || link.target != Some(Target::Call(call)) {
                continue;
            }
            let Some(read) = self.states_read(call, reading, states) else { continue };
            if change == Change::Split || self.calls.equation(link.reader).is_none() {
                self.invalidate(id);
            } else {
                self.spread(link.reader, link.node(), read, change == Change::Growth);
            }
        }
        self.readings = readings;
    }

    /// Those of the changed `states` at which a link has read `call`, or `None` if the change does not
    /// concern the link. A change of a closure concerns all its readers.
    #[inline]
    pub(super) fn states_read(
        &self,
        call: CallId,
        (link, watched): Reading,
        states: &S,
    ) -> Option<S> {
        let read = match watched {
            Some(state) => states.new_like([state]),
            None => states.and(&self.links[link].asked),
        };
        self.given.budget.count(read.cost());
        (!read.is_empty() || self.calls.equation(call).is_none()).then_some(read)
    }

    /// Passes on a change to the value of `node` at `states`, in the body of `call`. `has_grown` says
    /// that the node has gained those states.
    fn spread(&mut self, call: CallId, node: NodeId, states: S, has_grown: bool) {
        let given = &self.given;
        let defers = has_grown && given.state_count >= given.tuning.fewest_deferring_states;
        match (Ascent { given, calls: &self.calls, links: &self.links, call }).from(node, states) {
            Impact::None => {}
            Impact::Body(Affected { states, is_decisive }) => {
                // With only `∨` and `<a>` above the node, the body gains these states too, and need not
                // be evaluated.
                if is_decisive && has_grown && self.level(call) == 0 && self.agenda.is_live(call) {
                    self.gain(call, states.and(&self.calls[call].asked));
                } else {
                    self.make_dirty(call, &states);
                }
            }
            Impact::Argument(link) if self.links[link].status == Status::Stale => {}
            Impact::Argument(link) if defers => {
                self.deferred.add(link);
            }
            Impact::Argument(link) => self.invalidate(link),
        }
    }

    /// Makes a link stale, and has its reader work out the application again at all the link's states.
    fn invalidate(&mut self, id: LinkId) {
        if self.links[id].status == Status::Stale {
            return;
        }
        self.make_stale(id);
        let link = &self.links[id];
        match self.calls[link.reader].work {
            Work::Body(_) => self.spread(link.reader, link.node(), link.asked.clone(), false),
            Work::Closure(closure) => {
                self.calls[closure].changed.push(TupleId(link.site.0));
                self.agenda.make_dirty(link.reader);
            }
        }
    }

    #[inline]
    pub(super) fn make_stale(&mut self, link: LinkId) {
        self.links.set_status(link, Status::Stale);
        if let Some(journal) = &mut self.journal {
            journal.link_changed(link, None, self.given.budget);
        }
    }

    /// Has a call evaluated again at those of `states` where it is asked and can still move.
    #[inline]
    pub(super) fn make_dirty(&mut self, id: CallId, states: &S) {
        let call = &mut self.calls[id];
        let mut open = states.and(&call.asked);
        open.subtract(&call.moved);
        self.given.budget.count(2 * open.cost());
        if !open.is_empty() && call.split.is_none() {
            call.dirty.grow(&open, self.given.budget);
            self.agenda.make_dirty(id);
        }
    }
}
