//! The modalities as operations on state sets.
//!
//! On a large transition system each modality remembers its last operand and result, and looks only
//! at the predecessors of the states in which the new operand differs.

use rustc_hash::FxHashMap;

use crate::control::{Budget, Stop};
use crate::engine::state_set::StateSet;
use crate::ids::{Id, IdVec};
use crate::lower::{Graph, NodeId};
use crate::model::{ActionId, Label, StateId};
use crate::sorted::with_key;

/// With fewer transitions than this, looking at all of them is cheaper than remembering.
const FEWEST_TO_REMEMBER: usize = 256;

/// A changed state costs about as much as this many transitions of a full pass.
const COST_OF_A_CHANGE: usize = 16;

/// The transitions of one label as `(target, source)`, sorted.
type Relation = Vec<(StateId, StateId)>;

pub(super) struct Modalities<'a, S> {
    graph: &'a Graph,
    by_action: IdVec<ActionId, Relation>,
    /// How many states' transitions are in `by_action`.
    indexed: usize,
    by_set: FxHashMap<Label, Relation>,
    /// For each modality, the last targets and the sources that lead into them.
    remembered: FxHashMap<NodeId, (S, S)>,
    budget: &'a Budget<'a>,
}

impl<'a, S: StateSet> Modalities<'a, S> {
    pub(super) fn new(graph: &'a Graph, budget: &'a Budget<'a>) -> Self {
        let (by_set, remembered) = (FxHashMap::default(), FxHashMap::default());
        Self { graph, by_action: IdVec::default(), indexed: 0, by_set, remembered, budget }
    }

    /// Sorts the transitions by action. It goes on where it was stopped.
    pub(super) fn prepare(&mut self) -> Result<(), Stop> {
        for source in self.graph.states().skip(self.indexed) {
            for edge in self.graph.edges(source) {
                while self.by_action.len() <= edge.action.index() {
                    self.by_action.push(Relation::new());
                }
                self.by_action[edge.action].push((edge.target, source));
            }
            self.indexed += 1;
            if self.indexed == self.graph.state_count() {
                self.by_action.iter_mut().for_each(|relation| relation.sort_unstable());
            }
            self.budget.reserve(size_of_val(self.graph.edges(source)) + 16)?;
        }
        Ok(())
    }

    /// The states with a transition into `targets`, for the modality at `node`.
    pub(super) fn sources(&mut self, node: NodeId, label: Label, targets: S) -> Result<S, Stop> {
        let (graph, budget) = (self.graph, self.budget);
        let relation = match label {
            Label::One(action) if action.index() < self.by_action.len() => &self.by_action[action],
            Label::One(_) => return Ok(targets.cleared()),
            Label::Set(_) => {
                self.by_set.entry(label).or_insert_with(|| relation(graph, label, budget))
            }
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

fn relation(graph: &Graph, label: Label, budget: &Budget<'_>) -> Relation {
    let from = |source| graph.successors(source, label).map(move |edge| (edge.target, source));
    let mut relation: Relation = graph.states().flat_map(from).collect();
    budget.charge(size_of_val(relation.as_slice()));
    budget.count(graph.state_count());
    relation.sort_unstable();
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
