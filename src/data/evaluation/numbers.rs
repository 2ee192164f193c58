//! Arithmetic, which is exact on numbers, and keeps bounds on what is not known.

use super::store::{Bounds, Computed, Store, UNBOUNDED};
use crate::data::syntax::{Builtin, Numbers};
use crate::data::values::{Fault, Head, Value};

const ANY: Bounds = (-UNBOUNDED, UNBOUNDED);

/// There are one or two operands.
pub(super) fn compute(store: &mut Store<'_>, builtin: Builtin, operands: &[Value]) -> Computed {
    let (first, last) = (operands[0], operands[operands.len() - 1]);
    let (a, b) = (require(store, first)?, require(store, last)?);
    let Some((cause, _)) = store.first_cause(operands) else {
        let result = i64::try_from(exact(builtin, a.0, b.0)?).map_err(|_| Fault::Overflow)?;
        return Ok(store.number(result));
    };
    // An operand that is handed on as it is can still be told from others.
    match builtin {
        Builtin::Cast(to) if a.0 >= all_of(to).0 => return Ok(first),
        Builtin::Abs if a.0 >= 0 => return Ok(first),
        Builtin::Min | Builtin::Max if a.1 <= b.0 || b.1 <= a.0 => {
            return Ok(if (a.1 <= b.0) == (builtin == Builtin::Min) { first } else { last });
        }
        _ => {}
    }
    let known = |value: Value| store.values.as_number(value).map(i128::from);
    let (shift, step) = match builtin {
        Builtin::Succ | Builtin::Pred => {
            (store.shift(first), Some(if builtin == Builtin::Succ { 1 } else { -1 }))
        }
        Builtin::Add if known(first).is_some() => (store.shift(last), known(first)),
        Builtin::Add => (store.shift(first), known(last)),
        Builtin::Subtract => (store.shift(first), known(last).map(|number| -number)),
        _ => (None, None),
    };
    if let Some((hole, Ok(offset))) =
        shift.zip(step).map(|((hole, offset), step)| (hole, i64::try_from(offset + step)))
    {
        return Ok(store.shifted(hole, offset, estimate(builtin, a, b)));
    }
    let (a, b) = if builtin == Builtin::Subtract {
        relative_bounds(store, first, last).unwrap_or((a, b))
    } else {
        (a, b)
    };
    let is_fault = matches!(store.values.head(cause), Head::Fault(..));
    Ok(match estimate(builtin, a, b) {
        (low, high) if low == high && !is_fault && i64::try_from(low).is_ok() => {
            store.number(low as i64)
        }
        bounds => store.open((cause, None), bounds),
    })
}

/// The bounds of what must be a number.
pub(super) fn require(store: &Store<'_>, value: Value) -> Computed<Bounds> {
    Ok(store.bounds(value).ok_or_else(|| beyond_numbers(store, value).unwrap_or(Fault::Stuck))?)
}

/// Why a constant that is spelled like a number is none of ours.
pub(super) fn beyond_numbers(store: &Store<'_>, value: Value) -> Option<Fault> {
    let Head::Construct(symbol) = store.values.head(value) else { return None };
    let digits = store.values.name(symbol).trim_start_matches('-');
    let is_numeral = digits.starts_with(|first| matches!(first, '1'..='9'))
        && digits.bytes().all(|byte| byte.is_ascii_digit() || b"/-".contains(&byte));
    is_numeral.then(|| if digits.contains('/') { Fault::Reals } else { Fault::Overflow })
}

fn exact(builtin: Builtin, a: i128, b: i128) -> Result<i128, Fault> {
    Ok(match builtin {
        Builtin::Div | Builtin::Mod if b <= 0 => return Err(Fault::Stuck),
        Builtin::Mod => a.rem_euclid(b),
        Builtin::Divide if b == 0 => return Err(Fault::Stuck),
        Builtin::Divide if a % b != 0 => return Err(Fault::Reals),
        Builtin::Divide => a / b,
        Builtin::Exp if b < 0 => return Err(Fault::Reals),
        // From 128 on only the parity matters: a base of two or more overflows anyway.
        Builtin::Exp => a.checked_pow(b.min(128 + b % 2) as u32).ok_or(Fault::Overflow)?,
        Builtin::Sqrt if a < 0 => return Err(Fault::Stuck),
        Builtin::Sqrt => a.isqrt(),
        Builtin::Cast(to) if to.least().is_some_and(|least| a < least.into()) => {
            return Err(Fault::Stuck);
        }
        Builtin::Cast(_) | Builtin::Round => a,
        _ => estimate(builtin, (a, a), (b, b)).0,
    })
}

/// Bounds on the result. Where an operand may be one for which there is no result, there are none.
fn estimate(builtin: Builtin, a: Bounds, b: Bounds) -> Bounds {
    let corners = |operation: fn(i128, i128) -> i128| {
        let all = [(a.0, b.0), (a.0, b.1), (a.1, b.0), (a.1, b.1)].map(|(x, y)| operation(x, y));
        all.into_iter()
            .fold((i128::MAX, i128::MIN), |(low, high), one| (low.min(one), high.max(one)))
    };
    match builtin {
        Builtin::Negate => (-a.1, -a.0),
        Builtin::Add => (a.0 + b.0, a.1 + b.1),
        Builtin::Subtract => (a.0 - b.1, a.1 - b.0),
        Builtin::Multiply => corners(i128::saturating_mul),
        Builtin::Div if b.0 > 0 => {
            let (low, high) = corners(i128::div_euclid);
            (if a.0 == -UNBOUNDED { a.0 } else { low }, if a.1 == UNBOUNDED { a.1 } else { high })
        }
        Builtin::Mod if b.0 > 0 => (0, b.1 - 1),
        Builtin::Min => (a.0.min(b.0), a.1.min(b.1)),
        Builtin::Max => (a.0.max(b.0), a.1.max(b.1)),
        Builtin::Abs => (a.0.max(-a.1).max(0), a.1.max(-a.0)),
        Builtin::Succ => (a.0 + 1, a.1 + 1),
        Builtin::Pred => (a.0 - 1, a.1 - 1),
        Builtin::Exp if a.0 > 0 && b.0 >= 0 => {
            (a.0.saturating_pow(b.0.min(128) as u32).min(i64::MAX.into()), UNBOUNDED)
        }
        Builtin::Sqrt if a.0 >= 0 => {
            (a.0.isqrt(), if a.1 == UNBOUNDED { a.1 } else { a.1.isqrt() })
        }
        _ => ANY,
    }
}

/// The bounds of all numbers of a sort.
pub(super) fn all_of(numbers: Numbers) -> Bounds {
    (numbers.least().map_or(-UNBOUNDED, i128::from), UNBOUNDED)
}

/// The bounds of two numbers for a comparison. Those of two that are shifted from one hole are their offsets.
pub(super) fn relative_bounds(store: &Store<'_>, a: Value, b: Value) -> Option<(Bounds, Bounds)> {
    match store.shift(a).zip(store.shift(b)) {
        Some(((hole, x), (same, y))) if hole == same => Some(((x, x), (y, y))),
        _ => store.bounds(a).zip(store.bounds(b)),
    }
}

/// The doubt of comparing two numbers. If one is known, the hole of the other is best split where they meet.
pub(super) fn undecided(store: &mut Store<'_>, a: Value, b: Value) -> Value {
    let (cause, _) = store.first_cause(&[a, b]).expect("two known numbers can be compared");
    let meeting = |(one, other)| {
        i64::try_from(i128::from(store.values.as_number(other)?) - store.shift(one)?.1).ok()
    };
    let pivot = [(a, b), (b, a)].into_iter().find_map(meeting);
    store.open((cause, pivot), ANY)
}
