//! One context's view of a transition system: the shared [`System`], and what is the context's own.

use std::sync::Arc;

use super::label_values::ActionId;
use super::system::{StateId, System, Transition};
use crate::collections::ids::Id;
use crate::collections::names::NameTable;
use crate::control::error::Result;
use crate::control::{Footprint, limits};

/// The name of the only state of a system that is given but mentions no state.
const LONE_STATE: &str = "q";

/// A clone shares the system.
#[derive(Clone, Default)]
pub(crate) struct Lts {
    system: Arc<System>,
    /// The actions that were named since the last change to the system, as by a formula. Their ids follow
    /// the system's. They wait here, so that a formula need not copy the system or drop its indexes.
    further_actions: NameTable<ActionId>,
    pub(crate) declared_initial: Option<StateId>,
    /// Whether a text has had an `%LTS` section, or was in hflmc2's notation. If there is no state even
    /// so, the system is [`LONE_STATE`] with no transition, as in HomuSat.
    pub(crate) is_given: bool,
    /// The labels, actions or names of actions that count as `tau`, as the user spelled them.
    pub(crate) internal: Vec<String>,
}

impl Footprint for Lts {
    fn footprint(&self) -> usize {
        (&*self.system, &self.further_actions).footprint()
    }
}

#[derive(Clone, Copy)]
pub(super) struct LtsMark {
    states: usize,
    actions: usize,
    transitions: usize,
    declared_initial: Option<StateId>,
    is_given: bool,
}

impl Lts {
    pub(crate) fn system(&self) -> &Arc<System> {
        &self.system
    }

    /// The system, for a change. It is copied first if it is shared.
    #[inline]
    pub(crate) fn edit(&mut self) -> Result<&mut System> {
        let system = Arc::make_mut(&mut self.system);
        system.drop_indexes();
        if self.further_actions.len() > 0 {
            let before = system.actions.len();
            let mut names = self.further_actions.names();
            let moved = names.try_for_each(|name| system.actions.intern(name).map(drop));
            drop(names);
            moved.inspect_err(|_| system.actions.truncate(before))?;
            self.further_actions = NameTable::default();
        }
        Ok(system)
    }

    /// The state of this name, added if it is new.
    pub(crate) fn state(&mut self, name: &str) -> Result<StateId> {
        self.system.states.find(name).map_or_else(|| self.edit()?.states.intern(name), Ok)
    }

    /// The action of this name, added if it is new.
    #[inline]
    pub(crate) fn action(&mut self, name: &str) -> Result<ActionId> {
        if let Some(known) = self.system.actions.find(name) {
            return Ok(known);
        }
        limits::room_for("actions", self.action_count())?;
        Ok(ActionId::new(self.system.actions.len() + self.further_actions.intern(name)?.index()))
    }

    pub(crate) fn find_state(&self, name: &str) -> Option<StateId> {
        let lone = || (self.is_lone_state() && name == LONE_STATE).then_some(StateId(0));
        self.system.states.find(name).or_else(lone)
    }

    pub(crate) fn find_action(&self, name: &str) -> Option<ActionId> {
        let further = || self.further_actions.find(name).map(Id::index);
        let shifted = |index| ActionId::new(self.system.actions.len() + index);
        self.system.actions.find(name).or_else(|| further().map(shifted))
    }

    pub(crate) fn state_name(&self, state: StateId) -> &str {
        if self.is_lone_state() { LONE_STATE } else { self.system.states.name(state) }
    }

    pub(crate) fn action_name(&self, action: ActionId) -> &str {
        match action.index().checked_sub(self.system.actions.len()) {
            None => self.system.actions.name(action),
            Some(further) => self.further_actions.name(ActionId::new(further)),
        }
    }

    /// [`LONE_STATE`] does not count.
    pub(crate) fn state_count(&self) -> usize {
        self.system.states.len()
    }

    pub(crate) fn action_count(&self) -> usize {
        self.system.actions.len() + self.further_actions.len()
    }

    pub(crate) fn transitions(&self) -> &[Transition] {
        self.system.transitions()
    }

    /// The declared initial state, or else the source of the first transition.
    pub(crate) fn initial(&self) -> Option<StateId> {
        self.declared_initial.or(self.transitions().first().map(|first| first.source))
    }

    pub(crate) fn is_lone_state(&self) -> bool {
        self.is_given && self.state_count() == 0
    }

    /// Whether a system has been given, so that it is known which labels there are.
    pub(crate) fn exists(&self) -> bool {
        self.is_given || self.state_count() > 0
    }

    pub(super) fn mark(&self) -> LtsMark {
        LtsMark {
            states: self.state_count(),
            actions: self.action_count(),
            transitions: self.transitions().len(),
            declared_initial: self.declared_initial,
            is_given: self.is_given,
        }
    }

    pub(super) fn roll_back(&mut self, mark: LtsMark) {
        let System { states, actions, .. } = &*self.system;
        self.further_actions.truncate(mark.actions.saturating_sub(actions.len()));
        if states.len() > mark.states
            || actions.len() > mark.actions
            || self.transitions().len() > mark.transitions
        {
            // It has been edited, so it is not shared, and this copies nothing.
            let system = Arc::make_mut(&mut self.system);
            system.drop_indexes();
            system.states.truncate(mark.states);
            system.actions.truncate(mark.actions);
            system.keep_transitions(mark.transitions);
        }
        (self.declared_initial, self.is_given) = (mark.declared_initial, mark.is_given);
    }
}
