//! The public face of a problem. Each file adds one group of methods to [`Context`] or [`Outcome`],
//! and leaves the work to a lower layer.

mod check;
mod derived;
mod equations;
mod evidence;
mod outcome;
mod schemes;
mod system;
mod text;

pub use outcome::{Outcome, Statistics};

use std::fmt;
use std::sync::Arc;

use crate::control::Footprint;
use crate::hors::Translation;
use crate::model::handles::{Action, ActionSet, Kind, Regular, State, Term, Variable};
use crate::model::{Formula, Model, Stamp, Verdict};

/// A transition system and the equations to check on it.
///
/// A call that fails changes nothing. Contexts share nothing, so different threads can use
/// different ones at once, and several can check the same one.
pub struct Context {
    model: Model,
    /// Stamps states, actions and kinds.
    system_stamp: Stamp,
    /// Stamps variables, terms and action sets.
    formula_stamp: Stamp,
    /// Set while the problem is exactly the translation of a recursion scheme.
    translation: Option<Arc<Translation>>,
}

impl Context {
    /// An empty context.
    pub fn new() -> Self {
        Self {
            model: Model::default(),
            system_stamp: Stamp::new(),
            formula_stamp: Stamp::new(),
            translation: None,
        }
    }

    /// Frees all equations, variables, terms and action sets. States, actions, transitions and
    /// kinds stay.
    pub fn clear_equations(&mut self) {
        self.edit().formula = Formula::default();
        self.formula_stamp.renew();
    }

    /// Frees everything. All handles go stale.
    pub fn clear(&mut self) {
        *self.edit() = Model::default();
        self.system_stamp.renew();
        self.formula_stamp.renew();
    }

    /// About how many bytes it holds, for a host with a garbage collector. Takes constant time.
    pub fn memory(&self) -> usize {
        size_of::<Self>() + (&self.model, self.translation.as_deref()).footprint()
    }

    #[cfg(test)]
    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    /// The model, for a change to the problem that it states.
    fn edit(&mut self) -> &mut Model {
        self.translation = None;
        &mut self.model
    }
}

impl Default for Context {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("states", &self.model.lts.states.len())
            .field("transitions", &self.model.lts.transitions().len())
            .field("equations", &self.model.formula.definitions().len())
            .finish_non_exhaustive()
    }
}
