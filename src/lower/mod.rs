//! From the user's problem to the paper's normal form, and the facts that engines read off it.

mod classes;
mod draft;
mod graph;
mod guards;
mod lift;
mod names;
mod printer;
mod priorities;
mod program;
mod usage;

pub(crate) use crate::model::Edge;
pub(crate) use graph::{Graph, Sources};
pub(crate) use guards::{Guarded, Guards, Selection};
pub(crate) use names::Names;
pub(crate) use printer::View;
pub(crate) use priorities::{Level, Nesting, is_greatest, priority};
pub(crate) use program::{
    BODY_DEPTH, ClassId, Equation, EquationId, NodeId, Op, Origin, ParameterId, Program,
};
pub(crate) use usage::used_parameters;

use std::sync::Arc;

use crate::collections::ids::IdVec;
use crate::control::error::Result;
use crate::control::{Budget, Charged};
use crate::expand::{Expansion, Reading, expand};
use crate::model::{ActionSet, ActionSetId, Formula, Model, Sharing, StateId};

/// The equations in normal form, with nothing simplified.
pub(crate) struct NormalForm {
    pub(crate) program: Program,
    pub(crate) action_sets: Arc<IdVec<ActionSetId, ActionSet>>,
    sharing: Arc<Sharing>,
    /// The formula with its derived forms expanded to plain HFL. `None` if the model's own is plain
    /// already.
    expansion: Option<Arc<Expansion>>,
}

impl NormalForm {
    pub(crate) fn new(model: &Model, reading: Reading, budget: &Budget<'_>) -> Result<Self> {
        budget.reserve(model)?;
        let expansion =
            expand(model, reading, budget.run().options().evidence, budget)?.map(Arc::new);
        let formula =
            expansion.as_ref().map_or(&model.formula, |expansion| &expansion.plain.formula);
        let sharing = Arc::new(Sharing::of(formula, budget)?);
        let program = lift::lift(formula, &sharing, budget)?;
        Ok(Self {
            program,
            action_sets: Arc::new(formula.action_sets().clone()),
            sharing,
            expansion,
        })
    }

    pub(crate) fn expansion(&self) -> Option<&Arc<Expansion>> {
        self.expansion.as_ref()
    }

    /// The expansion, if the program is only a template, since it depends on data.
    pub(crate) fn as_template(&self) -> Option<&Arc<Expansion>> {
        self.expansion().filter(|expansion| !expansion.plain.sites.is_empty())
    }

    /// The same formula, with another program whose equations have origins in it.
    pub(crate) fn with_program(
        &self,
        program: Program,
        action_sets: IdVec<ActionSetId, ActionSet>,
    ) -> Self {
        let (sharing, expansion) = (Arc::clone(&self.sharing), self.expansion.clone());
        Self { program, action_sets: Arc::new(action_sets), sharing, expansion }
    }

    /// The plain formula that was lowered. Here and below, `model` must be the one that `self` was
    /// made from.
    pub(crate) fn formula<'a>(&'a self, model: &'a Model) -> &'a Formula {
        self.expansion.as_ref().map_or(&model.formula, |expansion| &expansion.plain.formula)
    }

    /// See [`Names::new`] for `unique`.
    pub(crate) fn names(&self, model: &Model, unique: bool, budget: &Budget<'_>) -> Result<Names> {
        Ok(Names::new(model, self, unique)?.charged(budget)?)
    }
}

/// A whole problem, as the engines take it.
pub(crate) struct Lowered {
    pub(crate) equations: NormalForm,
    pub(crate) graph: Graph,
    pub(crate) initial: StateId,
}

impl Lowered {
    pub(crate) fn new(model: &Model, budget: &Budget<'_>) -> Result<Self> {
        model.require_complete()?;
        Self::of(NormalForm::new(model, Reading::Usual, budget)?, model, budget)
    }

    pub(crate) fn of(equations: NormalForm, model: &Model, budget: &Budget<'_>) -> Result<Self> {
        let graph = Graph::new(&model.lts, Arc::clone(&equations.action_sets), budget)?;
        Ok(Self { equations, graph, initial: model.require_complete()? })
    }

    pub(crate) fn program(&self) -> &Program {
        &self.equations.program
    }
}
