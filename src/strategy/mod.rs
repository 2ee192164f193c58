//! A winning strategy of the paper's typability game, as plain data.
//!
//! The engines produce it and `evidence` consumes it; neither needs the other's code.

mod grounds;
mod guide;

pub(crate) use self::grounds::{Grounds, SharedGuide};
pub(crate) use self::guide::{Applied, Arena, FrameId, Guide, Handover, Subgoal};

use rustc_hash::FxHashMap;

use crate::collections::ids::{IdVec, Span, define_id};
use crate::collections::interner::Interner;
use crate::control::{Budget, Charged, ChargedMap, footprint};
use crate::lower::EquationId;
use crate::model::StateId;

define_id! {
    TypeId;
    IntersectionId;
    BindingId;
    ArgumentsId;
}

impl IntersectionId {
    /// The intersection of no types, which asks nothing.
    pub(crate) const EMPTY: Self = Self(0);
}

/// The refinement type `σ1 -> … -> σn -> state`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Type {
    /// Into [`Strategy::arguments`].
    pub(crate) arguments: Span,
    pub(crate) state: StateId,
}

/// The bindings `equation : arguments -> state` for each of several states, with one list of premises
/// that serves them all.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub(crate) equation: EquationId,
    /// Into [`Strategy::arguments`].
    pub(crate) arguments: Span,
    /// Sorted. Into [`Strategy::states`].
    pub(crate) states: Span,
    /// The bindings under which the body has these types, sorted. Into [`Strategy::premises`].
    pub(crate) premises: Span,
}

/// A strategy for the program if the verdict is "satisfied", and for its dual if not.
///
/// A type mentions only types that were added before it. The first binding is the
/// property at the initial state, and every other is reachable from it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strategy {
    pub(crate) types: IdVec<TypeId, Type>,
    /// Into [`Strategy::members`].
    pub(crate) intersections: IdVec<IntersectionId, Span>,
    pub(crate) bindings: IdVec<BindingId, Binding>,
    pub(crate) arguments: Vec<IntersectionId>,
    pub(crate) members: Vec<TypeId>,
    pub(crate) states: Vec<StateId>,
    pub(crate) premises: Vec<BindingId>,
}

footprint!(Strategy { types, intersections, bindings, arguments, members, states, premises });

impl Strategy {
    #[inline]
    pub(crate) fn states(&self, binding: BindingId) -> &[StateId] {
        &self.states[self.bindings[binding].states.range()]
    }

    #[inline]
    pub(crate) fn premises(&self, binding: BindingId) -> &[BindingId] {
        &self.premises[self.bindings[binding].premises.range()]
    }

    #[inline]
    pub(crate) fn arguments(&self, span: Span) -> &[IntersectionId] {
        &self.arguments[span.range()]
    }

    #[inline]
    pub(crate) fn members(&self, set: IntersectionId) -> &[TypeId] {
        &self.members[self.intersections[set].range()]
    }
}

/// Builds a strategy in which equal types, and equal intersections, have one id.
pub(crate) struct StrategyBuilder<'a> {
    strategy: Strategy,
    intersections: Interner<IntersectionId, TypeId>,
    argument_lists: Interner<ArgumentsId, IntersectionId>,
    types: FxHashMap<(ArgumentsId, StateId), TypeId>,
    budget: &'a Budget<'a>,
}

impl<'a> StrategyBuilder<'a> {
    pub(crate) fn new(budget: &'a Budget<'a>) -> Self {
        let (strategy, intersections, argument_lists, types) = Default::default();
        Self { strategy, intersections, argument_lists, types, budget }
    }

    pub(crate) fn intersection(&mut self, mut members: Vec<TypeId>) -> IntersectionId {
        members.sort_unstable();
        members.dedup();
        self.intersections.intern(&members, self.budget)
    }

    /// The intersection that says of a proposition that it holds at `states`.
    pub(crate) fn states(&mut self, states: &[StateId]) -> IntersectionId {
        let members = states.iter().map(|&state| self.function(&[], state)).collect();
        self.intersection(members)
    }

    pub(crate) fn function(&mut self, arguments: &[IntersectionId], state: StateId) -> TypeId {
        let list = self.argument_lists.intern(arguments, self.budget);
        let new = || {
            self.strategy.types.push_charged(
                Type { arguments: self.argument_lists.span(list), state },
                self.budget,
            )
        };
        *self.types.entry_charged((list, state), self.budget, new)
    }

    /// Adds the next binding. Its premises may be added later.
    pub(crate) fn binding(
        &mut self,
        equation: EquationId,
        arguments: &[IntersectionId],
        states: &[StateId],
        premises: &[BindingId],
    ) {
        let list = self.argument_lists.intern(arguments, self.budget);
        let arguments = self.argument_lists.span(list);
        self.budget.count(2 + (states.len() + premises.len()) / 4);
        self.strategy.change_charged(self.budget, |strategy| {
            let states = append_sorted(&mut strategy.states, states);
            let premises = append_sorted(&mut strategy.premises, premises);
            strategy.bindings.push(Binding { equation, arguments, states, premises });
        });
    }

    pub(crate) fn finish(self) -> Strategy {
        let (intersections, members) = self.intersections.into_parts();
        Strategy {
            intersections,
            members,
            arguments: self.argument_lists.into_parts().1,
            ..self.strategy
        }
    }
}

/// Appends `items` to `pool`, sorted and without repeats.
pub(crate) fn append_sorted<T: Copy + Ord>(pool: &mut Vec<T>, items: &[T]) -> Span {
    let mut items: smallvec::SmallVec<[T; 8]> = items.into();
    items.sort_unstable();
    items.dedup();
    Span::append(pool, items)
}
