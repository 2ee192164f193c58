//! The verifier's own copy of the transition system.
//!
//! The engines look transitions up in `lower::Graph`. A mistake there must not also fool the verifier.

use super::Checked;
use crate::collections::ids::{Id, IdVec};
use crate::control::{Budget, filled};
use crate::model::{ActionId, ActionSet, ActionSetId, Label, StateId, Transition};

pub(crate) struct System {
    /// Where the transitions of each state begin in `steps`. One more entry gives their total number.
    starts: Vec<usize>,
    /// The action and the target of each transition. Those of one state are sorted.
    steps: Vec<(ActionId, StateId)>,
    action_sets: IdVec<ActionSetId, ActionSet>,
}

impl System {
    pub(crate) fn new(
        states: usize,
        transitions: impl Iterator<Item = Transition> + Clone,
        action_sets: &IdVec<ActionSetId, ActionSet>,
        budget: &Budget<'_>,
    ) -> Checked<Self> {
        let mut starts = filled(0, states + 1, budget)?;
        for transition in transitions.clone() {
            budget.step(1)?;
            starts[transition.source.index()] += 1;
        }
        for state in 1..=states {
            starts[state] += starts[state - 1];
        }
        // Each entry of `starts` is now the end of its state's transitions. Filling them in moves it down
        // to their start.
        let mut steps = filled(Default::default(), starts[states], budget)?;
        for Transition { source, action, target } in transitions {
            budget.step(1)?;
            starts[source.index()] -= 1;
            steps[starts[source.index()]] = (action, target);
        }
        for bounds in starts.windows(2) {
            budget.step(1 + bounds[1] - bounds[0])?;
            steps[bounds[0]..bounds[1]].sort_unstable();
        }
        Ok(Self { starts, steps, action_sets: action_sets.clone() })
    }

    pub(super) fn states(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.starts.len() - 1).map(StateId::new)
    }

    pub(super) fn steps(&self, state: StateId) -> &[(ActionId, StateId)] {
        &self.steps[self.starts[state.index()]..self.starts[state.index() + 1]]
    }

    /// The actions that `state` has a transition with, each once.
    pub(super) fn actions(&self, state: StateId) -> impl Iterator<Item = ActionId> {
        self.steps(state).chunk_by(|a, b| a.0 == b.0).map(|run| run[0].0)
    }

    /// The targets of those transitions from `state` whose action is in `label`.
    #[inline]
    pub(super) fn successors(&self, state: StateId, label: Label) -> impl Iterator<Item = StateId> {
        let mut steps = self.steps(state);
        if let Label::One(wanted) = label {
            steps = &steps[steps.partition_point(|&(action, _)| action < wanted)..];
            steps = &steps[..steps.partition_point(|&(action, _)| action == wanted)];
        }
        let admits = move |action| match label {
            Label::One(_) => true,
            Label::Set(set) => {
                let ActionSet { listed, complemented } = &self.action_sets[set];
                listed.binary_search(action).is_ok() != *complemented
            }
        };
        steps.iter().filter(move |(action, _)| admits(action)).map(|&(_, target)| target)
    }
}
