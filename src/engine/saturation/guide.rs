//! A saturated least fixpoint as the guide of an explanation, for either verdict.
//!
//! The bindings determine the types of every subformula that a play can reach. If the saturated side holds,
//! the winner moves to where a type can be derived from bindings older than the one in use, so the play
//! ends. If it fails, the winner moves to where no type can be derived at all, and may do so for ever.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::typings::{Binding, Time};
use crate::collections::ids::IdVec;
use crate::control::{Charged, ChargedMap, Stop};
use crate::engine::typability::{
    Application, IntersectionId, Slot, TupleId, Type, TypeStore, Types,
};
use crate::lower::{EquationId, Guards, NodeId, Op, ParameterId};
use crate::model::StateId;
use crate::strategy::{Applied, Arena, FrameId, Guide, Handover, Subgoal};

/// What saturation leaves behind.
pub(super) struct Saturated {
    /// All bindings that were ever in force, sorted by type.
    pub(super) bindings: IdVec<EquationId, Vec<Binding>>,
    pub(super) used: IdVec<ParameterId, bool>,
    pub(super) guards: Guards,
    /// Whether the saturated side is the winner's.
    pub(super) holds: bool,
}

/// What a [`FrameId`] stands for: the body of an equation, with all the types of each argument.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    equation: EquationId,
    parameters: TupleId,
    /// Only the bindings that came into force before this time may be used.
    before: Time,
}

#[derive(Default)]
struct Memo {
    frames: IdVec<FrameId, Frame>,
    scope_ids: FxHashMap<Frame, FrameId>,
    /// The types of the operands of each application.
    operands: FxHashMap<(FrameId, NodeId), TupleId>,
    wins: FxHashMap<Subgoal, bool>,
}

pub(super) struct TypeGuide {
    saturated: Saturated,
    store: TypeStore,
    memo: Memo,
}

impl TypeGuide {
    pub(super) fn new(saturated: Saturated, store: TypeStore) -> Self {
        Self { saturated, store, memo: Memo::default() }
    }

    /// Runs `work` on a [`Judge`], which borrows the type store for that long.
    fn judge<T>(&mut self, arena: Arena<'_>, work: impl FnOnce(&mut Judge<'_>) -> T) -> T {
        let types = Types::from_store(std::mem::take(&mut self.store), arena.budget);
        let mut judge = Judge { arena, saturated: &self.saturated, types, memo: &mut self.memo };
        let result = work(&mut judge);
        self.store = judge.types.into_store();
        result
    }
}

impl Guide for TypeGuide {
    fn root(&mut self, arena: Arena<'_>) -> Result<FrameId, Stop> {
        self.judge(arena, |judge| {
            judge.body(EquationId::PROPERTY, TupleId::NONE, arena.initial, Time::MAX)
        })
    }

    fn equation(&self, frame: FrameId) -> EquationId {
        self.memo.frames[frame].equation
    }

    fn choose(&mut self, arena: Arena<'_>, subgoal: Subgoal) -> Result<(NodeId, StateId), Stop> {
        self.judge(arena, |judge| {
            let part = judge.first_part(subgoal, true)?.ok_or(Stop::UNJUSTIFIED)?;
            Ok((part.node, part.state))
        })
    }

    fn apply(
        &mut self,
        arena: Arena<'_>,
        subgoal: Subgoal,
        handover: Handover,
    ) -> Result<Applied, Stop> {
        self.judge(arena, |judge| {
            let later = if let Handover::Arguments(tuple) = handover {
                TupleId(tuple)
            } else {
                TupleId::NONE
            };
            let own = judge.operands(subgoal.frame, subgoal.node)?;
            let given = [judge.types.arguments(later), judge.types.arguments(own)].concat();
            let given = judge.types.tuple(&given);
            let Op::Call(callee) = arena.program.nodes[subgoal.node].op else {
                return Ok(Applied {
                    handover: Handover::Arguments(given.0),
                    operands: subgoal.frame,
                    used: None,
                });
            };
            let body = judge.body(
                callee,
                given,
                subgoal.state,
                judge.memo.frames[subgoal.frame].before,
            )?;
            let parameters = arena.program.equations[callee].parameters.ids().zip(0..);
            let used = parameters.filter(|&(parameter, _)| judge.saturated.used[parameter]);
            let used = Some(used.map(|(_, position)| position).collect());
            Ok(Applied { handover: Handover::Body(body), operands: subgoal.frame, used })
        })
    }
}

/// Works out where the winner wins. It recurses as deep as a body is nested.
struct Judge<'a> {
    arena: Arena<'a>,
    saturated: &'a Saturated,
    types: Types<'a>,
    memo: &'a mut Memo,
}

impl Judge<'_> {
    /// The frame for the body of `equation`, applied to arguments of the types `parameters`, at `state`.
    fn body(
        &mut self,
        equation: EquationId,
        parameters: TupleId,
        state: StateId,
        before: Time,
    ) -> Result<FrameId, Stop> {
        let oldest = self.oldest_binding(equation, parameters, state, before);
        if oldest.is_some() != self.saturated.holds {
            return Err(Stop::UNJUSTIFIED);
        }
        let frame = Frame { equation, parameters, before: oldest.unwrap_or(before) };
        let budget = self.arena.budget;
        Ok(*self
            .memo
            .scope_ids
            .entry_charged(frame, budget, || self.memo.frames.push_charged(frame, budget)))
    }

    /// When the oldest binding came into force that makes `equation` hold at `state` for arguments of
    /// the types `given`. Only those older than `before` count.
    fn oldest_binding(
        &self,
        equation: EquationId,
        given: TupleId,
        state: StateId,
        before: Time,
    ) -> Option<Time> {
        let bindings =
            Type::run_at(&self.saturated.bindings[equation], state, |binding| binding.ty).iter();
        let fits = |binding: &&Binding| {
            binding.born < before
                && self.types.grants(given, self.types.arguments(binding.ty.arguments))
        };
        bindings.filter(fits).map(|binding| binding.born).min()
    }

    /// The first operand of a connective, or successor under a modality, that the winner wins. If
    /// `wins` is false, the first that the winner loses.
    fn first_part(&mut self, subgoal: Subgoal, wins: bool) -> Result<Option<Subgoal>, Stop> {
        let Arena { program, graph, .. } = self.arena;
        let operands = program.operands(subgoal.node);
        if let Op::Diamond(label) | Op::Box(label) = program.nodes[subgoal.node].op {
            for edge in graph.successors(subgoal.state, label) {
                let part = Subgoal { node: operands[0], state: edge.target, ..subgoal };
                if self.recalls(part)? == wins {
                    return Ok(Some(part));
                }
            }
            return Ok(None);
        }
        let selected = self.saturated.guards.select(
            (program, graph),
            subgoal.node,
            [subgoal.state].into_iter(),
        );
        for &node in selected.as_deref().unwrap_or(operands) {
            if self.wins(Subgoal { node, ..subgoal })? == wins {
                return Ok(Some(Subgoal { node, ..subgoal }));
            }
        }
        Ok(None)
    }

    fn wins(&mut self, subgoal: Subgoal) -> Result<bool, Stop> {
        self.arena.budget.step(4)?;
        let Frame { before, .. } = self.memo.frames[subgoal.frame];
        let has_type = match self.arena.program.nodes[subgoal.node].op {
            Op::Or | Op::Diamond(_) => return Ok(self.first_part(subgoal, true)?.is_some()),
            Op::And | Op::Box(_) => return Ok(self.first_part(subgoal, false)?.is_none()),
            Op::Call(callee) => {
                let given = self.operands(subgoal.frame, subgoal.node)?;
                self.oldest_binding(callee, given, subgoal.state, before).is_some()
            }
            Op::Parameter(position) => {
                let arguments = self.operands(subgoal.frame, subgoal.node)?;
                let wanted = Type { state: subgoal.state, arguments };
                self.types.subtype_in(self.parameter(subgoal.frame, position), wanted).is_some()
            }
        };
        Ok(has_type == self.saturated.holds)
    }

    /// As [`wins`](Self::wins), but memoised. It is for the operand of a modality, which many paths
    /// can reach at the same state.
    fn recalls(&mut self, subgoal: Subgoal) -> Result<bool, Stop> {
        if self.arena.program.operands(subgoal.node).is_empty() {
            return self.wins(subgoal);
        }
        if let Some(&known) = self.memo.wins.get(&subgoal) {
            return Ok(known);
        }
        let wins = self.wins(subgoal)?;
        Ok(*self.memo.wins.entry_charged(subgoal, self.arena.budget, || wins))
    }

    fn parameter(&self, frame: FrameId, position: u32) -> IntersectionId {
        let Frame { equation, parameters, .. } = self.memo.frames[frame];
        self.types.argument(parameters, self.arena.program.equations[equation].slot(position))
    }

    /// The types of the operands of an application, each in the slot that it fills.
    fn operands(&mut self, frame: FrameId, node: NodeId) -> Result<TupleId, Stop> {
        let program = self.arena.program;
        if program.operands(node).is_empty() {
            return Ok(TupleId::NONE);
        }
        if let Some(&known) = self.memo.operands.get(&(frame, node)) {
            return Ok(known);
        }
        let open = Application::new(program, self.memo.frames[frame].equation, node).open;
        let mut slots: SmallVec<[(Slot, IntersectionId); 8]> = SmallVec::new();
        for ((position, &operand), slot) in
            program.operands(node).iter().enumerate().rev().zip(open..)
        {
            let is_used = match program.nodes[node].op {
                Op::Call(callee) => {
                    self.saturated.used[program.equations[callee].parameter(position)]
                }
                _ => true,
            };
            let types = if is_used { self.types_of(frame, operand)? } else { IntersectionId::TOP };
            slots.extend((types != IntersectionId::TOP).then_some((slot, types)));
        }
        Ok(*self
            .memo
            .operands
            .entry_charged((frame, node), self.arena.budget, || self.types.tuple(&slots)))
    }

    /// All types that the saturated side gives an operand.
    fn types_of(&mut self, frame: FrameId, node: NodeId) -> Result<IntersectionId, Stop> {
        let Arena { program, graph, budget, .. } = self.arena;
        let Frame { equation, before, .. } = self.memo.frames[frame];
        let heads: Vec<Type> = match program.nodes[node].op {
            Op::Parameter(position) if program.operands(node).is_empty() => {
                return Ok(self.parameter(frame, position));
            }
            Op::Parameter(position) => self.types.members(self.parameter(frame, position)).to_vec(),
            Op::Call(callee) => {
                let bindings = self.saturated.bindings[callee].iter();
                bindings.filter(|binding| binding.born < before).map(|binding| binding.ty).collect()
            }
            _ => {
                let mut members = Vec::new();
                for state in graph.states() {
                    let subgoal = Subgoal { frame, node, state };
                    members.extend(
                        (self.wins(subgoal)? == self.saturated.holds).then_some(Type::at(state)),
                    );
                }
                return Ok(self.types.intersection(&members));
            }
        };
        let (given, open) =
            (self.operands(frame, node)?, Application::new(program, equation, node).open);
        let mut members = Vec::new();
        for head in heads {
            budget.step(2)?;
            if self.types.grants(given, self.types.split(head.arguments, open)[1]) {
                members.push(self.types.residual(head, open));
            }
        }
        members.sort_unstable();
        members.dedup();
        Ok(self.types.intersection(&members))
    }
}
