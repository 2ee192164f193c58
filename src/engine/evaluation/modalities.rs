//! The modalities as operations on state sets.
//!
//! Both modalities need the *sources* of a set of *targets*: the states with a transition into that
//! set. At a few states, those are found by looking at each state's transitions. At a bulk, they are
//! found by adapting the known sources of a similar set: the empty set, the full one, or the last
//! targets of the same node. That costs only as much as the two sets differ.

use rustc_hash::FxHashMap;

use super::given::Given;
use crate::control::ChargedMap;
use crate::engine::state_set::StateSet;
use crate::lower::NodeId;
use crate::model::Label;

/// A set of targets, and its sources. The sources are right only within the node's demand.
type Known<S> = (S, S);

pub(super) struct Modalities<'a, S> {
    given: Given<'a, S>,
    /// For each modality, the states that have any of its transitions.
    enabled: FxHashMap<NodeId, S>,
    /// For each modality, its last targets that were far from both empty and full, with their sources.
    last: FxHashMap<NodeId, Known<S>>,
}

impl<'a, S: StateSet> Modalities<'a, S> {
    pub(super) fn new(given: Given<'a, S>) -> Self {
        Self { given, enabled: FxHashMap::default(), last: FxHashMap::default() }
    }

    /// Whether `node` is better evaluated at all its demanded states than at `scope`.
    #[inline]
    pub(super) fn is_bulk(&self, node: NodeId, scope: &S) -> bool {
        self.given.state_count >= self.given.fewest_bulk_states
            && scope.count() >= self.given.fewest_bulk_states
            && self
                .given
                .demand
                .of_node(node)
                .is_some_and(|all| self.given.tuning.bulk_share * scope.count() >= all.count())
    }

    /// A set that agrees on the demand of `node` with the states that have a transition into `targets`.
    pub(super) fn bulk_sources(&mut self, node: NodeId, label: Label, targets: S) -> S {
        let Given { transitions, budget, .. } = self.given;
        let demand = self.given.demand.of_node(node).expect("the node is evaluated");
        let (nothing, is_heavy) =
            (targets.cleared(), 4 * targets.weight() > self.given.fewest_bulk_states);
        let from_scratch = demand.count().min(transitions.count(label) / 4);
        let last = self.last.get(&node).filter(|_| is_heavy).filter(|(last, _)| {
            budget.count(4 * targets.cost());
            let distance = targets.without(last).count() + last.without(&targets).count();
            distance < targets.weight() && 2 * distance < from_scratch
        });
        let sources = if let Some(last) = last {
            self.adapt(label, last.clone(), &targets)
        } else if 2 * targets.weight() > from_scratch {
            transitions.sources_among(label, demand, &targets, budget)
        } else if targets.weight() == targets.count() {
            self.adapt(label, (nothing.clone(), nothing), &targets)
        } else {
            let everything = nothing.complement();
            let enabled = self.enabled.entry_charged(node, budget, || {
                let enabled = transitions.sources_among(label, demand, &everything, budget);
                let enabled = enabled.canonical_on(demand);
                budget.charge(&enabled);
                enabled
            });
            let known = (everything, enabled.clone());
            self.adapt(label, known, &targets)
        };
        if is_heavy {
            let known = (targets, sources.clone());
            budget.charge(&known);
            budget.release(&self.last.insert_charged(node, known, budget));
        }
        sources
    }

    /// The sources of `targets`, worked out from those of `former` and the difference between the two.
    fn adapt(&self, label: Label, (former, mut sources): Known<S>, targets: &S) -> S {
        let Given { transitions, budget, .. } = self.given;
        let before = |states: S| {
            budget.count(2 * states.cost());
            let all = transitions.predecessors(label, &states, || usize::MAX, budget);
            all.expect("there is no bound")
        };
        let doubtful = before(former.without(targets));
        sources.subtract(&doubtful);
        sources.unite(&transitions.sources_among(label, &doubtful, targets, budget));
        sources.unite(&before(targets.without(&former)));
        sources
    }
}
