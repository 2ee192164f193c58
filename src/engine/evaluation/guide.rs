//! A finished run as the guide of an explanation.

use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::proof;
use super::record::{Application, Callee, Place, Record, Replay};
use super::values::{Meaning, TupleId};
use crate::collections::ids::IdVec;
use crate::control::{Budget, Bytes, Charged, ChargedMap, Stop};
use crate::engine::state_set::StateSet;
use crate::lower::{EquationId, NodeId};
use crate::model::StateId;
use crate::strategy::{Applied, Arena, FrameId, Grounds, Guide, Handover, Subgoal};

/// The grounds of a finished run, which give both a guide and a strategy. `bytes` is the record's memory.
pub(super) fn grounds<S: StateSet>(record: Record<S>, bytes: Bytes) -> Grounds {
    let (places, frames) = Default::default();
    let guide =
        Arc::new(Mutex::new(Recorded { record: Some(record), replay: None, places, frames }));
    let shared = Arc::clone(&guide);
    let prove = move |arena: Arena<'_>| {
        proof::strategy(shared.lock().replay(arena.budget)?, arena).map(Arc::new)
    };
    Grounds { guide: Some(guide), prove: Box::new(prove), bytes }
}

/// The guide. It numbers the places of the replay, and hands those numbers out as `FrameId`s.
struct Recorded<S> {
    /// Becomes the replay at its first use.
    record: Option<Record<S>>,
    replay: Option<Replay<S>>,
    places: IdVec<FrameId, Place>,
    frames: FxHashMap<Place, FrameId>,
}

impl<S: StateSet> Recorded<S> {
    fn replay(&mut self, budget: &Budget<'_>) -> Result<&mut Replay<S>, Stop> {
        if let Some(history) =
            self.record.as_ref().map(|record| Replay::history(record, budget)).transpose()?
        {
            self.replay = self.record.take().map(|record| Replay::new(record, history));
        }
        Ok(self.replay.as_mut().expect("the record has become the replay"))
    }

    fn frame(&mut self, place: Place, budget: &Budget<'_>) -> FrameId {
        *self.frames.entry_charged(place, budget, || self.places.push_charged(place, budget))
    }
}

impl<S: StateSet> Guide for Recorded<S> {
    fn root(&mut self, arena: Arena<'_>) -> Result<FrameId, Stop> {
        let place = self.replay(arena.budget)?.root(arena)?;
        Ok(self.frame(place, arena.budget))
    }

    fn equation(&self, frame: FrameId) -> EquationId {
        self.replay.as_ref().expect("the replay made the frame").equation(self.places[frame])
    }

    fn choose(&mut self, arena: Arena<'_>, subgoal: Subgoal) -> Result<(NodeId, StateId), Stop> {
        let place = self.places[subgoal.frame];
        self.replay(arena.budget)?.choose(arena, place, subgoal.node, subgoal.state)
    }

    fn apply(
        &mut self,
        arena: Arena<'_>,
        subgoal: Subgoal,
        handover: Handover,
    ) -> Result<Applied, Stop> {
        let (place, unchanged) =
            (self.places[subgoal.frame], Applied { handover, operands: subgoal.frame, used: None });
        let replay = self.replay(arena.budget)?;
        let application = match handover {
            // The node is the name of a leaf.
            Handover::Body(_) => return Ok(unchanged),
            Handover::Fixed(_) => None,
            Handover::Arguments(tuple) => replay.partial_application(
                arena,
                place,
                subgoal.node,
                (TupleId(tuple), subgoal.state),
                false,
            ),
            Handover::Nothing if place.inlined.is_some() => return Ok(unchanged),
            Handover::Nothing => {
                match replay.head(arena, place, subgoal.node).map(|head| head.meaning()) {
                    Some(Meaning::Set(_)) => return Ok(unchanged),
                    _ => replay.application(arena, place, subgoal.node, subgoal.state),
                }
            }
        };
        let Application { callee, operands } = application.ok_or(Stop::UNJUSTIFIED)?;
        let Record { values, holds, .. } = &replay.record;
        let arguments = match callee {
            Callee::Body(Place { inlined: Some(_), .. }) => None,
            Callee::Body(_) => Some(replay.arguments(callee)),
            Callee::Table { tuple, .. } => Some(values.tuples.get(tuple).into()),
        };
        let used = arguments.map(|arguments| {
            let useful =
                arguments.into_iter().filter(|&(_, value)| !*holds || !values.is_bottom(value));
            useful.map(|(position, _)| position).collect()
        });
        let handover = match callee {
            Callee::Body(body) => Handover::Body(self.frame(body, arena.budget)),
            Callee::Table { tuple, .. } => Handover::Arguments(tuple.0),
        };
        Ok(Applied { handover, operands: self.frame(operands, arena.budget), used })
    }
}
