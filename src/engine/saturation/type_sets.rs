//! The sets of types that an operand passes on to the parameters it flows to.

use smallvec::{SmallVec, smallvec};

use super::argument_types::Choices;
use super::derive::Rules;
use super::typings::Typing;
use crate::control::Stop;
use crate::engine::typability::{IntersectionId, Slot, Type};

/// A parameter, the index of a typing, and the sets of the parameter that allow that typing.
type Constraint = (Slot, usize, Choices);

type Groups = SmallVec<[Group; 4]>;

impl Rules<'_, '_> {
    /// The sets of types that an operand with these `typings` can have at once. Each choice of one set for
    /// every parameter gives one: the types whose assumptions that choice meets. If telling the sets of
    /// some parameter apart would give too many, the assumptions on that parameter all count as met.
    pub(super) fn type_sets(
        &mut self,
        typings: &[&Typing],
    ) -> Result<SmallVec<[IntersectionId; 4]>, Stop> {
        let mut constraints: SmallVec<[Constraint; 32]> = SmallVec::new();
        for (index, typing) in typings.iter().enumerate() {
            self.budget.step(2 + typing.assumes.len())?;
            for run in typing.assumes.by_parameter() {
                let slot = run[0].0;
                if self.argument_types(slot).sets().len() > 1 {
                    constraints.push((slot, index, self.choices(run)));
                }
            }
        }
        constraints.sort_unstable_by_key(|&(slot, ..)| slot);
        let mut groups: Groups = smallvec![Group::all(typings.len())];
        for of_parameter in constraints.chunk_by(|a, b| a.0 == b.0) {
            if let Some(finer) = self.divide(&groups, of_parameter)? {
                groups = finer;
            }
        }
        let to_set = |group: &Group| {
            let mut members: SmallVec<[Type; 16]> =
                group.select(typings).map(|typing| typing.ty).collect();
            members.sort_unstable();
            members.dedup();
            self.types.intersection(&members)
        };
        Ok(groups.iter().map(to_set).collect())
    }

    /// Divides the groups by the sets of one parameter, and keeps the parts that no other includes.
    /// `None` if those are too many.
    fn divide(&self, groups: &[Group], constraints: &[Constraint]) -> Result<Option<Groups>, Stop> {
        let choice_count = self.argument_types(constraints[0].0).sets().len();
        let mut finer = Groups::new();
        for group in groups {
            for choice in 0..choice_count {
                self.budget.step(4 + constraints.len() / 8 + finer.len() * group.0.len())?;
                let mut part = group.clone();
                let excluded =
                    constraints.iter().filter(|(.., choices)| choices >> choice & 1 == 0);
                excluded.for_each(|&(_, index, _)| part.remove(index));
                if !finer.iter().any(|other| part.is_subset(other)) {
                    finer.retain(|other| !other.is_subset(&part));
                    finer.push(part);
                }
            }
            if finer.len() > self.budget.tuning().saturation.most_type_sets {
                return Ok(None);
            }
        }
        Ok(Some(finer))
    }
}

/// Typings that can hold together, with a bit for the index of each.
#[derive(Clone)]
struct Group(SmallVec<[u64; 2]>);

impl Group {
    const WORD_BITS: usize = u64::BITS as usize;

    /// The spare bits of the last word are set in every group, so they never tell two apart.
    fn all(count: usize) -> Self {
        Self(smallvec![u64::MAX; count.div_ceil(Self::WORD_BITS)])
    }

    fn remove(&mut self, index: usize) {
        self.0[index / Self::WORD_BITS] &= !(1 << (index % Self::WORD_BITS));
    }

    fn contains(&self, index: usize) -> bool {
        self.0[index / Self::WORD_BITS] >> (index % Self::WORD_BITS) & 1 == 1
    }

    fn is_subset(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(own, others)| own & !others == 0)
    }

    fn select<'t>(&self, typings: &[&'t Typing]) -> impl Iterator<Item = &'t Typing> {
        (0..typings.len()).filter(|&index| self.contains(index)).map(|index| typings[index])
    }
}
