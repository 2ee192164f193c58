//! Explains the formula as it was written, by a guide for the program in which arguments are fixed.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::collections::ids::{Id, IdVec};
use crate::control::{Budget, Charged, ChargedMap, Stop};
use crate::evidence::Problem;
use crate::instances::{CopyId, Origins};
use crate::lower::{Equation, EquationId, NodeId, Op, ParameterId, Program};
use crate::model::StateId;
use crate::strategy::{Applied, Arena, FrameId, Guide, Handover, SharedGuide, Subgoal};

type Result<T> = std::result::Result<T, Stop>;

/// A frame of the inner guide, and one of the copies within its body or within an alias that leads to it.
type Frame = (FrameId, CopyId);

pub(super) struct SourceGuide {
    inner: SharedGuide,
    solved: Arc<Problem>,
    origins: Arc<Origins>,
    frames: IdVec<FrameId, Frame>,
    frame_ids: FxHashMap<Frame, FrameId>,
}

impl SourceGuide {
    pub(super) fn new(inner: SharedGuide, solved: Arc<Problem>, origins: Arc<Origins>) -> Self {
        Self { inner, solved, origins, frames: IdVec::default(), frame_ids: FxHashMap::default() }
    }

    fn frame(&mut self, frame: Frame, budget: &Budget<'_>) -> FrameId {
        *self.frame_ids.entry_charged(frame, budget, || self.frames.push_charged(frame, budget))
    }

    /// Whether the node is the body of an alias that the inner guide has skipped to come to the frame.
    fn is_skipped(&self, inner: Subgoal) -> bool {
        !self.inner_equation(inner.frame).nodes.range().contains(&inner.node.index())
    }

    fn inner_equation(&self, inner: FrameId) -> &Equation {
        &self.solved.program.equations[self.inner.lock().equation(inner)]
    }

    fn arena<'a>(&'a self, arena: Arena<'a>) -> Arena<'a> {
        Arena { program: &self.solved.program, ..arena }
    }

    /// The inner guide's subgoal. It comes with a copy if that is written out in place of the node.
    fn inward(&self, subgoal: Subgoal) -> Result<(Subgoal, Option<CopyId>)> {
        let (frame, copy) = self.frames[subgoal.frame];
        let &(node, value) =
            self.origins.nodes.get(&(copy, subgoal.node)).ok_or(Stop::UNJUSTIFIED)?;
        Ok((Subgoal { frame, node, ..subgoal }, value))
    }

    /// Which arguments of an application in `source` are used, if it has become a call of `instance` that
    /// uses those in `used`. Every fixed one counts as used.
    fn used(
        &self,
        (source, subgoal): (&Program, Subgoal),
        instance: EquationId,
        used: &[u32],
    ) -> SmallVec<[u32; 8]> {
        let origins = &self.origins;
        let callee = source.equations[origins.equations[origins.bodies[instance].0]];
        // A fixed function has had its first arguments elsewhere.
        let count = match source.nodes[subgoal.node].op {
            Op::Parameter(position) => {
                let class = source.parameter_class(self.equation(subgoal.frame), position as usize);
                source.arguments(class).len()
            }
            _ => callee.arity(),
        };
        let kept = self.solved.program.equations[instance].parameters.ids().zip(0..);
        let unused: Vec<ParameterId> = kept
            .filter(|(_, position)| used.binary_search(position).is_err())
            .map(|(parameter, _)| origins.parameters[parameter])
            .collect();
        let given = (callee.arity() - count..callee.arity()).map(|at| callee.parameter(at));
        given
            .zip(0..)
            .filter(|(one, _)| unused.binary_search(one).is_err())
            .map(|(_, at)| at)
            .collect()
    }
}

impl Guide for SourceGuide {
    fn root(&mut self, arena: Arena<'_>) -> Result<FrameId> {
        let root = self.inner.lock().root(self.arena(arena))?;
        Ok(self.frame((root, self.origins.bodies[EquationId::PROPERTY].0), arena.budget))
    }

    fn equation(&self, frame: FrameId) -> EquationId {
        self.origins.equations[self.frames[frame].1]
    }

    fn choose(&mut self, arena: Arena<'_>, subgoal: Subgoal) -> Result<(NodeId, StateId)> {
        let (inner, _) = self.inward(subgoal)?;
        let (chosen, state) = self.inner.lock().choose(self.arena(arena), inner)?;
        let position =
            self.solved.program.operands(inner.node).iter().position(|&one| one == chosen);
        Ok((arena.program.operands(subgoal.node)[position.ok_or(Stop::UNJUSTIFIED)?], state))
    }

    fn apply(&mut self, arena: Arena<'_>, subgoal: Subgoal, handover: Handover) -> Result<Applied> {
        let (budget, (_, copy)) = (arena.budget, self.frames[subgoal.frame]);
        let is_call = matches!(arena.program.nodes[subgoal.node].op, Op::Call(_));
        let into = |frame| if is_call { Handover::Body(frame) } else { Handover::Fixed(frame) };
        let passing =
            |frame| Applied { handover: into(frame), operands: subgoal.frame, used: None };
        // The node is part of a fixed function, and the inner guide has gone past it.
        if let Handover::Fixed(frame) = handover {
            return Ok(passing(frame));
        }
        let inner = match self.inward(subgoal)? {
            (inner, Some(value)) => return Ok(passing(self.frame((inner.frame, value), budget))),
            (inner, None) => inner,
        };
        let mut applied = match self.is_skipped(inner) {
            true => {
                Applied { handover: Handover::Body(inner.frame), operands: inner.frame, used: None }
            }
            false => self.inner.lock().apply(self.arena(arena), inner, handover)?,
        };
        applied.operands = self.frame((applied.operands, copy), budget);
        if let (Op::Call(last), Handover::Body(body)) =
            (self.solved.program.nodes[inner.node].op, applied.handover)
        {
            let instance = self.origins.skipped.get(&inner.node).copied().unwrap_or(last);
            applied.handover = into(self.frame((body, self.origins.bodies[instance].0), budget));
            applied.used =
                applied.used.map(|used| self.used((arena.program, subgoal), instance, &used));
        }
        Ok(applied)
    }

    fn must_pass(&self, frame: FrameId, parameter: NodeId) -> bool {
        let found = self.origins.nodes.get(&(self.frames[frame].1, parameter));
        found.is_some_and(|&(node, _)| self.solved.program.bare_parameter(node).is_none())
    }

    fn length(&mut self, arena: Arena<'_>, subgoal: Subgoal) -> Result<u32> {
        let (mut inner, _) = self.inward(subgoal)?;
        if self.is_skipped(inner) {
            inner.node = self.inner_equation(inner.frame).body();
        }
        self.inner.lock().length(self.arena(arena), inner)
    }
}
