//! The paper's `Δ`: the types that a derivation assumes of the parameters. Under the schedule
//! [`AtOnce`](super::Schedule::AtOnce) it also lists the premises that may lose the subgame.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::collections::sorted::is_sorted_subset;
use crate::control::footprint;
use crate::engine::typability::{Slot, TupleId, Type, Types};
use crate::lower::EquationId;

/// The parameter in this slot has this type.
pub(super) type Assumption = (Slot, Type);

/// A premise is stored as an assumption whose slot is this number plus the id of its equation, so
/// premises sort after the parameters.
const FIRST_EQUATION: Slot = 1 << 31;

#[derive(Clone, Debug, Default)]
pub(super) struct Assumptions {
    /// One bit for each item, by its hash, so that most failing subset tests end at once.
    signature: u64,
    /// Sorted and distinct.
    items: SmallVec<[Assumption; 4]>,
}

footprint!(Assumptions { items });

/// Assumptions that are kept elsewhere.
#[derive(Clone, Copy)]
pub(super) struct AssumptionsRef<'a> {
    signature: u64,
    items: &'a [Assumption],
}

impl<'a> AssumptionsRef<'a> {
    #[inline]
    pub(super) fn one(item: &'a Assumption) -> Self {
        Self { signature: bit(*item), items: std::slice::from_ref(item) }
    }

    #[inline]
    pub(super) fn is_subset(self, other: &Assumptions) -> bool {
        self.signature & !other.signature == 0 && is_sorted_subset(self.items, &other.items)
    }
}

#[inline]
fn bit(item: Assumption) -> u64 {
    1 << (FxBuildHasher.hash_one(item) % 64)
}

impl Assumptions {
    pub(super) const NONE: Self = Self { signature: 0, items: SmallVec::new_const() };

    pub(super) fn one(item: Assumption) -> Self {
        Self { signature: bit(item), items: SmallVec::from_slice(&[item]) }
    }

    /// The assumption that the binding `equation : ty` wins.
    pub(super) fn premise(equation: EquationId, ty: Type) -> Self {
        Self::one((FIRST_EQUATION + equation.0, ty))
    }

    pub(super) fn len(&self) -> usize {
        self.items.len()
    }

    /// The assumptions, grouped by parameter. Premises are left out.
    pub(super) fn by_parameter(&self) -> impl Iterator<Item = &[Assumption]> {
        self.items.chunk_by(|a, b| a.0 == b.0).take_while(|run| run[0].0 < FIRST_EQUATION)
    }

    #[inline]
    pub(super) fn borrowed(&self) -> AssumptionsRef<'_> {
        AssumptionsRef { signature: self.signature, items: &self.items }
    }

    #[inline]
    pub(super) fn is_subset(&self, other: &Self) -> bool {
        self.borrowed().is_subset(other)
    }

    #[inline]
    pub(super) fn add(&mut self, other: AssumptionsRef<'_>) {
        if let [item] = *other.items {
            if let Err(place) = self.items.binary_search(&item) {
                self.items.insert(place, item);
                self.signature |= other.signature;
            }
        } else if !other.is_subset(self) {
            *self = self.union(other);
        }
    }

    pub(super) fn union(&self, other: AssumptionsRef<'_>) -> Self {
        let (mut left, mut right) = (self.items.as_slice(), other.items);
        let mut items = SmallVec::with_capacity(left.len() + right.len());
        while let ([a, after_a @ ..], [b, after_b @ ..]) = (left, right) {
            items.push(*a.min(b));
            (left, right) =
                (if a <= b { after_a } else { left }, if b <= a { after_b } else { right });
        }
        items.extend_from_slice(left);
        items.extend_from_slice(right);
        Self { signature: self.signature | other.signature, items }
    }

    /// The argument types of the binding that these assumptions give.
    pub(super) fn to_tuple(&self, types: &mut Types<'_>) -> TupleId {
        let arguments: SmallVec<[_; 8]> = self
            .by_parameter()
            .map(|run| {
                let members: SmallVec<[Type; 8]> = run.iter().map(|&(_, ty)| ty).collect();
                (run[0].0, types.intersection(&members))
            })
            .collect();
        types.tuple(&arguments)
    }
}
