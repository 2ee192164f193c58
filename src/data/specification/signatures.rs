//! The sort of the result of each built-in operator and function.

use super::sorts::{Sort, Sorts};
use crate::data::syntax::{Builtin, Numbers};
use crate::data::values::SortId;

/// `None` if the operands do not fit. There are as many as it takes.
pub(super) fn result(builtin: Builtin, operands: &[SortId], sorts: &mut Sorts) -> Option<SortId> {
    use Builtin::*;
    let (first, last) = (operands[0], operands[operands.len() - 1]);
    let are_truths = |all: &[SortId]| all.iter().all(|&one| sorts.fits(one, SortId::BOOL));
    let is_set = |sort| matches!(sorts.get(sort), Sort::Set(_) | Sort::Bag(_));
    match builtin {
        Not if is_set(first) => Some(first),
        Add | Subtract | Multiply if is_set(first) || is_set(last) => sorts.join(first, last),
        Not | And | Or | Implies => are_truths(operands).then_some(SortId::BOOL),
        If => sorts.join(operands[1], last).filter(|_| are_truths(&[first])),
        Equal | Unequal => sorts.join(first, last).and(Some(SortId::BOOL)),
        Less | AtMost | Greater | AtLeast => {
            let has_order = !operands.contains(&SortId::UNDECLARED);
            sorts.join(first, last).and(has_order.then_some(SortId::BOOL))
        }
        In => sorts.join(first, element(last, sorts)?).and(Some(SortId::BOOL)),
        Size => element(first, sorts).and(Some(SortId::of_numbers(Numbers::Nat))),
        Pick => element(first, sorts),
        Prepend | Append => {
            let (one, list) = if builtin == Prepend { (first, last) } else { (last, first) };
            let element = sorts.join(one, list_element(list, sorts)?)?;
            Some(sorts.intern(Sort::List(element)))
        }
        Concatenate => list_element(first, sorts).and(sorts.join(first, last)),
        Element => list_element(first, sorts)
            .filter(|_| sorts.fits(last, SortId::of_numbers(Numbers::Nat))),
        Head | RightHead => list_element(first, sorts),
        Tail | RightTail => list_element(first, sorts).and(Some(first)),
        OnBags(_) => Some(SortId::ANY),
        Negate | Add | Subtract | Multiply | Divide | Div | Mod | Min | Max | Abs | Succ | Pred
        | Exp | Sqrt | Round | Cast(_) => match (numbers(first, sorts)?, numbers(last, sorts)?) {
            (Some(first), Some(last)) => arithmetic(builtin, first, last).map(SortId::of_numbers),
            _ => Some(SortId::ANY),
        },
    }
}

fn arithmetic(builtin: Builtin, first: Numbers, last: Numbers) -> Option<Numbers> {
    use Numbers::{Int, Nat, Pos, Real};
    let (narrower, wider) = (first.min(last), first.max(last));
    Some(match builtin {
        Builtin::Negate | Builtin::Subtract => wider.max(Int),
        Builtin::Add if wider <= Nat => narrower,
        Builtin::Max if wider < Real => narrower,
        Builtin::Divide => Real,
        Builtin::Div | Builtin::Mod if last != Pos || first == Real => return None,
        Builtin::Div => first.max(Nat),
        Builtin::Mod | Builtin::Sqrt => Nat,
        Builtin::Abs if first == Int => Nat,
        Builtin::Succ if first == Nat => Pos,
        Builtin::Pred if first < Int => {
            if first == Pos {
                Nat
            } else {
                Int
            }
        }
        Builtin::Exp if last > Nat && first != Real => return None,
        Builtin::Exp => first,
        Builtin::Round => Int,
        Builtin::Cast(to) => to,
        _ => wider,
    })
}

/// `None` if it is no sort of numbers, and `Some(None)` if it may be any.
fn numbers(sort: SortId, sorts: &Sorts) -> Option<Option<Numbers>> {
    match *sorts.get(sort) {
        Sort::Number(numbers) => Some(Some(numbers)),
        _ => is_open(sort, sorts).then_some(None),
    }
}

fn element(sort: SortId, sorts: &Sorts) -> Option<SortId> {
    match *sorts.get(sort) {
        Sort::Set(element) | Sort::Bag(element) => Some(element),
        _ => list_element(sort, sorts),
    }
}

fn list_element(sort: SortId, sorts: &Sorts) -> Option<SortId> {
    match *sorts.get(sort) {
        Sort::List(element) => Some(element),
        _ => is_open(sort, sorts).then_some(SortId::ANY),
    }
}

/// Whether it may turn out to be any sort.
pub(super) fn is_open(sort: SortId, sorts: &Sorts) -> bool {
    sort == SortId::ANY || sorts.is_undeclared(sort)
}
