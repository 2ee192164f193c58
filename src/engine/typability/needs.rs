//! Finds the members of argument types that some derivation really uses.
//!
//! An engine's types can assume far more of an argument than any derivation needs. Starting from
//! nothing, a type *keeps* a member of an argument's intersection only when it is used, and only then
//! must whoever supplies that argument prove it. Cutting all types down to what they keep leaves
//! every derivation valid, with fewer premises. For example, if the derivation of `F : {p, q} -> r`
//! uses its parameter only at `p`, the type keeps `p`, and `F x` then needs no proof of `x : q`.
//!
//! This is a least fixpoint: each pair of a use and a kept member becomes one obligation, whichever
//! of the two comes first. It is found twice. The explorer finds it over all moves, to keep the subgame
//! small. The slice finds it over the winning moves only, to keep the certificate small.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::types::{Application, Slot, TupleId, Type, Types};
use crate::collections::ids::{IdVec, define_id};
use crate::collections::shards::ShardedSet;
use crate::control::{Budget, Charged, ChargedMap, footprint};
use crate::lower::{EquationId, NodeId, Op, Program};
use crate::model::StateId;

define_id! {
    /// A *holder* is a list of argument types whose kept members are recorded together: those of the
    /// parameters of some bindings, or those of an *inner type*, a function type inside another type.
    HolderId;
}

/// A node in the body of `equation`. `owner` comes back with each obligation, so that the caller knows
/// which position or binding has to prove it.
#[derive(Clone, Copy)]
pub(super) struct Site<Owner> {
    pub(super) owner: Owner,
    pub(super) equation: EquationId,
    pub(super) node: NodeId,
}

/// A place where a holder's type is used to derive the type `required`: an application, or without a site
/// a step of subtyping.
#[derive(Clone, Copy)]
struct Use<Owner> {
    site: Option<Site<Owner>>,
    required: Type,
}

struct Holder<Owner> {
    kept: SmallVec<[(Slot, Type); 2]>,
    uses: SmallVec<[Use<Owner>; 1]>,
}

/// Which inner types share a holder. Sharing keeps more members, in fewer holders.
#[derive(Clone, Copy)]
pub(super) enum Sharing {
    None,
    /// Those that differ only in their result state.
    AcrossStates,
}

pub(super) struct Needs<'a, Owner> {
    program: &'a Program,
    budget: &'a Budget<'a>,
    sharing: Sharing,
    holders: IdVec<HolderId, Holder<Owner>>,
    inner_types: FxHashMap<Type, HolderId>,
    kept: ShardedSet<(HolderId, Slot, Type)>,
    /// The pairs that [`keep_subtype`](Self::keep_subtype) has handled.
    subtypings: ShardedSet<(Type, Type)>,
    /// The *obligations* that are left: a use, and a kept member that it must still supply in that slot.
    unsupplied: Vec<(Use<Owner>, Slot, Type)>,
}

// Only the obligations count here. The rest is charged as it grows, but they come and go, so the loop
// that works them off measures them.
footprint!(for<Owner> Needs<'_, Owner> { unsupplied });

impl<'a, Owner: Copy> Needs<'a, Owner> {
    pub(super) fn new(program: &'a Program, sharing: Sharing, budget: &'a Budget<'a>) -> Self {
        let (holders, inner_types, kept, subtypings, unsupplied) = Default::default();
        Self { program, budget, sharing, holders, inner_types, kept, subtypings, unsupplied }
    }

    pub(super) fn new_holder(&mut self) -> HolderId {
        self.holders
            .push_charged(Holder { kept: SmallVec::new(), uses: SmallVec::new() }, self.budget)
    }

    pub(super) fn kept(&self, holder: HolderId) -> &[(Slot, Type)] {
        &self.holders[holder].kept
    }

    /// The members that the inner type `ty` keeps of its own arguments.
    pub(super) fn kept_by_inner(&self, ty: Type) -> &[(Slot, Type)] {
        self.inner_types.get(&self.key(ty)).map_or(&[], |&holder| self.kept(holder))
    }

    /// Notes that the application at `site` gets the type `required` from a binding whose holder is
    /// `parameters`.
    pub(super) fn use_binding(&mut self, parameters: HolderId, site: Site<Owner>, required: Type) {
        self.add_use(parameters, Use { site: Some(site), required });
    }

    /// Notes that the node at `site` gets the type `required` by assuming the type `head` of the
    /// parameter that it applies. The holder `parameters` then keeps `head`.
    pub(super) fn use_parameter(
        &mut self,
        parameters: HolderId,
        site: Site<Owner>,
        head: Type,
        required: Type,
    ) {
        let Op::Parameter(position) = self.program.nodes[site.node].op else {
            unreachable!("the head is a parameter")
        };
        self.keep(parameters, self.program.equations[site.equation].slot(position), head);
        if self.program.operands(site.node).is_empty() {
            self.keep_subtype(head, required);
        } else if head.arguments != TupleId::NONE {
            let holder = self.inner(head);
            self.add_use(holder, Use { site: Some(site), required });
        }
    }

    /// The next operand that must be proved to have a type, as a site with the owner of its application. An
    /// obligation on a slot that no operand fills is passed on to the arguments of the derived type.
    pub(super) fn next_obligation(&mut self, types: &Types<'_>) -> Option<(Site<Owner>, Type)> {
        while let Some((Use { site, required }, slot, member)) = self.unsupplied.pop() {
            self.budget.count(8);

            let operand = |site: Site<Owner>| {
                let node =
                    Application::new(self.program, site.equation, site.node).operand(slot)?;
                Some(Site { node, ..site })
            };
            if let Some(operand) = site.and_then(operand) {
                return Some((operand, member));
            }
            let given = types.subtype_in(types.argument(required.arguments, slot), member);
            let (holder, given) =
                (self.inner(required), given.expect("the head is a subtype of the required type"));
            self.keep(holder, slot, given);
            // Subtyping turns round in an argument, so here the required side is the stronger.
            self.keep_subtype(given, member);
        }
        None
    }

    fn key(&self, ty: Type) -> Type {
        match self.sharing {
            Sharing::None => ty,
            Sharing::AcrossStates => Type { state: StateId(0), ..ty },
        }
    }

    fn inner(&mut self, ty: Type) -> HolderId {
        let key = self.key(ty);
        self.inner_types.get(&key).copied().unwrap_or_else(|| {
            let holder = self.new_holder();
            self.inner_types.insert_charged(key, holder, self.budget);
            holder
        })
    }

    /// Makes sure that `strong` is still a subtype of `weak` when both are cut down to what they keep.
    fn keep_subtype(&mut self, strong: Type, weak: Type) {
        if strong != weak
            && strong.arguments != TupleId::NONE
            && self.subtypings.add((self.key(strong), self.key(weak)), (), self.budget)
        {
            let holder = self.inner(strong);
            self.add_use(holder, Use { site: None, required: weak });
        }
    }

    fn keep(&mut self, id: HolderId, slot: Slot, member: Type) {
        if self.kept.add((id, slot, member), (), self.budget) {
            let holder = &mut self.holders[id];
            holder.kept.push_charged((slot, member), self.budget);
            self.budget.count(holder.uses.len());
            self.unsupplied.extend(holder.uses.iter().map(|&place| (place, slot, member)));
        }
    }

    fn add_use(&mut self, id: HolderId, place: Use<Owner>) {
        let holder = &mut self.holders[id];
        holder.uses.push_charged(place, self.budget);
        self.budget.count(holder.kept.len());
        self.unsupplied.extend(holder.kept.iter().map(|&(slot, member)| (place, slot, member)));
    }
}
