//! The winner's moves, worked out only when they are asked for.
//!
//! An explanation rewrites the formula from its head. It needs help at two points: which way to go at
//! a `∨` or a `<a>`, and what is known in the body that an application leads to.

use smallvec::SmallVec;

use crate::collections::ids::define_id;
use crate::control::{Budget, Stop};
use crate::lower::{EquationId, Graph, NodeId, Program};
use crate::model::StateId;

define_id! {
    /// A guide's own number for a body, with all that it knows there of the parameters.
    ScopeId;
}

/// The game that the winner plays. `program` is the user's for "satisfied", and else its dual.
#[derive(Clone, Copy)]
pub(crate) struct Arena<'a> {
    pub(crate) program: &'a Program,
    pub(crate) graph: &'a Graph,
    pub(crate) initial: StateId,
    pub(crate) budget: &'a Budget<'a>,
}

/// A node that the winner can show to hold at a state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Goal {
    pub(crate) scope: ScopeId,
    pub(crate) node: NodeId,
    pub(crate) state: StateId,
}

/// What a guide passes from an application to whatever is applied there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Handover {
    /// A proposition takes no arguments.
    Nothing,
    /// The guide's own number for what it knows of the arguments.
    Arguments(u32),
    /// The application leads to this body.
    Body(ScopeId),
}

pub(crate) struct Applied {
    /// It is a body if the head is an equation.
    pub(crate) handover: Handover,
    /// The scope in which the operands are to be explained.
    pub(crate) operands: ScopeId,
    /// The positions of the arguments that the winner may come to, sorted. `None` for all.
    pub(crate) used: Option<SmallVec<[u32; 8]>>,
}

/// Every play that follows a guide is won.
pub(crate) trait Guide: Send {
    /// The body of the property, which holds at the initial state.
    fn root(&mut self, arena: Arena<'_>) -> Result<ScopeId, Stop>;

    fn equation(&self, scope: ScopeId) -> EquationId;

    /// The operand of a `∨` with the same state, or the operand of a `<a>` with a successor.
    fn choose(&mut self, arena: Arena<'_>, goal: Goal) -> Result<(NodeId, StateId), Stop>;

    /// `handover` comes from the application of the parameter that the goal's node was given for.
    fn apply(&mut self, arena: Arena<'_>, goal: Goal, handover: Handover) -> Result<Applied, Stop>;

    /// An estimate of the longest branch below a goal.
    fn length(&mut self, _: Arena<'_>, _: Goal) -> Result<u32, Stop> {
        Ok(0)
    }
}
