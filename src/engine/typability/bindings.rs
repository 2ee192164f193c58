//! The bindings that the prover may use in the subgame.

use rustc_hash::FxHashMap;

use super::types::{TupleId, Type};
use crate::collections::digraph::Digraph;
use crate::collections::ids::{IdVec, define_id};
use crate::collections::sorted::with_key;
use crate::control::{Budget, Charged, ChargedMap, Stop};
use crate::lower::EquationId;
use crate::model::StateId;

define_id! {
    SignatureId;
}

/// An equation with types for its parameters. With a state, that is a binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Signature {
    pub(super) equation: EquationId,
    pub(super) parameters: TupleId,
}

/// The bindings need not all be true. The subgame gives the right verdict if they include enough for
/// the prover to win wherever the property holds.
pub(crate) struct Bindings {
    signatures: IdVec<SignatureId, Signature>,
    all: Vec<(EquationId, StateId, SignatureId)>,
    /// From each equation to its places in `all`, sorted by state.
    places: Digraph,
}

impl Bindings {
    pub(super) const PROPERTY: SignatureId = SignatureId(0);

    pub(crate) fn new(
        bindings: impl Iterator<Item = (EquationId, Type)>,
        equations: usize,
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        let (mut signatures, mut ids, mut all) =
            (IdVec::default(), FxHashMap::default(), Vec::new());
        let mut id = |signature| {
            *ids.entry_charged(signature, budget, || signatures.push_charged(signature, budget))
        };
        id(Signature { equation: EquationId::PROPERTY, parameters: TupleId::NONE });
        for (equation, ty) in bindings {
            budget.step(1)?;
            all.push_charged(
                (equation, ty.state, id(Signature { equation, parameters: ty.arguments })),
                budget,
            );
        }
        let by_equation = || all.iter().map(|binding| binding.0.0).zip(0..);
        let mut places = Digraph::from_edges(equations, by_equation, budget)?;
        places.sort_targets_by_key(|place| all[place as usize], budget)?;
        Ok(Self { signatures, all, places })
    }

    pub(super) fn signature(&self, id: SignatureId) -> Signature {
        self.signatures[id]
    }

    /// The signatures that `equation` has with the result `state`, in increasing order.
    pub(super) fn at(
        &self,
        equation: EquationId,
        state: StateId,
    ) -> impl Iterator<Item = SignatureId> {
        let binding = |place: &u32| self.all[*place as usize];
        with_key(self.places.targets(equation.0), state, |place| binding(place).1)
            .iter()
            .map(move |place| binding(place).2)
    }
}
