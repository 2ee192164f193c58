//! The states and transitions that contexts, checks and evidence share.

use std::sync::Arc;

use super::label_values::{ActionId, LabelValues};
use crate::collections::digraph::Digraph;
use crate::collections::ids::{Id, IdVec, define_id};
use crate::collections::lazy::Lazy;
use crate::collections::names::NameTable;
use crate::collections::roll_back::RollBack;
use crate::control::error::Result;
use crate::control::{Budget, Charged, Stop, filled, footprint, limits};
use crate::data::values::LabelStyle;

define_id! {
    StateId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Transition {
    pub(crate) source: StateId,
    pub(crate) action: ActionId,
    pub(crate) target: StateId,
}

/// A transition as its source sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) action: ActionId,
    pub(crate) target: StateId,
}

/// A transition without its action.
#[derive(Clone, Copy, Default)]
pub(crate) struct Arrow {
    pub(crate) source: StateId,
    pub(crate) target: StateId,
}

/// The edges of each state, sorted and without repeats. There is at least one state.
pub(crate) type Edges = Digraph<Edge>;

/// It never changes while it is shared, and [`Lts::edit`](super::Lts::edit) drops its indexes.
#[derive(Default)]
pub(crate) struct System {
    pub(crate) states: NameTable<StateId>,
    pub(crate) actions: NameTable<ActionId>,
    /// In the order given, repeats included.
    transitions: Vec<Transition>,
    indexes: Indexes,
}

footprint!(System { states, actions, transitions });

#[derive(Default)]
struct Indexes {
    forward: Lazy<Edges>,
    backward: Lazy<Edges>,
    sources: Lazy<Digraph<StateId>>,
    arrows: Lazy<Digraph<Arrow>>,
    forks: Lazy<Vec<Option<StateId>>>,
    used_labels: Lazy<IdVec<ActionId, bool>>,
    label_values: Lazy<LabelValues>,
}

impl Clone for System {
    fn clone(&self) -> Self {
        Self {
            states: self.states.clone(),
            actions: self.actions.clone(),
            transitions: self.transitions.clone(),
            indexes: Indexes::default(),
        }
    }
}

impl System {
    #[inline]
    pub(crate) fn add_transition(&mut self, transition: Transition) -> Result<()> {
        limits::room_for("transitions", self.transitions.len())?;
        self.transitions.push(transition);
        Ok(())
    }

    pub(crate) fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    pub(super) fn drop_indexes(&mut self) {
        self.indexes = Indexes::default();
    }

    pub(super) fn keep_transitions(&mut self, count: usize) {
        self.transitions.roll_back(count);
    }

    pub(crate) fn forward(&self, budget: &Budget<'_>) -> Result<Arc<Edges>, Stop> {
        let edge =
            |one: &Transition| (one.source.0, Edge { action: one.action, target: one.target });
        self.indexes.forward.get(budget, || self.edges(edge, budget))
    }

    /// The edges with each transition turned round.
    pub(crate) fn backward(&self, budget: &Budget<'_>) -> Result<Arc<Edges>, Stop> {
        let edge =
            |one: &Transition| (one.target.0, Edge { action: one.action, target: one.source });
        self.indexes.backward.get(budget, || self.edges(edge, budget))
    }

    /// For each action, the states that have a transition with it, in order. `forward` is this system's.
    pub(crate) fn sources(
        &self,
        forward: &Edges,
        budget: &Budget<'_>,
    ) -> Result<Arc<Digraph<StateId>>, Stop> {
        let from = |source: StateId| {
            let runs = forward.targets(source.0).chunk_by(|a, b| a.action == b.action);
            runs.map(move |run| (run[0].action.0, source))
        };
        let all = || (0..forward.len()).map(StateId::new).flat_map(from);
        self.indexes.sources.get(budget, || Digraph::from_edges(self.actions.len(), all, budget))
    }

    /// For each action, its transitions in order. `forward` is this system's.
    pub(crate) fn arrows(
        &self,
        forward: &Edges,
        budget: &Budget<'_>,
    ) -> Result<Arc<Digraph<Arrow>>, Stop> {
        let from = |source: StateId| {
            let arrow = move |edge: &Edge| (edge.action.0, Arrow { source, target: edge.target });
            forward.targets(source.0).iter().map(arrow)
        };
        let all = || (0..forward.len()).map(StateId::new).flat_map(from);
        self.indexes.arrows.get(budget, || Digraph::from_edges(self.actions.len(), all, budget))
    }

    /// For each action, the first state that has two transitions with it. `forward` is this system's.
    pub(crate) fn forks(
        &self,
        forward: &Edges,
        budget: &Budget<'_>,
    ) -> Result<Arc<Vec<Option<StateId>>>, Stop> {
        self.indexes.forks.get(budget, || {
            let mut forks = filled(None, self.actions.len(), budget)?;
            for state in (0..forward.len()).map(StateId::new) {
                let edges = forward.targets(state.0);
                budget.step(1 + edges.len() / 4)?;
                for pair in edges.windows(2).filter(|two| two[0].action == two[1].action) {
                    forks[pair[0].action.index()].get_or_insert(state);
                }
            }
            Ok(forks)
        })
    }

    /// Whether some transition has each of the system's own labels.
    pub(crate) fn used_labels(
        &self,
        budget: &Budget<'_>,
    ) -> Result<Arc<IdVec<ActionId, bool>>, Stop> {
        self.indexes.used_labels.get(budget, || {
            let (mut is_used, mut unseen) =
                (IdVec::filled(false, self.actions.len()), self.actions.len());
            for transitions in self.transitions.chunks(1 << 10) {
                if unseen == 0 {
                    break;
                }
                budget.step(transitions.len())?;
                for transition in transitions {
                    unseen -=
                        usize::from(!std::mem::replace(&mut is_used[transition.action], true));
                }
            }
            is_used.charged(budget)
        })
    }

    pub(crate) fn label_values(&self, budget: &Budget<'_>) -> Result<Arc<LabelValues>> {
        self.indexes.label_values.get(budget, || self.read_labels(LabelStyle::All, budget))
    }

    pub(crate) fn read_labels(
        &self,
        style: LabelStyle,
        budget: &Budget<'_>,
    ) -> Result<LabelValues> {
        LabelValues::new(&self.actions, &*self.used_labels(budget)?, style, budget)
    }

    fn edges(
        &self,
        edge: impl Fn(&Transition) -> (u32, Edge) + Copy,
        budget: &Budget<'_>,
    ) -> Result<Edges, Stop> {
        let all = || self.transitions.iter().map(edge);
        let mut edges = Digraph::from_edges(self.states.len().max(1), all, budget)?;
        edges.normalize(budget)?;
        Ok(edges)
    }
}
