//! The public face of a problem. Each file adds one group of methods to [`Context`] or [`Outcome`],
//! and leaves the work to a lower layer.

mod check;
mod content;
mod deciding;
mod derived;
mod earlier;
mod equations;
mod evidence;
mod outcome;
mod schemes;
mod system;
mod text;
mod warnings;

pub use content::Content;
pub use outcome::{Outcome, Statistics};

use std::fmt;
use std::sync::Arc;

use crate::control::Footprint;
use crate::hors::Translation;
use crate::model::handles::{Action, ActionSet, Kind, Regular, State, Term, Variable};
use crate::model::{Formula, Model, Stamp, Verdict};

/// A transition system and the equations to check on it.
///
/// A call that fails changes nothing. Different threads can use different contexts at once, also
/// ones that [share](Self::share) a system, and several can check the same one.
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

    /// A second context on the same system, with the same initial state, internal actions and model, and
    /// without equations.
    ///
    /// The system is not copied, nor are the indexes that checks build for it. A later change to either
    /// context leaves the other as it was. The new context has handles of its own, and lists the states in
    /// the same order.
    ///
    /// ```
    /// use hflcheck::{Context, Options, Verdict};
    ///
    /// let mut system = Context::new();
    /// system.load("%LTS on press -> off.")?;
    /// let verdict = |property: &str| {
    ///     let mut context = system.share();
    ///     context.load(property).unwrap();
    ///     context.check(&Options::new()).unwrap().verdict().unwrap()
    /// };
    /// std::thread::scope(|threads| {
    ///     threads.spawn(|| assert_eq!(verdict("<press>true"), Verdict::Satisfied));
    ///     threads.spawn(|| assert_eq!(verdict("[true*]<true>true"), Verdict::Unsatisfied));
    /// });
    /// # Ok::<(), hflcheck::Error>(())
    /// ```
    pub fn share(&self) -> Self {
        let (lts, data_models) = (self.model.lts.clone(), self.model.data_models.clone());
        Self { model: Model { lts, data_models, ..Model::default() }, ..Self::new() }
    }

    /// Frees all equations, variables, terms and action sets. States, actions, transitions,
    /// kinds and a model's declarations stay.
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
            .field("states", &self.model.lts.state_count())
            .field("transitions", &self.model.lts.transitions().len())
            .field("equations", &self.model.formula.definitions().len())
            .finish_non_exhaustive()
    }
}
