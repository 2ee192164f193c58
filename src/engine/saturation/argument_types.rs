//! The sets of types that the arguments flowing into one parameter have had.
//!
//! The paper lets a derivation assume several types of a parameter only if one argument has them all.
//! Keeping one set for each argument enforces that, and keeps the number of bindings small on towers.
//! Once there are too many sets they are merged into one. That only allows more derivations, all of
//! them valid, and is cheaper on Boolean programs.

use smallvec::SmallVec;

use super::assumptions::Assumptions;
use super::typings::{Time, Typing, Typings};
use crate::collections::sorted::is_sorted_subset;
use crate::control::Budget;
use crate::engine::typability::{IntersectionId, Slot, Type, Types};

/// A selection among the sets of one parameter: bit `i` stands for the set at index `i`.
pub(super) type Choices = u64;

#[derive(Clone, Default)]
pub(super) struct ArgumentTypes {
    /// None is included in another.
    sets: SmallVec<[IntersectionId; 2]>,
    /// Whether there have been too many sets. From then on, every new set is merged into the only one.
    merged: bool,
    has_had_choices: bool,
    /// The types of all sets, sorted, each with the sets that hold it.
    members: Vec<(Type, Choices)>,
    /// The paper's rule T-Var: the parameter has each type in `members`, under the assumption that it
    /// has that type.
    typings: Typings,
    /// Whether `members` and `typings` are up to date with `sets`.
    is_indexed: bool,
}

impl ArgumentTypes {
    pub(super) fn sets(&self) -> &[IntersectionId] {
        &self.sets
    }

    /// Whether it has ever had several sets at once. Only then can a derivation have been dropped for
    /// assuming types from different sets.
    pub(super) fn has_had_choices(&self) -> bool {
        self.has_had_choices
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
        self.merged |= self.sets.len() > budget.tuning().saturation.most_type_sets;
        if self.merged && self.sets.len() > 1 {
            let mut all: Vec<Type> =
                self.sets.drain(..).flat_map(|set| types.members(set)).copied().collect();
            all.sort_unstable();
            all.dedup();
            set = types.intersection(&all);
            self.sets.push(set);
        }
        self.has_had_choices |= self.sets.len() > 1;
        self.is_indexed = false;
        Some(set)
    }

    /// Brings [`Self::typings`] and [`Self::choices`] up to date, for the parameter in `slot`.
    pub(super) fn index(&mut self, slot: Slot, now: Time, types: &Types<'_>, budget: &Budget<'_>) {
        if std::mem::replace(&mut self.is_indexed, true) || self.sets.is_empty() {
            return;
        }
        let most = self.sets.iter().map(|&set| types.members(set).len()).sum();
        let mut members: Vec<(Type, Choices)> = Vec::with_capacity(most);
        for (index, &set) in self.sets.iter().enumerate() {
            members.extend(types.members(set).iter().map(|&ty| (ty, 1 << index)));
        }
        budget.count(4 * members.len());
        members.sort_by_key(|&(ty, _)| ty);
        members.dedup_by(|(ty, choices), (kept, all)| {
            *all |= if ty == kept { *choices } else { 0 };
            ty == kept
        });
        let new = members
            .iter()
            .filter(|(ty, _)| self.members.binary_search_by_key(ty, |&(ty, _)| ty).is_err());
        let new =
            new.map(|&(ty, _)| Typing { ty, assumes: Assumptions::one((slot, ty)), born: now });
        self.typings.add(new.collect(), &[], budget);
        budget.change(&mut self.members, |all| *all = members);
    }

    pub(super) fn typings(&self) -> &Typings {
        &self.typings
    }

    /// The sets that hold `ty`. Sets only grow, so there is one for any type that was ever assumed.
    #[inline]
    pub(super) fn choices(&self, ty: Type) -> Choices {
        self.members
            .binary_search_by_key(&ty, |&(ty, _)| ty)
            .map_or(0, |index| self.members[index].1)
    }
}
