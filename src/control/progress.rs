//! What a caller learns about work that is under way, or that was cut short.

use std::fmt;
use std::time::Duration;

/// Why work ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StopReason {
    /// The time limit passed.
    TimeLimit,
    /// The work needs more memory than the limit.
    MemoryLimit,
    /// The work needs more iterations than the limit.
    IterationLimit,
    /// A [`CancelHandle`](crate::CancelHandle) or the progress callback asked to stop.
    Cancelled,
    /// Instances or values have no end, and neither verdict follows from a finite part.
    /// [`Outcome::unknown_cause`](crate::Outcome::unknown_cause) says which.
    Unknown,
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::TimeLimit => "time-out",
            Self::MemoryLimit => "memory-limit",
            Self::IterationLimit => "over-loop",
            Self::Cancelled => "cancelled",
            Self::Unknown => "unknown",
        })
    }
}

/// A phase of the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Reading text.
    Reading,
    /// Bringing the equations into normal form.
    Lowering,
    /// Running the engines.
    Solving,
    /// Building a certificate.
    Certifying,
    /// Checking a certificate.
    Verifying,
    /// Unfolding an explanation.
    Explaining,
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Reading => "reading",
            Self::Lowering => "lowering",
            Self::Solving => "solving",
            Self::Certifying => "certifying",
            Self::Verifying => "verifying",
            Self::Explaining => "explaining",
        })
    }
}

/// A snapshot that is handed to the progress callback.
#[derive(Clone, Debug)]
pub struct Progress {
    pub(super) phase: Phase,
    pub(super) elapsed: Duration,
    pub(super) steps: u64,
    pub(super) memory: usize,
}

impl Progress {
    /// The current phase.
    pub fn phase(&self) -> Phase {
        self.phase
    }

    /// The time since the call began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// The work done so far, in units of a few nanoseconds each.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The bytes that count against the memory limit now.
    pub fn memory(&self) -> usize {
        self.memory
    }
}
