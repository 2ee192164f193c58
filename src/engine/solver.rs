//! What the engines have in common: work that can be stopped and taken up again.

use crate::control::Stop;
use crate::strategy::Grounds;

/// What an engine found.
pub(super) struct Decision<S> {
    pub(super) engine: &'static str,
    /// The way in which that engine worked.
    pub(super) method: &'static str,
    /// The goal states that satisfy the user's property.
    pub(super) holds: S,
    pub(super) iterations: u64,
    /// How many bindings, calls or positions the engine derived.
    pub(super) facts: usize,
    /// Present if evidence is wanted and this engine can argue for the winner.
    pub(super) grounds: Option<Grounds>,
}

impl<S> Decision<S> {
    /// The same with the states in another form.
    pub(super) fn map<T>(self, convert: impl FnOnce(S) -> T) -> Decision<T> {
        let Self { engine, method, holds, iterations, facts, grounds } = self;
        Decision { engine, method, holds: convert(holds), iterations, facts, grounds }
    }
}

pub(super) trait Solver<S> {
    /// Works until it has an answer or its budget fails. After a failure it can be called again.
    fn resume(&mut self) -> Result<Decision<S>, Stop>;
}
