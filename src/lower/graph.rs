//! The system's edges together with a formula's sets of actions, for looking up successors.

use std::sync::Arc;

use crate::collections::digraph::Digraph;
use crate::collections::ids::{Id, IdVec};
use crate::collections::sorted::with_key;
use crate::control::{Budget, Footprint, Stop};
use crate::model::{
    ActionId, ActionSet, ActionSetId, Arrow, Edge, Edges, Label, Lts, StateId, System, Transition,
};

/// For each action, the states that have a transition with it.
pub(crate) struct Sources(Arc<Digraph<StateId>>);

impl Sources {
    pub(crate) fn of(&self, action: ActionId) -> &[StateId] {
        if action.index() < self.0.len() { self.0.targets(action.0) } else { &[] }
    }
}

/// States and actions keep the model's ids.
#[derive(Clone)]
pub(crate) struct Graph {
    system: Arc<System>,
    edges: Arc<Edges>,
    action_sets: Arc<IdVec<ActionSetId, ActionSet>>,
}

impl Footprint for Graph {
    fn footprint(&self) -> usize {
        (&*self.edges, &*self.action_sets).footprint()
    }
}

impl Graph {
    pub(crate) fn new(
        lts: &Lts,
        action_sets: Arc<IdVec<ActionSetId, ActionSet>>,
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        let system = Arc::clone(lts.system());
        Ok(Self { edges: system.forward(budget)?, system, action_sets })
    }

    pub(crate) fn state_count(&self) -> usize {
        self.edges.len()
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.edges.edge_count()
    }

    /// The same system with each transition turned round. Only its edges may be asked for.
    pub(crate) fn reversed(&self, budget: &Budget<'_>) -> Result<Self, Stop> {
        Ok(Self { edges: self.system.backward(budget)?, ..self.clone() })
    }

    /// For each of the system's own actions, its transitions.
    pub(crate) fn arrows(&self, budget: &Budget<'_>) -> Result<Arc<Digraph<Arrow>>, Stop> {
        self.system.arrows(&self.edges, budget)
    }

    /// For each of the system's own actions, the first state that has two transitions with it.
    pub(crate) fn forks(&self, budget: &Budget<'_>) -> Result<Arc<Vec<Option<StateId>>>, Stop> {
        self.system.forks(&self.edges, budget)
    }

    pub(crate) fn sources(&self, budget: &Budget<'_>) -> Result<Sources, Stop> {
        self.system.sources(&self.edges, budget).map(Sources)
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
}
