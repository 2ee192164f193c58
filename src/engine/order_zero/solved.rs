//! Turns the winner's strategy in the parity game into one for the typability game: move by move as a
//! guide, or as a whole.
//!
//! Each position at the body of an equation becomes a binding. Its premises are the next such positions
//! that the strategy can reach. Only bodies have priorities, so each cycle of premises is a play that the
//! winner wins. If that is the refuter, the same moves are the prover's in the dual. All this needs a
//! game in which no alias has been skipped.

use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Body, Position};
use crate::collections::ids::{Id, IdVec};
use crate::control::{Budget, Bytes, Gauge, Stop};
use crate::game::{Game, Solution};
use crate::lower::{EquationId, Guards, NodeId, Op};
use crate::model::StateId;
use crate::strategy::{
    Applied, Arena, BindingId, FrameId, Grounds, Guide, Handover, Strategy, StrategyBuilder,
    Subgoal,
};

/// A game in which position 0 is the property at the initial state.
pub(super) struct Solved {
    pub(super) game: Game,
    pub(super) solution: Solution,
    pub(super) positions: Vec<Position>,
    pub(super) bodies: IdVec<NodeId, Option<Body>>,
    pub(super) guards: Guards,
}

impl Solved {
    /// `bytes` is the memory that the game takes.
    pub(super) fn into_grounds(self, bytes: Bytes) -> Grounds {
        let solved = Arc::new(self);
        let (premises, known) = Default::default();
        let guide =
            Arc::new(Mutex::new(GameGuide { solved: Arc::clone(&solved), premises, known }));
        let prove = move |arena: Arena<'_>| solved.strategy(arena.budget).map(Arc::new);
        Grounds { guide: Some(guide), prove: Box::new(prove), bytes }
    }

    /// The binding that a position stands for, if its node is the body of an equation.
    fn binding(&self, position: u32) -> Option<(EquationId, StateId)> {
        let (node, state) = self.positions[position as usize];
        self.bodies[node].map(|body| (body.equation, state))
    }

    /// Visits the next bindings that a play from `position` can reach under the winner's strategy.
    fn visit_premises(
        &self,
        position: u32,
        budget: &Budget<'_>,
        mut visit: impl FnMut(u32, (EquationId, StateId)),
    ) -> Result<(), Stop> {
        let mut waiting: smallvec::SmallVec<[u32; 16]> =
            self.solution.next(&self.game, position).into();
        let mut passed = FxHashSet::default();
        while let Some(position) = waiting.pop() {
            budget.step(4)?;
            match self.binding(position) {
                Some(binding) => visit(position, binding),
                None if passed.insert(position) => {
                    waiting.extend_from_slice(self.solution.next(&self.game, position))
                }
                None => {}
            }
        }
        Ok(())
    }

    fn strategy(&self, budget: &Budget<'_>) -> Result<Strategy, Stop> {
        let mut gauge = Gauge::new(budget);
        let (mut builder, mut ids) =
            (StrategyBuilder::new(budget), budget.filled(None, self.game.len())?);
        let (mut queue, mut premises, mut current) = (vec![0], Vec::new(), 0);
        ids[0] = Some(BindingId(0));
        while let Some((equation, state)) =
            queue.get(current).and_then(|&position| self.binding(position))
        {
            self.visit_premises(queue[current], budget, |position, _| {
                premises.push(*ids[position as usize].get_or_insert_with(|| {
                    queue.push(position);
                    BindingId::new(queue.len() - 1)
                }));
            })?;
            builder.binding(equation, &[], &[state], &premises);
            gauge.step(1, &queue)?;
            premises.clear();
            current += 1;
        }
        Ok(builder.finish())
    }
}

/// A [`FrameId`] here is the number of a position whose node is a body. The strategy fixes the
/// premises of that position. Any derivation from those premises wins, so the guide searches for one.
struct GameGuide {
    solved: Arc<Solved>,
    /// The position of each premise, for the frames that have been entered.
    premises: FxHashMap<FrameId, FxHashMap<(EquationId, StateId), u32>>,
    known: FxHashMap<Subgoal, bool>,
}

impl GameGuide {
    fn enter(&mut self, position: u32, budget: &Budget<'_>) -> Result<FrameId, Stop> {
        let frame = FrameId(position);
        if !self.premises.contains_key(&frame) {
            let mut premises = FxHashMap::default();
            self.solved.visit_premises(position, budget, |premise, binding| {
                _ = premises.insert(binding, premise)
            })?;
            budget.charge(&premises);
            budget.insert(&mut self.premises, frame, premises);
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
                let selected = self.solved.guards.select(
                    (program, graph),
                    subgoal.node,
                    [subgoal.state].into_iter(),
                );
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
        arena.budget.insert(&mut self.known, subgoal, derives);
        Ok(derives)
    }
}

impl Guide for GameGuide {
    fn root(&mut self, arena: Arena<'_>) -> Result<FrameId, Stop> {
        self.enter(0, arena.budget)
    }

    fn equation(&self, frame: FrameId) -> EquationId {
        self.solved.binding(frame.0).expect("a frame is a body").0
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
