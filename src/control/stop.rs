//! Why work stops before it is finished.

use super::StopReason;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// One of the caller's limits, or a cancellation.
    Limit(StopReason),
    /// The turn has ended, and another method is to go on. See
    /// [`Budget::begin_turn`](super::Budget::begin_turn).
    TurnOver,
    /// The answer is no longer wanted. See [`Run::cut_off_at`](super::Run::cut_off_at).
    CutOff,
    /// A bug: hflcheck has contradicted itself, as the message says.
    Fault(&'static &'static str),
}

impl Stop {
    pub(crate) const OUT_OF_MEMORY: Self = Self::Limit(StopReason::MemoryLimit);
    pub(crate) const OUT_OF_ITERATIONS: Self = Self::Limit(StopReason::IterationLimit);
    pub(crate) const UNJUSTIFIED: Self =
        Self::Fault(&"the engine's facts do not justify its verdict");

    /// Whether it stops only the engine that met it, so that another may still find the answer.
    pub(crate) fn spares_others(self) -> bool {
        matches!(self, Self::TurnOver | Self::OUT_OF_MEMORY | Self::OUT_OF_ITERATIONS)
    }
}
