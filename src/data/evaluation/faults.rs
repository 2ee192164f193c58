//! Words for the user's data with its values filled in, and for why it has no value.

use crate::collections::ids::Id;
use crate::control::Budget;
use crate::control::error::{Error, ErrorKind, Lack};
use crate::data::specification::NEEDS_MODEL;
use crate::data::syntax::{DataVariableId, Extent, Quotation, Syntax};
use crate::data::values::{Fault, Head, Value, Values, shown};
use crate::text::clipped;

/// The text, with the value of each variable that has one in place of its name.
pub(crate) fn filled_in(
    quotation: &Quotation,
    value_of: impl Fn(DataVariableId) -> Option<Value>,
    (values, syntax): (&Values, &Syntax),
) -> String {
    let (mut text, mut done) = (String::new(), 0);
    for (range, variable) in &quotation.variables {
        if let Some(value) = value_of(*variable) {
            text += &quotation.text[done..range.start];
            text += &shown(value, values, syntax);
            done = range.end;
        }
    }
    text + &quotation.text[done..]
}

/// Says that the quantifier of `variable` cannot be settled.
pub(crate) fn endless_quantifier(variable: DataVariableId, syntax: &Syntax) -> String {
    format!(
        "the quantifier over {} has values without end, and no finite part of them gives a verdict",
        introduction(variable, syntax)
    )
}

/// A variable with its sort and its line.
pub(crate) fn introduction(variable: DataVariableId, syntax: &Syntax) -> String {
    let (mut quotation, extent) = (Quotation::default(), syntax.variables[variable].extent);
    quotation.push_typed(syntax, variable);
    let text = if syntax.passages[extent.passage].is_model { " of the model" } else { "" };
    format!("`{}` in line {}{text}", clipped(&quotation.text), syntax.line(extent))
}

/// The error for a fault. If that lies in a model, it points at `site` in the formula, which needed it.
pub(crate) fn describe_fault(
    fault: Value,
    site: Extent,
    (values, syntax): (&Values, &Syntax),
    budget: &Budget<'_>,
) -> Error {
    let Head::Fault(why, id) = values.head(fault) else {
        unreachable!("only a fault is described")
    };
    let (mut quotation, variables) = (Quotation::default(), syntax.captured(id, budget));
    quotation.push_expression(syntax, id);
    let value_of = |variable: DataVariableId| {
        variables
            .binary_search_by_key(&variable.index(), |one| one.index())
            .ok()
            .map(|at| values.parts(fault)[at])
    };
    let text = filled_in(&quotation, value_of, (values, syntax));
    let extent = syntax.expressions[id].extent;
    let (place, whence) = match syntax.passages[extent.passage].is_model {
        true => (site, format!(", in line {} of the model,", syntax.line(extent))),
        false => (extent, String::new()),
    };
    let (kind, complaint) = match why {
        Fault::Stuck => {
            (ErrorKind::Undefined, "has no value: no equation applies to it".to_owned())
        }
        Fault::Undeclared => (ErrorKind::Undefined, format!("is not declared; {NEEDS_MODEL}")),
        Fault::Overflow => (ErrorKind::TooLarge, "overflows: numbers have 64 bits".to_owned()),
        Fault::Ambiguous => (
            ErrorKind::Unsupported,
            "is overloaded, and its arguments do not tell which meaning it has".to_owned(),
        ),
        Fault::Loops => (ErrorKind::TooLarge, "is rewritten without end".to_owned()),
        Fault::Endless(variable) => {
            return syntax.error(ErrorKind::TooLarge, place, endless_quantifier(variable, syntax));
        }
        Fault::Reals => (ErrorKind::Unsupported, "needs reals, which are not supported".to_owned()),
        Fault::Bags => (ErrorKind::Unsupported, "needs bags, which are not supported".to_owned()),
        Fault::Incomparable => (
            ErrorKind::Unsupported,
            "would have to compare functions or infinite sets, which is not supported".to_owned(),
        ),
    };
    let error = syntax.error(kind, place, format!("`{}`{whence} {complaint}", clipped(&text)));
    if why == Fault::Undeclared { error.lacking(Lack::Model) } else { error }
}
