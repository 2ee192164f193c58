//! The typings of one node, normalised through subtyping.
//!
//! A typing is dropped if another has a subtype under no more assumptions. Whatever the dropped one
//! could derive, the other derives too.

use super::assumptions::Assumptions;
use crate::control::{Budget, StopReason};
use crate::engine::typability::{Type, Types};
use crate::model::StateId;

/// Counts derivations, from 1.
pub(super) type Time = u64;

/// A type of an equation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Binding {
    pub(super) ty: Type,
    pub(super) born: Time,
}

#[derive(Clone, Debug)]
pub(super) struct Typing {
    pub(super) ty: Type,
    pub(super) assumes: Assumptions,
    pub(super) born: Time,
}

impl Typing {
    #[inline]
    fn subsumes(&self, other: &Self, types: &Types<'_>) -> bool {
        self.assumes.is_subset(&other.assumes) && types.is_subtype(self.ty, other.ty)
    }

    /// `others` must be sorted by state.
    #[inline]
    pub(super) fn is_subsumed_by(&self, others: &[Self], types: &Types<'_>) -> bool {
        Type::run_at(others, self.ty.state, |other| other.ty)
            .iter()
            .any(|other| other.subsumes(self, types))
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + self.assumes.heap_bytes()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Typings {
    /// Sorted by state.
    list: Vec<Typing>,
    /// When the newest was born.
    pub(super) changed: Time,
}

impl Typings {
    pub(super) fn all(&self) -> &[Typing] {
        &self.list
    }

    #[inline]
    pub(super) fn at(&self, state: StateId) -> &[Typing] {
        Type::run_at(&self.list, state, |typing| typing.ty)
    }

    pub(super) fn clear(&mut self, budget: &Budget<'_>) {
        budget.release(self.list.drain(..).map(|typing| typing.bytes()).sum());
    }

    /// Those of `found` that neither another of them nor one in this list subsumes, sorted by state.
    pub(super) fn select_new(
        &self,
        mut found: Vec<Typing>,
        types: &Types<'_>,
        budget: &Budget<'_>,
    ) -> Result<Vec<Typing>, StopReason> {
        found.sort_unstable_by_key(|typing| {
            (typing.ty.state, typing.assumes.len(), types.arguments(typing.ty.arguments).len())
        });
        let (mut kept, mut same_state) = (0, 0);
        for index in 0..found.len() {
            let (typing, old) = (&found[index], self.at(found[index].ty.state));
            if found[same_state].ty.state != typing.ty.state {
                same_state = kept;
            }
            budget.step(4 + (old.len() + kept - same_state) / 4)?;
            if old.iter().chain(&found[same_state..kept]).any(|other| other.subsumes(typing, types))
            {
                continue;
            }
            found.swap(kept, index);
            // Only a function type can subsume one that came before it in this order.
            let mut survivors = same_state;
            for other in same_state..=kept {
                if other == kept
                    || found[other].assumes.len() < found[kept].assumes.len()
                    || !found[kept].subsumes(&found[other], types)
                {
                    found.swap(survivors, other);
                    survivors += 1;
                }
            }
            kept = survivors;
        }
        found.truncate(kept);
        Ok(found)
    }

    /// Adds typings, sorted by state, in place of those that they subsume.
    pub(super) fn add(&mut self, new: Vec<Typing>, types: &Types<'_>, budget: &Budget<'_>) {
        let Some(first) = new.first() else { return };
        self.changed = first.born;
        budget.charge(new.iter().map(Typing::bytes).sum());
        if self.list.is_empty() {
            self.list = new;
            return;
        }
        self.list.retain(|old| {
            budget.count(2);
            let is_subsumed = old.is_subsumed_by(&new, types);
            budget.release(if is_subsumed { old.bytes() } else { 0 });
            !is_subsumed
        });
        self.list.extend(new);
        self.list.sort_by_key(|typing| typing.ty.state);
    }
}
