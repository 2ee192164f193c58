//! mCRL2's data language: how it is written, what its names mean, and how it is computed.
//!
//! A text becomes [`Syntax`]. At a check, that and the models become a [`Specification`], under which an
//! [`Evaluator`] turns expressions into [`Value`]s.

pub(crate) mod evaluation;
pub(crate) mod specification;
pub(crate) mod syntax;
pub(crate) mod values;

pub(crate) use evaluation::Evaluator;
pub(crate) use specification::Specification;
pub(crate) use syntax::{DataVariableId, ExpressionId, Syntax};
pub(crate) use values::{Value, Values};
