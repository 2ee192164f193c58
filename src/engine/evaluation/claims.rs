//! What a [proof](super::proof) has claimed so far, and what it still owes.
//!
//! A value *keeps* those of its types that some derivation uses; they are its members. Whatever passes
//! the value as an argument is a *supplier*, and must prove those members.
//!
//! Invariant: for each member that a value keeps, each of its suppliers has been given the obligation
//! to prove it, or that obligation is still listed here.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::calls::CallId;
use super::journal::Moment;
use super::record::Place;
use super::values::{TupleId, Value};
use crate::collections::ids::{IdVec, define_id};
use crate::collections::interner::Interner;
use crate::collections::shards::{ShardedMap, ShardedSet};
use crate::control::{Budget, Charged, ChargedMap, footprint};
use crate::lower::{ClassId, EquationId, NodeId};
use crate::model::StateId;
use crate::strategy::BindingId;

define_id! {
    /// A *holder*: a value in one class, with its members and its suppliers.
    HolderId;
    /// An interned [`Assumed`].
    AssumedId;
}

/// What the derivation of an inlined leaf assumes: the positions of parameters, each with a state at
/// which it must hold, sorted.
pub(super) type Assumed = SmallVec<[(u32, StateId); 4]>;

/// A node in the derivation of a binding.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct DerivedNode {
    pub(super) binding: BindingId,
    pub(super) place: Place,
    pub(super) node: NodeId,
}

/// What a binding is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Call(CallId, Moment),
    Inlined(EquationId, AssumedId),
}

/// One type of a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Member {
    /// A set has this state.
    State(StateId),
    /// A table gives this state for this tuple.
    Entry(TupleId, StateId),
    /// An equation has the type of this binding, with this state as its result.
    Binding(BindingId, StateId),
}

/// Who must show that a value has its members.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Supplier {
    /// An operand that evaluated to the value.
    Operand(DerivedNode),
    /// The name of a leaf, somewhere in the derivation of this binding.
    Name(BindingId),
    /// A larger value that was given in its place.
    Larger(HolderId),
}

struct Holder {
    value: (ClassId, Value),
    members: Vec<Member>,
    suppliers: Vec<Supplier>,
}

pub(super) struct Claims<'a> {
    budget: &'a Budget<'a>,
    pub(super) subjects: IdVec<BindingId, Subject>,
    /// The states that each binding claims, without duplicates.
    pub(super) states: Vec<(BindingId, StateId)>,
    /// Each binding with each of its premises. There may be duplicates.
    pub(super) premises: Vec<(BindingId, BindingId)>,
    /// The binding of each subject, with the first state that it claimed. The others are in
    /// `further_states`.
    bindings: ShardedMap<Subject, (BindingId, StateId)>,
    further_states: ShardedSet<(BindingId, StateId)>,
    demanded: Interner<AssumedId, (u32, StateId)>,
    holders: IdVec<HolderId, Holder>,
    holder_ids: ShardedMap<(ClassId, Value), HolderId>,
    kept: ShardedSet<(HolderId, Member)>,
    supplying: ShardedSet<(HolderId, Supplier)>,
    /// The suppliers from [`Self::add_supplier_at`], by a state that they must prove if the value comes
    /// to keep it.
    watching: FxHashMap<(HolderId, StateId), Vec<Supplier>>,
    /// The obligations of such suppliers whose state the value does keep.
    due: Vec<(Supplier, HolderId, Member)>,
    /// A supplier, and the range of its holder's members that it has yet to prove.
    owed: Vec<(Supplier, HolderId, std::ops::Range<u32>)>,
}

// These two lists grow and shrink, so they are not charged as they grow. The loop that works them off
// measures them instead.
footprint!(Claims<'_> { due, owed });

impl<'a> Claims<'a> {
    pub(super) fn new(budget: &'a Budget<'a>) -> Self {
        let (subjects, states, premises, bindings, further_states, demanded) = Default::default();
        let (holders, holder_ids, kept, supplying, watching, due, owed) = Default::default();
        Self {
            budget,
            subjects,
            states,
            premises,
            bindings,
            further_states,
            demanded,
            holders,
            holder_ids,
            kept,
            supplying,
            watching,
            due,
            owed,
        }
    }

    /// The binding of `subject`, and whether `state` is new to it.
    pub(super) fn claim(&mut self, subject: Subject, state: StateId) -> (BindingId, bool) {
        let next = self.subjects.next_id();
        let (binding, first) = *self.bindings.get_or_insert_with(subject, self.budget, || {
            (self.subjects.push_charged(subject, self.budget), state)
        });
        let is_new = binding == next
            || state != first && self.further_states.add((binding, state), (), self.budget);
        if is_new {
            self.states.push_charged((binding, state), self.budget);
        }
        (binding, is_new)
    }

    pub(super) fn add_premise(&mut self, binding: BindingId, premise: BindingId) {
        if self.premises.last() != Some(&(binding, premise)) {
            self.premises.push_charged((binding, premise), self.budget);
        }
    }

    pub(super) fn intern_demanded(&mut self, demanded: &Assumed) -> AssumedId {
        self.demanded.intern(demanded, self.budget)
    }

    pub(super) fn demanded(&self, id: AssumedId) -> &[(u32, StateId)] {
        self.demanded.get(id)
    }

    pub(super) fn holder(&mut self, class: ClassId, value: Value) -> HolderId {
        *self.holder_ids.get_or_insert_with((class, value), self.budget, || {
            self.holders.push_charged(
                Holder { value: (class, value), members: Vec::new(), suppliers: Vec::new() },
                self.budget,
            )
        })
    }

    pub(super) fn holder_count(&self) -> usize {
        self.holders.len()
    }

    /// `None` if no derivation has looked at the value.
    pub(super) fn find_holder(&self, class: ClassId, value: Value) -> Option<HolderId> {
        self.holder_ids.get(&(class, value)).copied()
    }

    pub(super) fn value(&self, holder: HolderId) -> (ClassId, Value) {
        self.holders[holder].value
    }

    pub(super) fn members(&self, holder: HolderId) -> &[Member] {
        &self.holders[holder].members
    }

    /// Adds a member to a value. If it is new, the value's suppliers must prove it.
    pub(super) fn keep(&mut self, id: HolderId, member: Member) {
        if self.kept.add((id, member), (), self.budget) {
            let holder = &mut self.holders[id];
            let index = holder.members.len() as u32;
            holder.members.push_charged(member, self.budget);
            self.budget.count(holder.suppliers.len());
            self.owed
                .extend(holder.suppliers.iter().map(|&supplier| (supplier, id, index..index + 1)));
            if let Member::State(state) = member {
                let watchers = self.watching.remove(&(id, state)).into_iter().flatten();
                self.due.extend(watchers.map(|supplier| (supplier, id, member)));
            }
        }
    }

    pub(super) fn add_supplier(&mut self, id: HolderId, supplier: Supplier) {
        if self.supplying.add((id, supplier), (), self.budget) {
            let holder = &mut self.holders[id];
            holder.suppliers.push_charged(supplier, self.budget);
            self.owed.push((supplier, id, 0..holder.members.len() as u32));
        }
    }

    /// Adds a supplier that has nothing to prove except at `states`.
    pub(super) fn add_supplier_at(&mut self, id: HolderId, supplier: Supplier, states: &[StateId]) {
        if !self.supplying.add((id, supplier), (), self.budget) {
            return;
        }
        for &state in states {
            self.budget.count(2);
            if self.kept.get(&(id, Member::State(state))).is_some() {
                self.due.push((supplier, id, Member::State(state)));
            } else {
                self.watching
                    .entry_charged((id, state), self.budget, Vec::new)
                    .push_charged(supplier, self.budget);
            }
        }
    }

    /// A member that a supplier of the holder must now prove.
    pub(super) fn next_obligation(&mut self) -> Option<(Supplier, HolderId, Member)> {
        while let Some((supplier, holder, members)) = self.owed.last_mut() {
            if let Some(index) = members.next() {
                return Some((*supplier, *holder, self.holders[*holder].members[index as usize]));
            }
            self.owed.pop();
        }
        self.due.pop()
    }
}
