//! The operations on sets, and the update of a function. Elements and updated arguments are definite, so
//! that they can be sorted by their ids.

use super::comparison::{equal, less};
use super::lists::{is_among, lacking};
use super::store::{Computed, Store};
use crate::data::syntax::Builtin;
use crate::data::values::{Fault, Head, Value};

/// What can compute the predicate of a set.
pub(super) trait Applier<'a> {
    fn store(&mut self) -> &mut Store<'a>;
    /// The truth value of a function for one argument.
    fn test(&mut self, predicate: Value, argument: Value) -> Computed;
}

pub(super) fn listed(store: &mut Store<'_>, elements: &[Value]) -> Computed {
    match indefinite(store, elements)? {
        Some(doubt) => Ok(doubt),
        None => Ok(store.values.set(Value::FALSE, elements.to_vec(), store.budget)),
    }
}

/// The doubt, if some of the values are unknown. Fails if some cannot be compared.
fn indefinite(store: &mut Store<'_>, values: &[Value]) -> Computed<Option<Value>> {
    match store.doubt_of(values) {
        None if values.iter().any(|&one| store.values.is_loose(one)) => {
            Err(Fault::Incomparable.into())
        }
        doubt => Ok(doubt),
    }
}

pub(super) fn contains<'a>(applier: &mut impl Applier<'a>, set: Value, sought: Value) -> Computed {
    let store = applier.store();
    let predicate = store.values.parts(set)[0];
    let is_exception = match store.values.is_definite(sought) {
        true => Value::of(store.values.parts(set)[1..].binary_search(&sought).is_ok()),
        false => {
            let exceptions = store.values.parts(set)[1..].to_vec();
            is_among(store, &exceptions, sought)?
        }
    };
    let as_a_rule = holds(applier, predicate, sought)?;
    Ok(is_exception.truth().map_or(is_exception, |is_so| as_a_rule.negated_if(is_so)))
}

fn holds<'a>(applier: &mut impl Applier<'a>, predicate: Value, argument: Value) -> Computed {
    if predicate.truth().is_some() { Ok(predicate) } else { applier.test(predicate, argument) }
}

pub(super) fn complement(store: &mut Store<'_>, set: Value) -> Value {
    let mut parts = store.values.parts(set).to_vec();
    parts[0] = match store.values.head(parts[0]) {
        Head::Truth(truth) => Value::of(!truth),
        Head::Combined(Builtin::Not) => store.values.parts(parts[0])[0],
        _ => store.make(Head::Combined(Builtin::Not), &parts[..1]),
    };
    store.make(Head::Set, &parts)
}

/// The union, the intersection or the difference, as `builtin` says.
pub(super) fn combine<'a>(
    applier: &mut impl Applier<'a>,
    builtin: Builtin,
    a: Value,
    mut b: Value,
) -> Computed {
    let (store, is_union) = (applier.store(), builtin == Builtin::Add);
    if let Some(other) = [a, b].into_iter().find(|&one| store.values.head(one) != Head::Set) {
        return unusable(store, other);
    }
    if builtin == Builtin::Subtract {
        b = complement(store, b);
    }
    let [own, other] = [a, b].map(|set| store.values.parts(set)[0]);
    let predicate = match own == other || own.truth().or(other.truth()).is_some() {
        true if own == other => own,
        true => store.join(is_union, own, other),
        false => store
            .make(Head::Combined(if is_union { Builtin::Or } else { Builtin::And }), &[own, other]),
    };
    let mut exceptions = Vec::new();
    for element in [&store.values.parts(a)[1..], &store.values.parts(b)[1..]].concat() {
        let (in_a, in_b) = (contains(applier, a, element)?, contains(applier, b, element)?);
        let (as_a_rule, store) = (holds(applier, predicate, element)?, applier.store());
        let is_member = store.join(is_union, in_a, in_b);
        if let Some(doubt) = store.doubt_of(&[is_member, as_a_rule]) {
            return Ok(doubt);
        }
        store.step(8)?;
        exceptions.extend((is_member != as_a_rule).then_some(element));
    }
    let store = applier.store();
    Ok(store.values.set(predicate, exceptions, store.budget))
}

/// The result where `value` should be a set that can be computed with.
pub(super) fn unusable(store: &mut Store<'_>, value: Value) -> Computed {
    match store.values.head(value) {
        Head::Foreign(_) | Head::Set => Err(Fault::Incomparable.into()),
        Head::Construct(text) if store.values.name(text).starts_with('{') => {
            Err(Fault::Bags.into())
        }
        _ => lacking(store, value),
    }
}

pub(super) fn is_subset<'a>(
    applier: &mut impl Applier<'a>,
    (a, b): (Value, Value),
    or_equal: bool,
) -> Computed {
    let (outside, store) = (combine(applier, Builtin::Subtract, a, b)?, applier.store());
    let empty = listed(store, &[])?;
    let is_within = equal(store, outside, empty)?;
    if or_equal || is_within != Value::TRUE {
        return Ok(is_within);
    }
    Ok(equal(store, a, b)?.negated_if(true))
}

pub(super) fn size(store: &mut Store<'_>, set: Value) -> Computed {
    match *store.values.parts(set) {
        [Value::FALSE, ref elements @ ..] => Ok(store.number(elements.len() as i64)),
        _ => unusable(store, set),
    }
}

/// The least element.
pub(super) fn pick(store: &mut Store<'_>, set: Value) -> Computed {
    if store.values.head(set) != Head::Set || store.values.parts(set)[0] != Value::FALSE {
        return unusable(store, set);
    }
    let elements = store.values.parts(set)[1..].to_vec();
    elements.iter().try_fold(*elements.first().ok_or(Fault::Stuck)?, |least, &other| {
        store.step(2)?;
        Ok(if less(store, (other, least), false)? == Value::TRUE { other } else { least })
    })
}

/// `function[argument -> result]`. The order of updates leaves no trace, so that equal tables meet.
pub(super) fn update(store: &mut Store<'_>, [function, argument, result]: [Value; 3]) -> Computed {
    if let Some(doubt) = indefinite(store, &[argument])? {
        return Ok(doubt);
    }
    let mut parts = match store.values.head(function) {
        Head::Update => store.values.parts(function).to_vec(),
        _ => vec![function],
    };
    let at = 1 + 2 * parts[1..].chunks(2).take_while(|pair| pair[0] < argument).count();
    let replaced = if parts.get(at) == Some(&argument) { 2 } else { 0 };
    parts.splice(at..at + replaced, [argument, result]);
    Ok(store.make(Head::Update, &parts))
}

/// The result that an updated function lists for `argument`, if it lists one or may do so.
pub(super) fn look_up(
    store: &mut Store<'_>,
    updated: Value,
    argument: Value,
) -> Computed<Option<Value>> {
    for position in (1..store.values.parts(updated).len()).step_by(2) {
        store.step(1)?;
        match equal(store, argument, store.values.parts(updated)[position])? {
            Value::FALSE => {}
            Value::TRUE => return Ok(Some(store.values.parts(updated)[position + 1])),
            doubt => return Ok(Some(doubt)),
        }
    }
    Ok(None)
}
