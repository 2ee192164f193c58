//! The winner's moves in a game of order 0, one at a time.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::solved::Solved;
use crate::control::{Budget, ChargedMap, Stop};
use crate::lower::{EquationId, Guards, NodeId, Op};
use crate::model::StateId;
use crate::strategy::{Applied, Arena, FrameId, Guide, Handover, Subgoal};

/// A [`FrameId`] here is the number of a position whose node is a body. The strategy fixes the
/// premises of that position. Any derivation from those premises wins, so the guide searches for one.
pub(super) struct GameGuide {
    solved: Arc<Solved>,
    guards: Guards,
    /// The position of each premise, for the frames that have been entered.
    premises: FxHashMap<FrameId, FxHashMap<(EquationId, StateId), u32>>,
    known: FxHashMap<Subgoal, bool>,
}

impl GameGuide {
    pub(super) fn new(solved: Arc<Solved>, guards: Guards) -> Self {
        Self { solved, guards, premises: FxHashMap::default(), known: FxHashMap::default() }
    }

    /// The binding that a position stands for, if its node is the body of an equation.
    fn binding(&self, position: u32) -> Option<(EquationId, StateId)> {
        let (node, state) = self.solved.positions[position as usize];
        self.solved.bodies.get(node).map(|body| (body.equation, state))
    }

    /// Visits the next bindings that a play from `position` can reach under the winner's strategy.
    fn visit_premises(
        &self,
        position: u32,
        budget: &Budget<'_>,
        mut visit: impl FnMut(u32, (EquationId, StateId)),
    ) -> Result<(), Stop> {
        let mut waiting: smallvec::SmallVec<[u32; 16]> = self.solved.next(position).into();
        let mut passed = FxHashSet::default();
        while let Some(position) = waiting.pop() {
            budget.step(4)?;
            match self.binding(position) {
                Some(binding) => visit(position, binding),
                None if passed.insert(position) => {
                    waiting.extend_from_slice(self.solved.next(position))
                }
                None => {}
            }
        }
        Ok(())
    }

    fn enter(&mut self, position: u32, budget: &Budget<'_>) -> Result<FrameId, Stop> {
        let frame = FrameId(position);
        if !self.premises.contains_key(&frame) {
            let mut premises = FxHashMap::default();
            self.visit_premises(position, budget, |premise, binding| {
                _ = premises.insert(binding, premise)
            })?;
            budget.charge(&premises);
            self.premises.insert_charged(frame, premises, budget);
        }
        Ok(frame)
    }

    /// The first operand of a connective, or successor under a modality, for which
    /// [`derives`](Self::derives) gives `is_derivable`.
    fn find_part(
        &mut self,
        arena: Arena<'_>,
        subgoal: Subgoal,
        is_derivable: bool,
    ) -> Result<Option<Subgoal>, Stop> {
        let (Arena { program, graph, .. }, operands) =
            (arena, arena.program.operands(subgoal.node));
        let parts: Vec<Subgoal> =
            if let Op::Diamond(label) | Op::Box(label) = program.nodes[subgoal.node].op {
                graph
                    .successors(subgoal.state, label)
                    .map(|edge| Subgoal { node: operands[0], state: edge.target, ..subgoal })
                    .collect()
            } else {
                let selected =
                    self.guards.select((program, graph), subgoal.node, [subgoal.state].into_iter());
                selected
                    .as_deref()
                    .unwrap_or(operands)
                    .iter()
                    .map(|&node| Subgoal { node, ..subgoal })
                    .collect()
            };
        for part in parts {
            if self.derives(arena, part)? == is_derivable {
                return Ok(Some(part));
            }
        }
        Ok(None)
    }

    /// Whether `subgoal` follows from the premises of its frame. It recurses as deep as a body is nested.
    fn derives(&mut self, arena: Arena<'_>, subgoal: Subgoal) -> Result<bool, Stop> {
        arena.budget.step(8)?;
        let op = arena.program.nodes[subgoal.node].op;
        if let Op::Call(callee) = op {
            return Ok(self.premises[&subgoal.frame].contains_key(&(callee, subgoal.state)));
        }
        if let Some(&known) = self.known.get(&subgoal) {
            return Ok(known);
        }
        let needs_one = matches!(op, Op::Or | Op::Diamond(_));
        let derives = self.find_part(arena, subgoal, needs_one)?.is_some() == needs_one;
        self.known.insert_charged(subgoal, derives, arena.budget);
        Ok(derives)
    }
}

impl Guide for GameGuide {
    fn root(&mut self, arena: Arena<'_>) -> Result<FrameId, Stop> {
        self.enter(0, arena.budget)
    }

    fn equation(&self, frame: FrameId) -> EquationId {
        self.binding(frame.0).expect("a frame is a body").0
    }

    fn choose(&mut self, arena: Arena<'_>, subgoal: Subgoal) -> Result<(NodeId, StateId), Stop> {
        self.find_part(arena, subgoal, true)?
            .map(|part| (part.node, part.state))
            .ok_or(Stop::UNJUSTIFIED)
    }

    fn apply(&mut self, arena: Arena<'_>, subgoal: Subgoal, _: Handover) -> Result<Applied, Stop> {
        let Op::Call(callee) = arena.program.nodes[subgoal.node].op else {
            return Err(Stop::UNJUSTIFIED);
        };
        let &premise =
            self.premises[&subgoal.frame].get(&(callee, subgoal.state)).ok_or(Stop::UNJUSTIFIED)?;
        let handover = Handover::Body(self.enter(premise, arena.budget)?);
        Ok(Applied { handover, operands: subgoal.frame, used: None })
    }
}
