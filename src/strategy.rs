//! A winning strategy of the paper's typability game, as plain data.
//!
//! The engines produce it and `evidence` consumes it; neither needs the other's code.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::control::Budget;
use crate::ids::{Id, IdVec, Span, define_id};
use crate::interner::Interner;
use crate::lower::EquationId;
use crate::model::StateId;

define_id! {
    TypeId;
    IntersectionId;
    BindingId;
    ArgumentsId;
}

/// The refinement type `σ1 -> … -> σn -> state`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Type {
    /// Into [`Strategy::arguments`].
    pub(crate) arguments: Span,
    pub(crate) state: StateId,
}

/// The position `equation : ty`, and the move that the prover makes there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub(crate) equation: EquationId,
    pub(crate) ty: TypeId,
    /// The bindings under which the body has this type. Into [`Strategy::premises`].
    pub(crate) premises: Span,
}

/// It is about the lifted program if the verdict is "satisfied", and about its dual if not.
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
    pub(crate) premises: Vec<BindingId>,
}

impl Strategy {
    /// Gives each state the id that `former` lists for it.
    pub(crate) fn rename_states(&mut self, former: &[StateId]) {
        for ty in self.types.iter_mut() {
            ty.state = former[ty.state.index()];
        }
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

    pub(crate) fn function(&mut self, arguments: &[IntersectionId], state: StateId) -> TypeId {
        let list = self.argument_lists.intern(arguments, self.budget);
        *self.types.entry((list, state)).or_insert_with(|| {
            self.budget.charge(size_of::<Type>() + 16);
            self.strategy.types.push(Type { arguments: self.argument_lists.span(list), state })
        })
    }

    /// Adds the next binding. Its premises may be added later.
    pub(crate) fn binding(&mut self, equation: EquationId, ty: TypeId, premises: &[BindingId]) {
        self.budget.charge(size_of::<Binding>() + size_of_val(premises));
        let mut premises: SmallVec<[BindingId; 8]> = premises.into();
        premises.sort_unstable();
        premises.dedup();
        let premises = Span::append(&mut self.strategy.premises, premises);
        self.strategy.bindings.push(Binding { equation, ty, premises });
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
