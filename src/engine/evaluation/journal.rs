//! What happened during a run, and when. It is kept only if evidence is wanted.
//!
//! Each event moves a clock on, so the state of the run at any moment can be looked up afterwards. The
//! events of one commit share a single tick.

use super::calls::CallId;
use super::links::{LinkId, Target};
use super::values::Entry;
use crate::collections::ids::define_id;
use crate::control::{Budget, Charged};
use crate::engine::state_set::StateSet;
use crate::lower::Level;

define_id! {
    /// A reading of the clock. It stands for the state of the run just after the events that carry it.
    Moment;
}

/// Something that happened to `owner`.
pub(super) struct Event<Owner, T> {
    pub(super) owner: Owner,
    pub(super) moment: Moment,
    pub(super) what: T,
}

/// A closure gave `entry`, because its application came to `target`.
#[derive(Clone, Copy)]
pub(super) struct Finding {
    pub(super) entry: Entry,
    pub(super) target: Target,
}

/// A commit. Level 0 has none, so that level marks the restarts after a split. All the changes of one
/// commit happen at the moment after `before`.
#[derive(Clone, Copy)]
pub(super) struct Commit {
    pub(super) level: Level,
    /// The moment before it, at which all live calls were up to date.
    pub(super) before: Moment,
}

pub(super) struct Journal<S> {
    pub(super) now: Moment,
    /// Each new target of a link, or `None` where the link became stale.
    pub(super) targets: Vec<Event<LinkId, Option<Target>>>,
    /// The states that were added to a link. Not recorded if there is only one level, since the link's
    /// final set of states is then enough.
    pub(super) asked: Option<Vec<Event<LinkId, S>>>,
    /// The states that moved in a call, or moved back.
    pub(super) moves: Vec<Event<CallId, S>>,
    pub(super) findings: Vec<Event<CallId, Finding>>,
    pub(super) commits: Vec<Commit>,
    is_in_commit: bool,
}

impl<S: StateSet> Journal<S> {
    pub(super) fn new(is_nested: bool) -> Self {
        let (now, targets, moves, findings, commits) = Default::default();
        let asked = is_nested.then(Vec::new);
        Self { now, targets, asked, moves, findings, commits, is_in_commit: false }
    }

    pub(super) fn link_changed(
        &mut self,
        link: LinkId,
        target: Option<Target>,
        budget: &Budget<'_>,
    ) {
        let event = self.event(link, target);
        self.targets.push_charged(event, budget);
    }

    pub(super) fn link_asked(&mut self, link: LinkId, states: S, budget: &Budget<'_>) {
        if let Some(mut asked) = self.asked.take() {
            budget.charge(&states);
            asked.push_charged(self.event(link, states), budget);
            self.asked = Some(asked);
        }
    }

    pub(super) fn call_changed(&mut self, call: CallId, states: S, budget: &Budget<'_>) {
        budget.charge(&states);
        let event = self.event(call, states);
        self.moves.push_charged(event, budget);
    }

    pub(super) fn found(&mut self, closure: CallId, finding: Finding, budget: &Budget<'_>) {
        let event = self.event(closure, finding);
        self.findings.push_charged(event, budget);
    }

    pub(super) fn begin_commit(&mut self, level: Level, budget: &Budget<'_>) {
        self.commits.push_charged(Commit { level, before: self.now }, budget);
        (self.now.0, self.is_in_commit) = (self.now.0 + 1, true);
    }

    pub(super) fn end_commit(&mut self) {
        self.is_in_commit = false;
    }

    /// The moment of the last commit up to `moment`, or else the beginning of the run.
    #[inline]
    pub(super) fn last_commit(&self, moment: Moment) -> Moment {
        let past = self.commits.partition_point(|commit| commit.before < moment);
        self.commits[..past].last().map_or(Moment(0), |commit| Moment(commit.before.0 + 1))
    }

    /// The memory limit bounds the number of events, so the clock cannot overflow.
    fn event<Owner, T>(&mut self, owner: Owner, what: T) -> Event<Owner, T> {
        self.now.0 += u32::from(!self.is_in_commit);
        Event { owner, moment: self.now, what }
    }
}
