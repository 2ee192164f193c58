//! The *places* of a pattern: its arguments, and those of the constructors within them. A variable that
//! stands at a place can match a label only with the value that the label has there.

use crate::control::limits;
use crate::data::syntax::Form;
use crate::data::values::Head;
use crate::data::{DataVariableId, ExpressionId, Specification, Value, Values};
use crate::model::{ActionFormula, Quantifier};

/// Lays the pattern `action` over the action `of_label`, as far as their names agree. It reports each part
/// of the pattern that is no application of a constructor, with the value in its place.
pub(super) fn for_each_place(
    (action, of_label): (ExpressionId, Value),
    (specification, values): (&Specification, &Values),
    report: &mut impl FnMut(ExpressionId, Value),
) {
    let Some((name, arguments)) = specification.syntax.as_call(action) else { return };
    let whole = (Head::Construct(specification.meanings[name].symbol), arguments);
    below(whole, of_label, (specification, values), limits::EXPRESSION_DEPTH, report);
}

fn below(
    (head, arguments): (Head, &[ExpressionId]),
    value: Value,
    (specification, values): (&Specification, &Values),
    room: usize,
    report: &mut impl FnMut(ExpressionId, Value),
) {
    if values.head(value) != head || values.parts(value).len() != arguments.len() {
        return;
    }
    for (&argument, &part) in arguments.iter().zip(values.parts(value)) {
        match constructed(argument, specification, room) {
            Some(inner) => below(inner, part, (specification, values), room - 1, report),
            None => report(argument, part),
        }
    }
}

/// The constructor that a part of a pattern applies, and its arguments, unless it lies too deep.
pub(super) fn constructed(
    datum: ExpressionId,
    specification: &Specification,
    room: usize,
) -> Option<(Head, &[ExpressionId])> {
    let (symbol, arguments) = specification.as_construction(datum)?;
    (room > 0 && !arguments.is_empty()).then_some((Head::Construct(symbol), arguments))
}

fn has_place(
    arguments: &[ExpressionId],
    variable: DataVariableId,
    specification: &Specification,
    room: usize,
) -> bool {
    arguments.iter().any(|&argument| match constructed(argument, specification, room) {
        Some((_, inner)) => has_place(inner, variable, specification, room - 1),
        None => specification.syntax.form(argument) == Form::Variable(variable),
    })
}

/// The truth of `formula` on any label that lacks the value of `variable` at the variable's places, if that
/// alone settles it. A formula that is false then *pins* the variable.
pub(crate) fn without_value(
    formula: &ActionFormula,
    variable: DataVariableId,
    specification: &Specification,
) -> Option<bool> {
    let part = |part: &ActionFormula| without_value(part, variable, specification);
    let join = |junction: Quantifier, truths: &mut dyn Iterator<Item = Option<bool>>| {
        let (decisive, mut whole) = (Some(junction.decisive()), Some(!junction.decisive()));
        for own in truths {
            whole = if whole == decisive || own == decisive { decisive } else { whole.and(own) };
        }
        whole
    };
    match formula {
        ActionFormula::Constant(truth) => Some(*truth),
        ActionFormula::Not(operand) => part(operand).map(|truth| !truth),
        ActionFormula::Junction(junction, operands) => {
            join(*junction, &mut operands.iter().map(part))
        }
        ActionFormula::Implies(sides) => {
            let both = [part(&sides[0]).map(|truth| !truth), part(&sides[1])];
            join(Quantifier::Exists, &mut both.into_iter())
        }
        ActionFormula::Quantified(quantifier, inner, body) => {
            let is_empty =
                specification.sorts.entries[specification.ranges[*inner]].size == Some(0);
            if is_empty { Some(!quantifier.decisive()) } else { part(body) }
        }
        ActionFormula::Pattern(actions) => {
            let mut arguments =
                actions.iter().filter_map(|&action| specification.syntax.as_call(action));
            let has_it = arguments
                .any(|(_, own)| has_place(own, variable, specification, limits::EXPRESSION_DEPTH));
            has_it.then_some(false)
        }
        ActionFormula::Exact(_) | ActionFormula::Val(_) => None,
    }
}
