//! Interned values: state sets, finite tables for functions, and equations by name.
//!
//! A table stands for the least monotone function above its entries. Invariant: the closure that a
//! table was made for is at least that function. It is also at most that function at the table's
//! *probes*, the tuples it has been applied to, unless the closure's builder has been told to run
//! again.

use smallvec::SmallVec;

use super::calls::CallId;
use crate::control::{Budget, Stop};
use crate::engine::state_set::{StateSet, is_subset};
use crate::ids::{Id, IdVec, define_id};
use crate::interner::Interner;
use crate::lower::{ClassId, EquationId, Program};
use crate::shards::ShardedMap;

define_id! {
    SetId;
    TableId;
    /// Arguments with their positions, in order. One that is left out can be anything.
    TupleId;
    EntriesId;
    PositionsId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Set(SetId),
    Table(TableId),
    /// An equation that calls no other. Applying it is a call, so it needs no table.
    Named(EquationId),
}

/// A [`Meaning`] in 32 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Value(u32);

impl Value {
    /// In place of an argument that has not been looked at.
    pub(super) const UNKNOWN: Self = Self(u32::MAX);
    /// In place of an argument that cannot be worked out without an unknown one.
    pub(super) const BLOCKED: Self = Self(u32::MAX - 4);

    #[inline]
    pub(super) fn new(meaning: Meaning) -> Self {
        let (index, tag) = match meaning {
            Meaning::Set(set) => (set.0, 0),
            Meaning::Table(table) => (table.0, 1),
            Meaning::Named(equation) => (equation.0, 2),
        };
        Self(index.checked_mul(4).expect("the memory limit bounds the number of values") | tag)
    }

    #[inline]
    pub(super) fn meaning(self) -> Meaning {
        debug_assert!(self.0 % 4 != 3, "an unknown argument has no meaning");
        match self.0 % 4 {
            0 => Meaning::Set(SetId(self.0 / 4)),
            1 => Meaning::Table(TableId(self.0 / 4)),
            _ => Meaning::Named(EquationId(self.0 / 4)),
        }
    }
}

/// A function of so few arguments is probed with them all. Finding out which it asks for would cost a
/// table, and so a round of evaluation, for each.
const ALWAYS_INSPECTED: [u32; 4] = [0, 1, 2, 3];

pub(super) type Argument = (u32, Value);
pub(super) type Arguments = SmallVec<[Argument; 4]>;
pub(super) type Entry = (TupleId, SetId);

pub(super) struct Table {
    pub(super) class: ClassId,
    /// The arguments that the closure has asked for. Only these are evaluated for a probe.
    pub(super) inspected: PositionsId,
    /// Sorted and minimal: an entry keeps only the states that no smaller tuple gives.
    pub(super) entries: EntriesId,
    /// Each with the table's result there.
    pub(super) probes: Vec<Entry>,
    /// The calls that made this table for a closure, and must run again when it gets a new probe.
    pub(super) builders: SmallVec<[CallId; 4]>,
}

pub(super) struct Values<'a, S> {
    sets: Interner<SetId, u64>,
    pub(super) tuples: Interner<TupleId, Argument>,
    pub(super) entries: Interner<EntriesId, Entry>,
    pub(super) positions: Interner<PositionsId, u32>,
    pub(super) tables: IdVec<TableId, Table>,
    table_index: ShardedMap<(ClassId, PositionsId, EntriesId), TableId>,
    probe_results: ShardedMap<(TableId, TupleId), SetId>,
    order: ShardedMap<(EntriesId, EntriesId), bool>,
    no_states: S,
    program: &'a Program,
    budget: &'a Budget<'a>,
}

impl<'a, S: StateSet> Values<'a, S> {
    pub(super) fn new(no_states: S, program: &'a Program, budget: &'a Budget<'a>) -> Self {
        Self {
            sets: Interner::default(),
            tuples: Interner::default(),
            entries: Interner::default(),
            positions: Interner::default(),
            tables: IdVec::default(),
            table_index: ShardedMap::default(),
            probe_results: ShardedMap::default(),
            order: ShardedMap::default(),
            no_states,
            program,
            budget,
        }
    }

    #[inline]
    pub(super) fn intern_set(&mut self, set: &S) -> SetId {
        self.sets.intern(set.words(), self.budget)
    }

    #[inline]
    pub(super) fn set(&self, id: SetId) -> S {
        S::from_words(self.sets.get(id))
    }

    #[inline]
    pub(super) fn covers(&self, id: SetId, set: &S) -> bool {
        is_subset(set.words(), self.sets.get(id))
    }

    /// Where the walks of a class begin.
    pub(super) fn first_table(&mut self, class: ClassId) -> TableId {
        let arity = self.program.arguments(class).len();
        let all = ALWAYS_INSPECTED.get(..arity).unwrap_or_default();
        let inspected = self.positions.intern(all, self.budget);
        self.table(class, inspected, EntriesId(0))
    }

    fn table(&mut self, class: ClassId, inspected: PositionsId, entries: EntriesId) -> TableId {
        *self.table_index.get_or_insert_with((class, inspected, entries), || {
            self.budget.charge(size_of::<Table>() + 80);
            self.tables.push(Table {
                class,
                inspected,
                entries,
                probes: Vec::new(),
                builders: SmallVec::new(),
            })
        })
    }

    /// Applies a table, and says whether the tuple is a new probe of it.
    #[inline]
    pub(super) fn probe(&mut self, table: TableId, tuple: TupleId) -> (SetId, bool) {
        if let Some(&known) = self.probe_results.get(&(table, tuple)) {
            return (known, false);
        }
        let result = self.look_up(self.tables[table].entries, tuple);
        let result = self.intern_set(&result);
        self.budget.charge(24);
        self.probe_results.add((table, tuple), result);
        self.tables[table].probes.push((tuple, result));
        (result, true)
    }

    /// The table that also holds `found` and also inspects `asked`.
    pub(super) fn extend(
        &mut self,
        table: TableId,
        found: &[Entry],
        asked: &[u32],
    ) -> Result<TableId, Stop> {
        let Table { class, mut inspected, entries, .. } = self.tables[table];
        if !asked.is_empty() {
            let mut positions: SmallVec<[u32; 8]> = self.positions.get(inspected).into();
            positions.extend_from_slice(asked);
            positions.sort_unstable();
            positions.dedup();
            inspected = self.positions.intern(&positions, self.budget);
        }
        let mut minimal: SmallVec<[Entry; 8]> = self.entries.get(entries).into();
        for &entry in found {
            self.add_entry(&mut minimal, entry);
            self.budget.step(0)?;
        }
        minimal.sort_unstable();
        let entries = self.entries.intern(&minimal, self.budget);
        Ok(self.table(class, inspected, entries))
    }

    fn add_entry(&mut self, minimal: &mut SmallVec<[Entry; 8]>, (tuple, result): Entry) {
        let mut states = self.set(result);
        for &(other, given) in &*minimal {
            if self.tuple_below(other, tuple) {
                states.subtract(&self.set(given));
            }
        }
        if states.is_empty() {
            return;
        }
        let mut own = states.clone();
        minimal.retain(|(other, given)| {
            if !self.tuple_below(tuple, *other) {
                return true;
            }
            let mut rest = self.set(*given);
            if *other == tuple {
                own.unite(&rest);
                return false;
            }
            rest.subtract(&states);
            *given = self.intern_set(&rest);
            !rest.is_empty()
        });
        minimal.push((tuple, self.intern_set(&own)));
    }

    fn look_up(&mut self, entries: EntriesId, tuple: TupleId) -> S {
        let mut result = self.no_states.clone();
        for index in 0..self.entries.get(entries).len() {
            let (other, given) = self.entries.get(entries)[index];
            if self.tuple_below(other, tuple) {
                result.unite(&self.set(given));
            }
        }
        result
    }

    /// Whether `value` says nothing, so that an entry need not ask for it.
    pub(super) fn is_bottom(&self, value: Value) -> bool {
        match value.meaning() {
            Meaning::Set(set) => self.sets.get(set).iter().all(|&word| word == 0),
            Meaning::Table(table) => self.tables[table].entries.index() == 0,
            Meaning::Named(_) => false,
        }
    }

    fn tuple_below(&mut self, small: TupleId, large: TupleId) -> bool {
        self.budget.count(2 * self.no_states.cost());
        small == large
            || (0..self.tuples.get(small).len()).all(|index| {
                let (position, value) = self.tuples.get(small)[index];
                self.argument(large, position).is_some_and(|other| self.value_below(value, other))
            })
    }

    #[inline]
    pub(super) fn argument(&self, tuple: TupleId, position: u32) -> Option<Value> {
        let arguments = self.tuples.get(tuple);
        let found = arguments.binary_search_by_key(&position, |&(position, _)| position);
        found.ok().map(|index| arguments[index].1)
    }

    /// A name is compared only with itself. Missing an inclusion costs an entry, never a result.
    fn value_below(&mut self, small: Value, large: Value) -> bool {
        match (small.meaning(), large.meaning()) {
            _ if small == large => true,
            (Meaning::Set(small), Meaning::Set(large)) => {
                is_subset(self.sets.get(small), self.sets.get(large))
            }
            (Meaning::Table(small), Meaning::Table(large)) => {
                self.entries_below(self.tables[small].entries, self.tables[large].entries)
            }
            _ => false,
        }
    }

    fn entries_below(&mut self, small: EntriesId, large: EntriesId) -> bool {
        if let Some(&known) = self.order.get(&(small, large)) {
            return known;
        }
        let below = (0..self.entries.get(small).len()).all(|index| {
            let (tuple, given) = self.entries.get(small)[index];
            self.set(given).is_subset(&self.look_up(large, tuple))
        });
        self.budget.charge(12);
        self.order.add((small, large), below);
        below
    }
}
