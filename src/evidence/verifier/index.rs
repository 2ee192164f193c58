//! Members and premises, sorted so that those with a given result state are found at once.

use super::Checked;
use crate::control::Budget;
use crate::evidence::Proof;
use crate::ids::Span;
use crate::lower::EquationId;
use crate::model::StateId;
use crate::strategy::{BindingId, IntersectionId, TypeId};

/// A type that is assumed for the head of an application.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Head {
    pub(crate) ty: TypeId,
    /// `None` if the head is a parameter.
    pub(crate) premise: Option<BindingId>,
}

/// Each pool is the strategy's, with every span sorted.
pub(crate) struct Index {
    members: Vec<(StateId, TypeId)>,
    premises: Vec<((EquationId, StateId), BindingId)>,
}

impl Index {
    pub(crate) fn new(proof: &Proof, budget: &Budget<'_>) -> Checked<Self> {
        let strategy = &proof.strategy;
        let state = |ty: TypeId| strategy.types[ty].state;
        let member_spans = strategy.intersections.iter().copied();
        let premise_spans = strategy.bindings.iter().map(|binding| binding.premises);
        let premise_key = |id: BindingId| {
            let premise = strategy.bindings[id];
            (premise.equation, state(premise.ty))
        };
        Ok(Self {
            members: sorted(&strategy.members, member_spans, state, budget)?,
            premises: sorted(&strategy.premises, premise_spans, premise_key, budget)?,
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.members.as_slice()) + size_of_val(self.premises.as_slice())
    }

    /// The members of `set` with this result state, in order of their ids.
    #[inline]
    pub(super) fn members(
        &self,
        proof: &Proof,
        set: IntersectionId,
        state: StateId,
    ) -> &[(StateId, TypeId)] {
        with_key(&self.members[proof.strategy.intersections[set].range()], state)
    }

    /// The premises of `binding` that give this equation a type with this result state.
    #[inline]
    pub(super) fn premises(
        &self,
        proof: &Proof,
        binding: BindingId,
        key: (EquationId, StateId),
    ) -> &[((EquationId, StateId), BindingId)] {
        with_key(&self.premises[proof.strategy.bindings[binding].premises.range()], key)
    }
}

fn sorted<K: Ord, T: Copy + Ord>(
    pool: &[T],
    spans: impl Iterator<Item = Span>,
    key: impl Fn(T) -> K,
    budget: &Budget<'_>,
) -> Checked<Vec<(K, T)>> {
    budget.reserve(pool.len() * size_of::<(K, T)>())?;
    let mut keyed: Vec<_> = pool.iter().map(|&item| (key(item), item)).collect();
    for span in spans {
        budget.step(1 + 4 * span.len())?;
        keyed[span.range()].sort_unstable();
    }
    Ok(keyed)
}

#[inline]
fn with_key<K: Copy + Ord, T>(sorted: &[(K, T)], key: K) -> &[(K, T)] {
    let rest = &sorted[sorted.partition_point(|item| item.0 < key)..];
    &rest[..rest.partition_point(|item| item.0 == key)]
}
