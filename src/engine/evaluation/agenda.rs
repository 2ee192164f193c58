//! The order in which dirty calls run again.

use std::collections::BinaryHeap;

use super::calls::CallId;

/// Calls run in sweeps from the newest to the oldest. Callees tend to be newer than their callers,
/// so one sweep carries a change a long way, and a busy cycle cannot keep the others waiting.
#[derive(Default)]
pub(super) struct Agenda {
    this_sweep: BinaryHeap<CallId>,
    next_sweep: Vec<CallId>,
    /// The calls below this one still get their turn in this sweep.
    cursor: CallId,
}

impl Agenda {
    pub(super) fn push(&mut self, call: CallId) {
        if call < self.cursor { self.this_sweep.push(call) } else { self.next_sweep.push(call) }
    }

    /// The next call of this sweep.
    pub(super) fn pop(&mut self) -> Option<CallId> {
        let call = self.this_sweep.pop();
        self.cursor = call.unwrap_or_default();
        call
    }

    pub(super) fn has_next_sweep(&self) -> bool {
        !self.next_sweep.is_empty()
    }

    pub(super) fn begin_sweep(&mut self) {
        self.this_sweep.extend(self.next_sweep.drain(..));
    }
}
