//! The sets of types that an operand passes on to the parameters it flows to.

use smallvec::SmallVec;

use super::argument_types::Choices;
use super::derive::Rules;
use super::typings::Typing;
use crate::collections::sorted::is_sorted_subset;
use crate::control::Stop;
use crate::engine::typability::{IntersectionId, Slot, Type};

impl Rules<'_, '_> {
    /// The sets of types that an operand with these `typings` can have at once. Each choice of one set for
    /// every parameter gives one: the types whose assumptions that choice meets. If telling the sets of
    /// some parameter apart would give too many, the assumptions on that parameter all count as met.
    pub(super) fn type_sets(
        &mut self,
        typings: &[&Typing],
    ) -> Result<SmallVec<[IntersectionId; 4]>, Stop> {
        // A parameter, the index of a typing, and the sets of the parameter that allow that typing.
        let mut constraints: Vec<(Slot, u32, Choices)> = Vec::new();
        for (typing, index) in typings.iter().zip(0..) {
            self.budget.step(2 + typing.assumes.len())?;
            let runs = typing
                .assumes
                .by_parameter()
                .filter(|run| self.argument_types(run[0].0).sets().len() > 1);
            constraints.extend(runs.map(|run| (run[0].0, index, self.choices(run))));
        }
        constraints.sort_unstable();
        // The indices of typings that can hold together. Each parameter in turn divides the groups further.
        let mut groups: Vec<Vec<u32>> = vec![(0..typings.len() as u32).collect()];
        let mut allowed = vec![Choices::MAX; typings.len()];
        for constraints in constraints.chunk_by(|a, b| a.0 == b.0) {
            constraints.iter().for_each(|&(_, index, choices)| allowed[index as usize] = choices);
            let mut finer: Vec<Vec<u32>> = Vec::new();
            for group in &groups {
                for choice in 0..self.argument_types(constraints[0].0).sets().len() {
                    self.budget.step(8 + group.len() * (1 + finer.len() / 4))?;
                    let part: Vec<u32> = group
                        .iter()
                        .copied()
                        .filter(|&index| allowed[index as usize] >> choice & 1 == 1)
                        .collect();
                    if !finer.iter().any(|other| is_sorted_subset(&part, other)) {
                        finer.retain(|other| !is_sorted_subset(other, &part));
                        finer.push(part);
                    }
                }
                if finer.len() > self.budget.tuning().saturation.most_type_sets {
                    break;
                }
            }
            if finer.len() <= self.budget.tuning().saturation.most_type_sets {
                groups = finer;
            }
            constraints.iter().for_each(|&(_, index, _)| allowed[index as usize] = Choices::MAX);
        }
        let to_set = |group: Vec<u32>| {
            let mut members: Vec<Type> =
                group.into_iter().map(|index| typings[index as usize].ty).collect();
            members.sort_unstable();
            members.dedup();
            self.types.intersection(&members)
        };
        Ok(groups.into_iter().map(to_set).collect())
    }
}
