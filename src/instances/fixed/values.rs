//! The closed formulas that parameters are fixed to.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::collections::ids::{IdVec, define_id};
use crate::collections::interner::Interner;
use crate::control::{Budget, Charged, ChargedMap};
use crate::lower::{EquationId, NodeId};

define_id! {
    ValueId;
    /// A list with a value, or none, for each of the first parameters of an equation.
    ArgumentsId;
}

pub(super) type Arguments = SmallVec<[Option<ValueId>; 4]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Proposition(Part),
    Function(Head),
}

/// A node of an equation, with values for some of the equation's parameters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Part {
    pub(super) equation: EquationId,
    pub(super) node: NodeId,
    pub(super) arguments: ArgumentsId,
}

/// An equation with a value for each of its first few parameters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Head {
    pub(super) equation: EquationId,
    pub(super) given: ArgumentsId,
    /// Whether its name is written in an equation of its own component.
    pub(super) is_recursive: bool,
}

#[derive(Default)]
pub(super) struct Values {
    /// Each with its *depth*, which is one more than that of the values within it.
    values: IdVec<ValueId, (Value, u32)>,
    ids: FxHashMap<Value, ValueId>,
    lists: Interner<ArgumentsId, Option<ValueId>>,
}

impl Values {
    pub(super) fn intern(&mut self, value: Value, budget: &Budget<'_>) -> ValueId {
        let (Value::Proposition(Part { arguments: within, .. })
        | Value::Function(Head { given: within, .. })) = value;
        let depth = 1 + self.depth(within);
        *self.ids.entry_charged(value, budget, || self.values.push_charged((value, depth), budget))
    }

    pub(super) fn get(&self, id: ValueId) -> Value {
        self.values[id].0
    }

    pub(super) fn list(
        &mut self,
        arguments: &[Option<ValueId>],
        budget: &Budget<'_>,
    ) -> ArgumentsId {
        self.lists.intern(arguments, budget)
    }

    pub(super) fn arguments(&self, list: ArgumentsId) -> &[Option<ValueId>] {
        self.lists.get(list)
    }

    /// That of the deepest value in `list`, or 0 if there is none.
    pub(super) fn depth(&self, list: ArgumentsId) -> u32 {
        self.arguments(list).iter().flatten().map(|&id| self.values[id].1).max().unwrap_or(0)
    }
}
