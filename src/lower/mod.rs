//! From the user's problem to the paper's normal form, and the facts that engines read off it.

mod classes;
mod draft;
mod graph;
mod guards;
mod lift;
mod names;
mod priorities;
mod program;
mod usage;

pub(crate) use crate::model::Edge;
pub(crate) use graph::{Graph, Sources};
pub(crate) use guards::{Guarded, Guards, Selection};
pub(crate) use names::Names;
pub(crate) use priorities::{Level, Nesting, is_greatest, priority};
pub(crate) use program::{ClassId, EquationId, NodeId, Op, Origin, ParameterId, Program};
pub(crate) use usage::used_parameters;

use crate::control::Budget;
use crate::control::error::Result;
use crate::expand::{Expansion, Purpose, expand};
use crate::model::{Formula, Model, Sharing, StateId};

/// The equations in normal form, with nothing simplified.
pub(crate) struct NormalForm {
    pub(crate) program: Program,
    sharing: Sharing,
    /// The formula with its derived forms expanded to plain HFL. `None` if the model's own is plain
    /// already.
    expansion: Option<Box<Expansion>>,
}

impl NormalForm {
    pub(crate) fn new(model: &Model, budget: &Budget<'_>) -> Result<Self> {
        budget.reserve(model)?;
        let explains = budget.run().options().evidence;
        let purpose = if explains { Purpose::Explaining } else { Purpose::Deciding };
        let expansion = expand(model, purpose, budget)?.map(Box::new);
        let formula = expansion.as_ref().map_or(&model.formula, |expansion| &expansion.formula);
        let sharing = Sharing::of(formula, budget)?;
        let program = lift::lift(formula, &sharing, budget)?;
        Ok(Self { program, sharing, expansion })
    }

    /// The plain formula that was lowered. Here and below, `model` must be the one that `self` was
    /// made from.
    pub(crate) fn formula<'a>(&'a self, model: &'a Model) -> &'a Formula {
        self.expansion.as_ref().map_or(&model.formula, |expansion| &expansion.formula)
    }

    /// See [`Names::new`] for `unique`.
    pub(crate) fn names(&self, model: &Model, unique: bool, budget: &Budget<'_>) -> Result<Names> {
        Ok(budget.holding(Names::new(model, self, unique)?)?)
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
        let initial = model.require_complete()?;
        let equations = NormalForm::new(model, budget)?;
        let graph = Graph::new(&model.lts, equations.formula(model).action_sets().clone(), budget)?;
        Ok(Self { equations, graph, initial })
    }

    pub(crate) fn program(&self) -> &Program {
        &self.equations.program
    }
}
