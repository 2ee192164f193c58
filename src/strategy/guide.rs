//! The winner's moves, worked out only when they are asked for.
//!
//! An explanation unfolds the formula from the outside in. It needs a guide at two points: to choose
//! the way at a `∨` or a `<a>`, and to learn what is known of the parameters in the body that an
//! application leads to.

use smallvec::SmallVec;

use crate::collections::ids::define_id;
use crate::control::{Budget, Stop};
use crate::lower::{EquationId, Graph, NodeId, Program};
use crate::model::StateId;

define_id! {
    /// A guide's own number for a frame: the body of an equation together with all
    /// that the guide knows of its parameters.
    FrameId;
}

/// The game that the winner plays. `program` is the user's for "satisfied", and else its dual.
#[derive(Clone, Copy)]
pub(crate) struct Arena<'a> {
    pub(crate) program: &'a Program,
    pub(crate) graph: &'a Graph,
    pub(crate) initial: StateId,
    pub(crate) budget: &'a Budget<'a>,
}

/// The claim that a node holds at a state, within a frame.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Subgoal {
    pub(crate) frame: FrameId,
    pub(crate) node: NodeId,
    pub(crate) state: StateId,
}

/// What a guide knows of the arguments of an application. The explanation hands it back when it comes
/// to the function that is applied.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Handover {
    /// A proposition takes no arguments.
    Nothing,
    /// The guide's own number for what it knows of the arguments.
    Arguments(u32),
    /// The application leads to this body.
    Body(FrameId),
    /// The parameter is fixed in the program that was solved, and its argument goes on in this frame.
    Fixed(FrameId),
}

/// A guide's answer at an application.
pub(crate) struct Applied {
    /// It is a [`Handover::Body`] if the applied function is an equation.
    pub(crate) handover: Handover,
    /// The frame in which the operands are to be explained.
    pub(crate) operands: FrameId,
    /// The indices of the arguments that a play may still reach, sorted. `None` for all.
    pub(crate) used: Option<SmallVec<[u32; 8]>>,
}

/// Gives the winner's moves. The winner wins every play that follows them.
pub(crate) trait Guide: Send {
    /// The frame of the body of the property, which holds at the initial state.
    fn root(&mut self, arena: Arena<'_>) -> Result<FrameId, Stop>;

    fn equation(&self, frame: FrameId) -> EquationId;

    /// The winner's move: at a `∨` one operand with the same state, and at a `<a>` the operand with
    /// one successor.
    fn choose(&mut self, arena: Arena<'_>, subgoal: Subgoal) -> Result<(NodeId, StateId), Stop>;

    /// The move at an application. If the subgoal's node was passed as an argument, `handover` is what
    /// the guide returned where the parameter that received it was applied. Otherwise it is
    /// [`Handover::Nothing`].
    fn apply(
        &mut self,
        arena: Arena<'_>,
        subgoal: Subgoal,
        handover: Handover,
    ) -> Result<Applied, Stop>;

    /// Whether the guide must be asked at this bare parameter, even though it is an operand of an
    /// application. Otherwise its argument is simply handed on.
    fn must_pass(&self, _: FrameId, _: NodeId) -> bool {
        false
    }

    /// An estimate of the length of the longest branch of the explanation below a subgoal.
    fn length(&mut self, _: Arena<'_>, _: Subgoal) -> Result<u32, Stop> {
        Ok(0)
    }
}
