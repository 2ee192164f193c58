//! Writes out finished [`Claims`] with the paper's types, which list every argument.

use smallvec::SmallVec;

use super::claims::{Claims, HeldEntry, HolderId, Member, Receiver, Subject};
use super::record::Record;
use super::values::Value;
use crate::collections::digraph::Digraph;
use crate::collections::ids::IdVec;
use crate::control::Stop;
use crate::engine::state_set::StateSet;
use crate::lower::{ClassId, EquationId};
use crate::strategy::{Arena, BindingId, IntersectionId, Strategy, StrategyBuilder};

type Arguments = SmallVec<[IntersectionId; 32]>;

/// Turns the members of values into types. Its recursion is only as deep as the order of a kind.
struct Exporter<'a, S> {
    claims: &'a Claims<'a>,
    record: &'a Record<S>,
    arena: Arena<'a>,
    builder: StrategyBuilder<'a>,
    exported: IdVec<HolderId, Option<IntersectionId>>,
}

pub(super) fn strategy<S: StateSet>(
    claims: &Claims<'_>,
    record: &Record<S>,
    arena: Arena<'_>,
) -> Result<Strategy, Stop> {
    let (count, budget) = (claims.subjects.len(), arena.budget);
    let states = || claims.states.iter().map(|&(binding, state)| (binding.0, state));
    let premises = || claims.premises.iter().map(|&(binding, premise)| (binding.0, premise));
    let (states, premises) = (
        Digraph::from_edges(count, states, budget)?,
        Digraph::from_edges(count, premises, budget)?,
    );
    let (builder, exported) =
        (StrategyBuilder::new(budget), IdVec::filled(None, claims.holder_count()));
    let mut exporter = Exporter { claims, record, arena, builder, exported };
    for binding in claims.subjects.ids() {
        budget.step(2)?;
        let (equation, arguments) = exporter.parameters(binding)?;
        exporter.builder.binding(
            equation,
            &arguments,
            states.targets(binding.0),
            premises.targets(binding.0),
        );
    }
    Ok(exporter.builder.finish())
}

impl<S: StateSet> Exporter<'_, S> {
    /// The equation of a binding, and the intersection that the binding assumes for each parameter.
    fn parameters(&mut self, binding: BindingId) -> Result<(EquationId, Arguments), Stop> {
        let (program, calls) = (self.arena.program, &self.record.calls);
        match self.claims.subjects[binding] {
            Subject::Call(call, _) => {
                let equation = calls.equation(call).expect("a binding is about a body");
                let typed = |(position, &value)| {
                    let class = program.parameter_class(equation, position);
                    self.intersection(Receiver::Parameter(binding, position as u32), class, value)
                };
                Ok((
                    equation,
                    calls
                        .arguments(call)
                        .iter()
                        .enumerate()
                        .map(typed)
                        .collect::<Result<_, _>>()?,
                ))
            }
            Subject::Inlined(leaf, demanded) => {
                let mut arguments =
                    Arguments::from_elem(IntersectionId::EMPTY, program.equations[leaf].arity());
                self.arena.budget.step(arguments.len())?;
                for of_one in self.claims.demanded(demanded).chunk_by(|a, b| a.0 == b.0) {
                    let members = of_one
                        .iter()
                        .map(|&(_, state)| self.builder.function(&[], state))
                        .collect();
                    arguments[of_one[0].0 as usize] = self.builder.intersection(members);
                }
                Ok((leaf, arguments))
            }
        }
    }

    /// The intersection of the members that the proof keeps for a value.
    fn intersection(
        &mut self,
        receiver: Receiver,
        class: ClassId,
        value: Value,
    ) -> Result<IntersectionId, Stop> {
        self.arena.budget.step(2)?;
        let Some(holder) = self.claims.find_holder(receiver, (class, value)) else {
            return Ok(IntersectionId::EMPTY);
        };
        if let Some(known) = self.exported[holder] {
            return Ok(known);
        }
        let (classes, mut members) = (self.arena.program.arguments(class), Vec::new());
        for &member in self.claims.members(holder) {
            self.arena.budget.step(4 + classes.len())?;
            let (arguments, state) = match member {
                Member::State(state) => (Arguments::new(), state),
                Member::Binding(binding, state) => (self.parameters(binding)?.1, state),
                Member::Entry(tuple, state) => {
                    let mut arguments = Arguments::from_elem(IntersectionId::EMPTY, classes.len());
                    for &(position, value) in self.record.values.tuples.get(tuple) {
                        let receiver =
                            Receiver::Argument(HeldEntry { holder, tuple, state }, position);
                        arguments[position as usize] =
                            self.intersection(receiver, classes[position as usize], value)?;
                    }
                    (arguments, state)
                }
            };
            members.push(self.builder.function(&arguments, state));
        }
        Ok(*self.exported[holder].insert(self.builder.intersection(members)))
    }
}
