//! Gives a partial application its table.
//!
//! The table grows from nothing until the closure agrees with it at all its probes. Closures that
//! behave alike take the same walk, and so share one value; that is what collapses towers.

use smallvec::SmallVec;

use super::application::Source;
use super::body::Frame;
use super::calls::{CallId, Work};
use super::trace::{Site, Target};
use super::values::{Arguments, Entry, Meaning, TableId, TupleId, Value};
use super::{Abort, Evaluation};
use crate::engine::state_set::StateSet;
use crate::lower::{ClassId, NodeId};

/// The arguments that a probe adds to a closure's own.
pub(super) struct Probe {
    pub(super) closure: CallId,
    pub(super) nesting: u32,
    pub(super) tuple: TupleId,
    /// Those that the closure looked at.
    read: Arguments,
    /// Those that it wanted, but the tuple leaves out.
    lacking: SmallVec<[u32; 4]>,
}

impl Probe {
    fn new(closure: CallId, nesting: u32) -> Self {
        Self {
            closure,
            nesting,
            tuple: TupleId(0),
            read: SmallVec::new(),
            lacking: SmallVec::new(),
        }
    }
}

impl<S: StateSet> Evaluation<'_, S> {
    /// The value of `head` applied to the operands of `node`, which are too few.
    pub(super) fn closure(
        &mut self,
        head: Value,
        class: ClassId,
        frame: Frame,
        node: NodeId,
    ) -> Result<Value, Abort> {
        let root = self.calls.closure_root(head, class).unwrap_or_else(|| {
            let work = Work::Closure { head, table: self.values.first_table(class), checked: 0 };
            let root = self.calls.add_root(work, self.program.operands(node).len(), Some(class));
            self.split_if_narrow(root);
            root
        });
        let call = self.descend(root, head, &mut Source::Operands(frame, node))?;
        let Work::Closure { table, .. } = self.calls.all[call].work else {
            unreachable!("its root is a closure")
        };
        self.trace_read(
            (frame.call, Site::Node(node), Target::Call(call)),
            &self.problem.setting.goal,
        );
        Ok(Value::new(Meaning::Table(table)))
    }

    /// Checks the closure at the probes from `checked` on, and walks on from `first` if it differs.
    pub(super) fn evaluate_closure(
        &mut self,
        closure: CallId,
        head: Value,
        first: TableId,
        checked: u32,
        nesting: u32,
    ) -> Result<(), Abort> {
        let class = self.values.tables[first].class;
        let demand = self.problem.setting.demand.of_class(self.program, class);
        let (mut table, mut next) = (first, checked as usize);
        if checked == 0 {
            self.calls.all[closure].reads.clear();
        }
        let mut found: SmallVec<[Entry; 4]> = SmallVec::new();
        let mut probe = Probe::new(closure, nesting);
        // A change to what it reads sets this back to zero, even in the meantime.
        self.calls.all[closure].work = Work::Closure { head, table, checked: u32::MAX };
        let walk = 'walk: loop {
            while let Some(&(tuple, known)) = self.values.tables[table].probes.get(next) {
                next += 1;
                probe.tuple = tuple;
                probe.read.clear();
                let mut states = match self.apply(head, &mut Source::Probe(&mut probe)) {
                    Ok(states) => states,
                    Err(Abort::Unprobed) => continue,
                    Err(abort) => break 'walk Err(abort),
                };
                states.intersect(demand);
                if !self.values.covers(known, &states) {
                    if let Some(target) = self.trace.as_ref().and_then(|trace| trace.latest) {
                        self.trace_read((closure, Site::Entry, target), &states);
                    }
                    // The result holds for all tuples that agree on what the closure looked at.
                    probe.read.retain(|&mut (_, value)| !self.values.is_bottom(value));
                    probe.read.sort_unstable();
                    found.push((
                        self.values.tuples.intern(&probe.read, self.budget),
                        self.values.intern_set(&states),
                    ));
                }
            }
            if found.is_empty() && probe.lacking.is_empty() {
                break Ok(());
            }
            match self.values.extend(table, &found, &probe.lacking) {
                Ok(larger) => (table, next) = (larger, 0),
                Err(stop) => break Err(stop.into()),
            }
            found.clear();
            probe.lacking.clear();
            self.calls.all[closure].reads.clear();
        };
        let is_current =
            matches!(self.calls.all[closure].work, Work::Closure { checked: u32::MAX, .. });
        let checked = if is_current && walk.is_ok() { next as u32 } else { 0 };
        self.calls.all[closure].work = Work::Closure { head, table, checked };
        if table != first {
            self.notify_readers(closure);
        }
        walk?;
        self.record_builder(closure, table);
        Ok(())
    }

    pub(super) fn replay_closure(&mut self, closure: CallId, tuple: TupleId) -> Result<(), Abort> {
        let Work::Closure { head, .. } = self.calls.all[closure].work else { return Ok(()) };
        self.apply(head, &mut Source::Probe(&mut Probe { tuple, ..Probe::new(closure, 0) }))
            .map(drop)
    }

    #[inline]
    pub(super) fn probe_argument(
        &mut self,
        probe: &mut Probe,
        position: u32,
    ) -> Result<Value, Abort> {
        let Some(position) = position.checked_sub(self.calls.arguments(probe.closure).len() as u32)
        else {
            return self.own_argument(probe.closure, position);
        };
        let Some(value) = self.values.argument(probe.tuple, position) else {
            probe.lacking.push(position);
            return Err(Abort::Unprobed);
        };
        probe.read.push((position, value));
        Ok(value)
    }
}
