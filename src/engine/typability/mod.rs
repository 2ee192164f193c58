//! The paper's refinement types, and the subgame of its typability game that they span.

mod export;
mod slice;
mod subgame;
mod types;

pub(super) use subgame::{Applied, Candidates, Frame, FrameId, Head, Query, Subgame};
pub(super) use types::{Application, IntersectionId, Slot, TupleId, Type, Types};
