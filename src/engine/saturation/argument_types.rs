//! The sets of types that the arguments flowing into one parameter have had.
//!
//! The paper lets a derivation assume several types of a parameter only if one argument has them all.
//! Keeping one set for each argument enforces that, and keeps the number of bindings small on towers.
//! Once there are too many sets they are merged into one. That only allows more derivations, all of
//! them valid, and is cheaper on Boolean programs.

use smallvec::SmallVec;

use super::assumptions::{Assumption, AssumptionsRef};
use super::typings::Time;
use crate::collections::sorted::is_sorted_subset;
use crate::control::{Budget, Charged};
use crate::engine::typability::{IntersectionId, Slot, Type, Types};
use crate::model::StateId;

/// A selection among the sets of one parameter: bit `i` stands for the set at index `i`.
pub(super) type Choices = u64;

/// The paper's rule T-Var: the parameter has a type, under the assumption that it has that type.
#[derive(Clone, Copy)]
pub(super) struct Member {
    assumption: Assumption,
    /// The sets that hold the type.
    choices: Choices,
    pub(super) born: Time,
}

impl Member {
    #[inline]
    pub(super) fn ty(&self) -> Type {
        self.assumption.1
    }

    #[inline]
    pub(super) fn assumed(&self) -> AssumptionsRef<'_> {
        AssumptionsRef::one(&self.assumption)
    }
}

#[derive(Clone, Default)]
pub(super) struct ArgumentTypes {
    /// None is included in another.
    sets: SmallVec<[IntersectionId; 2]>,
    /// Whether there have been too many sets. From then on, every new set is merged into the only one.
    merged: bool,
    has_had_choices: bool,
    /// The types of all sets, sorted.
    members: Box<[Member]>,
    /// When a member was last added.
    changed: Time,
    /// Whether `members` is up to date with `sets`.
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

    /// Brings the members up to date, for the parameter in `slot`.
    pub(super) fn index(&mut self, slot: Slot, now: Time, types: &Types<'_>, budget: &Budget<'_>) {
        if std::mem::replace(&mut self.is_indexed, true) || self.sets.is_empty() {
            return;
        }
        let mut all: SmallVec<[(Type, Choices); 32]> = SmallVec::new();
        for (index, &set) in self.sets.iter().enumerate() {
            all.extend(types.members(set).iter().map(|&ty| (ty, 1 << index)));
        }
        budget.count(6 * all.len());
        all.sort_by_key(|&(ty, _)| ty);
        all.dedup_by(|(ty, choices), (kept, union)| {
            *union |= if ty == kept { *choices } else { 0 };
            ty == kept
        });
        // Sets only grow, so the old members all occur in `all`, in the same order.
        let mut old = self.members.iter().peekable();
        let member = |&(ty, choices): &(Type, Choices)| {
            let born = old.next_if(|old| old.ty() == ty).map_or(now, |old| old.born);
            Member { assumption: (slot, ty), choices, born }
        };
        let members: Box<[Member]> = all.iter().map(member).collect();
        debug_assert!(old.next().is_none(), "a parameter loses no type");
        if members.len() > self.members.len() {
            self.changed = now;
        }
        self.members.change_charged(budget, |own| *own = members);
    }

    pub(super) fn members(&self) -> &[Member] {
        &self.members
    }

    #[inline]
    pub(super) fn members_at(&self, state: StateId) -> &[Member] {
        Type::run_at(&self.members, state, Member::ty)
    }

    pub(super) fn changed(&self) -> Time {
        self.changed
    }

    /// The sets that hold `ty`. Sets only grow, so there is one for any type that was ever assumed.
    #[inline]
    pub(super) fn choices(&self, ty: Type) -> Choices {
        self.members.binary_search_by_key(&ty, Member::ty).map_or(0, |at| self.members[at].choices)
    }
}
