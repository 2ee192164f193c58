//! Equality, order, and whether a value is of a sort. Values can nest to any depth, so nothing recurses.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use super::numbers;
use super::store::{Computed, Store};
use crate::data::specification::{Role, Sort};
use crate::data::syntax::Numbers;
use crate::data::values::{Fault, Head, SortId, SymbolId, Value};

type Pairs<T> = SmallVec<[(T, Value); 4]>;

#[inline]
pub(crate) fn equal(store: &mut Store<'_>, a: Value, b: Value) -> Computed {
    match store.values.is_definite(a) && store.values.is_definite(b) {
        true => Ok(Value::of(a == b)),
        false => equal_in_parts(store, a, b),
    }
}

fn equal_in_parts(store: &mut Store<'_>, a: Value, b: Value) -> Computed {
    let (mut whole, mut waiting): (Value, Pairs<Value>) = (Value::TRUE, smallvec![(a, b)]);
    while let Some((a, b)) = waiting.pop().filter(|_| whole != Value::FALSE) {
        store.step(4)?;
        let values = &store.values;
        let is_opaque = |head| {
            matches!(head, Head::Function(_) | Head::Closure(_) | Head::Update | Head::Foreign(_))
        };
        let own = match (values.head(a), values.head(b)) {
            _ if values.is_definite(a) && values.is_definite(b) => Value::of(a == b),
            (head, _) if a == b && (matches!(head, Head::Hole(_)) || !values.is_unknown(a)) => {
                continue;
            }
            _ if excludes(store, a, b) || excludes(store, b, a) => Value::FALSE,
            (x, y) if cannot_be(store, a, y) || cannot_be(store, b, x) => Value::FALSE,
            (Head::Hole(_) | Head::Open | Head::Fault(..), _)
            | (_, Head::Hole(_) | Head::Open | Head::Fault(..)) => {
                match numbers::relative_bounds(store, a, b) {
                    Some((x, y)) if x.1 < y.0 || y.1 < x.0 => Value::FALSE,
                    Some((x, y)) if x == y && x.0 == x.1 => Value::TRUE,
                    Some(_) => numbers::undecided(store, a, b),
                    None => store.doubt(if store.bounds(a).is_some() && values.is_unknown(a) {
                        a
                    } else {
                        b
                    }),
                }
            }
            (head @ (Head::Construct(_) | Head::Cons), same) if head == same => {
                let (own, other) = (values.parts(a), values.parts(b));
                waiting.extend(own.iter().copied().zip(other.iter().copied()).rev());
                Value::of(own.len() == other.len())
            }
            (Head::Set, Head::Set) => Value::of(are_same_set(store, a, b)?),
            // mCRL2 writes each value of a state space in one way.
            (Head::Foreign(_), Head::Foreign(_)) => Value::FALSE,
            (x, y) if [x, y].into_iter().all(|head| is_opaque(head) || head == Head::Set) => {
                store.doubt_of(&[a, b]).ok_or(Fault::Incomparable)?
            }
            _ => Value::FALSE,
        };
        whole = store.join(false, whole, own);
    }
    Ok(whole)
}

/// Whether `hole` is one that was made to differ from `value`.
fn excludes(store: &Store<'_>, hole: Value, value: Value) -> bool {
    let parts = store.values.parts(hole);
    matches!(store.values.head(hole), Head::Hole(_)) && parts[1..parts.len() - 2].contains(&value)
}

/// The sort of a hole, or of what is known to be a number.
fn sort_of_unknown(store: &Store<'_>, value: Value) -> Option<SortId> {
    let has_bound = || store.bounds(value) != Some(numbers::all_of(Numbers::Int));
    match store.values.head(value) {
        Head::Hole(hole) => {
            Some(hole.sort).filter(|&sort| store.specification.sorts.entries[sort].listed.is_none())
        }
        Head::Open => (has_bound() || store.shift(value).is_some())
            .then_some(SortId::of_numbers(Numbers::Real)),
        _ => None,
    }
}

/// Whether the sort of an unknown value rules out that it has this head. Overloading makes that matter.
pub(super) fn cannot_be(store: &Store<'_>, unknown: Value, head: Head) -> bool {
    let Some(entry) =
        sort_of_unknown(store, unknown).map(|sort| &store.specification.sorts.entries[sort])
    else {
        return false;
    };
    match (head, &entry.sort) {
        (Head::Truth(_), sort) => *sort != Sort::Bool,
        (Head::Number(_), sort) => !matches!(sort, Sort::Number(_)),
        (Head::Nil | Head::Cons, sort) => !matches!(sort, Sort::List(_)),
        (Head::Construct(symbol), Sort::Number(_)) => !store
            .values
            .name(symbol)
            .starts_with(|first: char| first == '-' || first.is_ascii_digit()),
        (
            Head::Construct(symbol),
            Sort::Bool | Sort::List(_) | Sort::Structure(_) | Sort::Named(_),
        ) => entry.constructors.iter().all(|one| one.symbol != symbol),
        _ => false,
    }
}

/// For two sets of different ids.
fn are_same_set(store: &Store<'_>, a: Value, b: Value) -> Result<bool, Fault> {
    let ([own, listed @ ..], [other, left_out @ ..]) =
        (store.values.parts(a), store.values.parts(b))
    else {
        unreachable!("a set has a predicate");
    };
    if own == other {
        return Ok(false);
    }
    own.truth().and(other.truth()).ok_or(Fault::Incomparable)?;
    // A finite set is the complement of another if the two divide all values between them.
    let Some(&sample) = listed.iter().chain(left_out).next() else { return Ok(false) };
    let size = match store.values.head(sample) {
        Head::Truth(_) => Some(2),
        Head::Number(_) | Head::Nil | Head::Cons => None,
        Head::Construct(symbol) => match sorts_of(store, symbol)[..] {
            [only] => store.specification.sorts.entries[only].size,
            _ => return Err(Fault::Incomparable),
        },
        _ => return Err(Fault::Incomparable),
    };
    Ok(size == Some((listed.len() + left_out.len()) as u64)
        && listed.iter().all(|one| left_out.binary_search(one).is_err()))
}

/// The sorts that have this constructor.
fn sorts_of(store: &Store<'_>, symbol: SymbolId) -> SmallVec<[SortId; 2]> {
    let declarations = store.specification.meaning_of(symbol).map(|one| &one.declarations);
    let constructors = declarations.into_iter().flatten().filter(|one| one.1 == Role::Constructor);
    constructors.map(|&(sort, _)| store.specification.sorts.signature(sort).1).collect()
}

/// `a < b`, or `a <= b`. Lists and structures are ordered as the words of a dictionary are.
pub(super) fn less(store: &mut Store<'_>, (a, b): (Value, Value), or_equal: bool) -> Computed {
    if let Some((x, y)) = numbers::relative_bounds(store, a, b) {
        let slack = i128::from(or_equal);
        return Ok(match (x.1 < y.0 + slack, x.0 >= y.1 + slack) {
            (false, false) => numbers::undecided(store, a, b),
            (is_less, _) => Value::of(is_less),
        });
    }
    let mut waiting: Pairs<Value> = smallvec![(a, b)];
    while let Some((a, b)) = waiting.pop() {
        store.step(4)?;
        let values = &store.values;
        let order = match (values.head(a), values.head(b)) {
            _ if a == b && !values.is_unknown(a) => continue,
            (Head::Number(x), Head::Number(y)) => x.cmp(&y),
            (Head::Truth(x), Head::Truth(y)) => x.cmp(&y),
            (Head::Nil, Head::Cons) => Ordering::Less,
            (Head::Cons, Head::Nil) => Ordering::Greater,
            (Head::Cons, Head::Cons) => Ordering::Equal,
            (Head::Construct(x), Head::Construct(y)) => {
                rank(store, [(x, values.parts(a).len()), (y, values.parts(b).len())])?
            }
            (x, y) => match store.doubt_of(&[a, b]) {
                Some(doubt) => return Ok(doubt),
                None if [x, y].contains(&Head::Set) => return Err(Fault::Incomparable.into()),
                None => {
                    let beyond =
                        [a, b].into_iter().find_map(|one| numbers::beyond_numbers(store, one));
                    return Err(beyond.unwrap_or(Fault::Stuck).into());
                }
            },
        };
        if order != Ordering::Equal {
            return Ok(Value::of(order == Ordering::Less));
        }
        waiting.extend(values.parts(a).iter().copied().zip(values.parts(b).iter().copied()).rev());
    }
    Ok(Value::of(or_equal))
}

/// How a `struct` orders two constructors, each given with its number of arguments.
fn rank(store: &Store<'_>, both: [(SymbolId, usize); 2]) -> Result<Ordering, Fault> {
    let sorts = &store.specification.sorts;
    let mut orders = sorts_of(store, both[0].0).into_iter().filter_map(|sort| {
        let constructors = &sorts.entries[sort].constructors;
        store.budget.count(constructors.len());
        let [x, y] =
            both.map(|it| constructors.iter().position(|one| (one.symbol, one.fields.len()) == it));
        matches!(sorts.get(sort), Sort::Structure(_)).then_some(x?.cmp(&y?))
    });
    let first = orders.next().ok_or(Fault::Stuck)?;
    if orders.all(|other| other == first) { Ok(first) } else { Err(Fault::Ambiguous) }
}

/// Whether `value` is one of `sort`. Functions, bags and the sorts that labels fill take any that may be.
pub(crate) fn is_of_sort(store: &mut Store<'_>, value: Value, sort: SortId) -> Computed {
    let sorts = &store.specification.sorts;
    let (mut whole, mut waiting): (Value, Pairs<SortId>) = (Value::TRUE, smallvec![(sort, value)]);
    while let Some((sort, value)) = waiting.pop().filter(|_| whole != Value::FALSE) {
        store.step(3)?;
        let (entry, parts) = (&sorts.entries[sort], store.values.parts(value));
        let own = match (&entry.sort, store.values.head(value)) {
            _ if entry.listed.is_some() => continue,
            (Sort::Any | Sort::Undeclared, _) => continue,
            (wanted, _)
                if sort_of_unknown(store, value)
                    .is_some_and(|own| are_apart(sorts.get(own), wanted)) =>
            {
                Value::FALSE
            }
            (Sort::Number(numbers), _) => is_number(store, value, *numbers)?,
            (_, Head::Hole(hole)) if hole.sort == sort => continue,
            (_, Head::Hole(_) | Head::Open | Head::Fault(..)) => store.doubt(value),
            (Sort::Bool, Head::Truth(_)) | (Sort::List(_), Head::Nil) => continue,
            (&Sort::List(element), Head::Cons) => {
                waiting.extend([(sort, parts[1]), (element, parts[0])]);
                continue;
            }
            (&Sort::Set(element), Head::Set) => {
                waiting.extend(parts[1..].iter().map(|&part| (element, part)));
                continue;
            }
            (Sort::Set(_) | Sort::Bag(_) | Sort::Function(..), Head::Foreign(_)) => continue,
            (Sort::Function(..), Head::Function(_) | Head::Closure(_) | Head::Update) => continue,
            // A label gives a mapping by its name, and a bag as text.
            (Sort::Function(..) | Sort::Bag(_), Head::Construct(symbol)) => {
                Value::of(sorts_of(store, symbol).is_empty())
            }
            (Sort::Bag(_), Head::Set) => Value::of(parts.len() == 1),
            (Sort::Structure(_) | Sort::Named(_), Head::Construct(symbol)) => {
                store.budget.count(entry.constructors.len() / 4);
                let mut alike = (entry.constructors.iter())
                    .filter(|one| one.symbol == symbol && one.fields.len() == parts.len());
                let (first, second) = (alike.next(), alike.next());
                // Where one sort overloads a constructor, its name is taken as enough.
                let fields = first.filter(|_| second.is_none()).map_or(&[][..], |one| &one.fields);
                waiting.extend(fields.iter().copied().zip(parts.iter().copied()));
                Value::of(first.is_some())
            }
            _ => Value::FALSE,
        };
        whole = store.join(false, whole, own);
    }
    Ok(whole)
}

/// Whether no value is of both sorts.
fn are_apart(one: &Sort, other: &Sort) -> bool {
    std::mem::discriminant(one) != std::mem::discriminant(other)
        || matches!(one, Sort::Structure(_) | Sort::Named(_)) && one != other
}

fn is_number(store: &mut Store<'_>, value: Value, sort: Numbers) -> Computed {
    let Some((low, high)) = store.bounds(value) else {
        return match numbers::beyond_numbers(store, value) {
            Some(_) if sort == Numbers::Real => Ok(Value::TRUE),
            Some(Fault::Overflow) => {
                let is_negative = matches!(store.values.head(value), Head::Construct(digits) if store.values.name(digits).starts_with('-'));
                Ok(Value::of(!is_negative || sort == Numbers::Int))
            }
            _ => Ok(Value::FALSE),
        };
    };
    let is_surely_a_number =
        !store.values.is_unknown(value) || sort_of_unknown(store, value).is_some();
    let least = numbers::all_of(sort).0;
    Ok(match (low >= least && is_surely_a_number, high < least) {
        (false, false) => store.doubt(value),
        (is_within, _) => Value::of(is_within),
    })
}
