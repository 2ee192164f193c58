//! The operations on lists. A list may end in an unknown rest.

use super::comparison::equal;
use super::numbers;
use super::store::{Computed, Store};
use crate::data::syntax::{Builtin, Numbers};
use crate::data::values::{Fault, Head, Value};

/// `head` or `tail`: the part at this position.
pub(super) fn part(store: &mut Store<'_>, list: Value, position: usize) -> Computed {
    match store.values.head(list) {
        Head::Cons => Ok(store.values.parts(list)[position]),
        _ => lacking(store, list),
    }
}

pub(super) fn concatenate(store: &mut Store<'_>, first: Value, second: Value) -> Computed {
    let (elements, rest) = store.values.elements(first, store.budget);
    let rest = if rest == Value::NIL { second } else { lacking(store, rest)? };
    Ok(store.values.list(&elements, rest, store.budget)?)
}

pub(super) fn length(store: &mut Store<'_>, list: Value) -> Computed {
    let (elements, rest) = store.values.elements(list, store.budget);
    if rest == Value::NIL {
        return Ok(store.number(elements.len() as i64));
    }
    let doubt = lacking(store, rest)?;
    let more = store.open(store.cause(doubt), numbers::all_of(Numbers::Nat));
    let known = store.number(elements.len() as i64);
    numbers::compute(store, Builtin::Add, &[known, more])
}

pub(super) fn element(store: &mut Store<'_>, mut list: Value, position: Value) -> Computed {
    let Some(position @ 0..) = store.values.as_number(position) else {
        return lacking(store, position);
    };
    for _ in 0..position {
        store.step(2)?;
        if store.values.head(list) != Head::Cons {
            break;
        }
        list = store.values.parts(list)[1];
    }
    part(store, list, 0)
}

/// `rhead`, or else `rtail`.
pub(super) fn from_right(store: &mut Store<'_>, list: Value, wants_last: bool) -> Computed {
    let (elements, rest) = store.values.elements(list, store.budget);
    match elements.split_last().filter(|_| rest == Value::NIL) {
        Some((&last, _)) if wants_last => Ok(last),
        Some((_, others)) => Ok(store.values.list(others, Value::NIL, store.budget)?),
        None => lacking(store, rest),
    }
}

pub(super) fn contains(store: &mut Store<'_>, list: Value, sought: Value) -> Computed {
    let (elements, rest) = store.values.elements(list, store.budget);
    let later = if rest == Value::NIL { Value::FALSE } else { lacking(store, rest)? };
    let found = is_among(store, &elements, sought)?;
    Ok(store.join(true, found, later))
}

pub(super) fn is_among(store: &mut Store<'_>, elements: &[Value], sought: Value) -> Computed {
    let mut found = Value::FALSE;
    for &element in elements {
        store.step(1)?;
        let is_it = equal(store, sought, element)?;
        found = store.join(true, found, is_it);
    }
    Ok(found)
}

/// The result where `value` is not what an operation needs: a doubt if it may be, and else a fault.
pub(super) fn lacking(store: &mut Store<'_>, value: Value) -> Computed {
    Ok(store.doubt_of(&[value]).ok_or(Fault::Stuck)?)
}
