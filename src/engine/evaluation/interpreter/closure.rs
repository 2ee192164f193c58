//! Gives a partial application its table.
//!
//! The table starts empty, and grows until the closure agrees with it at all its probes. Closures that
//! behave alike grow in the same way, and so share one value. That is what keeps towers small.

use super::application::{Probing, Source};
use super::{Abort, Cursor, Interpreter, Surplus};
use crate::engine::evaluation::calls::{CallId, ClosureId, Work};
use crate::engine::evaluation::journal::Finding;
use crate::engine::evaluation::links::{Site, Target};
use crate::engine::evaluation::network::Change;
use crate::engine::evaluation::probes::{Probe, ProbeId};
use crate::engine::evaluation::values::{Meaning, TableId, Value};
use crate::engine::state_set::StateSet;
use crate::lower::{ClassId, NodeId};

impl<S: StateSet> Interpreter<'_, S> {
    /// The value of `head` applied to the operands of `node`, which are too few.
    pub(super) fn closure(
        &mut self,
        cursor: Cursor,
        node: NodeId,
        head: Value,
        class: ClassId,
    ) -> Result<Value, Abort> {
        let link = self.network.links.find_or_add(cursor.call, Site::from(node), &self.given);
        let nowhere = self.given.no_states();
        let target = match self.follow(cursor, link, &nowhere)? {
            Some(target) => target,
            None => self.resolving(link, |this| {
                let root = this.closure_root(node, head, class);
                this.descend(cursor, (root, head), &mut Source::Operands(node), &nowhere)
                    .map(Target::Call)
            })?,
        };
        let calls = &self.network.calls;
        let Target::Call(call) = target else { unreachable!("a closure is a call") };
        let Work::Closure(closure) = calls[call].work else {
            unreachable!("the call has too few arguments for a body")
        };
        Ok(Value::new(Meaning::Table(calls[closure].table)))
    }

    fn closure_root(&mut self, node: NodeId, head: Value, class: ClassId) -> CallId {
        self.network.calls.closure_root(head, class).unwrap_or_else(|| {
            let (program, budget) = (self.given.program, self.given.budget);
            let arity = program.arguments(class).len();
            let inspected =
                if arity <= self.given.tuning.most_eager_table_arguments { arity } else { 0 };
            let (table, captured) = (
                self.values.empty_table(class, inspected as u32, budget),
                program.operands(node).len(),
            );
            let root = self.network.calls.add_closure_root((head, class), captured, table, budget);
            self.admit_root(root)
        })
    }

    pub(super) fn evaluate_closure(
        &mut self,
        mut cursor: Cursor,
        id: ClosureId,
    ) -> Result<(), Abort> {
        cursor.stack_depth += 2;
        let (call, before) = (cursor.call, self.network.calls[id].table);
        let mut surplus = Surplus::default();
        if !self.surpluses.is_empty() {
            surplus = self.surpluses.remove(&call).unwrap_or(surplus);
        }
        let result = self.grow_table(cursor, id, &mut surplus);
        let table = self.network.calls[id].table;
        match result {
            Ok(()) => self.probes.add_holder(table, call, self.given.budget),
            Err(Abort::Blocked) => {}
            Err(_) => _ = self.surpluses.insert(call, surplus),
        }
        if table != before {
            self.network.announce(call, &self.given.no_states(), Change::Growth);
        }
        result
    }

    /// Compares a closure with its table at each new or changed probe, and moves it to a table that
    /// includes the surplus. Repeats that until there is no surplus.
    fn grow_table(
        &mut self,
        cursor: Cursor,
        id: ClosureId,
        surplus: &mut Surplus,
    ) -> Result<(), Abort> {
        loop {
            let closure = &mut self.network.calls[id];
            let (head, table) = (closure.head, closure.table);
            if let Some(probe) = self.probes.request(table, closure.checked) {
                self.compare(cursor, head, probe, surplus)?;
                self.network.calls[id].checked += 1;
            } else if let Some(tuple) = closure.changed.pop() {
                let compared = self
                    .probes
                    .find(table, tuple)
                    .map(|probe| self.compare(cursor, head, probe, surplus));
                compared.transpose().inspect_err(|_| self.network.calls[id].changed.push(tuple))?;
            } else if surplus.entries.is_empty() && surplus.positions.is_empty() {
                return Ok(());
            } else {
                let larger = self.values.extend(
                    table,
                    &surplus.entries,
                    &surplus.positions,
                    self.given.budget,
                )?;
                *surplus = Surplus::default();
                self.move_to(cursor.call, id, larger);
            }
        }
    }

    fn move_to(&mut self, call: CallId, id: ClosureId, table: TableId) {
        let closure = &mut self.network.calls[id];
        debug_assert!(closure.table != table, "a table only grows");
        (closure.table, closure.checked) = (table, 0);
        self.network.retire_links(call);
    }

    /// Applies the closure to a probe of its table, and notes what it gives beyond the table.
    fn compare(
        &mut self,
        mut cursor: Cursor,
        head: Value,
        probe: ProbeId,
        surplus: &mut Surplus,
    ) -> Result<(), Abort> {
        let Probe { tuple, result: known, depth, ref asked, .. } = *self.probes.get(probe);
        let (asked, budget) = (asked.clone(), self.given.budget);
        cursor.depth = cursor.depth.max(depth);
        let link = self.network.links.find_or_add(cursor.call, Site::from(tuple), &self.given);
        let mut probing = Probing { tuple, ..Probing::default() };
        let target =
            match self.resolve(cursor, link, head, &mut Source::Probe(&mut probing), &asked) {
                Ok(target) => target,
                Err(Abort::Unprobed) => {
                    surplus.positions.extend(probing.lacking);
                    return Ok(());
                }
                Err(abort) => return Err(abort),
            };
        let states = self.result(target, &asked).and(&asked);
        if !states.is_subset(self.values.set(known)) {
            // The result holds for all tuples that agree on what the closure looked at.
            probing.read.retain(|&mut (_, value)| !self.values.is_bottom(value));
            probing.read.sort_unstable();
            let entry = (
                self.values.tuples.intern(&probing.read, budget),
                self.values.intern_set(states, budget),
            );
            surplus.entries.push(entry);
            if let Some(journal) = &mut self.network.journal {
                journal.found(cursor.call, Finding { entry, target }, budget);
            }
        }
        Ok(())
    }
}
