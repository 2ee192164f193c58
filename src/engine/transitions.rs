//! Moves sets of states forwards and backwards along the transitions of a label.
//!
//! Each operation goes through whichever are fewer: the states of the set, or the transitions of the label.

use std::sync::Arc;

use super::state_set::StateSet;
use crate::collections::digraph::Digraph;
use crate::collections::ids::Id;
use crate::control::{Budget, Stop};
use crate::lower::Graph;
use crate::model::{Arrow, Label};

pub(super) struct Transitions<'a> {
    graph: &'a Graph,
    reversed: Graph,
    by_action: Arc<Digraph<Arrow>>,
    transitions_per_lookup: usize,
}

impl<'a> Transitions<'a> {
    pub(super) fn new(graph: &'a Graph, budget: &Budget<'_>) -> Result<Self, Stop> {
        Ok(Self {
            graph,
            reversed: graph.reversed(budget)?,
            by_action: graph.arrows(budget)?,
            transitions_per_lookup: budget.tuning().sets.transitions_per_lookup,
        })
    }

    pub(super) fn graph(&self) -> &'a Graph {
        self.graph
    }

    /// An upper bound on the number of transitions with this label.
    pub(super) fn count(&self, label: Label) -> usize {
        self.arrows(label).map_or(self.graph.edge_count(), <[_]>::len)
    }

    /// The transitions of a label that is a single action. `None` for any other label.
    #[inline]
    fn arrows(&self, label: Label) -> Option<&[Arrow]> {
        let Label::One(action) = label else { return None };
        Some(if action.index() < self.by_action.len() {
            self.by_action.targets(action.0)
        } else {
            &[]
        })
    }

    /// The transitions of a label, if scanning them is quicker than looking up each of `states`.
    #[inline]
    fn few_arrows<S: StateSet>(
        &self,
        label: Label,
        states: &S,
        budget: &Budget<'_>,
    ) -> Option<&[Arrow]> {
        let per_lookup = self.transitions_per_lookup;
        let are_few = |arrows: &&[Arrow]| {
            arrows.len() <= per_lookup || arrows.len() <= per_lookup * states.count()
        };
        self.arrows(label).filter(are_few).inspect(|arrows| budget.count(arrows.len() / 2))
    }

    /// The states that a transition leads to from one of `sources`.
    #[inline]
    pub(super) fn successors<S: StateSet>(
        &self,
        label: Label,
        sources: &S,
        budget: &Budget<'_>,
    ) -> S {
        if let Some(arrows) = self.few_arrows(label, sources, budget) {
            return sources.new_like(
                arrows
                    .iter()
                    .filter(|arrow| sources.contains(arrow.source))
                    .map(|arrow| arrow.target),
            );
        }
        let mut targets = sources.cleared();
        for source in sources.states() {
            budget.count(4);
            for edge in self.graph.successors(source, label) {
                budget.count(1);
                targets.insert(edge.target);
            }
        }
        targets
    }

    /// The states of `scope` with a transition into `targets`.
    #[inline]
    pub(super) fn sources_among<S: StateSet>(
        &self,
        label: Label,
        scope: &S,
        targets: &S,
        budget: &Budget<'_>,
    ) -> S {
        if let Some(arrows) = self.few_arrows(label, scope, budget) {
            let is_kept =
                |arrow: &&Arrow| targets.contains(arrow.target) && scope.contains(arrow.source);
            return scope.new_like(arrows.iter().filter(is_kept).map(|arrow| arrow.source));
        }
        scope.new_like(scope.states().filter(|&source| {
            budget.count(4);
            let mut edges = self.graph.successors(source, label).inspect(|_| budget.count(1));
            edges.any(|edge| targets.contains(edge.target))
        }))
    }

    /// The states with a transition into `targets`, unless that takes more than `most` look-ups.
    #[inline]
    pub(super) fn predecessors<S: StateSet>(
        &self,
        label: Label,
        targets: &S,
        most: impl FnOnce() -> usize,
        budget: &Budget<'_>,
    ) -> Option<S> {
        if let Some(arrows) =
            self.arrows(label).filter(|arrows| arrows.len() <= self.transitions_per_lookup)
        {
            let entering = arrows.iter().filter(|arrow| targets.contains(arrow.target));
            return Some(targets.new_like(entering.map(|arrow| arrow.source)));
        }
        let (mut left, mut sources) = (most().checked_sub(targets.count())?, targets.cleared());
        for target in
            targets.states().take_while(|target| target.index() < self.graph.state_count())
        {
            budget.count(4);
            for edge in self.reversed.successors(target, label) {
                left = left.checked_sub(1)?;
                sources.insert(edge.target);
            }
        }
        Some(sources)
    }
}
