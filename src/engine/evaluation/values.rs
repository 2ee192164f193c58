//! Interned values: state sets, finite tables for functions, and leaves by name.
//!
//! A table stands for the least monotone function above its entries. Values never change.

use smallvec::SmallVec;

use crate::collections::ids::{IdVec, define_id};
use crate::collections::interner::Interner;
use crate::collections::shards::{Digest, Registry, ShardedMap};
use crate::control::{Budget, Charged, Stop};
use crate::engine::state_set::StateSet;
use crate::lower::{ClassId, EquationId};

define_id! {
    SetId;
    TableId;
    /// A *tuple*: arguments with their positions, sorted by position. An entry that leaves a
    /// position out holds for any argument there. A probe leaves out those that its table does not inspect.
    TupleId;
    /// The list of entries of a table.
    EntriesId;
    /// A sorted list of positions of arguments.
    PositionsId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Set(SetId),
    Table(TableId),
    /// The name of an equation. Only a leaf is passed as an argument in this form. Applying the name
    /// makes a call, so it needs no table.
    Named(EquationId),
}

/// A [`Meaning`] in 32 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Value(u32);

impl Value {
    /// In place of an argument that has not been looked at.
    pub(super) const UNKNOWN: Self = Self(u32::MAX);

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
        debug_assert!(self != Self::UNKNOWN, "an unknown argument has no meaning");
        match self.0 % 4 {
            0 => Meaning::Set(SetId(self.0 / 4)),
            1 => Meaning::Table(TableId(self.0 / 4)),
            _ => Meaning::Named(EquationId(self.0 / 4)),
        }
    }

    #[inline]
    pub(super) fn known(self) -> Option<Self> {
        (self != Self::UNKNOWN).then_some(self)
    }
}

/// A position in a list of arguments, and the value there.
pub(super) type Argument = (u32, Value);
pub(super) type Entry = (TupleId, SetId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Table {
    pub(super) class: ClassId,
    /// The positions of the arguments that the closure looks at. A probe of this table has only these,
    /// so the other operands are not evaluated.
    pub(super) inspected: PositionsId,
    /// Sorted and minimal: an entry keeps only the states that no smaller tuple gives.
    entries: EntriesId,
}

const NO_STATES: SetId = SetId(0);
const NO_ENTRIES: EntriesId = EntriesId(0);

pub(super) struct Values<S> {
    pub(super) tuples: Interner<TupleId, Argument>,
    pub(super) positions: Interner<PositionsId, u32>,
    sets: IdVec<SetId, S>,
    set_index: Registry<SetId>,
    entries: Interner<EntriesId, Entry>,
    tables: IdVec<TableId, Table>,
    table_index: ShardedMap<Table, TableId>,
    /// A cache of whether the function of the first list of entries is pointwise below that of the second.
    order: ShardedMap<(EntriesId, EntriesId), bool>,
}

impl<S: StateSet> Values<S> {
    pub(super) fn new(no_states: S) -> Self {
        Self {
            tuples: Interner::default(),
            positions: Interner::default(),
            sets: [no_states].into_iter().collect(),
            set_index: Registry::default(),
            entries: Interner::default(),
            tables: IdVec::default(),
            table_index: ShardedMap::default(),
            order: ShardedMap::default(),
        }
    }

    #[inline]
    pub(super) fn intern_set(&mut self, set: S, budget: &Budget<'_>) -> SetId {
        if set.is_empty() {
            return NO_STATES;
        }
        budget.count(2 * set.cost());
        let digest = Digest::of(&set);
        self.set_index.find(digest, |id| self.sets[id] == set).unwrap_or_else(|| {
            budget.charge(&set);
            let id = self.sets.push_charged(set, budget);
            self.set_index.insert(digest, id, budget);
            id
        })
    }

    #[inline]
    pub(super) fn set(&self, id: SetId) -> &S {
        &self.sets[id]
    }

    #[inline]
    pub(super) fn table(&self, id: TableId) -> Table {
        self.tables[id]
    }

    pub(super) fn table_ids(&self) -> impl Iterator<Item = TableId> + use<S> {
        self.tables.ids()
    }

    pub(super) fn entries(&self, table: TableId) -> &[Entry] {
        self.entries.get(self.tables[table].entries)
    }

    /// The table with no entry that inspects its first `inspected` arguments.
    pub(super) fn empty_table(
        &mut self,
        class: ClassId,
        inspected: u32,
        budget: &Budget<'_>,
    ) -> TableId {
        let positions: SmallVec<[u32; 8]> = (0..inspected).collect();
        let inspected = self.positions.intern(&positions, budget);
        self.intern_table(Table { class, inspected, entries: NO_ENTRIES }, budget)
    }

    fn intern_table(&mut self, table: Table, budget: &Budget<'_>) -> TableId {
        *self
            .table_index
            .get_or_insert_with(table, budget, || self.tables.push_charged(table, budget))
    }

    /// The table that is `table` with the entries `found`, and that also inspects the positions `further`.
    pub(super) fn extend(
        &mut self,
        table: TableId,
        found: &[Entry],
        further: &[u32],
        budget: &Budget<'_>,
    ) -> Result<TableId, Stop> {
        let Table { class, mut inspected, entries } = self.tables[table];
        if !further.is_empty() {
            let mut positions: SmallVec<[u32; 8]> = self.positions.get(inspected).into();
            positions.extend_from_slice(further);
            positions.sort_unstable();
            positions.dedup();
            inspected = self.positions.intern(&positions, budget);
        }
        let mut minimal: SmallVec<[Entry; 8]> = self.entries.get(entries).into();
        for &entry in found {
            self.add_entry(&mut minimal, entry, budget);
            budget.step(0)?;
        }
        minimal.sort_unstable();
        let entries = self.entries.intern(&minimal, budget);
        Ok(self.intern_table(Table { class, inspected, entries }, budget))
    }

    /// Adds an entry to a minimal list. It loses the states that smaller tuples give already, and
    /// larger tuples lose the states that it gives.
    fn add_entry(
        &mut self,
        minimal: &mut SmallVec<[Entry; 8]>,
        (tuple, result): Entry,
        budget: &Budget<'_>,
    ) {
        let mut states = self.sets[result].clone();
        for &(other, given) in &*minimal {
            if self.tuple_below(other, tuple, budget) {
                states.subtract(&self.sets[given]);
            }
        }
        if states.is_empty() {
            return;
        }
        let mut own = states.clone();
        minimal.retain(|(other, given)| {
            if *other == tuple {
                own.unite(&self.sets[*given]);
                return false;
            }
            if self.tuple_below(tuple, *other, budget) {
                *given = self.intern_set(self.sets[*given].without(&states), budget);
            }
            *given != NO_STATES
        });
        minimal.push((tuple, self.intern_set(own, budget)));
    }

    /// The table's result at `tuple`.
    pub(super) fn apply(&mut self, table: TableId, tuple: TupleId, budget: &Budget<'_>) -> SetId {
        let result = self.look_up(self.tables[table].entries, tuple, budget);
        self.intern_set(result, budget)
    }

    fn look_up(&mut self, entries: EntriesId, tuple: TupleId, budget: &Budget<'_>) -> S {
        let mut result = self.sets[NO_STATES].clone();
        for index in 0..self.entries.get(entries).len() {
            let (other, given) = self.entries.get(entries)[index];
            if !self.sets[given].is_subset(&result) && self.tuple_below(other, tuple, budget) {
                result.unite(&self.sets[given]);
            }
        }
        result
    }

    /// Whether `value` is the least of its class. Any argument is above it, so an entry can leave it out.
    pub(super) fn is_bottom(&self, value: Value) -> bool {
        match value.meaning() {
            Meaning::Set(set) => set == NO_STATES,
            Meaning::Table(table) => self.tables[table].entries == NO_ENTRIES,
            Meaning::Named(_) => false,
        }
    }

    /// Whether `large` has an argument at each position of `small`, and one that is at least as large.
    pub(super) fn tuple_below(
        &mut self,
        small: TupleId,
        large: TupleId,
        budget: &Budget<'_>,
    ) -> bool {
        budget.count(2);
        // Both list their positions in order, so one pass over `large` finds them all.
        let mut next = 0;
        small == large
            || (0..self.tuples.get(small).len()).all(|index| {
                let ((position, value), others) =
                    (self.tuples.get(small)[index], self.tuples.get(large));
                next += others[next..].iter().take_while(|other| other.0 < position).count();
                match others.get(next) {
                    Some(&(at, other)) if at == position => self.value_below(value, other, budget),
                    _ => false,
                }
            })
    }

    #[inline]
    pub(super) fn argument(&self, tuple: TupleId, position: u32) -> Option<Value> {
        let arguments = self.tuples.get(tuple);
        let found = arguments.binary_search_by_key(&position, |&(position, _)| position);
        found.ok().map(|index| arguments[index].1)
    }

    /// The order on values, except that a name is below only itself. An inclusion that is missed in
    /// this way makes [`apply`](Self::apply) give too little, never too much. The closure is compared with
    /// its table at each probe, and then adds the entry that was lacking.
    #[inline]
    fn value_below(&mut self, small: Value, large: Value, budget: &Budget<'_>) -> bool {
        match (small.meaning(), large.meaning()) {
            _ if small == large => true,
            (Meaning::Set(small), Meaning::Set(large)) => {
                budget.count(self.sets[small].cost());
                self.sets[small].is_subset(&self.sets[large])
            }
            (Meaning::Table(small), Meaning::Table(large)) => {
                self.entries_below(self.tables[small].entries, self.tables[large].entries, budget)
            }
            _ => false,
        }
    }

    fn entries_below(&mut self, small: EntriesId, large: EntriesId, budget: &Budget<'_>) -> bool {
        if let Some(&known) = self.order.get(&(small, large)) {
            return known;
        }
        let below = (0..self.entries.get(small).len()).all(|index| {
            let (tuple, given) = self.entries.get(small)[index];
            let others = self.look_up(large, tuple, budget);
            self.sets[given].is_subset(&others)
        });
        self.order.add((small, large), below, budget);
        below
    }
}
