//! The sets of types that the arguments flowing into one parameter have had.
//!
//! The paper lets a derivation assume several types of a parameter only if one argument has them
//! all. Keeping the sets apart does that, and keeps towers small. Past `MOST_SETS` they are merged,
//! which only allows more derivations, all of them valid, and keeps Boolean programs small.

use smallvec::SmallVec;

use crate::control::Budget;
use crate::engine::tune;
use crate::engine::typability::{IntersectionId, Type, Types};

pub(super) const MOST_SETS: usize = 32;

/// One bit for each set of an inflow.
pub(super) type Choices = u64;

#[derive(Clone, Default)]
pub(super) struct Inflow {
    /// None is included in another.
    sets: SmallVec<[IntersectionId; 2]>,
    merged: bool,
    /// The types of all sets, sorted, each with the sets that hold it. Empty while out of date.
    members: Vec<(Type, Choices)>,
}

impl Inflow {
    pub(super) fn sets(&self) -> &[IntersectionId] {
        &self.sets
    }

    /// Adds a set. If that changes anything, returns the set that now includes it.
    pub(super) fn add(
        &mut self,
        mut set: IntersectionId,
        types: &mut Types<'_>,
        budget: &Budget<'_>,
    ) -> Option<IntersectionId> {
        let includes = |large: IntersectionId, small: IntersectionId| {
            budget.count(2 + types.members(small).len() / 4);
            is_sorted_subset(types.members(small), types.members(large))
        };
        if set == IntersectionId::TOP
            || self.sets.contains(&set)
            || self.sets.iter().any(|&old| includes(old, set))
        {
            return None;
        }
        self.sets.retain(|&mut old| !includes(set, old));
        self.sets.push(set);
        self.merged |= self.sets.len() > tune("SETS", MOST_SETS);
        if self.merged && self.sets.len() > 1 {
            let mut all: Vec<Type> =
                self.sets.drain(..).flat_map(|set| types.members(set)).copied().collect();
            all.sort_unstable();
            all.dedup();
            set = types.intersection(&all);
            self.sets.push(set);
        }
        budget.release(size_of_val(self.members.as_slice()));
        self.members.clear();
        Some(set)
    }

    /// Must be called between [`Self::add`] and [`Self::members`].
    pub(super) fn index(&mut self, types: &Types<'_>, budget: &Budget<'_>) {
        if !self.members.is_empty() {
            return;
        }
        for (index, &set) in self.sets.iter().enumerate() {
            self.members.extend(types.members(set).iter().map(|&ty| (ty, 1 << index)));
        }
        if self.sets.len() > 1 {
            self.members.sort_unstable_by_key(|&(ty, _)| ty);
            self.members.dedup_by(|(ty, choices), (kept, all)| {
                *all |= if ty == kept { *choices } else { 0 };
                ty == kept
            });
        }
        budget.charge(size_of_val(self.members.as_slice()));
    }

    pub(super) fn members(&self) -> &[(Type, Choices)] {
        &self.members
    }

    /// The sets that hold `ty`. Sets only grow, so there is one for any type that was ever assumed.
    #[inline]
    pub(super) fn choices(&self, ty: Type) -> Choices {
        if self.sets.len() == 1 {
            return 1;
        }
        self.members
            .binary_search_by_key(&ty, |&(ty, _)| ty)
            .map_or(0, |index| self.members[index].1)
    }
}

#[inline]
pub(super) fn is_sorted_subset<T: Ord>(small: &[T], large: &[T]) -> bool {
    let mut rest = large.iter();
    small.len() <= large.len()
        && small.iter().all(|item| rest.find(|&other| other >= item) == Some(item))
}
