//! Certificates, their verifier, and explanations.

use crate::context::{Stamp, Verdict};
use crate::lower::{Lowered, Names};
use crate::strategy::Strategy;

/// All that a certificate and an explanation are made from.
#[derive(Debug)]
pub(crate) struct Evidence {}

impl Evidence {
    /// `lowered` is never the dual. `stamp` makes the handles of states and actions.
    pub(crate) fn new(
        _lowered: Lowered,
        _names: Names,
        _strategy: Strategy,
        _verdict: Verdict,
        _stamp: Stamp,
    ) -> Self {
        Self {}
    }
}
