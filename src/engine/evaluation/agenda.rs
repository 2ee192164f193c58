//! Which call is evaluated next.
//!
//! Invariant: a live call that is dirty is queued or *active*, which means that its evaluation has
//! begun and not ended. A call that is not live is left alone until something reads it again. The order
//! changes only how soon the fixpoint is reached.
//!
//! A call that lies behind more modalities than the horizon waits until nothing else is dirty. Until
//! then it counts as false, which is a lower bound under a least fixpoint. So a property that holds for
//! a shallow reason is decided before all the deep calls have been evaluated.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::calls::CallId;
use crate::collections::ids::{IdVec, define_id};
use crate::control::{Budget, Charged, Stop};
use crate::engine::sweeps::Sweeps;

define_id! {
    /// The number of a *collection*: one pass that marks anew which calls are live.
    Collection;
}

/// When a new call is evaluated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::engine) enum Order {
    /// At once, so that its reader seldom works with an unfinished result.
    DepthFirst,
    /// Once the horizon has reached it.
    ShallowFirst,
}

const NEVER: Collection = Collection(0);

#[derive(Clone, Copy)]
struct Status {
    /// The last collection that marked the call. The call is live if that is the current one.
    seen: Collection,
    /// The fewest modalities between the property and a reader's application of it.
    depth: u32,
    is_dirty: bool,
    is_queued: bool,
    /// Its evaluation has begun and not ended.
    is_active: bool,
}

pub(super) struct Agenda {
    statuses: IdVec<CallId, Status>,
    collection: Collection,
    /// Active calls whose evaluation was interrupted. Each waits for the one after it.
    suspended: Vec<CallId>,
    /// The queued calls within the horizon. The newest comes first, since a call is made after the one
    /// that first reads it.
    near: Sweeps<CallId>,
    /// The calls beyond the horizon, shallowest first.
    far: BinaryHeap<(Reverse<u32>, CallId)>,
    horizon: u32,
    /// Far calls come before near ones until the budget has counted so many steps.
    deepening_ends: u64,
}

impl Agenda {
    pub(super) fn new(horizon: u32) -> Self {
        let (statuses, suspended, near, far) = Default::default();
        Self {
            statuses,
            collection: Collection(1),
            suspended,
            near,
            far,
            horizon,
            deepening_ends: 0,
        }
    }

    #[inline]
    pub(super) fn add_call(&mut self, is_dirty: bool, budget: &Budget<'_>) -> CallId {
        let (is_queued, is_active) = (false, false);
        self.statuses.push_charged(
            Status { seen: NEVER, depth: u32::MAX, is_dirty, is_queued, is_active },
            budget,
        )
    }

    #[inline]
    pub(super) fn call_count(&self) -> usize {
        self.statuses.len()
    }

    #[inline]
    pub(super) fn depth(&self, call: CallId) -> u32 {
        self.statuses[call].depth
    }

    #[inline]
    pub(super) fn is_live(&self, call: CallId) -> bool {
        self.statuses[call].seen == self.collection
    }

    /// Whether every live call is up to date.
    pub(super) fn is_settled(&self) -> bool {
        self.statuses.iter().all(|status| !status.is_dirty || status.seen != self.collection)
    }

    /// Notes that a call is read at this depth. Makes it active if it is to be evaluated at once.
    #[inline]
    pub(super) fn begin_if_due(&mut self, call: CallId, depth: u32) -> bool {
        let status = &mut self.statuses[call];
        status.depth = status.depth.min(depth);
        let is_due = status.is_dirty && !status.is_active && status.depth <= self.horizon;
        status.is_active |= is_due;
        is_due
    }

    /// Whether an active call is dirty. It then counts as clean until it is made dirty again.
    #[inline]
    pub(super) fn take_dirty(&mut self, call: CallId) -> bool {
        std::mem::take(&mut self.statuses[call].is_dirty)
    }

    #[inline]
    pub(super) fn end(&mut self, call: CallId) {
        self.statuses[call].is_active = false;
    }

    /// Interrupts an active call. The calls that wait for its result must be suspended next, innermost
    /// first.
    pub(super) fn suspend(&mut self, call: CallId) {
        self.statuses[call].is_dirty = true;
        self.suspended.push(call);
    }

    pub(super) fn suspended_count(&self) -> usize {
        self.suspended.len()
    }

    /// Reverses the suspended calls after the first `earlier` ones, so that the innermost is resumed first.
    pub(super) fn order_suspended(&mut self, earlier: usize) {
        self.suspended[earlier..].reverse();
    }

    pub(super) fn resume(&mut self) -> Option<CallId> {
        self.suspended.pop()
    }

    /// Like [`make_dirty`](Self::make_dirty), but leaves it to [`make_live`](Self::make_live) to queue
    /// the call.
    #[inline]
    pub(super) fn mark_dirty(&mut self, call: CallId) {
        self.statuses[call].is_dirty = true;
    }

    #[inline]
    pub(super) fn make_dirty(&mut self, call: CallId) {
        self.statuses[call].is_dirty = true;
        if self.is_live(call) {
            self.enqueue_if_dirty(call);
        }
    }

    /// Makes a call live, and queues it if it is dirty. False if it was live already.
    #[inline]
    pub(super) fn make_live(&mut self, call: CallId) -> bool {
        let was_live = self.is_live(call);
        self.statuses[call].seen = self.collection;
        self.enqueue_if_dirty(call);
        !was_live
    }

    /// Marks a call as not live, so that its next reader makes it live again together with all that it
    /// reads.
    pub(super) fn forget_liveness(&mut self, call: CallId) {
        self.statuses[call].seen = NEVER;
    }

    /// No call is live after this.
    pub(super) fn begin_collection(&mut self) {
        self.collection.0 += 1;
    }

    #[inline]
    fn enqueue_if_dirty(&mut self, call: CallId) {
        let status = &mut self.statuses[call];
        if status.is_dirty && !status.is_queued && !status.is_active {
            status.is_queued = true;
            if status.depth <= self.horizon {
                self.near.push(call);
            } else {
                self.far.push((Reverse(status.depth), call));
            }
        }
    }

    /// Begins the next dirty call, unless all that are left lie beyond the horizon.
    pub(super) fn next(&mut self, budget: &Budget<'_>) -> Result<Option<CallId>, Stop> {
        loop {
            budget.count(4);
            let is_deepening = budget.steps() < self.deepening_ends;
            let call = if let Some((Reverse(depth), call)) =
                is_deepening.then(|| self.far.pop()).flatten()
            {
                self.horizon = self.horizon.max(depth);
                call
            } else if let Some(call) = self.near.pop() {
                self.deepening_ends = 0;
                call
            } else if self.near.begin_next(budget)? {
                continue;
            } else {
                return Ok(None);
            };
            let is_live = self.is_live(call);
            let status = &mut self.statuses[call];
            debug_assert!(!status.is_active, "all active calls have ended");
            status.is_queued = false;
            if status.is_dirty && is_live {
                status.is_active = true;
                return Ok(Some(call));
            }
        }
    }

    /// Lets the calls beyond the horizon go first, for a number of steps in proportion to the work so
    /// far. False if there is no such call.
    pub(super) fn deepen(&mut self, budget: &Budget<'_>) -> bool {
        let steps = budget.steps();
        self.deepening_ends = steps + 64 + steps / budget.tuning().evaluation.deepening_share;
        !self.far.is_empty()
    }
}
