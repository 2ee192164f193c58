//! Handles, as structures that a C compiler tells apart.

use crate::hors::{Condition, Term as SchemeTerm};
use crate::{Action, ActionSet, Kind, Regular, State, Term, Variable};

/// A state of the transition system.
///
/// Like every handle, it is a value that only its context understands.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct hfl_state {
    /// Equal for the same state. In every handle it lies between 1 and 2^62 - 1.
    pub id: u64,
}

/// An action that labels transitions.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct hfl_action {
    /// Equal for the same action.
    pub id: u64,
}

/// A set of actions for a modality. It goes stale when the equations are cleared.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct hfl_action_set {
    /// Equal for copies of one handle.
    pub id: u64,
}

/// A set of paths for a modality. It goes stale when the equations are cleared.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct hfl_regular {
    /// Equal for copies of one handle.
    pub id: u64,
}

/// A simple type: `o`, or an arrow between kinds.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct hfl_kind {
    /// Equal for the same kind.
    pub id: u64,
}

/// An equation's name, or a variable to bind. It goes stale when the equations are cleared.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct hfl_variable {
    /// Equal for the same variable.
    pub id: u64,
}

/// A formula, which may be used any number of times. It goes stale when the equations are cleared.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct hfl_term {
    /// Equal for copies of one handle.
    pub id: u64,
}

/// A term of an `hfl_scheme`. One that is used again is copied.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct hfl_scheme_term {
    /// Equal for copies of one handle.
    pub id: u64,
}

/// The right side of an alternating transition of an `hfl_scheme`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct hfl_condition {
    /// Equal for copies of one handle.
    pub id: u64,
}

macro_rules! convert {
    ($($c:ident = $rust:ident),+) => {$(
        impl From<$rust> for $c {
            fn from(handle: $rust) -> Self {
                Self { id: handle.0 }
            }
        }

        impl From<$c> for $rust {
            fn from(handle: $c) -> Self {
                Self(handle.id)
            }
        }
    )+};
}

convert!(hfl_state = State, hfl_action = Action, hfl_action_set = ActionSet);
convert!(hfl_kind = Kind, hfl_variable = Variable, hfl_term = Term, hfl_regular = Regular);
convert!(hfl_scheme_term = SchemeTerm, hfl_condition = Condition);
