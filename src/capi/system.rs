//! Building and reading the transition system.

use libc::size_t;

use super::context::hfl_context;
use super::guard::{Failure, Fallible};
use super::handles::{hfl_action, hfl_state};
use super::pointers::{Array, LentStr, Mut, Out, Ref};
use super::status::hfl_status;
use super::strings::hfl_str;
use crate::{Action, State};

/// A step of the transition system.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct hfl_transition {
    /// Where it starts.
    pub source: hfl_state,
    /// Its label.
    pub action: hfl_action,
    /// Where it leads.
    pub target: hfl_state,
}

impl From<(State, Action, State)> for hfl_transition {
    fn from((source, action, target): (State, Action, State)) -> Self {
        Self { source: source.into(), action: action.into(), target: target.into() }
    }
}

impl From<hfl_transition> for (State, Action, State) {
    fn from(step: hfl_transition) -> Self {
        (step.source.into(), step.action.into(), step.target.into())
    }
}

/// The state of this name, added if it is new. Any text is a name.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_add_state(
    context: Mut<hfl_context>,
    name: hfl_str,
    out: Out<hfl_state>,
) -> hfl_status {
    context.build(out, |context| Ok(context.state(&name.copied()?)?))
}

/// The action of this name, added if it is new. Any text is a name.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_add_action(
    context: Mut<hfl_context>,
    name: hfl_str,
    out: Out<hfl_action>,
) -> hfl_status {
    context.build(out, |context| Ok(context.action(&name.copied()?)?))
}

/// Adds a transition.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_add_transition(
    context: Mut<hfl_context>,
    source: hfl_state,
    action: hfl_action,
    target: hfl_state,
) -> hfl_status {
    context
        .edit(|context| Ok(context.add_transition(source.into(), action.into(), target.into())?))
}

/// Adds all of `count` transitions, or none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_add_transitions(
    context: Mut<hfl_context>,
    transitions: Array<hfl_transition>,
    count: size_t,
) -> hfl_status {
    // SAFETY: the count came with the pointer.
    context.edit(|context| Ok(context.add_transitions(&unsafe { transitions.convert(count) }?)?))
}

/// Sets the state at which the property is checked.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_set_initial_state(context: Mut<hfl_context>, state: hfl_state) -> hfl_status {
    context.edit(|context| Ok(context.set_initial_state(state.into())?))
}

/// Sets the `count` actions that are internal, besides `tau`. It replaces any earlier list.
///
/// Each is a whole action, or a name that stands for that action with any arguments. `tau` in a
/// formula then matches them. A pattern no longer sees them, but an exact name still does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_set_internal_actions(
    context: Mut<hfl_context>,
    actions: Array<hfl_str>,
    count: size_t,
) -> hfl_status {
    context.edit(|context| {
        // SAFETY: the count came with the pointer.
        let actions = unsafe { actions.items(count) }?.iter().map(hfl_str::copied);
        context.set_internal_actions(actions.collect::<Fallible<Vec<_>>>()?);
        Ok(())
    })
}

/// The state that was set as initial, or else the source of the first transition, or else
/// `HFL_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_initial_state(context: Ref<hfl_context>, out: Out<hfl_state>) -> hfl_status {
    context.query(out, |context| {
        context.initial_state().ok_or(Failure::absent("there is no initial state"))
    })
}

/// The state of this name, or `HFL_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_find_state(
    context: Ref<hfl_context>,
    name: hfl_str,
    out: Out<hfl_state>,
) -> hfl_status {
    context.query(out, |context| name.find("state", |name| context.find_state(name)))
}

/// The action of this name, or `HFL_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_find_action(
    context: Ref<hfl_context>,
    name: hfl_str,
    out: Out<hfl_action>,
) -> hfl_status {
    context.query(out, |context| name.find("action", |name| context.find_action(name)))
}

/// The name of a state, valid until the next call that takes the context as not `const`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_state_name(
    context: Ref<hfl_context>,
    state: hfl_state,
    out: Out<LentStr>,
) -> hfl_status {
    context.query(out, |context| Ok(LentStr::new(context.state_name(state.into())?)))
}

/// The name of an action, valid until the next call that takes the context as not `const`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_action_name(
    context: Ref<hfl_context>,
    action: hfl_action,
    out: Out<LentStr>,
) -> hfl_status {
    context.query(out, |context| Ok(LentStr::new(context.action_name(action.into())?)))
}

/// Lists the states in the order they were added: writes the first `capacity` of them to `states`,
/// and how many there are in all to `count`. Pass NULL and zero to learn the count alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_states(
    context: Ref<hfl_context>,
    states: Out<hfl_state>,
    capacity: size_t,
    count: Out<size_t>,
) -> hfl_status {
    // SAFETY: the capacity came with the pointer.
    context.read(|context| unsafe { states.fill(capacity, count, context.states()) })
}

/// Lists the actions, as `hfl_states` lists the states.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_actions(
    context: Ref<hfl_context>,
    actions: Out<hfl_action>,
    capacity: size_t,
    count: Out<size_t>,
) -> hfl_status {
    // SAFETY: the capacity came with the pointer.
    context.read(|context| unsafe { actions.fill(capacity, count, context.actions()) })
}

/// Lists the transitions, repeats included, as `hfl_states` lists the states.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_transitions(
    context: Ref<hfl_context>,
    transitions: Out<hfl_transition>,
    capacity: size_t,
    count: Out<size_t>,
) -> hfl_status {
    // SAFETY: the capacity came with the pointer.
    context.read(|context| unsafe { transitions.fill(capacity, count, context.transitions()) })
}
