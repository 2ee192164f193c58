//! The modalities as operations on state sets.
//!
//! On a large transition system each modality remembers its last operand and result, and looks only
//! at the predecessors of the states in which the new operand differs.

use rustc_hash::FxHashMap;

use crate::control::{Budget, Stop};
use crate::digraph::Digraph;
use crate::engine::state_set::StateSet;
use crate::ids::{Id, IdVec};
use crate::lower::{Edge, Graph, NodeId};
use crate::model::{ActionId, ActionSet, ActionSetId, Label, StateId};
use crate::sorted::with_key;

/// With fewer transitions than this, looking at all of them is cheaper than remembering.
const FEWEST_TO_REMEMBER: usize = 256;

/// A changed state costs about as much as this many transitions of a full pass.
const COST_OF_A_CHANGE: usize = 16;

/// More steps than sorting takes for each state and transition.
const PREPARATION_PER_ITEM: u64 = 8;

/// The transitions of one label as `(target, source)`, sorted.
type Relation = Vec<(StateId, StateId)>;

pub(super) struct Modalities<'a, S> {
    graph: &'a Graph,
    by_action: IdVec<ActionId, Relation>,
    /// Has no vertex until it is prepared.
    reversed: Digraph<Edge>,
    by_set: FxHashMap<ActionSetId, Relation>,
    /// For each modality, the last targets and the sources that lead into them.
    remembered: FxHashMap<NodeId, (S, S)>,
    budget: &'a Budget<'a>,
}

impl<'a, S: StateSet> Modalities<'a, S> {
    pub(super) fn new(graph: &'a Graph, budget: &'a Budget<'a>) -> Self {
        let (by_set, remembered) = (FxHashMap::default(), FxHashMap::default());
        Self {
            graph,
            by_action: IdVec::default(),
            reversed: Digraph::default(),
            by_set,
            remembered,
            budget,
        }
    }

    /// Sorts the transitions by action. If that is stopped, it starts afresh.
    pub(super) fn prepare(&mut self) -> Result<(), Stop> {
        if self.reversed.len() > 0 {
            return Ok(());
        }
        let (graph, budget) = (self.graph, self.budget);
        budget
            .extend_turn(PREPARATION_PER_ITEM * (graph.state_count() + graph.edge_count()) as u64);
        (self.by_action, self.reversed) = budget.scratch(|| {
            let mut by_action: IdVec<ActionId, Relation> = IdVec::default();
            let reversed = graph.reversed(budget)?;
            for target in graph.states() {
                let edges = reversed.targets(target.0);
                budget.reserve(size_of_val(edges) + 16)?;
                for &Edge { action, target: source } in edges {
                    while by_action.len() <= action.index() {
                        by_action.push(Relation::new());
                    }
                    by_action[action].push((target, source));
                }
            }
            Ok((by_action, reversed))
        })?;
        budget.charge(2 * graph.bytes() + self.by_action.bytes());
        Ok(())
    }

    /// The states with a transition into `targets`, for the modality at `node`.
    pub(super) fn sources(&mut self, node: NodeId, label: Label, targets: S) -> Result<S, Stop> {
        let (graph, budget) = (self.graph, self.budget);
        let relation = match label {
            Label::One(action) if action.index() < self.by_action.len() => &self.by_action[action],
            Label::One(_) => return Ok(targets.cleared()),
            Label::Set(set) => self
                .by_set
                .entry(set)
                .or_insert_with(|| relation(&self.reversed, graph.action_set(set), budget)),
        };
        if relation.len() < FEWEST_TO_REMEMBER {
            return full_pass(relation, &targets, budget);
        }
        let (old_targets, sources) = self.remembered.entry(node).or_insert_with(|| {
            budget.charge(2 * targets.bytes());
            (targets.cleared(), targets.cleared())
        });
        let mut changed = targets.clone();
        changed.combine(old_targets, |new, old| new ^ old);
        if changed.count() * COST_OF_A_CHANGE > relation.len() {
            *sources = full_pass(relation, &targets, budget)?;
        } else {
            let mut doubtful = targets.cleared();
            for state in changed.states() {
                let into = with_key(relation, state, |&(target, _)| target);
                let affected = if targets.contains(state) { &mut *sources } else { &mut doubtful };
                for &(_, source) in into {
                    budget.count(4);
                    affected.insert(source);
                }
            }
            for source in doubtful.states() {
                budget.count(graph.edges(source).len());
                if !graph.successors(source, label).any(|edge| targets.contains(edge.target)) {
                    sources.remove(source);
                }
            }
        }
        *old_targets = targets;
        Ok(sources.clone())
    }
}

fn relation(reversed: &Digraph<Edge>, actions: &ActionSet, budget: &Budget<'_>) -> Relation {
    let into = |target: u32| {
        let edges = reversed.targets(target).iter().filter(|edge| actions.contains(edge.action));
        edges.map(move |edge| (StateId(target), edge.target))
    };
    let relation: Relation = (0..reversed.len() as u32).flat_map(into).collect();
    budget.charge(size_of_val(relation.as_slice()));
    budget.count(reversed.len() + reversed.edge_count());
    relation
}

#[inline]
fn full_pass<S: StateSet>(
    relation: &Relation,
    targets: &S,
    budget: &Budget<'_>,
) -> Result<S, Stop> {
    budget.step(relation.len() / 2)?;
    let mut sources = targets.cleared();
    if !targets.is_empty() {
        for &(target, source) in relation {
            if targets.contains(target) {
                sources.insert(source);
            }
        }
    }
    Ok(sources)
}
