//! The paper's refinement types, and the subgame of its typability game that they span.

mod arena;
mod candidates;
mod export;
mod needs;
mod slice;
mod subgame;
mod types;

pub(super) use candidates::{Applied, Candidates, Frame, FrameId, Head, Query};
pub(super) use subgame::Subgame;
pub(super) use types::{Application, IntersectionId, Slot, TupleId, Type, TypeStore, Types};
