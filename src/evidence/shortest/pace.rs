//! Tells when a search is hopeless: its work doubles, and the cost that it has reached grows by at most
//! half. Its positions then multiply with each step down, so a few times the work would not get it far.

use super::Cost;

pub(super) struct Pace {
    start: u64,
    /// After how many steps of the search the cost is next looked at.
    next_look: u64,
    /// The cost at the last look.
    reached: Option<Cost>,
    pub(super) has_stalled: bool,
}

impl Pace {
    /// For a search that begins `now`, and does not stall within its first `patience` steps.
    pub(super) fn new(now: u64, patience: u64) -> Self {
        Self { start: now, next_look: patience / 2, reached: None, has_stalled: false }
    }

    #[inline]
    pub(super) fn note(&mut self, now: u64, cost: Cost) {
        let spent = now - self.start;
        if spent >= self.next_look {
            self.next_look = spent.saturating_mul(2);
            let before = self.reached.replace(cost);
            self.has_stalled =
                before.is_some_and(|before| cost.saturating_sub(before) <= before / 2);
        }
    }
}
