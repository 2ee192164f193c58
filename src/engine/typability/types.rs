//! Interned refinement types, and subtyping.
//!
//! Arguments are numbered from the last, by their *slot*, and those of type `⊤` are left out. So a
//! type does not know its kind, and a partial application just drops the highest slots.

use smallvec::SmallVec;

use crate::collections::ids::define_id;
use crate::collections::interner::Interner;
use crate::collections::shards::ShardedMap;
use crate::control::Budget;
use crate::lower::{EquationId, NodeId, Op, Program};
use crate::model::StateId;

define_id! {
    /// A sorted set of types.
    IntersectionId;
    /// The argument types of a function type, sorted by slot.
    TupleId;
}

impl IntersectionId {
    /// `⊤`, the intersection of no types, which every argument has.
    pub(crate) const TOP: Self = Self(0);
}

impl TupleId {
    /// No arguments, or only arguments of type `⊤`.
    pub(crate) const NONE: Self = Self(0);
}

/// The place of an argument, counted from the last: the number of arguments that follow it.
pub(crate) type Slot = u32;

/// `σ1 -> … -> σn -> state`. Types sort by state first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Type {
    pub(crate) state: StateId,
    pub(crate) arguments: TupleId,
}

impl Type {
    /// `state` itself, or `⊤ -> … -> ⊤ -> state`.
    pub(crate) fn at(state: StateId) -> Self {
        Self { state, arguments: TupleId::NONE }
    }

    /// The items whose type has the result `state`. `items` must be sorted by that state.
    #[inline]
    pub(crate) fn run_at<T>(items: &[T], state: StateId, ty: impl Fn(&T) -> Self) -> &[T] {
        let rest = &items[items.partition_point(|item| ty(item).state < state)..];
        match rest {
            [first, ..] if ty(first).state != state => &[],
            [_, second, ..] if ty(second).state != state => &rest[..1],
            _ => &rest[..rest.partition_point(|item| ty(item).state == state)],
        }
    }
}

/// How the operands of an application line up with the slots of its *head*, the function that it applies.
#[derive(Clone, Copy)]
pub(crate) struct Application<'a> {
    operands: &'a [NodeId],
    /// The number of arguments that are still missing. Their slots, those below this number, are *open*.
    pub(crate) open: Slot,
}

impl<'a> Application<'a> {
    pub(crate) fn new(program: &'a Program, equation: EquationId, node: NodeId) -> Self {
        let arity = match program.nodes[node].op {
            Op::Call(callee) => program.equations[callee].arity(),
            Op::Parameter(position) => {
                program.arguments(program.parameter_class(equation, position as usize)).len()
            }
            _ => unreachable!("a connective is not applied"),
        };
        let operands = program.operands(node);
        Self { operands, open: (arity - operands.len()) as Slot }
    }

    /// The operand that fills `slot`, or `None` if the slot is open.
    #[inline]
    pub(crate) fn operand(&self, slot: Slot) -> Option<NodeId> {
        let from_last = slot.checked_sub(self.open)?;
        Some(self.operands[self.operands.len() - 1 - from_last as usize])
    }
}

/// The data of [`Types`] without the budget that it charges, so that the data can outlive that budget.
#[derive(Default)]
pub(crate) struct TypeStore {
    intersections: Interner<IntersectionId, Type>,
    tuples: Interner<TupleId, (Slot, IntersectionId)>,
    implications: std::cell::RefCell<ShardedMap<(IntersectionId, IntersectionId), bool>>,
}

pub(crate) struct Types<'a> {
    store: TypeStore,
    budget: &'a Budget<'a>,
}

impl<'a> Types<'a> {
    pub(crate) fn from_store(store: TypeStore, budget: &'a Budget<'a>) -> Self {
        Self { store, budget }
    }

    pub(crate) fn into_store(self) -> TypeStore {
        self.store
    }

    /// `members` must be sorted and distinct.
    #[inline]
    pub(crate) fn intersection(&mut self, members: &[Type]) -> IntersectionId {
        debug_assert!(members.is_sorted_by(|a, b| a < b));
        self.store.intersections.intern(members, self.budget)
    }

    /// `arguments` must be sorted by slot, and none may be `⊤`.
    #[inline]
    pub(crate) fn tuple(&mut self, arguments: &[(Slot, IntersectionId)]) -> TupleId {
        self.store.tuples.intern(arguments, self.budget)
    }

    #[inline]
    pub(crate) fn members(&self, intersection: IntersectionId) -> &[Type] {
        self.store.intersections.get(intersection)
    }

    #[inline]
    pub(crate) fn arguments(&self, tuple: TupleId) -> &[(Slot, IntersectionId)] {
        self.store.tuples.get(tuple)
    }

    /// The arguments in the slots below `open`, and the others.
    #[inline]
    pub(crate) fn split(&self, tuple: TupleId, open: Slot) -> [&[(Slot, IntersectionId)]; 2] {
        let arguments = self.arguments(tuple);
        arguments.split_at(arguments.partition_point(|&(slot, _)| slot < open)).into()
    }

    #[inline]
    pub(crate) fn argument(&self, tuple: TupleId, slot: Slot) -> IntersectionId {
        let arguments = self.arguments(tuple);
        let found = arguments.binary_search_by_key(&slot, |&(slot, _)| slot);
        found.map_or(IntersectionId::TOP, |index| arguments[index].1)
    }

    /// What is left of `ty` once all slots from `open` up are applied.
    #[inline]
    pub(crate) fn residual(&mut self, ty: Type, open: Slot) -> Type {
        match self.split(ty.arguments, open) {
            [_, []] => ty,
            [rest, _] => {
                let rest: SmallVec<[_; 8]> = rest.into();
                Type { arguments: self.tuple(&rest), ..ty }
            }
        }
    }

    /// The paper's `strong ≤ weak`.
    #[inline]
    pub(crate) fn is_subtype(&self, strong: Type, weak: Type) -> bool {
        strong.state == weak.state
            && (strong.arguments == weak.arguments
                || self.grants(weak.arguments, self.arguments(strong.arguments)))
    }

    /// Whether arguments of the types `given` also have the types `wanted`.
    #[inline]
    pub(crate) fn grants(&self, given: TupleId, wanted: &[(Slot, IntersectionId)]) -> bool {
        self.budget.count(2);
        let mut given = self.arguments(given).iter();
        wanted.len() <= given.len()
            && wanted.iter().all(|&(slot, wanted)| {
                let found = given.find(|&&(other, _)| other >= slot);
                found.is_some_and(|&(other, given)| other == slot && self.implies(given, wanted))
            })
    }

    /// The paper's `strong ≤ weak` on intersections.
    #[inline]
    pub(crate) fn implies(&self, strong: IntersectionId, weak: IntersectionId) -> bool {
        strong == weak || self.implies_distinct(strong, weak)
    }

    fn implies_distinct(&self, strong: IntersectionId, weak: IntersectionId) -> bool {
        if let ([one], [other]) = (self.members(strong), self.members(weak)) {
            if one.state != other.state || one.arguments == TupleId::NONE {
                return one.state == other.state;
            }
        }
        if let [wanted @ Type { arguments: TupleId::NONE, .. }] = self.members(weak) {
            return self.members(strong).binary_search(wanted).is_ok();
        }
        if let Some(&known) = self.store.implications.borrow().get(&(strong, weak)) {
            return known;
        }
        self.budget.count(self.members(weak).len());
        let implied =
            self.members(weak).iter().all(|&wanted| self.subtype_in(strong, wanted).is_some());

        self.store.implications.borrow_mut().add((strong, weak), implied, self.budget);
        implied
    }

    /// A member that is a subtype of `wanted`: `wanted` itself if possible.
    pub(crate) fn subtype_in(&self, intersection: IntersectionId, wanted: Type) -> Option<Type> {
        let members = self.members(intersection);
        if members.binary_search(&wanted).is_ok() {
            return Some(wanted);
        }
        Type::run_at(members, wanted.state, |&ty| ty)
            .iter()
            .copied()
            .find(|&ty| self.is_subtype(ty, wanted))
    }
}
