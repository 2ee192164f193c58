//! The operators of a formula, while they wait on the reader's stack.

use super::actions::Paths;
use super::scope::Hidden;
use crate::collections::ids::Span;
use crate::model::{DataListId, Fixpoint, Quantifier, TermId, VariableId};
use crate::text::Tightness;

/// An operator that waits for its last operand.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    pub(super) operator: Operator,
    /// Where the formula that it will make begins.
    pub(super) start: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Parenthesis,
    /// A `λ` has no fixpoint.
    Binder(Option<Fixpoint>, VariableId, Hidden),
    /// The first values for the data parameters of the fixpoint that waits above it.
    Given(DataListId),
    Quantified(Quantifier, Span),
    Or(TermId),
    And(TermId),
    /// With where its sign stands.
    Implies(TermId, usize),
    Equivalent(TermId, usize),
    Not,
    /// muapprox's negation, which takes a whole application.
    WideNot,
    Apply(TermId),
    Modality(Quantifier, Paths),
}

impl Operator {
    #[inline]
    pub(super) fn tightness(self) -> Tightness {
        match self {
            Self::Parenthesis => Tightness::Parenthesis,
            Self::Binder(..) | Self::Given(_) | Self::Quantified(..) => Tightness::Binder,
            Self::Or(_) => Tightness::Or,
            Self::And(_) | Self::WideNot => Tightness::And,
            Self::Apply(_) => Tightness::Application,
            Self::Equivalent(..) => Tightness::Equivalent,
            Self::Implies(..) => Tightness::Implies,
            Self::Not | Self::Modality(..) => Tightness::Modality,
        }
    }
}
