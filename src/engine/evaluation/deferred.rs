//! Work that is put off until nothing else is left, because it would be repeated for each small gain.
//!
//! On a large system a result often grows one state at a time. Each gain would give a new value to an
//! argument that depends on the result, and so start a new call. It would also make a hub that leads to
//! the state look at all its transitions again. Only growth waits here, so all results stay lower
//! bounds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::CallId;
use super::given::Given;
use super::links::LinkId;
use crate::engine::state_set::StateSet;

pub(super) struct DeferredWork<S> {
    /// Whether an application waits here when its argument grows. That is so only on a large system.
    defers_arguments: bool,
    hubs: Option<S>,
    /// The applications whose arguments have grown. `listed` has the same links, to keep out duplicates.
    links: Vec<LinkId>,
    listed: FxHashSet<LinkId>,
    /// For each call, the states to make dirty later, because a change reaches them through a hub.
    states: FxHashMap<CallId, S>,
}

impl<S: StateSet> DeferredWork<S> {
    pub(super) fn new(given: &Given<'_, S>) -> Self {
        let (graph, tuning) = (given.transitions.graph(), given.tuning);
        let is_hub = |&state: &_| graph.edges(state).len() >= tuning.fewest_hub_transitions;
        let defers_arguments = given.state_count >= tuning.fewest_deferring_states;
        let hubs =
            defers_arguments.then(|| given.no_states().new_like(graph.states().filter(is_hub)));
        let (links, listed, states) = Default::default();
        Self { defers_arguments, hubs: hubs.filter(|hubs| !hubs.is_empty()), links, listed, states }
    }

    #[inline]
    pub(super) fn defers_arguments(&self) -> bool {
        self.defers_arguments
    }

    #[inline]
    pub(super) fn hubs(&self) -> Option<&S> {
        self.hubs.as_ref()
    }

    pub(super) fn add_link(&mut self, link: LinkId) {
        if self.listed.insert(link) {
            self.links.push(link);
        }
    }

    /// Links are taken one at a time, since the new result of one may change the arguments of the others.
    pub(super) fn take_link(&mut self) -> Option<LinkId> {
        self.links.pop().inspect(|link| _ = self.listed.remove(link))
    }

    pub(super) fn add_states(&mut self, call: CallId, states: &S) {
        self.states.entry(call).or_insert_with(|| states.cleared()).unite(states);
    }

    pub(super) fn take_states(&mut self) -> Option<FxHashMap<CallId, S>> {
        (!self.states.is_empty()).then(|| std::mem::take(&mut self.states))
    }
}
