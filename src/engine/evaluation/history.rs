//! The [`Journal`], sorted so that the state of the run at any moment can be looked up.

use std::collections::BTreeMap;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::calls::CallId;
use super::journal::{Event, Finding, Journal, Moment};
use super::links::{LinkId, Target};
use super::values::TupleId;
use crate::collections::digraph::Digraph;
use crate::collections::ids::Id;
use crate::collections::sorted::{sort_by, with_key};
use crate::control::{Budget, Charged, ChargedMap, Stop};
use crate::engine::state_set::StateSet;
use crate::lower::Level;
use crate::model::StateId;

/// For each owner, the indices of its events in one list of the journal, in order.
fn by_owner<Owner: Id, T>(
    events: &[Event<Owner, T>],
    owners: usize,
    budget: &Budget<'_>,
) -> Result<Digraph, Stop> {
    let edges = || events.iter().map(|event| event.owner.index() as u32).zip(0..);
    Digraph::from_edges(owners, edges, budget)
}

/// An index of events that each change some states of their owner, a call or a link.
struct Changes<Owner> {
    places: Digraph,
    /// For an owner with many small changes, each state with its moments, sorted.
    by_state: FxHashMap<Owner, Option<Vec<(StateId, Moment)>>>,
}

impl<Owner: Id + Eq + Hash> Changes<Owner> {
    fn new<S>(
        events: &[Event<Owner, S>],
        owners: usize,
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        Ok(Self { places: by_owner(events, owners, budget)?, by_state: FxHashMap::default() })
    }

    /// How often `state` had changed by `moment`, and when it last did.
    #[inline]
    fn of_state<S: StateSet>(
        &mut self,
        events: &[Event<Owner, S>],
        (owner, state, moment): (Owner, StateId, Moment),
        budget: &Budget<'_>,
    ) -> (usize, Moment) {
        let own =
            self.places.targets(owner.index() as u32).iter().map(|&place| &events[place as usize]);
        if own.len() > budget.tuning().evidence.most_scanned_changes
            && !self.by_state.contains_key(&owner)
        {
            // If the budget stops the indexing, the list is scanned this once. The stop is not lost,
            // since the caller's next step fails too.
            if let Ok(index) = by_state(own.clone(), budget) {
                self.by_state.insert_charged(owner, index, budget);
            }
        }
        if let Some(Some(dated)) = self.by_state.get(&owner) {
            let dated = with_key(dated, state, |&(state, _)| state);
            let count = dated.partition_point(|&(_, at)| at <= moment);
            return (count, dated[..count].last().map_or(moment, |&(_, at)| at));
        }
        budget.count(own.len());
        let relevant = own
            .take_while(|event| event.moment <= moment)
            .filter(|event| event.what.contains(state));
        relevant.fold((0, moment), |(count, _), event| (count + 1, event.moment))
    }
}

/// Each state with the moments of its changes, sorted, unless scanning the changes is cheaper.
fn by_state<'a, Owner: 'a, S: StateSet>(
    changes: impl ExactSizeIterator<Item = &'a Event<Owner, S>> + Clone,
    budget: &Budget<'_>,
) -> Result<Option<Vec<(StateId, Moment)>>, Stop> {
    let size: usize = changes.clone().map(|event| event.what.count()).sum();
    if size > 16 * changes.len().saturating_pow(2) {
        return Ok(None);
    }
    let mut dated = Vec::with_capacity(size);
    for event in changes {
        dated.extend(event.what.states().map(|state| (state, event.moment)));
        budget.step(event.what.cost())?;
    }
    sort_by(&mut dated, &Ord::cmp, budget)?;
    dated.charged(budget).map(Some)
}

pub(super) struct History {
    targets: Digraph,
    asked: Option<Changes<LinkId>>,
    moves: Changes<CallId>,
    /// The indices of each closure's findings, sorted by tuple and then by moment.
    findings: Digraph,
    /// The moments before the commits of each level.
    commits: BTreeMap<Level, Vec<Moment>>,
}

impl History {
    pub(super) fn new<S>(
        journal: &Journal<S>,
        (calls, links): (usize, usize),
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        let mut findings = by_owner(&journal.findings, calls, budget)?;
        findings.sort_targets_by_key(
            |place| (journal.findings[place as usize].what.entry.0, place),
            budget,
        )?;
        let mut commits: BTreeMap<Level, Vec<Moment>> = BTreeMap::new();
        for commit in &journal.commits {
            budget.step(1)?;
            commits.entry(commit.level).or_default().push_charged(commit.before, budget);
        }
        Ok(Self {
            targets: by_owner(&journal.targets, links, budget)?,
            asked: journal
                .asked
                .as_deref()
                .map(|asked| Changes::new(asked, links, budget))
                .transpose()?,
            moves: Changes::new(&journal.moves, calls, budget)?,
            findings,
            commits,
        })
    }

    /// The target of a link at `moment`, and when the link got it. A stale link has none, unless
    /// `may_be_stale` is set and no commit lies between its becoming stale and `moment`. Only a commit
    /// can make an argument shrink.
    #[inline]
    pub(super) fn target<S>(
        &self,
        journal: &Journal<S>,
        (link, moment): (LinkId, Moment),
        may_be_stale: bool,
    ) -> Option<(Target, Moment)> {
        let (places, event) =
            (self.targets.targets(link.0), |place: &u32| &journal.targets[*place as usize]);
        let past = &places[..places.partition_point(|place| event(place).moment <= moment)];
        let last = past.iter().rposition(|place| event(place).what.is_some())?;
        if let Some(staleness) = past.get(last + 1).map(event) {
            let earlier =
                journal.commits.partition_point(|commit| commit.before.0 + 1 < staleness.moment.0);
            if !may_be_stale
                || journal.commits.get(earlier).is_some_and(|next| next.before < moment)
            {
                return None;
            }
        }
        let connection = event(&past[last]);
        connection.what.map(|target| (target, connection.moment))
    }

    /// Whether a link had been evaluated at `state` by `moment`. `None` if the journal does not say.
    #[inline]
    pub(super) fn was_asked<S: StateSet>(
        &mut self,
        journal: &Journal<S>,
        question: (LinkId, StateId, Moment),
        budget: &Budget<'_>,
    ) -> Option<bool> {
        Some(self.asked.as_mut()?.of_state(journal.asked.as_deref()?, question, budget).0 > 0)
    }

    /// When `state` last moved in a call, as of `moment`. `None` if it was in the first approximation then.
    #[inline]
    pub(super) fn moved_at<S: StateSet>(
        &mut self,
        journal: &Journal<S>,
        question: (CallId, StateId, Moment),
        budget: &Budget<'_>,
    ) -> Option<Moment> {
        let (count, last) = self.moves.of_state(&journal.moves, question, budget);
        (count % 2 == 1).then_some(last)
    }

    /// The first moment from `moment` on at which the iteration of `level` had come to an end.
    pub(super) fn settled<S>(&self, journal: &Journal<S>, level: Level, moment: Moment) -> Moment {
        let next = |befores: &Vec<Moment>| {
            befores.get(befores.partition_point(|&before| before < moment)).copied()
        };
        self.commits
            .range(level + 1..)
            .filter_map(|(_, befores)| next(befores))
            .min()
            .unwrap_or(journal.now)
    }

    /// The findings of a closure: all of them, or only those whose entry has the given `tuple`.
    pub(super) fn findings<'a, S>(
        &'a self,
        journal: &'a Journal<S>,
        closure: CallId,
        tuple: Option<TupleId>,
    ) -> impl Iterator<Item = &'a Event<CallId, Finding>> {
        let (all, event) =
            (self.findings.targets(closure.0), |place: &u32| &journal.findings[*place as usize]);
        tuple
            .map_or(all, |tuple| with_key(all, tuple, |place| event(place).what.entry.0))
            .iter()
            .map(event)
    }
}
