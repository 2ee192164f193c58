//! A winning strategy of the paper's typability game, as plain data.
//!
//! The engines produce it and `evidence` consumes it; neither needs the other's code.

use crate::ids::{IdVec, Span, define_id};
use crate::lower::EquationId;
use crate::model::StateId;

define_id! {
    TypeId;
    IntersectionId;
    BindingId;
}

/// The refinement type `σ1 -> … -> σn -> state`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Type {
    /// Into [`Strategy::arguments`].
    pub(crate) arguments: Span,
    pub(crate) state: StateId,
}

/// The position `equation : ty`, and the move that the prover makes there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub(crate) equation: EquationId,
    pub(crate) ty: TypeId,
    /// The bindings under which the body has this type. Into [`Strategy::premises`].
    pub(crate) premises: Span,
}

/// It is about the lifted program if the verdict is "satisfied", and about its dual if not.
///
/// Types and intersections mention only ones that were added before them. The first binding is the
/// property at the initial state, and every other is reachable from it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strategy {
    pub(crate) types: IdVec<TypeId, Type>,
    /// Into [`Strategy::members`].
    pub(crate) intersections: IdVec<IntersectionId, Span>,
    pub(crate) bindings: IdVec<BindingId, Binding>,
    pub(crate) arguments: Vec<IntersectionId>,
    pub(crate) members: Vec<TypeId>,
    pub(crate) premises: Vec<BindingId>,
}
