//! The paper's refinement relation `τ :: η`.
//!
//! Once it holds for every binding, the typing rules meet only types with the right number of
//! arguments, and recursion over a type is no deeper than the order of a kind.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checked;
use super::proof::Proof;
use crate::collections::ids::IdVec;
use crate::control::{Budget, Charged, ChargedMap};
use crate::lower::ClassId;
use crate::strategy::{Binding, IntersectionId};

pub(super) struct Kinding<'a> {
    proof: Proof<'a>,
    budget: &'a Budget<'a>,
    /// For each class, the first class of the same kind. So an intersection is checked once for each kind.
    kinds: IdVec<ClassId, ClassId>,
    checked: FxHashSet<(IntersectionId, ClassId)>,
}

impl<'a> Kinding<'a> {
    pub(super) fn new(proof: Proof<'a>, budget: &'a Budget<'a>) -> Checked<Self> {
        let (mut kinds, mut firsts) = (IdVec::default(), FxHashMap::default());
        for class in proof.program.classes.ids() {
            let arguments = proof.program.arguments(class);
            budget.step(2 + arguments.len())?;
            // A class comes after its arguments.
            let shape: Vec<ClassId> = arguments.iter().map(|&argument| kinds[argument]).collect();
            kinds.push_charged(*firsts.entry_charged(shape, budget, || class), budget);
        }
        Ok(Self { proof, budget, kinds, checked: FxHashSet::default() })
    }

    /// Whether the binding's type refines the kind of its equation.
    pub(super) fn fits(&mut self, binding: Binding) -> Checked<bool> {
        let (program, strategy) = (self.proof.program, self.proof.strategy);
        let positions = 0..program.equations[binding.equation].arity();
        let classes = positions.map(|position| program.parameter_class(binding.equation, position));
        self.refine(strategy.arguments(binding.arguments), classes)
    }

    fn refine(
        &mut self,
        sets: &[IntersectionId],
        classes: impl ExactSizeIterator<Item = ClassId>,
    ) -> Checked<bool> {
        self.budget.step(1 + sets.len())?;
        if sets.len() != classes.len() {
            return Ok(false);
        }
        for (&set, class) in sets.iter().zip(classes) {
            if !self.proof.strategy.members(set).is_empty()
                && !self.refines(set, self.kinds[class])?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn refines(&mut self, set: IntersectionId, kind: ClassId) -> Checked<bool> {
        if self.checked.contains(&(set, kind)) {
            return Ok(true);
        }
        let proof = self.proof;
        for &member in proof.strategy.members(set) {
            let classes = proof.program.arguments(kind).iter().copied();
            if !self
                .refine(proof.strategy.arguments(proof.strategy.types[member].arguments), classes)?
            {
                return Ok(false);
            }
        }
        self.checked.change_charged(self.budget, |checked| checked.insert((set, kind)));
        Ok(true)
    }
}
