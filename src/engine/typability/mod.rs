//! The paper's refinement types, and the subgame of its typability game on the derived bindings.

mod bindings;
mod explorer;
mod export;
mod needs;
mod slice;
mod subgame;
mod types;

pub(super) use bindings::Bindings;
pub(super) use subgame::Subgame;
pub(super) use types::{Application, IntersectionId, Slot, TupleId, Type, TypeStore, Types};
