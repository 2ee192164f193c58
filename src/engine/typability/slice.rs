//! Follows the winning strategy from the property, and collects the bindings that it uses.
//!
//! Here each binding keeps only what its own derivation needs. That is part of a winning strategy,
//! so it still wins.

use smallvec::SmallVec;

use super::arena::Position;
use super::candidates::{Frame, FrameId};
use super::needs::{HolderId, Needs, Site};
use super::subgame::Subgame;
use super::types::Type;
use crate::control::Stop;
use crate::ids::IdVec;
use crate::model::StateId;
use crate::shards::{ShardedMap, ShardedSet};
use crate::strategy::BindingId;

pub(super) struct Binding {
    id: FrameId,
    pub(super) frame: Frame,
    pub(super) state: StateId,
    pub(super) parameters: HolderId,
    pub(super) premises: SmallVec<[BindingId; 4]>,
}

pub(super) struct Slice<'a> {
    pub(super) bindings: IdVec<BindingId, Binding>,
    pub(super) needs: Needs<'a, BindingId>,
}

struct Slicer<'s, 'a, 'b> {
    slice: Slice<'a>,
    subgame: &'s mut Subgame<'a, 'b>,
    binding_ids: ShardedMap<(FrameId, StateId), BindingId>,
    proved: ShardedSet<(BindingId, u32)>,
    goals: Vec<(Site<BindingId>, Type)>,
}

impl<'a> Subgame<'a, '_> {
    /// The prover must win the property at `state`, which becomes the first binding.
    pub(super) fn slice(&mut self, state: StateId) -> Result<Slice<'a>, Stop> {
        if !self.is_won(state) {
            return Err(Stop::UNJUSTIFIED);
        }
        let (budget, property) = (self.arena.budget, self.property);
        let slice = Slice {
            bindings: IdVec::default(),
            needs: Needs::new(self.arena.side.program, true, budget),
        };
        let (binding_ids, proved, goals) = Default::default();
        let mut slicer = Slicer { slice, subgame: self, binding_ids, proved, goals };
        slicer.binding(property, state);
        while let Some((site, goal)) = slicer
            .goals
            .pop()
            .or_else(|| slicer.slice.needs.next_obligation(slicer.subgame.arena.types))
        {
            budget.step(16)?;
            slicer.prove(site, goal);
        }
        Ok(slicer.slice)
    }
}

impl Slicer<'_, '_, '_> {
    fn binding(&mut self, id: FrameId, state: StateId) -> BindingId {
        *self.binding_ids.get_or_insert_with((id, state), || {
            let arena = &mut self.subgame.arena;
            arena.budget.charge(size_of::<Binding>() + 16);
            let (frame, parameters) = (arena.frame(id), self.slice.needs.new_holder());
            let owner = self.slice.bindings.push(Binding {
                id,
                frame,
                state,
                parameters,
                premises: SmallVec::new(),
            });
            let node = arena.side.program.equations[frame.equation].body();
            self.goals.push((Site { owner, equation: frame.equation, node }, Type::at(state)));
            owner
        })
    }

    fn prove(&mut self, site: Site<BindingId>, goal: Type) {
        let Binding { id, frame, parameters, .. } = self.slice.bindings[site.owner];
        let arena = &self.subgame.arena;
        if let Some(position) = arena.side.program.bare_parameter(site.node) {
            let head = arena.types.subtype_in(arena.assumed(frame, position), goal);
            return self.slice.needs.use_parameter(
                parameters,
                site,
                head.expect("the goal is won"),
                goal,
            );
        }
        let position = arena.number(Position::Goal(id, site.node, goal));
        if !self.proved.add((site.owner, position), ()) {
            return;
        }
        arena.budget.charge(16);
        for index in 0..self.subgame.next(position).len() {
            match self.subgame.arena.position(self.subgame.next(position)[index]) {
                Position::Goal(_, node, ty) => self.goals.push((Site { node, ..site }, ty)),
                Position::UseParameter(_, _, head, _) => {
                    self.slice.needs.use_parameter(parameters, site, head, goal)
                }
                Position::UseBinding(_, _, callee, _) => {
                    let premise = self.binding(callee, goal.state);
                    self.slice.bindings[site.owner].premises.push(premise);
                    self.slice.needs.use_binding(
                        self.slice.bindings[premise].parameters,
                        site,
                        goal,
                    );
                }
                Position::Binding(..) | Position::Operands(..) => {
                    unreachable!("no goal moves there")
                }
            }
        }
    }
}
