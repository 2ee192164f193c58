//! The labelled transition system, as the user gave it.

use super::names::NameTable;
use crate::collections::ids::define_id;
use crate::collections::roll_back::RollBack;
use crate::control::error::Result;
use crate::control::{footprint, limits};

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

/// The name of the only state of a system that is given but mentions no state.
pub(crate) const LONE_STATE: &str = "q";

/// The name by which a formula refers to all internal labels.
pub(crate) const INTERNAL_ACTION: &str = "tau";

#[derive(Clone, Debug, Default)]
pub(crate) struct Lts {
    pub(crate) states: NameTable<StateId>,
    pub(crate) actions: NameTable<ActionId>,
    /// In the order given, repeats included.
    transitions: Vec<Transition>,
    pub(crate) declared_initial: Option<StateId>,
    /// Whether a text has had an `%LTS` section, or was in hflmc2's notation. If there is no state even
    /// so, the system is [`LONE_STATE`] with no transition, as in HomuSat.
    pub(crate) is_given: bool,
    /// The actions, or names of actions, that count as [`INTERNAL_ACTION`], in canonical form.
    pub(crate) internal: Vec<String>,
}

footprint!(Lts { states, actions, transitions });

#[derive(Clone, Copy)]
pub(super) struct LtsMark {
    states: usize,
    actions: usize,
    transitions: usize,
    declared_initial: Option<StateId>,
    is_given: bool,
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

    pub(crate) fn is_lone_state(&self) -> bool {
        self.is_given && self.states.len() == 0
    }

    /// Whether a system has been given, so that it is known which labels there are.
    pub(crate) fn exists(&self) -> bool {
        self.is_given || self.states.len() > 0
    }

    pub(super) fn mark(&self) -> LtsMark {
        LtsMark {
            states: self.states.len(),
            actions: self.actions.len(),
            transitions: self.transitions.len(),
            declared_initial: self.declared_initial,
            is_given: self.is_given,
        }
    }

    pub(super) fn roll_back(&mut self, mark: LtsMark) {
        self.states.truncate(mark.states);
        self.actions.truncate(mark.actions);
        self.transitions.roll_back(mark.transitions);
        (self.declared_initial, self.is_given) = (mark.declared_initial, mark.is_given);
    }
}
