//! The transition system in flat arrays, for looking up successors.

use crate::collections::digraph::Digraph;
use crate::collections::ids::{Id, IdVec};
use crate::collections::sorted::with_key;
use crate::control::{Budget, Stop, footprint};
use crate::model::{ActionId, ActionSet, ActionSetId, Formula, Label, Lts, StateId, Transition};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) action: ActionId,
    pub(crate) target: StateId,
}

/// For each action, the states that have a transition with it.
pub(crate) struct Sources(Digraph<StateId>);

impl Sources {
    pub(crate) fn of(&self, action: ActionId) -> &[StateId] {
        if action.index() < self.0.len() { self.0.targets(action.0) } else { &[] }
    }
}

/// States and actions keep the model's ids.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    /// The edges of each state are sorted and without repeats.
    edges: Digraph<Edge>,
    action_sets: IdVec<ActionSetId, ActionSet>,
}

footprint!(Graph { edges, action_sets });

impl Graph {
    pub(crate) fn new(lts: &Lts, formula: &Formula, budget: &Budget<'_>) -> Result<Self, Stop> {
        let edge = |&Transition { source, action, target }| (source.0, Edge { action, target });
        let all = || lts.transitions().iter().map(edge);
        let mut edges = Digraph::from_edges(lts.states.len().max(1), all, budget)?;
        edges.normalize(budget)?;
        Ok(Self { edges, action_sets: formula.action_sets().clone() })
    }

    pub(crate) fn state_count(&self) -> usize {
        self.edges.len()
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.edges.edge_count()
    }

    /// The same system with each transition turned round.
    pub(crate) fn reversed(&self, budget: &Budget<'_>) -> Result<Self, Stop> {
        let from = |source: StateId| {
            self.edges(source)
                .iter()
                .map(move |edge| (edge.target.0, Edge { target: source, ..*edge }))
        };
        let mut edges =
            Digraph::from_edges(self.state_count(), || self.states().flat_map(from), budget)?;
        edges.normalize(budget)?;
        Ok(Self { edges, action_sets: self.action_sets.clone() })
    }

    /// One more than the highest id of an action that some transition has.
    pub(crate) fn action_bound(&self) -> usize {
        let last_edges = self.states().filter_map(|state| self.edges(state).last());
        last_edges.map(|edge| edge.action.index() + 1).max().unwrap_or(0)
    }

    pub(crate) fn sources(&self, budget: &Budget<'_>) -> Result<Sources, Stop> {
        let from = |source: StateId| {
            self.edges(source)
                .chunk_by(|a, b| a.action == b.action)
                .map(move |run| (run[0].action.0, source))
        };
        Digraph::from_edges(self.action_bound(), || self.states().flat_map(from), budget)
            .map(Sources)
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.state_count() as u32).map(StateId)
    }

    pub(crate) fn transitions(&self) -> impl Iterator<Item = Transition> + Clone {
        (0..self.state_count()).map(StateId::new).flat_map(|source| {
            self.edges(source).iter().map(move |&Edge { action, target }| Transition {
                source,
                action,
                target,
            })
        })
    }

    #[inline]
    pub(crate) fn edges(&self, state: StateId) -> &[Edge] {
        self.edges.targets(state.0)
    }

    /// See [`Digraph::prefetch`].
    #[inline]
    pub(crate) fn prefetch(&self, ahead: impl Fn(usize) -> Option<StateId>) {
        self.edges.prefetch(|steps| ahead(steps).map(|state| state.0));
    }

    /// The edges from `state` whose action `label` admits. If the label has several actions, a target
    /// can repeat.
    #[inline(always)]
    pub(crate) fn successors(&self, state: StateId, label: Label) -> impl Iterator<Item = Edge> {
        let edges = self.edges(state);
        let (candidates, set) = match label {
            Label::One(_) if edges.len() <= 4 => (edges, None),
            Label::One(action) => (with_key(edges, action, |edge| edge.action), None),
            Label::Set(set) => (edges, Some(&self.action_sets[set])),
        };
        let admits = move |edge: &Edge| {
            set.map_or(label == Label::One(edge.action), |set| set.contains(edge.action))
        };
        candidates.iter().copied().filter(admits)
    }

    pub(crate) fn action_sets(&self) -> &IdVec<ActionSetId, ActionSet> {
        &self.action_sets
    }

    pub(crate) fn action_set(&self, set: ActionSetId) -> &ActionSet {
        &self.action_sets[set]
    }
}
