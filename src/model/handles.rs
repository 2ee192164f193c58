//! Handles: an index, and a stamp that says which context made it and when.

use std::hash::{BuildHasher, RandomState};

use crate::control::error::{Error, ErrorKind, Result};

macro_rules! define_handle {
    ($($(#[$doc:meta])* $name:ident;)+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u64);
    )+};
}

define_handle! {
    /// A state of the transition system.
    State;
    /// An action that labels transitions.
    Action;
    /// A set of actions for a modality. It becomes invalid when the equations are cleared.
    ActionSet;
    /// A set of paths for a modality. It becomes invalid when the equations are cleared.
    Regular;
    /// A simple type: `o`, or an arrow between kinds.
    Kind;
    /// An equation's name, or a variable to bind. It becomes invalid when the equations are cleared.
    Variable;
    /// A formula. It becomes invalid when the equations are cleared.
    Term;
}

/// Stamps stay within 30 bits, so that a handle fits an OCaml integer and is never negative there.
const STAMPS: u32 = 1 << 30;

/// Makes and checks the handles of one lifetime, such as "until the equations are cleared".
///
/// The first stamp is random, because the library keeps no global counter. So a foreign handle
/// passes for one of ours once in 2^30 pairs of contexts, and then only if its index is in range.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stamp {
    current: u32,
    renewals: u32,
}

impl Stamp {
    pub(crate) fn new() -> Self {
        Self { current: RandomState::new().hash_one(0u8) as u32 % STAMPS, renewals: 0 }
    }

    /// Makes all earlier handles invalid.
    pub(crate) fn renew(&mut self) {
        self.current = (self.current + 1) % STAMPS;
        self.renewals = self.renewals.saturating_add(1);
    }

    /// The handle for `index`. It is never zero, so that a zeroed handle is always refused.
    #[inline]
    pub(crate) fn seal(self, index: u32) -> u64 {
        u64::from(self.current) << 32 | u64::from(index + 1)
    }

    /// The index in `handle`, if it is one of the `count` that exist.
    #[inline]
    pub(crate) fn open(self, handle: u64, count: usize, what: &str) -> Result<u32> {
        let (stamp, index) = ((handle >> 32) as u32, (handle as u32).wrapping_sub(1));
        if stamp == self.current && (index as usize) < count {
            return Ok(index);
        }
        let age = self.current.wrapping_sub(stamp) % STAMPS;
        Err(if stamp < STAMPS && (1..=self.renewals).contains(&age) {
            Error::new(ErrorKind::StaleHandle, format!("this {what} was cleared from the context"))
        } else {
            Error::new(ErrorKind::ForeignHandle, format!("this {what} is not from this context"))
        })
    }
}
