//! Probes: the tuples that each table has been applied to, and the states at which it was asked.
//!
//! A closure is at least the function that its table stands for. Unless the closure is dirty, it also
//! gives no more than that function at the table's probes. So a new probe makes the closures that hold
//! the table dirty.

use smallvec::SmallVec;

use super::calls::CallId;
use super::given::Given;
use super::values::{SetId, TableId, TupleId, Values};
use crate::collections::ids::{Id, IdVec, define_id};
use crate::collections::shards::ShardedMap;
use crate::control::{Budget, Charged};
use crate::engine::state_set::StateSet;

define_id! {
    ProbeId;
}

pub(super) struct Probe<S> {
    pub(super) table: TableId,
    pub(super) tuple: TupleId,
    /// The table's result at the tuple.
    pub(super) result: SetId,
    /// How many modalities lie above the application that made it.
    pub(super) depth: u32,
    pub(super) asked: S,
}

#[derive(Default)]
struct OfTable {
    /// The *requests*: the probes that a closure must be compared with, in the order in which they were
    /// asked. A probe is listed again whenever it is asked at more states.
    requests: SmallVec<[ProbeId; 4]>,
    /// The closures that were found to agree with this table at all its requests so far.
    holders: SmallVec<[CallId; 4]>,
}

pub(super) struct Probes<S> {
    all: IdVec<ProbeId, Probe<S>>,
    index: ShardedMap<(TableId, TupleId), ProbeId>,
    of_table: IdVec<TableId, OfTable>,
}

impl<S: StateSet> Probes<S> {
    pub(super) fn new() -> Self {
        Self { all: IdVec::default(), index: ShardedMap::default(), of_table: IdVec::default() }
    }

    #[inline]
    pub(super) fn get(&self, id: ProbeId) -> &Probe<S> {
        &self.all[id]
    }

    pub(super) fn find(&self, table: TableId, tuple: TupleId) -> Option<ProbeId> {
        self.index.get(&(table, tuple)).copied()
    }

    /// A new probe is asked nowhere yet.
    #[inline]
    pub(super) fn find_or_add(
        &mut self,
        (table, tuple): (TableId, TupleId),
        depth: u32,
        values: &mut Values<S>,
        given: &Given<'_, S>,
    ) -> ProbeId {
        *self.index.get_or_insert_with((table, tuple), given.budget, || {
            let result = values.apply(table, tuple, given.budget);
            self.all.push_charged(
                Probe { table, tuple, result, depth, asked: given.no_states() },
                given.budget,
            )
        })
    }

    /// Asks a probe at `states`. If any of them is new, returns the holders of its table, which the
    /// caller must make dirty.
    #[inline]
    pub(super) fn ask(
        &mut self,
        id: ProbeId,
        states: &S,
        values: &Values<S>,
        given: &Given<'_, S>,
    ) -> Option<SmallVec<[CallId; 4]>> {
        let Probe { table, asked, .. } = &mut self.all[id];
        if states.is_subset(asked) {
            return None;
        }
        let demand = given.demand.of_class(given.program, values.table(*table).class);
        asked.grow(given.widened(asked, states, demand), given.budget);
        let table = *table;
        let of_table = self.of_table_mut(table, given.budget);
        of_table.requests.push_charged(id, given.budget);
        Some(std::mem::take(&mut of_table.holders))
    }

    /// The request number `index` of a table, if it has so many.
    #[inline]
    pub(super) fn request(&self, table: TableId, index: u32) -> Option<ProbeId> {
        let of_table = (table.index() < self.of_table.len()).then(|| &self.of_table[table])?;
        of_table.requests.get(index as usize).copied()
    }

    pub(super) fn add_holder(&mut self, table: TableId, closure: CallId, budget: &Budget<'_>) {
        let holders = &mut self.of_table_mut(table, budget).holders;
        // Duplicates are removed whenever the list is full, so its length stays in proportion to the
        // number of different closures.
        if holders.len() == holders.capacity() {
            let capacity = holders.capacity();
            budget.count(capacity);
            holders.sort_unstable();
            holders.dedup();
            holders.reserve(holders.len());
        }
        holders.push(closure);
    }

    pub(super) fn forget_holders(&mut self) {
        self.of_table.iter_mut().for_each(|of_table| of_table.holders.clear());
    }

    #[inline]
    fn of_table_mut(&mut self, table: TableId, budget: &Budget<'_>) -> &mut OfTable {
        while self.of_table.len() <= table.index() {
            self.of_table.push_charged(OfTable::default(), budget);
        }
        &mut self.of_table[table]
    }
}
