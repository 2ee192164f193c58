//! The arena in which equal terms have one id.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::collections::ids::{Id, Span, define_id};
use crate::collections::names::NameTable;
use crate::control::error::Result;
use crate::control::{Budget, Bytes, Charged, Stop, footprint, limits};
use crate::data::syntax::{Builtin, DataVariableId, ExpressionId, NameId};

define_id! {
    /// The name of a constructor or of an action.
    SymbolId;
    SortId;
}

/// A cell of the arena, or with the top bit set a number of 31 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Value(u32);

const SMALL: u32 = 1 << 31;

impl Value {
    pub(crate) const FALSE: Self = Self(0);
    pub(crate) const TRUE: Self = Self(1);
    pub(crate) const NIL: Self = Self(2);

    #[inline]
    pub(crate) fn of(truth: bool) -> Self {
        Self(u32::from(truth))
    }

    #[inline]
    pub(crate) fn truth(self) -> Option<bool> {
        (self.0 <= 1).then_some(self.0 == 1)
    }

    /// Its position in the arena, unless it is a small number.
    #[inline]
    pub(crate) fn cell(self) -> Option<u32> {
        (self.0 < SMALL).then_some(self.0)
    }
}

/// What a value is. Each says what its parts are, if it has any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Truth(bool),
    Number(i64),
    /// The arguments of a constructor or of an action.
    Construct(SymbolId),
    /// A function or a set that a label gives by a formula. Only its text is known.
    Foreign(SymbolId),
    Nil,
    /// The first element of a list, and the rest.
    Cons,
    /// A predicate, which may be a truth value, and then the sorted elements on which the set differs from
    /// it. A finite set has the predicate `false`.
    Set,
    /// The arguments that a mapping has had so far.
    Function(NameId),
    /// The values of the free variables of an expression.
    Closure(ExpressionId),
    /// A function, and then pairs of an argument and the result in its place, sorted.
    Update,
    /// The predicates that this connective joins.
    Combined(Builtin),
    /// Any one of many values. The parts are what made it, any values that it is not, and the bounds of a
    /// number.
    Hole(Hole),
    /// What depends on a hole. The parts are that hole, a number at which to split it, by how much this
    /// exceeds it, and bounds. Each of the numbers is `false` where there is none.
    Open,
    /// The values of the free variables for which the expression has no value.
    Fault(Fault, ExpressionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Hole {
    pub(crate) sort: SortId,
    /// Its number among the holes of its case.
    pub(crate) serial: u32,
    /// How many constructors stand above it.
    pub(crate) depth: u8,
}

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
    /// No equation applies, as to `head([])`.
    Stuck,
    Undeclared,
    Overflow,
    /// Overloaded mappings give different values.
    Ambiguous,
    Loops,
    /// The quantifier of this variable has too many values that may matter.
    Endless(DataVariableId),
    Reals,
    Bags,
    /// Functions or infinite sets would have to be compared.
    Incomparable,
}

#[derive(Clone, Copy)]
struct Cell {
    head: Head,
    parts: Span,
    is_unknown: bool,
    is_loose: bool,
}

#[derive(Clone, Default)]
struct Table {
    cells: Vec<Cell>,
    parts: Vec<Value>,
    /// Positions in `cells`.
    index: HashTable<u32>,
    symbols: NameTable<SymbolId>,
}

footprint!(Table { cells, parts, index, symbols });

impl Table {
    #[inline]
    fn find(&self, hash: u64, head: Head, parts: &[Value]) -> Option<u32> {
        let is_it = |&position: &u32| {
            let cell = &self.cells[position as usize];
            cell.head == head && self.parts[cell.parts.range()] == *parts
        };
        self.index.find(hash, is_it).copied()
    }
}

/// A clone shares all that was there at [`share`](Self::share).
#[derive(Clone)]
pub(crate) struct Values {
    shared: Arc<Table>,
    /// Its ids follow those of `shared`.
    own: Table,
}

footprint!(Values { own });

impl Values {
    pub(crate) fn new(budget: &Budget<'_>) -> Self {
        let mut values = Self { shared: Arc::default(), own: Table::default() };
        for head in [Head::Truth(false), Head::Truth(true), Head::Nil] {
            values.make(head, &[], budget);
        }
        values
    }

    /// Makes all values so far free to clone. It is done once, for those of a system's labels.
    pub(crate) fn share(&mut self) {
        debug_assert!(self.shared.cells.is_empty());
        self.shared = Arc::new(std::mem::take(&mut self.own));
    }

    pub(crate) fn shared_bytes(&self) -> Bytes {
        Bytes(crate::control::Footprint::footprint(&*self.shared))
    }

    pub(crate) fn cell_count(&self) -> usize {
        self.shared.cells.len() + self.own.cells.len()
    }

    /// All values but the small numbers.
    pub(crate) fn cells(&self) -> impl Iterator<Item = Value> + use<> {
        (0..self.cell_count() as u32).map(Value)
    }

    pub(crate) fn symbol_count(&self) -> usize {
        self.shared.symbols.len() + self.own.symbols.len()
    }

    /// Counts work, and fails before the ids run out.
    #[inline]
    pub(crate) fn step(&self, steps: usize, budget: &Budget<'_>) -> Result<(), Stop> {
        if self.own.parts.len() + self.own.cells.len() > limits::ITEMS {
            return Err(Stop::OUT_OF_MEMORY);
        }
        budget.step(steps)
    }

    pub(crate) fn symbol(&mut self, name: &str, budget: &Budget<'_>) -> Result<SymbolId> {
        if let Some(known) = self.shared.symbols.find(name) {
            return Ok(known);
        }
        let own = self.own.symbols.change_charged(budget, |symbols| symbols.intern(name))?;
        Ok(SymbolId::new(self.shared.symbols.len() + own.index()))
    }

    pub(crate) fn name(&self, symbol: SymbolId) -> &str {
        match symbol.index().checked_sub(self.shared.symbols.len()) {
            None => self.shared.symbols.name(symbol),
            Some(own) => self.own.symbols.name(SymbolId::new(own)),
        }
    }

    #[inline]
    pub(crate) fn number(&mut self, number: i64, budget: &Budget<'_>) -> Value {
        match (-(1 << 30)..1 << 30).contains(&number) {
            true => Value(number as u32 | SMALL),
            false => self.make(Head::Number(number), &[], budget),
        }
    }

    /// The value, if it is among the shared ones.
    #[inline]
    pub(crate) fn find_shared(&self, head: Head, parts: &[Value]) -> Option<Value> {
        self.shared.find(FxBuildHasher.hash_one((head, parts)), head, parts).map(Value)
    }

    pub(crate) fn make(&mut self, head: Head, parts: &[Value], budget: &Budget<'_>) -> Value {
        budget.count(8 + parts.len());
        let hash = FxBuildHasher.hash_one((head, parts));
        let first = self.shared.cells.len() as u32;
        let own = || self.own.find(hash, head, parts).map(|position| first + position);
        let may_be_shared = parts.iter().all(|part| part.cell().is_none_or(|cell| cell < first));
        let shared = may_be_shared.then(|| self.shared.find(hash, head, parts)).flatten();
        if let Some(known) = shared.or_else(own) {
            return Value(known);
        }
        let is_unknown = matches!(head, Head::Hole(_) | Head::Open | Head::Fault(..))
            || parts.iter().any(|&part| self.is_unknown(part));
        let is_loose = match head {
            Head::Foreign(_) | Head::Function(_) | Head::Closure(_) => true,
            Head::Set if parts[0] != Value::FALSE => true,
            _ => parts.iter().any(|&part| self.is_loose(part)),
        };
        budget.charge(&(Bytes::of::<(Cell, u64)>(1), parts));
        let Table { cells, parts: pool, index, .. } = &mut self.own;
        let (position, parts) = (cells.len() as u32, Span::append(pool, parts.iter().copied()));
        cells.push(Cell { head, parts, is_unknown, is_loose });
        index.insert_unique(hash, position, |&position| {
            let cell = &cells[position as usize];
            FxBuildHasher.hash_one((cell.head, &pool[cell.parts.range()]))
        });
        Value(first + position)
    }

    /// The list of `elements` followed by those of `rest`.
    pub(crate) fn list(
        &mut self,
        elements: &[Value],
        rest: Value,
        budget: &Budget<'_>,
    ) -> Result<Value, Stop> {
        elements.iter().rev().try_fold(rest, |rest, &element| {
            self.step(1, budget)?;
            Ok(self.make(Head::Cons, &[element, rest], budget))
        })
    }

    /// The set that differs from `predicate` just on the `exceptions`.
    pub(crate) fn set(
        &mut self,
        predicate: Value,
        mut exceptions: Vec<Value>,
        budget: &Budget<'_>,
    ) -> Value {
        exceptions.sort_unstable();
        exceptions.dedup();
        exceptions.insert(0, predicate);
        self.make(Head::Set, &exceptions, budget)
    }

    #[inline]
    fn locate(&self, value: Value) -> Option<(&Cell, &Table)> {
        let position = value.cell()? as usize;
        Some(match position.checked_sub(self.shared.cells.len()) {
            None => (&self.shared.cells[position], &self.shared),
            Some(own) => (&self.own.cells[own], &self.own),
        })
    }

    #[inline]
    pub(crate) fn head(&self, value: Value) -> Head {
        let small = || Head::Number(i64::from((value.0 << 1) as i32 >> 1));
        self.locate(value).map_or_else(small, |(cell, _)| cell.head)
    }

    #[inline]
    pub(crate) fn parts(&self, value: Value) -> &[Value] {
        self.locate(value).map_or(&[], |(cell, table)| &table.parts[cell.parts.range()])
    }

    #[inline]
    pub(crate) fn as_number(&self, value: Value) -> Option<i64> {
        if let Head::Number(number) = self.head(value) { Some(number) } else { None }
    }

    /// The elements of a list, as far as they are known, and what comes after them.
    pub(crate) fn elements(
        &self,
        mut list: Value,
        budget: &Budget<'_>,
    ) -> (SmallVec<[Value; 8]>, Value) {
        let mut elements = SmallVec::new();
        while let (Head::Cons, &[first, rest]) = (self.head(list), self.parts(list)) {
            elements.push(first);
            list = rest;
        }
        budget.count(2 * elements.len());
        (elements, list)
    }

    /// Whether it is or holds a hole, a fault, or what depends on one.
    #[inline]
    pub(crate) fn is_unknown(&self, value: Value) -> bool {
        self.locate(value).is_some_and(|(cell, _)| cell.is_unknown)
    }

    /// Whether it is or holds a function or an infinite set, and so may equal a value of another id.
    #[inline]
    pub(crate) fn is_loose(&self, value: Value) -> bool {
        self.locate(value).is_some_and(|(cell, _)| cell.is_loose)
    }

    /// Whether it equals another such value exactly if they have the same id.
    #[inline]
    pub(crate) fn is_definite(&self, value: Value) -> bool {
        self.locate(value).is_none_or(|(cell, _)| !cell.is_unknown && !cell.is_loose)
    }
}
