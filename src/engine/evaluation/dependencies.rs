//! Who must run again when something changes, and who is no longer needed.
//!
//! Invariant: a live call that is dirty is queued or active, and all that a live call last read is
//! live. A call that is not live is left alone until something reads it again.

use smallvec::SmallVec;

use super::Evaluation;
use super::calls::{CallId, Work};
use super::values::TableId;
use crate::control::Budget;
use crate::engine::state_set::StateSet;

impl<S: StateSet> Evaluation<'_, S> {
    #[inline]
    pub(super) fn record_read(&mut self, reader: CallId, call: CallId) {
        if self.calls.all[call].readers.last() != Some(&reader) {
            push_rarely_repeated(&mut self.calls.all[call].readers, reader, self.budget);
        }
        push_rarely_repeated(&mut self.calls.all[reader].reads, call, self.budget);
    }

    pub(super) fn record_builder(&mut self, builder: CallId, table: TableId) {
        let builders = &mut self.values.tables[table].builders;
        if builders.last() != Some(&builder) {
            push_rarely_repeated(builders, builder, self.budget);
        }
    }

    pub(super) fn probe_added(&mut self, table: TableId) {
        self.levels.proposals.note_new_argument();
        for builder in std::mem::take(&mut self.values.tables[table].builders) {
            if matches!(self.calls.all[builder].work, Work::Closure { table: own, .. } if own == table)
            {
                self.schedule(builder);
            }
        }
    }

    /// With one level a reader signs up anew when it runs again. With more, a reset must also find
    /// those that read the call in the past, so they stay.
    pub(super) fn notify_readers(&mut self, call: CallId) {
        let mut readers = std::mem::take(&mut self.calls.all[call].readers);
        for &reader in &readers {
            self.make_dirty(reader);
        }
        if self.problem.side.top_level == 0 {
            readers.clear();
        }
        self.calls.all[call].readers = readers;
    }

    #[inline]
    pub(super) fn make_dirty(&mut self, id: CallId) {
        if let Work::Closure { checked, .. } = &mut self.calls.all[id].work {
            *checked = 0;
        }
        self.schedule(id);
    }

    #[inline]
    fn schedule(&mut self, id: CallId) {
        self.budget.count(2);
        let call = &mut self.calls.all[id];
        call.dirty = call.split.is_none();
        if call.seen == self.collections {
            self.enqueue_if_dirty(id);
        }
    }

    #[inline]
    fn enqueue_if_dirty(&mut self, id: CallId) {
        let call = &mut self.calls.all[id];
        if call.dirty && !call.queued && !call.active {
            call.queued = true;
            self.agenda.push(id);
        }
    }

    /// Makes `call` live, and all that it depends on.
    pub(super) fn revive(&mut self, call: CallId) {
        let (mut next, mut pending) = (Some(call), Vec::new());
        while let Some(id) = next {
            self.budget.count(2);
            let call = &mut self.calls.all[id];
            if std::mem::replace(&mut call.seen, self.collections) != self.collections {
                self.live += 1;
                pending.extend_from_slice(&call.reads);
                self.levels.note_use(id, self.level(id));
                self.enqueue_if_dirty(id);
            }
            next = pending.pop();
        }
    }

    /// Finds out anew which calls are live.
    pub(super) fn collect(&mut self) {
        self.collections += 1;
        (self.live, self.reruns) = (0, 0);
        for root in self.levels.take_used() {
            self.revive(root);
        }
        self.revive(self.property);
    }
}

/// Removes repeats whenever the list is full, so that it stays in proportion to its distinct items.
#[inline]
fn push_rarely_repeated(list: &mut SmallVec<[CallId; 4]>, call: CallId, budget: &Budget<'_>) {
    if list.len() == list.capacity() {
        let capacity = list.capacity();
        budget.count(capacity);
        list.sort_unstable();
        list.dedup();
        list.reserve(list.len());
        budget.charge((list.capacity() - capacity) * size_of::<CallId>());
    }
    list.push(call);
}
