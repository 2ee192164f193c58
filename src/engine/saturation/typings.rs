//! The typings of one node, normalised through subtyping.
//!
//! A typing is dropped if another has a subtype under no more assumptions. Whatever the dropped one
//! could derive, the other derives too.

use smallvec::SmallVec;

use super::assumptions::Assumptions;
use crate::collections::sorted::sort_by;
use crate::control::{Budget, Charged, Stop};
use crate::engine::typability::{Type, Types};
use crate::model::StateId;

/// A logical clock that starts at 1 and tells which typings and bindings are newer than a derivation.
/// The field `born` is the time at which one was added.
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
}

#[derive(Clone, Debug, Default)]
pub(super) struct Typings {
    /// Sorted by state.
    list: Vec<Typing>,
    /// A bit for each state in the list, modulo 64, so that most lookups of an absent state need no search.
    summary: u64,
    /// When a typing was last added.
    pub(super) changed: Time,
}

fn bit(state: StateId) -> u64 {
    1 << (state.0 % u64::BITS)
}

impl Typings {
    pub(super) fn all(&self) -> &[Typing] {
        &self.list
    }

    #[inline]
    pub(super) fn at(&self, state: StateId) -> &[Typing] {
        if self.summary & bit(state) == 0 {
            &[]
        } else {
            Type::run_at(&self.list, state, |typing| typing.ty)
        }
    }

    pub(super) fn clear(&mut self, budget: &Budget<'_>) {
        self.summary = 0;
        budget.release(&self.list);
        self.list.drain(..).for_each(|typing| budget.release(&typing.assumes));
    }

    /// Those of `found` that neither another of them nor one in this list subsumes, sorted by state.
    pub(super) fn select_new(
        &self,
        mut found: Vec<Typing>,
        types: &Types<'_>,
        budget: &Budget<'_>,
    ) -> Result<Vec<Typing>, Stop> {
        let key = |typing: &Typing| {
            (typing.ty.state, typing.assumes.len(), types.arguments(typing.ty.arguments).len())
        };
        sort_by(&mut found, &|a, b| key(a).cmp(&key(b)), budget)?;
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

    /// For each typing in this list, whether none of `new` subsumes it. `new` is sorted by state.
    pub(super) fn survivors(
        &self,
        new: &[Typing],
        types: &Types<'_>,
        budget: &Budget<'_>,
    ) -> Result<SmallVec<[bool; 32]>, Stop> {
        let mut survivors = SmallVec::from_elem(true, self.list.len());
        for (old, survives) in self.list.iter().zip(&mut survivors) {
            let rivals = Type::run_at(new, old.ty.state, |typing| typing.ty);
            budget.step(1 + rivals.len() / 4)?;
            *survives = !rivals.iter().any(|typing| typing.subsumes(old, types));
        }
        Ok(survivors)
    }

    /// Adds `new`, which is sorted by state, and drops the old typings that `survivors` marks as false.
    pub(super) fn add(&mut self, new: Vec<Typing>, survivors: &[bool], budget: &Budget<'_>) {
        let Some(first) = new.first() else { return };
        self.changed = first.born;
        self.summary =
            new.iter().fold(self.summary, |summary, typing| summary | bit(typing.ty.state));
        budget.count(3 * new.len());
        new.iter().for_each(|typing| budget.charge(&typing.assumes));
        let mut survivors = survivors.iter();
        self.list.change_charged(budget, |list| {
            list.retain(|old| {
                let survives = survivors.next() != Some(&false);
                budget.release(&(!survives).then_some(&old.assumes));
                survives
            });
            // Much of the engine's memory is in these lists, so they get no spare room. Growing one
            // costs no more than the sort does.
            list.reserve_exact(new.len());
            list.extend(new);
        });
        self.list.sort_by_key(|typing| typing.ty.state);
    }
}
