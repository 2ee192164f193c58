//! Offers the saturated environment to the subgame.

use rustc_hash::FxHashMap;

use crate::engine::typability::{Candidates, Frame, FrameId, TupleId, Type, Types};
use crate::ids::IdVec;
use crate::lower::{EquationId, NodeId};
use crate::model::StateId;

pub(super) struct Bindings {
    frames: IdVec<FrameId, Frame>,
    /// Sorted.
    offers: Vec<(EquationId, StateId, FrameId)>,
}

impl Bindings {
    pub(super) const PROPERTY: FrameId = FrameId(0);

    pub(super) fn new(environment: impl Iterator<Item = (EquationId, Type)>) -> Self {
        let (mut frames, mut ids) = (IdVec::default(), FxHashMap::default());
        let mut id = |frame: Frame| *ids.entry(frame).or_insert_with(|| frames.push(frame));
        id(Frame { equation: EquationId::PROPERTY, parameters: TupleId::NONE });
        let offer = |(equation, ty): (EquationId, Type)| {
            (equation, ty.state, id(Frame { equation, parameters: ty.arguments }))
        };
        let mut offers: Vec<_> = environment.map(offer).collect();
        offers.sort_unstable();
        Self { frames, offers }
    }
}

impl Candidates for Bindings {
    fn frame(&mut self, id: FrameId, _: &mut Types<'_>) -> Frame {
        self.frames[id]
    }

    fn offer(
        &self,
        _: FrameId,
        _: NodeId,
        callee: EquationId,
        state: StateId,
        frames: &mut Vec<FrameId>,
    ) {
        let rest = &self.offers
            [self.offers.partition_point(|&(equation, at, _)| (equation, at) < (callee, state))..];
        frames.extend(
            rest.iter()
                .take_while(|offer| (offer.0, offer.1) == (callee, state))
                .map(|offer| offer.2),
        );
    }
}
