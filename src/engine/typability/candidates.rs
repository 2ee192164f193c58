//! How an engine proposes bindings to the subgame.

use super::types::{IntersectionId, TupleId, Type, Types};
use crate::ids::define_id;
use crate::lower::{EquationId, NodeId};

define_id! {
    /// An engine's own number for a [`Frame`].
    FrameId;
}

/// An equation with types for its parameters. With a state, that is a binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Frame {
    pub(crate) equation: EquationId,
    pub(crate) parameters: TupleId,
}

/// The bindings that the prover may use. They need not be true, but must include enough to win.
pub(crate) trait Candidates {
    fn frame(&mut self, id: FrameId, types: &mut Types<'_>) -> Frame;

    /// Lists the head types that are worth trying. The subgame checks that they fit.
    fn offer(&mut self, query: Query, types: &mut Types<'_>, heads: &mut Vec<Head>);
}

/// An application node in a frame, and the type that it should have.
#[derive(Clone, Copy)]
pub(crate) struct Query {
    pub(crate) frame: FrameId,
    pub(crate) node: NodeId,
    pub(crate) goal: Type,
    pub(crate) applied: Applied,
}

#[derive(Clone, Copy)]
pub(crate) enum Applied {
    Equation(EquationId),
    /// With the types that the frame assumes of it.
    Parameter(IntersectionId),
}

/// A type of what is applied. Its state is the goal's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Head {
    Binding(FrameId),
    Assumption(TupleId),
}
