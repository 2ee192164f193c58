//! Matches the left side of an equation against the arguments of a call.

use smallvec::SmallVec;

use super::comparison::{cannot_be, equal, is_of_sort};
use super::store::{Computed, Store};
use crate::data::specification::Sort;
use crate::data::syntax::{Builtin, DataVariableId, ExpressionId, Form, Numbers};
use crate::data::values::{Head, Value};

/// Whether the arguments fit, as a truth value. It adds the values of the variables to `bindings`.
///
/// With `is_overloaded`, a variable takes only values of its sort. As in mCRL2, a pattern that would
/// have to be computed matches nothing.
pub(super) fn fit(
    store: &mut Store<'_>,
    (patterns, arguments): (&[ExpressionId], &[Value]),
    is_overloaded: bool,
    bindings: &mut Vec<(DataVariableId, Value)>,
) -> Computed {
    let (specification, base, mut whole) = (store.specification, bindings.len(), Value::TRUE);
    let syntax = &specification.syntax;
    let mut waiting: SmallVec<[(ExpressionId, Value); 8]> =
        patterns.iter().copied().zip(arguments.iter().copied()).rev().collect();
    while let Some((pattern, value)) = waiting.pop().filter(|_| whole != Value::FALSE) {
        store.step(3)?;
        let (operands, head) = (syntax.operands(pattern), store.values.head(value));
        let own = match (syntax.form(pattern), operands) {
            (Form::Variable(variable), _) => {
                let sort = specification.ranges[variable];
                let is_narrow = matches!(
                    specification.sorts.get(sort),
                    Sort::Number(Numbers::Pos | Numbers::Nat)
                ) && store.bounds(value).is_some_and(|(low, _)| low <= 0);
                let earlier = bindings[base..].iter().find(|bound| bound.0 == variable).copied();
                bindings.push((variable, value));
                match earlier {
                    Some((_, earlier)) => equal(store, earlier, value)?,
                    None if is_overloaded || is_narrow => is_of_sort(store, value, sort)?,
                    None => continue,
                }
            }
            (Form::Truth(truth), _) => equal(store, Value::of(truth), value)?,
            (Form::Number(number), _) => is_number(store, value, number)?,
            (Form::Operator(Builtin::Negate), &[operand]) => match syntax.form(operand) {
                Form::Number(number) => is_number(store, value, -number)?,
                _ => Value::FALSE,
            },
            (Form::Set, []) => {
                let empty = store.values.set(Value::FALSE, Vec::new(), store.budget);
                equal(store, empty, value)?
            }
            _ if matches!(head, Head::Hole(_) | Head::Open | Head::Fault(..)) => {
                let named = syntax
                    .as_call(pattern)
                    .map(|(name, _)| Head::Construct(specification.meanings[name].symbol));
                if cannot_be(store, value, named.unwrap_or(Head::Cons)) {
                    Value::FALSE
                } else {
                    store.doubt(value)
                }
            }
            (Form::List, _) => {
                let (mut rest, mut patterns) = (value, operands.iter());
                while let (Head::Cons, Some(&pattern)) =
                    (store.values.head(rest), patterns.as_slice().first())
                {
                    waiting.push((pattern, store.values.parts(rest)[0]));
                    rest = store.values.parts(rest)[1];
                    patterns.next();
                }
                match patterns.len() {
                    0 => equal(store, Value::NIL, rest)?,
                    _ => store.doubt_of(&[rest]).unwrap_or(Value::FALSE),
                }
            }
            (form, _) => {
                let (wanted, inner) = match (form, syntax.as_call(pattern)) {
                    (Form::Operator(Builtin::Prepend), _) => (Some(Head::Cons), operands),
                    (_, Some((name, inner))) => match head {
                        Head::Function(_) => (Some(Head::Function(name)), inner),
                        _ => (Some(Head::Construct(specification.meanings[name].symbol)), inner),
                    },
                    _ => (None, operands),
                };
                let parts = store.values.parts(value);
                waiting.extend(inner.iter().copied().zip(parts.iter().copied()).rev());
                Value::of(wanted == Some(head) && inner.len() == parts.len())
            }
        };
        whole = store.join(false, whole, own);
    }
    Ok(whole)
}

fn is_number(store: &mut Store<'_>, value: Value, number: i64) -> Computed {
    let number = store.number(number);
    equal(store, value, number)
}
