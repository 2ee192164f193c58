//! The labelled transition system, as the user gave it.

use super::names::NameTable;
use crate::error::Result;
use crate::ids::define_id;
use crate::limits;

define_id! {
    StateId;
    ActionId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Transition {
    pub(crate) source: StateId,
    pub(crate) action: ActionId,
    pub(crate) target: StateId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lts {
    pub(crate) states: NameTable<StateId>,
    pub(crate) actions: NameTable<ActionId>,
    /// In the order given, repeats included.
    transitions: Vec<Transition>,
    pub(crate) declared_initial: Option<StateId>,
}

#[derive(Clone, Copy)]
pub(super) struct LtsMark {
    states: usize,
    actions: usize,
    transitions: usize,
    declared_initial: Option<StateId>,
}

impl Lts {
    #[inline]
    pub(crate) fn add_transition(&mut self, transition: Transition) -> Result<()> {
        limits::room_for("transitions", self.transitions.len())?;
        self.transitions.push(transition);
        Ok(())
    }

    pub(crate) fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    /// The declared initial state, or else the source of the first transition.
    pub(crate) fn initial(&self) -> Option<StateId> {
        self.declared_initial.or(self.transitions.first().map(|first| first.source))
    }

    pub(super) fn mark(&self) -> LtsMark {
        LtsMark {
            states: self.states.len(),
            actions: self.actions.len(),
            transitions: self.transitions.len(),
            declared_initial: self.declared_initial,
        }
    }

    pub(super) fn roll_back(&mut self, mark: LtsMark) {
        self.states.truncate(mark.states);
        self.actions.truncate(mark.actions);
        self.transitions.truncate(mark.transitions);
        self.declared_initial = mark.declared_initial;
    }

    pub(crate) fn bytes(&self) -> usize {
        self.states.bytes() + self.actions.bytes() + size_of_val(self.transitions())
    }
}
