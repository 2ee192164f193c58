//! The terms of a plain formula that depend on data.

use crate::data::{DataVariableId, ExpressionId};
use crate::model::{ActionFormulaId, DataListId};

/// What a term stands for. A plain formula that has sites is a *template*, from which instances are made.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Site {
    /// On `true`: this condition, or with `true` its negation.
    Condition(ExpressionId, bool),
    /// On a call: the values of the callee's data parameters. If it is no mention, it is the binder. The
    /// text of a mention has the parameters as its variables, so it shows their values.
    Call { list: DataListId, is_mention: bool },
    /// On a modality: its actions.
    Step(ActionFormulaId),
    /// On a box: `forall` over its operand. On a diamond: `exists`.
    Quantifier(DataVariableId),
}
