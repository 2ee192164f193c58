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

pub(crate) use graph::{Edge, Graph, Sources};
pub(crate) use guards::{Guarded, Guards, Selection};
pub(crate) use names::Names;
pub(crate) use priorities::{Level, Nesting, is_greatest, priority};
pub(crate) use program::{ClassId, EquationId, NodeId, Op, Origin, ParameterId, Program};
pub(crate) use usage::used_parameters;

use crate::control::Budget;
use crate::error::Result;
use crate::expand::{Expansion, Purpose, expand};
use crate::model::{Model, Sharing, StateId};

/// A whole problem in normal form, with nothing simplified.
pub(crate) struct Lowered {
    pub(crate) program: Program,
    pub(crate) graph: Graph,
    pub(crate) initial: StateId,
    sharing: Sharing,
    /// The plain formula that was lowered, unless that is the model's own.
    expansion: Option<Box<Expansion>>,
}

impl Lowered {
    pub(crate) fn new(model: &Model, budget: &Budget<'_>) -> Result<Self> {
        let initial = model.require_complete()?;
        budget.reserve(model.bytes())?;
        let explains = budget.run().options().evidence;
        let purpose = if explains { Purpose::Explaining } else { Purpose::Deciding };
        let expansion = expand(model, purpose, budget)?.map(Box::new);
        let formula = expansion.as_ref().map_or(&model.formula, |expansion| &expansion.formula);
        let sharing = Sharing::of(formula, budget)?;
        let program = lift::lift(formula, &sharing, budget)?;
        let graph = Graph::new(&model.lts, formula, budget)?;
        Ok(Self { program, graph, initial, sharing, expansion })
    }

    /// `model` must be the one that was lowered. See [`Names::new`] for `unique`.
    pub(crate) fn names(&self, model: &Model, unique: bool, budget: &Budget<'_>) -> Result<Names> {
        let names = model.lts.states.bytes() + model.lts.actions.bytes();
        budget
            .reserve(names + 16 * (self.program.equations.len() + self.program.parameters.len()))?;
        Names::new(model, self, unique)
    }
}
