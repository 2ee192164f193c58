//! The answer to a problem.

use std::fmt;

/// Whether the initial state satisfies the property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// It does.
    Satisfied,
    /// It does not.
    Unsatisfied,
}

impl Verdict {
    pub(crate) fn of(holds: bool) -> Self {
        if holds { Self::Satisfied } else { Self::Unsatisfied }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Satisfied => "satisfied",
            Self::Unsatisfied => "unsatisfied",
        })
    }
}
