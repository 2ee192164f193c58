//! Divides the values of a sort into cases.
//!
//! A *case* gives each variable of a quantifier a value, which may have holes. Every hole stands for at least
//! one value, and the cases that come of a split stand for the same values as the case before. Certificates
//! record splits, so what they give, and in which order, is part of the format.

use smallvec::SmallVec;

use super::numbers;
use super::store::{Bounds, Store, UNBOUNDED};
use crate::control::Stop;
use crate::data::specification::Sort;
use crate::data::syntax::Numbers;
use crate::data::values::{Head, Hole, SortId, Value};

pub(crate) type Case = SmallVec<[Value; 2]>;

/// A hole under this many constructors is not split, so code may recurse down to a hole.
const DEEPEST: u8 = 64;

/// A range of at most this many numbers is split into single ones, and a longer one into halves.
const FEW_NUMBERS: i128 = 16;

/// The subsets of a sort are listed if it has at most this many values.
const FEW_ELEMENTS: u64 = 12;

/// A hole for any value of `sort`, to be [numbered]. `None` if there is no value.
pub(crate) fn any(store: &mut Store<'_>, sort: SortId) -> Option<Value> {
    below(store, sort, 0)
}

/// The `named` values, which are definite and of the hole's sort, and then a hole for all others. The sort must
/// have values without end.
pub(crate) fn apart_from(store: &mut Store<'_>, hole: Value, mut named: Vec<Value>) -> Vec<Value> {
    let (head, parts) = (store.values.head(hole), store.values.parts(hole));
    let others = store.make(head, &[&parts[..1], &named, &parts[1..]].concat());
    named.push(others);
    named
}

fn below(store: &mut Store<'_>, sort: SortId, depth: u8) -> Option<Value> {
    let entry = &store.specification.sorts.entries[sort];
    let bounds = numbers::all_of(if let Sort::Number(numbers) = entry.sort {
        numbers
    } else {
        Numbers::Int
    });
    (entry.size != Some(0)).then(|| within(store, Hole { sort, serial: 0, depth }, bounds))
}

fn within(store: &mut Store<'_>, hole: Hole, bounds: Bounds) -> Value {
    let [low, high] = store.stored_bounds(bounds);
    if bounds.0 == bounds.1 {
        low
    } else {
        store.make(Head::Hole(hole), &[Value::FALSE, low, high])
    }
}

/// What made a hole.
pub(crate) fn owner(store: &Store<'_>, cause: Value) -> Option<Value> {
    matches!(store.values.head(cause), Head::Hole(_)).then(|| store.values.parts(cause)[0])
}

/// How many values a hole stands for, unless they have no end.
pub(crate) fn size(store: &Store<'_>, hole: Value) -> Option<u64> {
    let (Head::Hole(Hole { sort, .. }), Some((low, high))) =
        (store.values.head(hole), store.bounds(hole))
    else {
        return None;
    };
    u64::try_from(high - low + 1).ok().or(store.specification.sorts.entries[sort].size)
}

/// The holes of a case, by their numbers.
pub(crate) fn of(store: &Store<'_>, case: &[Value]) -> Case {
    let (mut holes, mut waiting) = (Case::new(), case.iter().rev().copied().collect::<Case>());
    while let Some(value) = waiting.pop() {
        store.budget.count(2);
        match store.values.head(value) {
            Head::Hole(_) => holes.push(value),
            _ if store.values.is_unknown(value) => {
                waiting.extend(store.values.parts(value).iter().rev().copied())
            }
            _ => {}
        }
    }
    holes
}

/// The case with its holes numbered from 0, and given to `owner`. A `filling` is a hole and what replaces it.
pub(crate) fn numbered(
    store: &mut Store<'_>,
    case: &[Value],
    filling: Option<(Value, Value)>,
    owner: Value,
) -> Case {
    let mut serial = 0;
    case.iter().map(|&value| renumber(store, value, filling, (owner, &mut serial))).collect()
}

fn renumber(
    store: &mut Store<'_>,
    value: Value,
    filling: Option<(Value, Value)>,
    (owner, serial): (Value, &mut u32),
) -> Value {
    if !store.values.is_unknown(value) {
        return value;
    }
    let mut parts: SmallVec<[Value; 4]> = store.values.parts(value).into();
    let head = match (store.values.head(value), filling) {
        (_, Some((hole, by))) if hole == value => {
            return renumber(store, by, None, (owner, serial));
        }
        (Head::Hole(hole), _) => {
            (parts[0], *serial) = (owner, *serial + 1);
            Head::Hole(Hole { serial: *serial - 1, ..hole })
        }
        (head, _) => {
            parts
                .iter_mut()
                .for_each(|part| *part = renumber(store, *part, filling, (owner, serial)));
            head
        }
    };
    store.make(head, &parts)
}

/// Values that together stand for the same as `hole`, or `None` if there is no way to tell them apart.
/// Those of the `pivots` that it may be each get a case of their own.
pub(crate) fn split(
    store: &mut Store<'_>,
    value: Value,
    pivots: &[i64],
) -> Result<Option<Vec<Value>>, Stop> {
    let Head::Hole(hole @ Hole { depth: ..DEEPEST, .. }) = store.values.head(value) else {
        return Ok(None);
    };
    let (specification, depth) = (store.specification, hole.depth + 1);
    let entry = &specification.sorts.entries[hole.sort];
    let has_rules =
        |symbol| specification.meaning_of(symbol).is_some_and(|one| !one.rules.is_empty());
    let pieces = match (&entry.listed, &entry.sort) {
        (Some(listed), _) => listed.clone(),
        (_, Sort::Bool) => vec![Value::FALSE, Value::TRUE],
        (_, Sort::Number(Numbers::Pos | Numbers::Nat | Numbers::Int)) => {
            let Some(ranges) = store.bounds(value).and_then(|bounds| ranges(bounds, pivots)) else {
                return Ok(None);
            };
            ranges.into_iter().map(|bounds| within(store, hole, bounds)).collect()
        }
        (_, &Sort::List(element)) => {
            let longer = construct(store, Head::Cons, &[element, hole.sort], depth);
            [Value::NIL].into_iter().chain(longer).collect()
        }
        (_, &Sort::Set(element)) => return subsets(store, element, depth),
        // Equations on constructors can make different terms the same value.
        (_, Sort::Structure(_) | Sort::Named(_))
            if !entry.constructors.iter().any(|one| has_rules(one.symbol)) =>
        {
            let constructors = entry.constructors.iter();
            constructors
                .filter_map(|one| construct(store, Head::Construct(one.symbol), &one.fields, depth))
                .collect()
        }
        _ => return Ok(None),
    };
    store.step(pieces.len())?;
    Ok(Some(pieces))
}

fn construct(store: &mut Store<'_>, head: Head, fields: &[SortId], depth: u8) -> Option<Value> {
    let parts: Option<Case> = fields.iter().map(|&field| below(store, field, depth)).collect();
    Some(store.make(head, &parts?))
}

fn ranges((low, high): Bounds, pivots: &[i64]) -> Option<Vec<Bounds>> {
    let within =
        pivots.iter().map(|&pivot| i128::from(pivot)).filter(|pivot| (low..=high).contains(pivot));
    // Where each range but the last ends.
    let mut ends: Vec<i128> = within.flat_map(|pivot| [pivot - 1, pivot]).collect();
    match (low == -UNBOUNDED, high == UNBOUNDED) {
        _ if !ends.is_empty() => {}
        (false, false) if high - low < FEW_NUMBERS => ends.extend(low..high),
        (false, false) => ends.push((low + high).div_euclid(2)),
        _ if low < 0 && high >= 0 => ends.push(-1),
        (_, true) => ends.push(2 * low + 3),
        (true, _) => ends.push(2 * high - 3),
    }
    ends.retain(|end| (low..high).contains(end));
    ends.sort_unstable();
    ends.dedup();
    // A bound that cannot be stored would be lost, and the split would gain nothing.
    let fits = |&end: &i128| i64::try_from(end).is_ok() && i64::try_from(end + 1).is_ok();
    let starts = [low].into_iter().chain(ends.iter().map(|end| end + 1));
    ends.iter().all(fits).then(|| starts.zip(ends.iter().copied().chain([high])).collect())
}

fn subsets(store: &mut Store<'_>, element: SortId, depth: u8) -> Result<Option<Vec<Value>>, Stop> {
    if store.specification.sorts.entries[element].size.is_none_or(|size| size > FEW_ELEMENTS) {
        return Ok(None);
    }
    let (mut elements, mut waiting) = (Vec::new(), Vec::from_iter(below(store, element, depth)));
    while let Some(mut value) = waiting.pop() {
        value = numbered(store, &[value], None, Value::TRUE)[0];
        let Some(&hole) = of(store, &[value]).first() else {
            elements.push(value);
            continue;
        };
        let Some(pieces) = split(store, hole, &[])? else { return Ok(None) };
        for &piece in pieces.iter().rev() {
            waiting.extend(numbered(store, &[value], Some((hole, piece)), Value::TRUE));
        }
    }
    let subset = |members: u32| {
        let chosen = (0..elements.len()).filter(|position| members >> position & 1 == 1);
        store.values.set(
            Value::FALSE,
            chosen.map(|position| elements[position]).collect(),
            store.budget,
        )
    };
    Ok(Some((0..1 << elements.len()).map(subset).collect()))
}
