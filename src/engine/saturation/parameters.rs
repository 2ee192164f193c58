//! The types that each parameter may be assumed to have, and how they arrive from the operands that
//! flow to it.

use super::argument_types::ArgumentTypes;
use super::flow;
use super::staleness::Staleness;
use super::typings::Time;
use crate::collections::digraph::Digraph;
use crate::collections::ids::{IdVec, Span};
use crate::control::{Budget, Charged, Stop};
use crate::engine::problem::Problem;
use crate::engine::state_set::StateSet;
use crate::engine::typability::{IntersectionId, Types};
use crate::lower::{NodeId, ParameterId};

pub(super) struct Parameters<'a> {
    types: IdVec<ParameterId, ArgumentTypes>,
    /// From operands to the parameters that they can be bound to.
    flow: Digraph,
    /// Sets of types that operands have sent, and that wait for [`deliver`](Self::deliver).
    unsent: Vec<(NodeId, IntersectionId)>,
    budget: &'a Budget<'a>,
}

impl<'a> Parameters<'a> {
    pub(super) fn new<S: StateSet>(
        problem: Problem<'_, S>,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Stop> {
        let types = IdVec::filled(ArgumentTypes::default(), problem.side.program.parameters.len());
        budget.count(types.len());
        Ok(Self {
            types: types.charged(budget)?,
            flow: flow::analyse(problem, budget)?,
            unsent: Vec::new(),
            budget,
        })
    }

    #[inline]
    pub(super) fn types(&self, parameter: ParameterId) -> &ArgumentTypes {
        &self.types[parameter]
    }

    pub(super) fn receivers(&self, argument: NodeId) -> impl ExactSizeIterator<Item = ParameterId> {
        self.flow.targets(argument.0).iter().copied().map(ParameterId)
    }

    /// Brings the members of one equation's parameters up to date.
    pub(super) fn index(&mut self, parameters: Span, now: Time, types: &Types<'_>) {
        for (parameter, slot) in parameters.ids().rev().zip(0..) {
            self.types[parameter].index(slot, now, types, self.budget);
        }
    }

    /// Notes that `argument` has each of these sets of types. They reach its parameters at the next
    /// [`deliver`](Self::deliver).
    pub(super) fn send(
        &mut self,
        argument: NodeId,
        sets: impl IntoIterator<Item = IntersectionId>,
    ) {
        self.unsent.extend(sets.into_iter().map(|set| (argument, set)));
    }

    /// Adds the sets that were sent to the parameters that they flow to, and makes the nodes that use
    /// those parameters stale. `on_growth` runs whenever a parameter gets a set that it lacked.
    pub(super) fn deliver(
        &mut self,
        types: &mut Types<'_>,
        staleness: &mut Staleness<'_>,
        mut on_growth: impl FnMut(),
    ) -> Result<(), Stop> {
        while let Some((argument, set)) = self.unsent.pop() {
            for parameter in self.flow.targets(argument.0).iter().copied().map(ParameterId) {
                self.budget.count(4);
                let own = &mut self.types[parameter];
                if let Some(set) = own.add(set, types, self.budget) {
                    on_growth();
                    let forward = |argument| self.unsent.push((argument, set));
                    staleness.notify_users(parameter, own.has_had_choices(), forward);
                }
            }
            self.budget.step(0)?;
        }
        Ok(())
    }
}
