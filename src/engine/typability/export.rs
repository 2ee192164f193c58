//! Turns a [`Slice`] into a [`Strategy`], whose types list every argument as the paper's do.

use rustc_hash::FxHashMap;

use super::slice::Slice;
use super::subgame::Subgame;
use super::types::{Slot, Type};
use crate::control::{Budget, ChargedMap, Phase, Stop};
use crate::lower::{ClassId, Program};
use crate::model::StateId;
use crate::strategy::{IntersectionId, Strategy, StrategyBuilder, TypeId};

impl Subgame<'_, '_> {
    /// The prover's winning strategy from the property at `state`.
    pub(crate) fn strategy(&mut self, state: StateId) -> Result<Strategy, Stop> {
        self.explorer.budget.set_phase(Phase::Certifying);
        let slice = self.slice(state)?;
        let (program, budget) = (self.explorer.side.program, self.explorer.budget);
        let builder = StrategyBuilder::new(budget);
        let mut exporter =
            Exporter { slice: &slice, program, budget, builder, exported: FxHashMap::default() };
        for binding in slice.bindings.iter() {
            let equation = binding.signature.equation;
            let arity = program.equations[equation].arity();
            let class_at = |position| program.parameter_class(equation, position);
            let arguments =
                exporter.arguments(slice.needs.kept(binding.parameters), arity, &class_at)?;
            exporter.builder.binding(equation, &arguments, &[binding.state], &binding.premises);
        }
        Ok(exporter.builder.finish())
    }
}

struct Exporter<'a> {
    slice: &'a Slice<'a>,
    program: &'a Program,
    budget: &'a Budget<'a>,
    builder: StrategyBuilder<'a>,
    exported: FxHashMap<(Type, ClassId), TypeId>,
}

impl Exporter<'_> {
    /// The intersection for each of `arity` arguments, from first to last, with only the `kept` members.
    fn arguments(
        &mut self,
        kept: &[(Slot, Type)],
        arity: usize,
        class_at: &dyn Fn(usize) -> ClassId,
    ) -> Result<Vec<IntersectionId>, Stop> {
        self.budget.step(8 + arity)?;
        let mut kept = kept.to_vec();
        kept.sort_unstable();
        let mut arguments = vec![IntersectionId::EMPTY; arity];
        for members in kept.chunk_by(|a, b| a.0 == b.0) {
            let position = arity - 1 - members[0].0 as usize;
            let members = members.iter().map(|&(_, member)| self.inner(member, class_at(position)));
            let members = members.collect::<Result<_, _>>()?;
            arguments[position] = self.builder.intersection(members);
        }
        Ok(arguments)
    }

    /// Exports a member of an intersection. Its `class` tells how many arguments it takes.
    fn inner(&mut self, ty: Type, class: ClassId) -> Result<TypeId, Stop> {
        if let Some(&known) = self.exported.get(&(ty, class)) {
            return Ok(known);
        }
        let (classes, kept) = (self.program.arguments(class), self.slice.needs.kept_by_inner(ty));
        let arguments = self.arguments(kept, classes.len(), &|position| classes[position])?;
        let exported = self.builder.function(&arguments, ty.state);
        self.exported.insert_charged((ty, class), exported, self.budget);
        Ok(exported)
    }
}
