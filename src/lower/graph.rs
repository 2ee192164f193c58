//! The transition system in flat arrays, for looking up successors.

use crate::control::{Budget, StopReason};
use crate::ids::{Id, IdVec};
use crate::model::{ActionId, ActionSet, ActionSetId, Label, Model, StateId};
use crate::sorted::with_key;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) action: ActionId,
    pub(crate) target: StateId,
}

/// States and actions keep the model's ids.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    /// The edges of state `s` are `edges[starts[s]..starts[s + 1]]`, sorted and without repeats.
    starts: Vec<u32>,
    edges: Vec<Edge>,
    action_sets: IdVec<ActionSetId, ActionSet>,
}

impl Graph {
    pub(crate) fn new(model: &Model, budget: &Budget<'_>) -> Result<Self, StopReason> {
        let (states, transitions) = (model.lts.states.len(), model.lts.transitions());
        budget.reserve(states * size_of::<u32>() + transitions.len() * size_of::<Edge>())?;
        let mut starts = vec![0u32; states + 1];
        for transition in transitions {
            budget.step(1)?;
            starts[transition.source.index()] += 1;
        }
        for state in 1..=states {
            starts[state] += starts[state - 1];
        }
        let mut edges = vec![Edge::default(); transitions.len()];
        for transition in transitions {
            budget.step(1)?;
            let slot = &mut starts[transition.source.index()];
            *slot -= 1;
            edges[*slot as usize] = Edge { action: transition.action, target: transition.target };
        }
        let mut kept = 0;
        for state in 0..states {
            let (start, end) = (starts[state] as usize, starts[state + 1] as usize);
            budget.step(1 + end - start)?;
            edges[start..end].sort_unstable();
            starts[state] = kept as u32;
            for edge in start..end {
                if edge == start || edges[edge] != edges[kept - 1] {
                    edges[kept] = edges[edge];
                    kept += 1;
                }
            }
        }
        starts[states] = kept as u32;
        edges.truncate(kept);
        Ok(Self { starts, edges, action_sets: model.formula.action_sets().clone() })
    }

    pub(crate) fn state_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.state_count() as u32).map(StateId)
    }

    /// The part that `initial` reaches, and the former ids of its states, unless that is all of it.
    /// `initial` becomes state 0.
    pub(crate) fn reachable_part(
        &self,
        initial: StateId,
        budget: &Budget<'_>,
    ) -> Result<Option<(Self, Vec<StateId>)>, StopReason> {
        budget.reserve(self.state_count() * 16 + size_of_val(self.edges.as_slice()))?;
        let mut renamed: IdVec<StateId, Option<StateId>> = IdVec::filled(None, self.state_count());
        renamed[initial] = Some(StateId(0));
        let (mut former, mut starts, mut edges) = (vec![initial], vec![0], Vec::new());
        while let Some(&state) = former.get(starts.len() - 1) {
            budget.step(4 * (1 + self.edges(state).len()))?;
            let first = edges.len();
            edges.extend(self.edges(state).iter().map(|&Edge { action, target }| {
                let target = *renamed[target].get_or_insert_with(|| {
                    former.push(target);
                    StateId::new(former.len() - 1)
                });
                Edge { action, target }
            }));
            edges[first..].sort_unstable();
            starts.push(edges.len() as u32);
        }
        let is_part = former.len() < self.state_count();
        Ok(is_part.then(|| (Self { starts, edges, action_sets: self.action_sets.clone() }, former)))
    }

    #[inline]
    pub(crate) fn edges(&self, state: StateId) -> &[Edge] {
        &self.edges[self.starts[state.index()] as usize..self.starts[state.index() + 1] as usize]
    }

    /// The edges from `state` whose action `label` admits. Under a set, a target can repeat.
    #[inline]
    pub(crate) fn successors(&self, state: StateId, label: Label) -> impl Iterator<Item = Edge> {
        let edges = self.edges(state);
        let (candidates, set) = match label {
            Label::One(action) => (with_key(edges, action, |edge| edge.action), None),
            Label::Set(set) => (edges, Some(&self.action_sets[set])),
        };
        candidates
            .iter()
            .copied()
            .filter(move |edge| set.is_none_or(|set| set.contains(edge.action)))
    }

    pub(crate) fn action_set(&self, set: ActionSetId) -> &ActionSet {
        &self.action_sets[set]
    }
}
