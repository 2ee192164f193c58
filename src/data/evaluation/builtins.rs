//! The value of each built-in operator and function, given the values of its operands.

use super::sets::{self, Applier};
use super::store::Computed;
use super::{comparison, lists, numbers};
use crate::data::syntax::Builtin;
use crate::data::values::{self, Fault, Value};

/// The connectives and `if` do not come here, since they need not compute all their operands. `!=`, `>` and
/// `>=` come as `==`, `<` and `<=`.
pub(super) fn compute<'a>(
    applier: &mut impl Applier<'a>,
    builtin: Builtin,
    operands: &[Value],
) -> Computed {
    use Builtin::*;
    let store = applier.store();
    let (first, last) = (operands[0], operands[operands.len() - 1]);
    let [is_set, is_last_a_set] = [first, last]
        .map(|one| matches!(store.values.head(one), values::Head::Set | values::Head::Foreign(_)));
    if let Some(&foreign) =
        operands.iter().find(|&&one| matches!(store.values.head(one), values::Head::Foreign(_)))
    {
        if !matches!(builtin, Equal | Prepend | Append) {
            return sets::unusable(store, foreign);
        }
    }
    match builtin {
        Not if is_set => Ok(sets::complement(store, first)),
        Not if first.truth().is_some() => Ok(first.negated_if(true)),
        Not => lists::lacking(store, first),
        Equal => comparison::equal(store, first, last),
        Less | AtMost if is_set || is_last_a_set => {
            sets::is_subset(applier, (first, last), builtin == AtMost)
        }
        Less | AtMost => comparison::less(store, (first, last), builtin == AtMost),
        Add | Subtract | Multiply if is_set || is_last_a_set => {
            sets::combine(applier, builtin, first, last)
        }
        Negate | Add | Subtract | Multiply | Divide | Div | Mod | Min | Max | Abs | Succ | Pred
        | Exp | Sqrt | Round | Cast(_) => numbers::compute(store, builtin, operands),
        In if is_last_a_set => sets::contains(applier, last, first),
        In => lists::contains(store, last, first),
        Size if is_set => sets::size(store, first),
        Size => lists::length(store, first),
        Prepend => Ok(store.make(values::Head::Cons, operands)),
        Append => {
            let one_more = store.make(values::Head::Cons, &[last, Value::NIL]);
            lists::concatenate(store, first, one_more)
        }
        Concatenate => lists::concatenate(store, first, last),
        Element => lists::element(store, first, last),
        Head | Tail => lists::part(store, first, usize::from(builtin == Tail)),
        RightHead | RightTail => lists::from_right(store, first, builtin == RightHead),
        Pick => sets::pick(store, first),
        OnBags(_) => Err(Fault::Bags.into()),
        And | Or | Implies | If | Unequal | Greater | AtLeast => Err(Fault::Stuck.into()),
    }
}
