//! Cuts a winning strategy down to the bindings and argument types that it really uses.
//!
//! An engine's types can assume far more of an argument than one derivation needs. Starting from
//! nothing, a type *keeps* a member of an argument's intersection only when some derivation uses it,
//! and only then must whoever supplies that argument prove it. What remains is part of a winning
//! strategy, so it still wins.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::subgame::{Frame, FrameId, Position, Subgame};
use super::types::{Application, Slot, TupleId, Type};
use crate::control::StopReason;
use crate::ids::{IdVec, define_id};
use crate::lower::{NodeId, Op};
use crate::model::StateId;
use crate::strategy::BindingId;

define_id! {
    HolderId;
}

pub(super) struct Binding {
    id: FrameId,
    pub(super) frame: Frame,
    pub(super) state: StateId,
    pub(super) holder: HolderId,
    pub(super) premises: SmallVec<[BindingId; 4]>,
}

/// A binding's type, or a function type inside another type.
#[derive(Default)]
pub(super) struct Holder {
    pub(super) kept: SmallVec<[(Slot, Type); 2]>,
    uses: SmallVec<[Use; 1]>,
}

/// A place where a holder's type is used to show `goal`.
#[derive(Clone, Copy)]
struct Use {
    /// The application that supplies the closed slots. Without one, the use is plain subtyping.
    site: Option<(BindingId, NodeId)>,
    goal: Type,
}

enum Task {
    Prove(BindingId, NodeId, Type),
    Supply(Use, Slot, Type),
}

#[derive(Default)]
pub(super) struct Slice {
    pub(super) bindings: IdVec<BindingId, Binding>,
    pub(super) holders: IdVec<HolderId, Holder>,
    pub(super) inner_types: FxHashMap<Type, HolderId>,
}

struct Slicer<'s, 'a, 'b> {
    slice: Slice,
    subgame: &'s mut Subgame<'a, 'b>,
    binding_ids: FxHashMap<(FrameId, StateId), BindingId>,
    kept: FxHashSet<(HolderId, Slot, Type)>,
    proved: FxHashSet<(BindingId, NodeId, Type)>,
    linked: FxHashSet<(Type, Type)>,
    tasks: Vec<Task>,
}

impl Subgame<'_, '_> {
    /// The prover must win the property at `state`, which becomes the first binding.
    pub(super) fn slice(&mut self, state: StateId) -> Result<Slice, StopReason> {
        assert!(self.is_won(state), "the engine's types win the subgame");
        let (budget, property) = (self.arena.budget, self.property);
        let (slice, binding_ids, kept, proved, linked, tasks) = Default::default();
        let mut slicer = Slicer { slice, subgame: self, binding_ids, kept, proved, linked, tasks };
        slicer.binding(property, state);
        while let Some(task) = slicer.tasks.pop() {
            budget.reserve(size_of::<Task>())?;
            match task {
                Task::Prove(binding, node, goal) => slicer.prove(binding, node, goal),
                Task::Supply(place, slot, member) => slicer.supply(place, slot, member),
            }
        }
        Ok(slicer.slice)
    }
}

impl Slicer<'_, '_, '_> {
    fn binding(&mut self, id: FrameId, state: StateId) -> BindingId {
        *self.binding_ids.entry((id, state)).or_insert_with(|| {
            let arena = &mut self.subgame.arena;
            arena.budget.charge(size_of::<Binding>() + size_of::<Holder>() + 16);
            let (frame, holder) = (arena.frame(id), self.slice.holders.push(Holder::default()));
            let binding = self.slice.bindings.push(Binding {
                id,
                frame,
                state,
                holder,
                premises: SmallVec::new(),
            });
            let body = arena.side.program.equations[frame.equation].body();
            self.tasks.push(Task::Prove(binding, body, Type::at(state)));
            binding
        })
    }

    fn inner(&mut self, ty: Type) -> HolderId {
        *self
            .slice
            .inner_types
            .entry(ty)
            .or_insert_with(|| self.slice.holders.push(Holder::default()))
    }

    /// Follows the winning strategy from one goal.
    fn prove(&mut self, binding: BindingId, node: NodeId, goal: Type) {
        if !self.proved.insert((binding, node, goal)) {
            return;
        }
        let Binding { id, frame, .. } = self.slice.bindings[binding];
        let arena = &self.subgame.arena;
        arena.budget.charge(2 * size_of::<Use>() + 20);
        if let Some(position) = arena.side.program.bare_parameter(node) {
            let head = arena.types.subtype_in(arena.assumed(frame, position), goal);
            return self.use_parameter(binding, node, head.expect("the goal is won"), goal);
        }
        let position = arena.index[&Position::Goal(id, node, goal)];
        for index in 0..self.subgame.solution.next(&self.subgame.game, position).len() {
            let next = self.subgame.solution.next(&self.subgame.game, position)[index];
            match self.subgame.arena.positions[next as usize] {
                Position::Goal(_, operand, ty) => {
                    self.tasks.push(Task::Prove(binding, operand, ty))
                }
                Position::UseParameter(_, _, head) => self.use_parameter(binding, node, head, goal),
                Position::UseBinding(_, _, callee, state) => {
                    let premise = self.binding(callee, state);
                    self.slice.bindings[binding].premises.push(premise);
                    self.add_use(
                        self.slice.bindings[premise].holder,
                        Use { site: Some((binding, node)), goal },
                    );
                }
                Position::Binding(..) | Position::Goals(..) => unreachable!("no goal moves there"),
            }
        }
    }

    fn use_parameter(&mut self, binding: BindingId, node: NodeId, head: Type, goal: Type) {
        let program = self.subgame.arena.side.program;
        let Op::Parameter(position) = program.nodes[node].op else {
            unreachable!("the head is a parameter")
        };
        let Binding { frame, holder, .. } = self.slice.bindings[binding];
        self.keep(holder, program.equations[frame.equation].slot(position), head);
        if program.operands(node).is_empty() {
            self.link(head, goal);
        } else if head.arguments != TupleId::NONE {
            let holder = self.inner(head);
            self.add_use(holder, Use { site: Some((binding, node)), goal });
        }
    }

    /// The head type at `place` has come to need `member` of the argument in `slot`.
    fn supply(&mut self, place: Use, slot: Slot, member: Type) {
        let arena = &self.subgame.arena;
        if let Some((binding, node)) = place.site {
            let equation = self.slice.bindings[binding].frame.equation;
            if let Some(operand) =
                Application::new(arena.side.program, equation, node).operand(slot)
            {
                return self.prove(binding, operand, member);
            }
        }
        let given =
            arena.types.subtype_in(arena.types.argument(place.goal.arguments, slot), member);
        let (holder, given) =
            (self.inner(place.goal), given.expect("the head is a subtype of the goal"));
        self.keep(holder, slot, given);
        self.link(given, member);
    }

    /// Keeps `strong` a subtype of `weak` as both grow.
    fn link(&mut self, strong: Type, weak: Type) {
        if strong != weak && strong.arguments != TupleId::NONE && self.linked.insert((strong, weak))
        {
            let holder = self.inner(strong);
            self.add_use(holder, Use { site: None, goal: weak });
        }
    }

    fn keep(&mut self, id: HolderId, slot: Slot, member: Type) {
        if self.kept.insert((id, slot, member)) {
            let holder = &mut self.slice.holders[id];
            holder.kept.push((slot, member));
            self.tasks.extend(holder.uses.iter().map(|&place| Task::Supply(place, slot, member)));
        }
    }

    fn add_use(&mut self, id: HolderId, place: Use) {
        let holder = &mut self.slice.holders[id];
        holder.uses.push(place);
        self.tasks
            .extend(holder.kept.iter().map(|&(slot, member)| Task::Supply(place, slot, member)));
    }
}
