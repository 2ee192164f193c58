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
use crate::model::{Model, Sharing, StateId};

/// A whole problem in normal form, with nothing simplified.
pub(crate) struct Lowered {
    pub(crate) program: Program,
    pub(crate) graph: Graph,
    pub(crate) initial: StateId,
    sharing: Sharing,
}

impl Lowered {
    pub(crate) fn new(model: &Model, budget: &Budget<'_>) -> Result<Self> {
        let initial = model.require_complete()?;
        budget.reserve(model.bytes())?;
        let sharing = Sharing::of(&model.formula, budget)?;
        let program = lift::lift(&model.formula, &sharing, budget)?;
        Ok(Self { program, graph: Graph::new(model, budget)?, initial, sharing })
    }

    /// `model` must be the one that was lowered. See [`Names::new`] for `unique`.
    pub(crate) fn names(&self, model: &Model, unique: bool, budget: &Budget<'_>) -> Result<Names> {
        let names = model.lts.states.bytes() + model.lts.actions.bytes();
        budget
            .reserve(names + 16 * (self.program.equations.len() + self.program.parameters.len()))?;
        Names::new(model, self, unique)
    }
}
