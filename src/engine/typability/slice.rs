//! Follows the winning strategy from the property, and collects the bindings that it uses.
//!
//! In the subgame, the refuter may challenge an operand at any type that some derivation uses. Here
//! each binding keeps only the members that its own derivation needs. That leaves the refuter fewer
//! moves, so the strategy still wins.

use smallvec::SmallVec;

use super::bindings::{Bindings, Signature, SignatureId};
use super::explorer::Position;
use super::needs::{HolderId, Needs, Sharing, Site};
use super::subgame::Subgame;
use super::types::Type;
use crate::collections::ids::IdVec;
use crate::collections::shards::{ShardedMap, ShardedSet};
use crate::control::{Charged, Gauge, Stop};
use crate::model::StateId;
use crate::strategy::BindingId;

pub(super) struct Binding {
    id: SignatureId,
    pub(super) signature: Signature,
    pub(super) state: StateId,
    pub(super) parameters: HolderId,
    pub(super) premises: SmallVec<[BindingId; 4]>,
}

/// The bindings that the strategy reaches, and the members that their types keep.
pub(super) struct Slice<'a> {
    pub(super) bindings: IdVec<BindingId, Binding>,
    pub(super) needs: Needs<'a, BindingId>,
}

struct Slicer<'s, 'a, 'b> {
    slice: Slice<'a>,
    subgame: &'s mut Subgame<'a, 'b>,
    binding_ids: ShardedMap<(SignatureId, StateId), BindingId>,
    /// The positions of the subgame that have been followed for each binding.
    proved: ShardedSet<(BindingId, u32)>,
    subgoals: Vec<(Site<BindingId>, Type)>,
}

impl<'a> Subgame<'a, '_> {
    /// The prover must win the property at `state`, which becomes the first binding.
    pub(super) fn slice(&mut self, state: StateId) -> Result<Slice<'a>, Stop> {
        if !self.is_won(state) {
            return Err(Stop::UNJUSTIFIED);
        }
        let budget = self.explorer.budget;
        let mut gauge = Gauge::new(budget);
        let slice = Slice {
            bindings: IdVec::default(),
            needs: Needs::new(self.explorer.side.program, Sharing::None, budget),
        };
        let (binding_ids, proved, subgoals) = Default::default();
        let mut slicer = Slicer { slice, subgame: self, binding_ids, proved, subgoals };
        slicer.binding(Bindings::PROPERTY, state);
        while let Some((site, required)) = slicer
            .subgoals
            .pop()
            .or_else(|| slicer.slice.needs.next_obligation(slicer.subgame.explorer.types))
        {
            gauge.step(16, &(&slicer.subgoals, &slicer.slice.needs))?;
            slicer.prove(site, required);
        }
        Ok(slicer.slice)
    }
}

impl Slicer<'_, '_, '_> {
    fn binding(&mut self, id: SignatureId, state: StateId) -> BindingId {
        *self.binding_ids.get_or_insert_with((id, state), self.subgame.explorer.budget, || {
            let explorer = &self.subgame.explorer;
            let (signature, parameters) = (explorer.signature(id), self.slice.needs.new_holder());
            let owner = self.slice.bindings.push_charged(
                Binding { id, signature, state, parameters, premises: SmallVec::new() },
                explorer.budget,
            );
            let node = explorer.side.program.equations[signature.equation].body();
            self.subgoals
                .push((Site { owner, equation: signature.equation, node }, Type::at(state)));
            owner
        })
    }

    /// Follows the strategy for one move from the claim that the node at `site` has the type `required`.
    fn prove(&mut self, site: Site<BindingId>, required: Type) {
        let Binding { id, signature, parameters, .. } = self.slice.bindings[site.owner];
        let explorer = &self.subgame.explorer;
        if let Some(position) = explorer.side.program.bare_parameter(site.node) {
            let head = explorer.types.subtype_in(explorer.assumed(signature, position), required);
            return self.slice.needs.use_parameter(
                parameters,
                site,
                head.expect("the position is won"),
                required,
            );
        }
        let position = explorer.number(Position::HasType(id, site.node, required));
        if !self.proved.add((site.owner, position), (), explorer.budget) {
            return;
        }

        for index in 0..self.subgame.next(position).len() {
            match self.subgame.explorer.position(self.subgame.next(position)[index]) {
                Position::HasType(_, node, ty) => self.subgoals.push((Site { node, ..site }, ty)),
                Position::UseParameter(_, _, head, _) => {
                    self.slice.needs.use_parameter(parameters, site, head, required)
                }
                Position::UseBinding(_, _, callee, _) => {
                    let premise = self.binding(callee, required.state);
                    self.slice.bindings[site.owner]
                        .premises
                        .push_charged(premise, self.subgame.explorer.budget);
                    self.slice.needs.use_binding(
                        self.slice.bindings[premise].parameters,
                        site,
                        required,
                    );
                }
                Position::Binding(..) | Position::Operands(..) => {
                    unreachable!("no such position moves there")
                }
            }
        }
    }
}
