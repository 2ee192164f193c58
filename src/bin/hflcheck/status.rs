//! The exit status.

use std::process::ExitCode;

use hflcheck::{StopReason, Verdict};

/// From the best to the worst. Of several properties, the worst counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done,
    NoVerdict,
    /// The verdict is not that of `--expect`.
    Unexpected,
    Bad,
}

impl Status {
    pub fn of(result: Result<Verdict, StopReason>, expected: Option<Verdict>) -> Self {
        match result {
            Ok(verdict) if expected.is_some_and(|one| one != verdict) => Self::Unexpected,
            Ok(_) => Self::Done,
            Err(_) => Self::NoVerdict,
        }
    }

    /// Status 2 is missing here: clap exits with it on bad usage.
    pub fn code(self) -> u8 {
        match self {
            Self::Done => 0,
            Self::Bad => 1,
            Self::NoVerdict => 3,
            Self::Unexpected => 4,
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        status.code().into()
    }
}
