//! What a [proof](super::proof) has claimed so far, and what it still owes.
//!
//! A *holder* stands for an intersection in the making. It keeps those types of a value that some
//! derivation uses, which are its *members*. Whatever passes the value to the holder as an argument is a
//! *supplier*, and must prove those members.
//!
//! Invariant: for each member that a holder keeps, each of its suppliers has been given the obligation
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
    HolderId;
    /// An interned [`Assumed`].
    AssumedId;
}

/// What the derivation of an inlined leaf assumes: the positions of parameters, each with a state at
/// which it must hold, sorted.
pub(super) type Assumed = SmallVec<[(u32, StateId); 4]>;

/// How much the parts of a proof have in common. Either way can be quadratic where the other is linear.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sharing {
    /// A body has one binding for all its states, and a value has one holder in each class. Then every
    /// supplier of a value proves what any receiver of it needs.
    ByValue,
    /// A body has a binding for each state, and each receiver has a holder of its own. Then a member is
    /// copied to each parameter that hands the value on.
    Nothing,
}

/// Where a value is given as an argument. The number is its position there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Receiver {
    Parameter(BindingId, u32),
    Argument(HeldEntry, u32),
}

/// A [`Member::Entry`] with the holder whose member it is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct HeldEntry {
    pub(super) holder: HolderId,
    pub(super) tuple: TupleId,
    pub(super) state: StateId,
}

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
    /// Another holder, whose value was given in its place. That is the same value or a larger one.
    Holder(HolderId),
}

struct Holder {
    value: (ClassId, Value),
    members: Vec<Member>,
    suppliers: Vec<Supplier>,
}

pub(super) struct Claims<'a> {
    budget: &'a Budget<'a>,
    pub(super) sharing: Sharing,
    pub(super) subjects: IdVec<BindingId, Subject>,
    /// The states that each binding claims, without duplicates.
    pub(super) states: Vec<(BindingId, StateId)>,
    /// Each binding with each of its premises. There may be duplicates.
    pub(super) premises: Vec<(BindingId, BindingId)>,
    /// The binding of each subject, with the first state that it claimed. The others are in
    /// `further_states`. If nothing is shared, the key includes the state.
    bindings: ShardedMap<(Subject, StateId), (BindingId, StateId)>,
    further_states: ShardedSet<(BindingId, StateId)>,
    demanded: Interner<AssumedId, (u32, StateId)>,
    holders: IdVec<HolderId, Holder>,
    /// Only one of these two is in use, as `sharing` says.
    holders_by_value: ShardedMap<(ClassId, Value), HolderId>,
    holders_by_receiver: ShardedMap<Receiver, HolderId>,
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
    pub(super) fn new(sharing: Sharing, budget: &'a Budget<'a>) -> Self {
        let (subjects, states, premises, bindings, further_states, demanded) = Default::default();
        let (holders, holders_by_value, holders_by_receiver) = Default::default();
        let (kept, supplying, watching, due, owed) = Default::default();
        Self {
            budget,
            sharing,
            subjects,
            states,
            premises,
            bindings,
            further_states,
            demanded,
            holders,
            holders_by_value,
            holders_by_receiver,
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
        let key = (subject, if self.sharing == Sharing::Nothing { state } else { StateId(0) });
        let (binding, first) = *self.bindings.get_or_insert_with(key, self.budget, || {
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

    /// The holder of `value`, which `receiver` is given.
    pub(super) fn holder(&mut self, receiver: Receiver, value: (ClassId, Value)) -> HolderId {
        let new = || {
            let holder = Holder { value, members: Vec::new(), suppliers: Vec::new() };
            self.holders.push_charged(holder, self.budget)
        };
        *match self.sharing {
            Sharing::ByValue => self.holders_by_value.get_or_insert_with(value, self.budget, new),
            Sharing::Nothing => {
                self.holders_by_receiver.get_or_insert_with(receiver, self.budget, new)
            }
        }
    }

    pub(super) fn holder_count(&self) -> usize {
        self.holders.len()
    }

    /// `None` if no derivation has looked at the value.
    pub(super) fn find_holder(
        &self,
        receiver: Receiver,
        value: (ClassId, Value),
    ) -> Option<HolderId> {
        match self.sharing {
            Sharing::ByValue => self.holders_by_value.get(&value).copied(),
            Sharing::Nothing => self.holders_by_receiver.get(&receiver).copied(),
        }
    }

    pub(super) fn value(&self, holder: HolderId) -> (ClassId, Value) {
        self.holders[holder].value
    }

    pub(super) fn members(&self, holder: HolderId) -> &[Member] {
        &self.holders[holder].members
    }

    /// Whether a holder has both many members and many suppliers, so that it makes for much more work
    /// than it took to find them.
    pub(super) fn is_crowded(&self, holder: HolderId) -> bool {
        let Holder { members, suppliers, .. } = &self.holders[holder];
        members.len().min(suppliers.len()) >= self.budget.tuning().evidence.least_crowd
    }

    /// Adds a member to a holder. If it is new, the holder's suppliers must prove it.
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
