//! What the verifier is given, and its own reading of the dual.

use super::system::System;
use crate::lower::{EquationId, NodeId, Op, Program};
use crate::model::Fixpoint;
use crate::strategy::Strategy;

/// A strategy, and the game that it is meant to win.
#[derive(Clone, Copy)]
pub(crate) struct Proof<'a> {
    /// Read its connectives and fixpoints only through the methods below.
    pub(crate) program: &'a Program,
    /// Whether the strategy is for the De Morgan dual of `program`, which holds where that fails.
    pub(crate) is_dual: bool,
    pub(crate) system: &'a System,
    pub(crate) strategy: &'a Strategy,
}

impl Proof<'_> {
    #[inline]
    pub(super) fn op(&self, node: NodeId) -> Op {
        match (self.is_dual, self.program.nodes[node].op) {
            (true, Op::Or) => Op::And,
            (true, Op::And) => Op::Or,
            (true, Op::Diamond(label)) => Op::Box(label),
            (true, Op::Box(label)) => Op::Diamond(label),
            (_, op) => op,
        }
    }

    /// `None` for an equation that is no fixpoint.
    pub(super) fn is_least(&self, equation: EquationId) -> Option<bool> {
        let fixpoint = self.program.equations[equation].fixpoint?;
        Some((fixpoint == Fixpoint::Least) != self.is_dual)
    }
}
