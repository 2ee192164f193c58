//! Building and reading the transition system.

use super::{Action, Context, State};
use crate::control::error::Result;
use crate::control::limits;
use crate::model::{ActionId, StateId, Transition};

impl Context {
    /// The state of this name, added if it is new. Any text is a name.
    pub fn state(&mut self, name: &str) -> Result<State> {
        let id = self.model.lts.state(name)?;
        Ok(self.state_handle(id))
    }

    /// The action of this name, added if it is new. Any text is a name.
    pub fn action(&mut self, name: &str) -> Result<Action> {
        let id = self.model.lts.action(name)?;
        Ok(self.action_handle(id))
    }

    /// Adds the transition `source --action--> target`.
    pub fn add_transition(&mut self, source: State, action: Action, target: State) -> Result<()> {
        let transition = self.transition((source, action, target))?;
        self.edit().lts.edit()?.add_transition(transition)
    }

    /// Adds all of the transitions `(source, action, target)`, or none.
    pub fn add_transitions(&mut self, transitions: &[(State, Action, State)]) -> Result<()> {
        limits::room_for("transitions", self.model.lts.transitions().len() + transitions.len())?;
        transitions.iter().try_for_each(|&handles| self.transition(handles).map(drop))?;
        transitions.iter().try_for_each(|&(from, action, to)| self.add_transition(from, action, to))
    }

    /// Sets the state at which the property is checked.
    pub fn set_initial_state(&mut self, state: State) -> Result<()> {
        let state = self.state_id(state)?;
        self.edit().lts.declared_initial = Some(state);
        Ok(())
    }

    /// Says which actions are internal, besides `tau`, in place of any said before.
    ///
    /// Each is a whole action, or a name that stands for that action with any arguments. `tau` in a
    /// formula then matches them. A pattern no longer sees them, but an exact name still does.
    pub fn set_internal_actions(&mut self, actions: impl IntoIterator<Item: AsRef<str>>) {
        let actions = actions.into_iter().map(|action| action.as_ref().to_owned());
        self.edit().lts.internal = actions.collect();
    }

    /// The state that was set as initial, or else the source of the first transition.
    pub fn initial_state(&self) -> Option<State> {
        self.model.lts.initial().map(|id| self.state_handle(id))
    }

    /// The state of this name, if there is one.
    pub fn find_state(&self, name: &str) -> Option<State> {
        self.model.lts.system().states.find(name).map(|id| self.state_handle(id))
    }

    /// The action of this name, if there is one.
    pub fn find_action(&self, name: &str) -> Option<Action> {
        self.model.lts.find_action(name).map(|id| self.action_handle(id))
    }

    /// The name of a state.
    pub fn state_name(&self, state: State) -> Result<&str> {
        Ok(self.model.lts.state_name(self.state_id(state)?))
    }

    /// The name of an action.
    pub fn action_name(&self, action: Action) -> Result<&str> {
        Ok(self.model.lts.action_name(self.action_id(action)?))
    }

    /// All states, in the order they were added.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> {
        (0..self.model.lts.state_count() as u32).map(|index| self.state_handle(StateId(index)))
    }

    /// All actions, in the order they were added.
    pub fn actions(&self) -> impl ExactSizeIterator<Item = Action> {
        (0..self.model.lts.action_count() as u32).map(|index| self.action_handle(ActionId(index)))
    }

    /// All transitions as `(source, action, target)`, in the order they were added.
    pub fn transitions(&self) -> impl ExactSizeIterator<Item = (State, Action, State)> {
        self.model.lts.transitions().iter().map(|&Transition { source, action, target }| {
            (self.state_handle(source), self.action_handle(action), self.state_handle(target))
        })
    }

    fn transition(&self, (source, action, target): (State, Action, State)) -> Result<Transition> {
        Ok(Transition {
            source: self.state_id(source)?,
            action: self.action_id(action)?,
            target: self.state_id(target)?,
        })
    }

    pub(crate) fn state_handle(&self, id: StateId) -> State {
        State(self.system_stamp.seal(id.0))
    }

    pub(crate) fn action_handle(&self, id: ActionId) -> Action {
        Action(self.system_stamp.seal(id.0))
    }

    fn state_id(&self, state: State) -> Result<StateId> {
        self.system_stamp.open(state.0, self.model.lts.state_count(), "state").map(StateId)
    }

    pub(super) fn action_id(&self, action: Action) -> Result<ActionId> {
        self.system_stamp.open(action.0, self.model.lts.action_count(), "action").map(ActionId)
    }
}
