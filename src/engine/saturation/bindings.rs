//! Offers the saturated environment to the subgame.

use rustc_hash::FxHashMap;

use super::typings::Time;
use crate::control::{Budget, Stop};
use crate::digraph::Digraph;
use crate::engine::typability::{
    Applied, Candidates, Frame, FrameId, Head, Query, TupleId, Type, Types,
};
use crate::ids::IdVec;
use crate::lower::EquationId;
use crate::model::StateId;
use crate::shards::ShardedMap;
use crate::sorted::with_key;

pub(super) struct Bindings {
    frames: IdVec<FrameId, Frame>,
    all: Vec<(EquationId, StateId, FrameId)>,
    /// From each equation to its places in `all`, sorted by state.
    places: Digraph,
}

impl Bindings {
    pub(super) const PROPERTY: FrameId = FrameId(0);

    pub(super) fn new(
        environment: &ShardedMap<(EquationId, Type), Time>,
        equations: usize,
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        let (mut frames, mut ids, mut all) = (IdVec::default(), FxHashMap::default(), Vec::new());
        let mut id = |frame: Frame| *ids.entry(frame).or_insert_with(|| frames.push(frame));
        id(Frame { equation: EquationId::PROPERTY, parameters: TupleId::NONE });
        for &((equation, ty), _) in environment.iter() {
            budget.reserve(36)?;
            all.push((equation, ty.state, id(Frame { equation, parameters: ty.arguments })));
        }
        let mut places = Digraph::from_edges(
            equations,
            || all.iter().map(|binding| binding.0.0).zip(0..),
            budget,
        )?;
        places.sort_targets_by_key(|place| all[place as usize], budget)?;
        Ok(Self { frames, all, places })
    }
}

impl Candidates for Bindings {
    fn frame(&mut self, id: FrameId, _: &mut Types<'_>) -> Frame {
        self.frames[id]
    }

    fn offer(&mut self, query: Query, types: &mut Types<'_>, heads: &mut Vec<Head>) {
        let state = query.goal.state;
        match query.applied {
            Applied::Equation(callee) => {
                let (places, binding) =
                    (self.places.targets(callee.0), |place: &u32| self.all[*place as usize]);
                let at_state =
                    with_key(places, state, |place| binding(place).1).iter().map(binding);
                heads.extend(at_state.map(|binding| Head::Binding(binding.2)));
            }
            Applied::Parameter(assumed) => {
                let at_state = Type::run_at(types.members(assumed), state, |&ty| ty);
                heads.extend(at_state.iter().map(|ty| Head::Assumption(ty.arguments)));
            }
        }
    }
}
