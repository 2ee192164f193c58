//! The values of one check, with what every operation on them needs: the declarations, the budget, and the
//! logic of doubts.

use crate::control::{Budget, Stop};
use crate::data::specification::Specification;
use crate::data::values::{Fault, Head, Value, Values};

/// Why an operation gives no value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Failure {
    /// The nearest expression gets this fault as its value.
    Fault(Fault),
    Stop(Stop),
    /// The stack is full, so this closure must be computed first.
    Deep(Value),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

pub(super) type Computed<T = Value> = Result<T, Failure>;

/// Stands for "no bound". Whatever lies beyond 64 bits is stored as that.
pub(super) const UNBOUNDED: i128 = 1 << 100;

/// The least and the greatest that a number can be.
pub(super) type Bounds = (i128, i128);

pub(crate) struct Store<'a> {
    pub(crate) values: Values,
    pub(crate) specification: &'a Specification,
    pub(crate) budget: &'a Budget<'a>,
}

impl Store<'_> {
    #[inline]
    pub(crate) fn step(&self, steps: usize) -> Result<(), Stop> {
        self.values.step(steps, self.budget)
    }

    #[inline]
    pub(crate) fn make(&mut self, head: Head, parts: &[Value]) -> Value {
        self.values.make(head, parts, self.budget)
    }

    #[inline]
    pub(crate) fn number(&mut self, number: i64) -> Value {
        self.values.number(number, self.budget)
    }

    /// The bounds of a number or of an unknown. `None` for any other value.
    pub(super) fn bounds(&self, value: Value) -> Option<Bounds> {
        let bound = |part, otherwise| self.values.as_number(part).map_or(otherwise, i128::from);
        match (self.values.head(value), self.values.parts(value)) {
            (Head::Number(number), _) => Some((number.into(), number.into())),
            (Head::Hole(_) | Head::Open, &[.., low, high]) => {
                Some((bound(low, -UNBOUNDED), bound(high, UNBOUNDED)))
            }
            (Head::Fault(..), _) => Some((-UNBOUNDED, UNBOUNDED)),
            _ => None,
        }
    }

    /// Bounds as the parts of a value. One that does not fit is left out, which only widens them.
    pub(super) fn stored_bounds(&mut self, (low, high): Bounds) -> [Value; 2] {
        [low, high]
            .map(|bound| i64::try_from(bound).map_or(Value::FALSE, |bound| self.number(bound)))
    }

    /// The hole or the fault that an unknown value rests on, and a number at which to split that hole.
    pub(crate) fn cause(&self, mut unknown: Value) -> (Value, Option<i64>) {
        loop {
            self.budget.count(2);
            let parts = self.values.parts(unknown);
            match self.values.head(unknown) {
                Head::Hole(_) | Head::Fault(..) => return (unknown, None),
                Head::Open => return (parts[0], self.values.as_number(parts[1])),
                _ => {
                    let part = parts.iter().find(|&&part| self.values.is_unknown(part));
                    unknown = *part.expect("an unknown value has an unknown part");
                }
            }
        }
    }

    /// Whether a cause is the fault of a computation that was given up.
    pub(crate) fn is_endless(&self, cause: Value) -> bool {
        matches!(self.values.head(cause), Head::Fault(Fault::Endless(_) | Fault::Loops, _))
    }

    /// A result of which nothing is known, but that it depends on `unknown`.
    pub(crate) fn doubt(&mut self, unknown: Value) -> Value {
        self.open(self.cause(unknown), (-UNBOUNDED, UNBOUNDED))
    }

    pub(super) fn open(&mut self, (cause, pivot): (Value, Option<i64>), bounds: Bounds) -> Value {
        if let Head::Fault(..) = self.values.head(cause) {
            return cause;
        }
        let pivot = pivot.map_or(Value::FALSE, |pivot| self.number(pivot));
        let [low, high] = self.stored_bounds(bounds);
        self.make(Head::Open, &[cause, pivot, Value::FALSE, low, high])
    }

    /// The number that exceeds `hole` by `offset`.
    pub(super) fn shifted(&mut self, hole: Value, offset: i64, bounds: Bounds) -> Value {
        let (distance, [low, high]) = (self.number(offset), self.stored_bounds(bounds));
        if offset == 0 {
            hole
        } else {
            self.make(Head::Open, &[hole, Value::FALSE, distance, low, high])
        }
    }

    /// The hole and the offset, if the value is a hole or [shifted](Self::shifted) from one.
    pub(super) fn shift(&self, value: Value) -> Option<(Value, i128)> {
        match (self.values.head(value), self.values.parts(value)) {
            (Head::Hole(_), _) => Some((value, 0)),
            (Head::Open, &[hole, _, offset, ..]) => {
                Some((hole, self.values.as_number(offset)?.into()))
            }
            _ => None,
        }
    }

    /// The cause to work on first, if some of the operands are unknown and all are needed: a fault, which
    /// nothing cures, then a hole of an outer quantifier, and then the hole that is nearest to being settled.
    pub(super) fn first_cause(&self, operands: &[Value]) -> Option<(Value, Option<i64>)> {
        let unknown = operands.iter().filter(|&&operand| self.values.is_unknown(operand));
        unknown.map(|&operand| self.cause(operand)).min_by_key(|&(cause, _)| {
            let (low, high) = self.bounds(cause).unwrap_or_default();
            (self.nesting(cause), high - low >= UNBOUNDED / 2, low.abs().min(high.abs()))
        })
    }

    /// The doubt of an operation that needs all its operands, if some are unknown.
    pub(super) fn doubt_of(&mut self, operands: &[Value]) -> Option<Value> {
        Some(self.open(self.first_cause(operands)?, (-UNBOUNDED, UNBOUNDED)))
    }

    /// `None` for a fault. Of two holes, that of the outer quantifier has the lower: the owner of one in
    /// a state formula is a number, and any other holds the holes around it.
    fn nesting(&self, cause: Value) -> Option<(Option<u32>, Value)> {
        let is_hole = matches!(self.values.head(cause), Head::Hole(_));
        is_hole.then(|| self.values.parts(cause)[0]).map(|owner| (owner.cell(), owner))
    }

    /// The disjunction, or if `decisive` is `false` the conjunction, of two truth values.
    pub(crate) fn join(&self, decisive: bool, left: Value, right: Value) -> Value {
        match (left.truth(), right.truth()) {
            (Some(truth), _) => {
                if truth == decisive {
                    left
                } else {
                    right
                }
            }
            (_, Some(truth)) => {
                if truth == decisive {
                    right
                } else {
                    left
                }
            }
            // Splitting a hole may still settle it. Guards are written first, and one with a pivot soon is.
            _ if self.cause(left).1.is_some() => left,
            _ => match (self.nesting(self.cause(left).0), self.nesting(self.cause(right).0)) {
                (None, Some(_)) => right,
                (Some(first), Some(second)) if second < first => right,
                _ => left,
            },
        }
    }
}

impl Value {
    /// The negation of a truth value. That of a doubt is the same doubt.
    #[inline]
    pub(crate) fn negated_if(self, is_negated: bool) -> Self {
        self.truth().map_or(self, |truth| Self::of(truth != is_negated))
    }
}
