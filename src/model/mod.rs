//! A problem as the user stated it: a transition system, and well-kinded equations over it.

mod annotations;
mod derived;
mod formula;
pub(crate) mod handles;
mod kinds;
mod label_values;
mod labels;
mod lts;
mod notation;
mod sharing;
mod system;
mod terms;
mod verdict;

pub(crate) use annotations::{AnnotationId, Annotations};
pub(crate) use derived::{
    ActionFormula, ActionFormulaId, Cuts, DataList, DataListId, DerivedParts, Quantifier, Regular,
    RegularId, VariableId,
};
pub(crate) use formula::{Definition, Formula, Notation, Role};
pub(crate) use handles::{Action, Stamp, State};
pub(crate) use kinds::{KindId, Shape, Unifier};
pub(crate) use label_values::{ActionId, INTERNAL_ACTION, LabelValues, name_of};
pub(crate) use labels::{ActionSet, ActionSetId, Label};
pub(crate) use lts::Lts;
pub(crate) use sharing::Sharing;
pub(crate) use system::{Arrow, Edge, Edges, StateId, System, Transition};
pub use terms::Fixpoint;
pub(crate) use terms::{Derived, Term, TermId};
pub use verdict::Verdict;

use crate::control::Footprint;
use crate::control::error::{Error, ErrorKind, Lack, Result};
use crate::data::syntax::ModelText;

const NO_SYSTEM: &str = "there is no transition system, and so no initial state: give one in an \
                         `%LTS` section, or in a file of its own";

#[derive(Default)]
pub(crate) struct Model {
    pub(crate) lts: Lts,
    pub(crate) annotations: Annotations,
    pub(crate) formula: Formula,
    /// The mCRL2 models that give the data their meaning. They outlast the formula.
    pub(crate) data_models: Vec<ModelText>,
}

impl Footprint for Model {
    fn footprint(&self) -> usize {
        let texts: usize = self.data_models.iter().map(|model| model.text.len()).sum();
        texts + (&self.lts, &self.annotations, &self.formula).footprint()
    }
}

impl Model {
    /// Runs `change`, and takes back all that it did if it fails. Transactions do not nest.
    pub(crate) fn transaction<T, E>(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let (lts, formula) = (self.lts.mark(), self.formula.begin());
        let result = change(self);
        if result.is_err() {
            self.lts.roll_back(lts);
            self.formula.roll_back(formula);
        }
        self.formula.end();
        result
    }

    /// The initial state, if the problem has all that a check needs.
    pub(crate) fn require_complete(&self) -> Result<StateId> {
        if let Some(variable) = self.formula.undefined().next() {
            let message = format!("the equation `{}` is not defined", self.formula.name(variable));
            return Err(Error::new(ErrorKind::Undefined, message));
        }
        if self.formula.definitions().is_empty() {
            let message = "there is no equation: define one, or add a `%HES` section";
            return Err(Error::new(ErrorKind::Incomplete, message));
        }
        self.lts.initial().or(self.lts.is_lone_state().then_some(StateId(0))).ok_or_else(|| {
            let error = |message| Error::new(ErrorKind::Incomplete, message);
            match self.lts.state_count() {
                0 => error(NO_SYSTEM).lacking(Lack::System),
                _ => error("there is no initial state: set one, or add a transition"),
            }
        })
    }
}
