//! Nested fixpoints: when the calls above level 0 change, and what that undoes.
//!
//! Invariant: a state of a call stays moved only while no commit has taken away the results that moved
//! it. To keep that so, a commit restarts the calls of inner levels and the other polarity, at every
//! state that may ever have read what it changed.

use rustc_hash::FxHashMap;

use super::calls::{CallId, Work};
use super::given::Given;
use super::impact::{Ascent, Impact};
use super::journal::Journal;
use super::links::LinkId;
use super::network::{Change, Network};
use crate::engine::pending::{self, PendingResults};
use crate::engine::state_set::StateSet;
use crate::lower::{Level, is_greatest};

pub(super) struct Levels<'a, S> {
    given: Given<'a, S>,
    /// The states that are to move at the next commit of their level.
    pub(super) pending: PendingResults<CallId, S>,
    /// Calls above level 0 that were split. They are never evaluated again, so nothing will confirm
    /// their results, and the inner calls that read them must be restarted.
    abandoned: Vec<(Level, CallId)>,
}

impl<'a, S: StateSet> Levels<'a, S> {
    pub(super) fn new(given: Given<'a, S>) -> Self {
        Self { given, pending: PendingResults::default(), abandoned: Vec::new() }
    }

    /// Takes in the `result` of evaluating `call` at `scope`: at once at level 0, and else as pending.
    #[inline]
    pub(super) fn update(
        &mut self,
        network: &mut Network<'_, S>,
        call: CallId,
        scope: &S,
        result: &S,
    ) {
        let level = network.level(call);
        let moving = if is_greatest(level) { scope.without(result) } else { scope.and(result) };
        if level > 0 {
            let mut waiting = self.pending.withdraw(level, call).unwrap_or_else(|| scope.cleared());
            waiting.subtract(scope);
            waiting.unite(&moving);
            if !waiting.is_empty() {
                self.pending.set(level, call, waiting);
            }
        } else {
            network.gain(call, moving);
        }
    }

    pub(super) fn abandon(&mut self, call: CallId, level: Level) {
        self.pending.withdraw(level, call);
        self.abandoned.push((level, call));
    }

    /// Moves the nested iteration on when nothing is left to evaluate. False if it has ended.
    pub(super) fn advance(&mut self, network: &mut Network<'_, S>) -> bool {
        if !self.abandoned.is_empty() {
            network
                .journal
                .iter_mut()
                .for_each(|journal| journal.begin_commit(0, self.given.budget));
            self.undo_abandoned(network);
        } else if let Some((level, waiting)) = self.pending.take_lowest() {
            network
                .journal
                .iter_mut()
                .for_each(|journal| journal.begin_commit(level, self.given.budget));
            let changed: Vec<(CallId, S)> = waiting.into_iter().collect();
            for (call, states) in &changed {
                network.set_moved(*call, states, false);
                network.announce(*call, states, Change::Commit);
            }
            self.restart_dependents(network, changed, level, |inner| {
                pending::restarts(level, inner)
            });
        } else {
            return false;
        }
        network.journal.iter_mut().for_each(Journal::end_commit);
        true
    }

    fn undo_abandoned(&mut self, network: &mut Network<'_, S>) {
        let mut abandoned = std::mem::take(&mut self.abandoned);
        abandoned.sort_unstable();
        for of_level in abandoned.chunk_by(|a, b| a.0 == b.0) {
            let asked = |&(_, call): &(Level, CallId)| (call, network.calls[call].asked.clone());
            self.restart_dependents(
                network,
                of_level.iter().map(asked).collect(),
                of_level[0].0,
                |_| true,
            );
        }
    }

    /// Finds the calls below `level` that may depend on `changed`, directly or through each other.
    /// Restarts those whose level satisfies `restarts`.
    fn restart_dependents(
        &self,
        network: &mut Network<'_, S>,
        mut changed: Vec<(CallId, S)>,
        level: Level,
        restarts: impl Fn(Level) -> bool,
    ) {
        let (mut reached, mut readings) = (FxHashMap::<CallId, S>::default(), Vec::new());
        let everywhere = self.given.no_states().complement();
        while let Some((call, states)) = changed.pop() {
            network.links.readers(call, &states, &self.given, &mut readings);
            for reading @ (link, _) in readings.drain(..) {
                let reader = network.links[link].reader;
                let is_inner = network.level(reader) < level;
                let Some(read) =
                    is_inner.then(|| network.states_read(call, reading, &states)).flatten()
                else {
                    continue;
                };
                let mut new = match network.calls[reader].work {
                    Work::Body(_) => self.dependent_states(network, link, read),
                    Work::Closure(_) => everywhere.clone(),
                };
                let known = reached.entry(reader).or_insert_with(|| new.cleared());
                new.subtract(known);
                self.given.budget.count(8 + 2 * new.cost());
                if !new.is_empty() {
                    known.unite(&new);
                    changed.push((reader, new));
                }
            }
        }
        for (call, states) in reached {
            if restarts(network.level(call)) && network.calls[call].split.is_none() {
                restart(network, call, &states);
            }
        }
    }

    /// The states of a link's reader whose result may have rested on the link's result at `states`.
    fn dependent_states(&self, network: &Network<'_, S>, mut link: LinkId, mut states: S) -> S {
        let (calls, links, call) = (&network.calls, &network.links, network.links[link].reader);
        let ascent = Ascent { given: &self.given, calls, links, call };
        loop {
            match ascent.from(links[link].node(), states) {
                Impact::None => return self.given.no_states(),
                Impact::Body(affected) => return affected.states.and(&calls[call].asked),
                Impact::Argument(outer) => (link, states) = (outer, links[outer].asked.clone()),
            }
        }
    }
}

/// Takes a call back to its first approximation at `states`, or a closure to its first table.
fn restart<S: StateSet>(network: &mut Network<'_, S>, call: CallId, states: &S) {
    match network.calls[call].work {
        Work::Body(_) => {
            let moved = states.and(&network.calls[call].moved);
            if !moved.is_empty() {
                network.set_moved(call, &moved, true);
                network.make_dirty(call, &moved);
                network.announce(call, &moved, Change::Commit);
            }
        }
        Work::Closure(id) => {
            let closure = &mut network.calls[id];
            if closure.table != closure.first_table {
                (closure.table, closure.checked) = (closure.first_table, 0);
                closure.changed.clear();
                network.retire_links(call);
                network.agenda.make_dirty(call);
                network.announce(call, states, Change::Commit);
            }
        }
    }
}
