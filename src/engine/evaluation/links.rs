//! Links: what each application in each call came to, and who reads each call.
//!
//! A link leads from its *reader*, the call that contains the application, to its *target*. While it is
//! fresh, the arguments need not be worked out again. The target of a fresh link has been asked at all
//! of the link's states, and lists the link among its readers for each of them.

use std::ops::Index;

use super::calls::CallId;
use super::given::Given;
use super::probes::ProbeId;
use super::values::TupleId;
use crate::collections::ids::{Id, IdVec, define_id};
use crate::collections::shards::{ShardedMap, ShardedSet};
use crate::control::Charged;
use crate::engine::state_set::StateSet;
use crate::lower::NodeId;
use crate::model::StateId;

define_id! {
    LinkId;
    ReaderId;
    /// Where in a call something is applied: a node of a body, or a tuple for a closure.
    Site;
}

impl From<NodeId> for Site {
    fn from(node: NodeId) -> Self {
        Self(node.0)
    }
}

impl From<TupleId> for Site {
    fn from(tuple: TupleId) -> Self {
        Self(tuple.0)
    }
}

const NO_LINK: LinkId = LinkId(u32::MAX);
const NO_READER: ReaderId = ReaderId(u32::MAX);

/// What an application came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Call(CallId),
    Probe(ProbeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// The target is unknown, or may be another by now.
    Stale,
    /// The arguments are being worked out.
    Resolving,
    Fresh,
}

pub(super) struct Link<S> {
    pub(super) reader: CallId,
    pub(super) site: Site,
    pub(super) target: Option<Target>,
    /// Every state at which the application was ever evaluated. Empty for a partial application.
    pub(super) asked: S,
    pub(super) status: Status,
    /// Whether it is in its target's list of readers, which covers all states. Otherwise it is among
    /// the `watchers` of each of its states.
    is_listed: bool,
    /// The reader's link that was made before this one.
    previous: LinkId,
}

/// A link in a list of readers.
#[derive(Clone, Copy)]
struct Reader {
    link: LinkId,
    next: ReaderId,
}

/// The links from and to one call.
#[derive(Clone, Copy)]
struct Ends {
    /// The newest link of which the call is the reader. `Link::previous` leads to the others.
    last_own: LinkId,
    /// The head of the list of links that read the call.
    first_reader: ReaderId,
    own_count: u8,
    reader_count: u8,
    has_watchers: bool,
}

/// A link that reads a call. It comes with a state if it was found among the watchers of that state.
pub(super) type Reading = (LinkId, Option<StateId>);

pub(super) struct Links<S> {
    all: IdVec<LinkId, Link<S>>,
    ends: IdVec<CallId, Ends>,
    /// An index of the links of those calls that have more than `most_scanned`.
    by_site: ShardedMap<(CallId, Site), LinkId>,
    readers: IdVec<ReaderId, Reader>,
    /// The lists of links that read a call at one given state. When a call with many readers changes,
    /// only the watchers of the changed states need to be visited.
    watchers: ShardedMap<(CallId, StateId), ReaderId>,
    /// The former targets in whose lists of readers a link still is. Under nested fixpoints it stays
    /// there, because a restart must find all that ever read a call.
    formerly_listed: ShardedSet<(LinkId, CallId)>,
    most_scanned: u8,
}

impl<S: StateSet> Links<S> {
    pub(super) fn new(given: &Given<'_, S>) -> Self {
        let (all, ends, by_site, readers, watchers, formerly_listed) = Default::default();
        let most_scanned = given.tuning.most_scanned_links;
        Self { all, ends, by_site, readers, watchers, formerly_listed, most_scanned }
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    #[inline]
    pub(super) fn add_call(&mut self, given: &Given<'_, S>) -> CallId {
        self.ends.push_charged(
            Ends {
                last_own: NO_LINK,
                first_reader: NO_READER,
                own_count: 0,
                reader_count: 0,
                has_watchers: false,
            },
            given.budget,
        )
    }

    #[inline]
    pub(super) fn of_reader(&self, reader: CallId) -> impl Iterator<Item = LinkId> {
        let last = Some(self.ends[reader].last_own).filter(|&link| link != NO_LINK);
        std::iter::successors(last, |&link| self.previous(link))
    }

    /// The link that the same reader made before this one.
    #[inline]
    pub(super) fn previous(&self, link: LinkId) -> Option<LinkId> {
        Some(self.all[link].previous).filter(|&link| link != NO_LINK)
    }

    #[inline]
    pub(super) fn find(&self, reader: CallId, site: Site) -> Option<LinkId> {
        if self.ends[reader].own_count > self.most_scanned {
            return self.by_site.get(&(reader, site)).copied();
        }
        self.of_reader(reader).find(|&link| self.all[link].site == site)
    }

    /// A new link is stale.
    #[inline]
    pub(super) fn find_or_add(
        &mut self,
        reader: CallId,
        site: Site,
        given: &Given<'_, S>,
    ) -> LinkId {
        self.find(reader, site).unwrap_or_else(|| self.add(reader, site, given))
    }

    fn add(&mut self, reader: CallId, site: Site, given: &Given<'_, S>) -> LinkId {
        let ends = &mut self.ends[reader];
        let id = self.all.push_charged(
            Link {
                reader,
                site,
                target: None,
                asked: given.no_states(),
                status: Status::Stale,
                is_listed: false,
                previous: ends.last_own,
            },
            given.budget,
        );
        let had_index = ends.own_count > self.most_scanned;
        (ends.last_own, ends.own_count) = (id, ends.own_count.saturating_add(1));
        let mut unindexed = if ends.own_count > self.most_scanned { id } else { NO_LINK };
        while unindexed != NO_LINK {
            self.by_site.add((reader, self.all[unindexed].site), unindexed, given.budget);
            unindexed = if had_index { NO_LINK } else { self.all[unindexed].previous };
        }
        id
    }

    #[inline]
    pub(super) fn set_status(&mut self, link: LinkId, status: Status) {
        self.all[link].status = status;
    }

    /// Adds `scope` to a link, and signs it up with its target for the states that are `new`.
    #[inline]
    pub(super) fn widen(&mut self, id: LinkId, scope: &S, new: &S, given: &Given<'_, S>) {
        let link = &mut self.all[id];
        link.asked.grow(scope, given.budget);
        if let (Some(Target::Call(callee)), false) = (link.target, link.is_listed) {
            self.sign_up(id, callee, new, given);
        }
    }

    /// Points a link to `target`, and signs it up as a reader. True if that replaces a different target.
    #[inline]
    pub(super) fn set_target(&mut self, id: LinkId, target: Target, given: &Given<'_, S>) -> bool {
        let link = &mut self.all[id];
        let former = link.target.replace(target);
        if former == Some(target) {
            return false;
        }
        if let (Some(Target::Call(former)), true) = (former, link.is_listed && given.is_nested) {
            self.formerly_listed.add((id, former), (), given.budget);
        }
        link.is_listed = false;
        if let Target::Call(callee) = target {
            link.is_listed = former.is_some() && self.formerly_listed.get(&(id, callee)).is_some();
            if !link.is_listed {
                let asked = link.asked.clone();
                self.sign_up(id, callee, &asked, given);
            }
        }
        former.is_some()
    }

    /// Lists a link as a reader of `callee`: as a watcher of each of `states` if they are few and the
    /// callee has many readers, and else for all states.
    #[inline]
    fn sign_up(&mut self, link: LinkId, callee: CallId, states: &S, given: &Given<'_, S>) {
        let ends = &mut self.ends[callee];
        let are_few = || states.count() * given.tuning.watching_share < given.state_count;
        if ends.reader_count >= self.most_scanned && !states.is_empty() && are_few() {
            ends.has_watchers = true;
            for state in states.states() {
                let first =
                    self.watchers.get_or_insert_with((callee, state), given.budget, || NO_READER);
                *first = self.readers.push_charged(Reader { link, next: *first }, given.budget);
            }
            return;
        }

        ends.first_reader =
            self.readers.push_charged(Reader { link, next: ends.first_reader }, given.budget);
        ends.reader_count = ends.reader_count.saturating_add(1);
        self.all[link].is_listed = true;
    }

    /// Lists the links that may have read `call` at one of `states`. Under nested fixpoints that
    /// includes all that have moved on to other targets.
    #[inline]
    pub(super) fn readers(
        &mut self,
        call: CallId,
        states: &S,
        given: &Given<'_, S>,
        found: &mut Vec<Reading>,
    ) {
        let (mut before, mut next) = (None, self.ends[call].first_reader);
        while next != NO_READER {
            let reader = self.readers[next];
            if given.is_nested || self.all[reader.link].target == Some(Target::Call(call)) {
                found.push((reader.link, None));
                before = Some(next);
            } else if let Some(before) = before {
                self.readers[before].next = reader.next;
            } else {
                self.ends[call].first_reader = reader.next;
            }
            next = reader.next;
        }
        if self.ends[call].has_watchers {
            for state in states.states() {
                given.budget.count(4);
                let mut next = self.watchers.get(&(call, state)).copied().unwrap_or(NO_READER);
                while next != NO_READER {
                    found.push((self.readers[next].link, Some(state)));
                    next = self.readers[next].next;
                }
            }
        }
        given.budget.count(2 * found.len());
    }
}

impl<S> Link<S> {
    /// The node of a link whose reader is no closure.
    #[inline]
    pub(super) fn node(&self) -> NodeId {
        NodeId::new(self.site.index())
    }
}

impl<S> Index<LinkId> for Links<S> {
    type Output = Link<S>;

    #[inline]
    fn index(&self, id: LinkId) -> &Link<S> {
        &self.all[id]
    }
}
