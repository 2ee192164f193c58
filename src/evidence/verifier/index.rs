//! The members of intersections and the premises of bindings, sorted so that the few that can give a
//! judgement are found quickly.

use super::Checked;
use super::junctions::Junctions;
use super::proof::Proof;
use crate::collections::ids::Span;
use crate::collections::sorted::sort_by;
use crate::control::Budget;
use crate::lower::EquationId;
use crate::model::StateId;
use crate::strategy::{BindingId, IntersectionId, Strategy, TypeId};

/// Up to this many premises, a binding's own list is scanned without consulting `by_claim`.
const FEW_PREMISES: usize = 8;

/// A type that may be assumed for the head of an application.
#[derive(Clone, Copy)]
pub(crate) struct Head {
    /// Lists are sorted by this, and then by the arguments. It is `(state, 0)` in `members`,
    /// `(equation, 0)` in `premises` and `(equation, state)` in `by_claim`.
    key: (u32, u32),
    /// Into [`Strategy::arguments`].
    pub(crate) arguments: Span,
    pub(crate) source: Source,
}

/// Why a [`Head`] may be assumed: it is a member of a parameter's intersection, or the type of a premise.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Member(TypeId),
    Premise(BindingId),
}

pub(crate) struct Index {
    /// Laid out like the strategy's `members`, but with each intersection sorted by result state.
    members: Vec<Head>,
    /// Laid out like the strategy's `premises`, but with those of each binding sorted by equation.
    premises: Vec<Head>,
    /// All bindings, by equation and state. Empty if no binding has many premises.
    by_claim: Vec<Head>,
    pub(super) junctions: Junctions,
}

impl Index {
    pub(crate) fn new(proof: Proof<'_>, budget: &Budget<'_>) -> Checked<Self> {
        let strategy = proof.strategy;
        let member = |&id: &TypeId| {
            let ty = strategy.types[id];
            Head { key: (ty.state.0, 0), arguments: ty.arguments, source: Source::Member(id) }
        };
        let premise = |id: BindingId, state: StateId| {
            let binding = strategy.bindings[id];
            Head {
                key: (binding.equation.0, state.0),
                arguments: binding.arguments,
                source: Source::Premise(id),
            }
        };
        let claims =
            |id: BindingId| strategy.states(id).iter().map(move |&state| premise(id, state));
        let has_many =
            strategy.bindings.iter().any(|binding| binding.premises.len() > FEW_PREMISES);
        let mut index = Self {
            members: strategy.members.iter().map(member).collect(),
            premises: strategy.premises.iter().map(|&id| premise(id, StateId(0))).collect(),
            by_claim: strategy.bindings.ids().filter(|_| has_many).flat_map(claims).collect(),
            junctions: Junctions::new(proof, budget)?,
        };
        budget.reserve(&(&index.members, &index.premises, &index.by_claim))?;
        let sort = |heads: &mut [Head]| {
            let arguments = |head: &Head| &strategy.arguments[head.arguments.range()];
            sort_by(
                heads,
                &|a, b| a.key.cmp(&b.key).then_with(|| arguments(a).cmp(arguments(b))),
                budget,
            )
        };
        strategy
            .intersections
            .iter()
            .try_for_each(|span| sort(&mut index.members[span.range()]))?;
        strategy
            .bindings
            .iter()
            .try_for_each(|binding| sort(&mut index.premises[binding.premises.range()]))?;
        sort(&mut index.by_claim).map(|()| index)
    }

    /// The members of `set` with this result state, in the order of their arguments.
    #[inline]
    pub(super) fn members(
        &self,
        strategy: &Strategy,
        set: IntersectionId,
        state: StateId,
    ) -> &[Head] {
        with_key(&self.members[strategy.intersections[set].range()], (state.0, 0))
    }

    /// Bindings of `equation`, sorted by their arguments. They include every premise of `binding` for that
    /// equation with the result `state`, and may include others, which the caller must filter out.
    #[inline]
    pub(super) fn premises(
        &self,
        strategy: &Strategy,
        binding: BindingId,
        (equation, state): (EquationId, StateId),
    ) -> &[Head] {
        let own =
            with_key(&self.premises[strategy.bindings[binding].premises.range()], (equation.0, 0));
        if own.len() <= FEW_PREMISES {
            return own;
        }
        let claiming = with_key(&self.by_claim, (equation.0, state.0));
        if claiming.len() < own.len() { claiming } else { own }
    }
}

#[inline]
fn with_key(sorted: &[Head], key: (u32, u32)) -> &[Head] {
    let rest = &sorted[sorted.partition_point(|head| head.key < key)..];
    &rest[..rest.partition_point(|head| head.key == key)]
}
