//! A [`Guide`] that follows a whole strategy. Its [`FrameId`]s are the numbers of bindings.
//!
//! A binding often has several derivations from its premises, and any of them is a valid reason. The guide
//! takes the one whose longest branch in the explanation is estimated to be shortest.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::collections::ids::{IdVec, Span};
use crate::control::{Budget, Charged, ChargedMap, Gauge, Stop};
use crate::evidence::Problem;
use crate::evidence::verifier::{Head, HeadSource, Index, Judgement, Memo, Proof, System, Typing};
use crate::lower::{EquationId, NodeId, Op};
use crate::model::StateId;
use crate::strategy::{
    Applied, Arena, BindingId, FrameId, Guide, Handover, Strategy, Subgoal, TypeId,
};

type Result<T> = std::result::Result<T, Stop>;

/// The estimated length of a branch that can reach a cycle of premises.
const ENDLESS: u32 = u32::MAX;

/// The estimated length of a branch through a parameter. Its argument is not known here, so a short branch
/// that avoids the parameter is preferred.
const PARAMETER_LENGTH: u32 = 16;

pub(in crate::evidence) struct StrategyGuide {
    problem: Arc<Problem>,
    strategy: Arc<Strategy>,
    system: System,
    index: Index,
    memo: Memo,
    /// The length of the longest chain of premises from each binding, or [`ENDLESS`].
    heights: IdVec<BindingId, u32>,
    /// The results of [`Chooser::length`] so far.
    lengths: FxHashMap<Judgement, u32>,
}

impl StrategyGuide {
    pub(in crate::evidence) fn new(
        problem: Arc<Problem>,
        strategy: Arc<Strategy>,
        budget: &Budget<'_>,
    ) -> Result<Self> {
        let Problem { program, graph, .. } = &*problem;
        let system =
            System::new(graph.state_count(), graph.transitions(), graph.action_sets(), budget)?;
        let proof = Proof { program, is_dual: false, system: &system, strategy: &strategy };
        let index = Index::new(proof, budget)?;
        let heights = heights(&strategy, budget)?;
        Ok(Self {
            problem,
            strategy,
            system,
            index,
            memo: Memo::default(),
            heights,
            lengths: FxHashMap::default(),
        })
    }

    fn chooser<'a>(&'a mut self, budget: &'a Budget<'a>) -> Chooser<'a> {
        let Self { problem, strategy, system, index, memo, heights, lengths } = self;
        let proof = Proof { program: &problem.program, is_dual: false, system, strategy };
        Chooser { typing: Typing { proof, index, memo, budget }, heights, lengths }
    }
}

fn judgement(subgoal: Subgoal) -> Judgement {
    Judgement::proposition(BindingId(subgoal.frame.0), subgoal.node, subgoal.state)
}

impl Guide for StrategyGuide {
    fn root(&mut self, _: Arena<'_>) -> Result<FrameId> {
        Ok(FrameId(0))
    }

    fn equation(&self, frame: FrameId) -> EquationId {
        self.strategy.bindings[BindingId(frame.0)].equation
    }

    fn choose(&mut self, arena: Arena<'_>, subgoal: Subgoal) -> Result<(NodeId, StateId)> {
        self.chooser(arena.budget).part(judgement(subgoal)).map(|part| (part.node, part.state))
    }

    fn apply(&mut self, arena: Arena<'_>, subgoal: Subgoal, handover: Handover) -> Result<Applied> {
        let arguments = match handover {
            Handover::Arguments(ty) => self.strategy.types[TypeId(ty)].arguments,
            _ => Span::default(),
        };
        let head =
            self.chooser(arena.budget).head(Judgement { arguments, ..judgement(subgoal) })?;
        let sets = self.strategy.arguments(head.arguments).iter().zip(0..);
        let used = sets.filter(|&(&set, _)| !self.strategy.members(set).is_empty());
        let handover = match head.source {
            HeadSource::Member(ty) => Handover::Arguments(ty.0),
            HeadSource::Premise(binding) => Handover::Body(FrameId(binding.0)),
        };
        Ok(Applied {
            handover,
            operands: subgoal.frame,
            used: Some(used.map(|(_, position)| position).collect()),
        })
    }

    fn length(&mut self, arena: Arena<'_>, subgoal: Subgoal) -> Result<u32> {
        self.chooser(arena.budget).length(judgement(subgoal))
    }
}

/// The length of the longest chain of premises from each binding. In this depth-first search a binding
/// counts as [`ENDLESS`] until it is finished, so each one that reaches a cycle ends up endless.
fn heights(strategy: &Strategy, budget: &Budget<'_>) -> Result<IdVec<BindingId, u32>> {
    let mut heights = IdVec::filled(0, strategy.bindings.len()).charged(budget)?;
    let mut gauge = Gauge::new(budget);
    let mut path = vec![(BindingId(0), 0_u32, 0_u32)];
    while let Some((binding, seen, highest)) = path.last_mut() {
        heights[*binding] = ENDLESS;
        match strategy.premises(*binding).get(*seen as usize) {
            Some(&premise) if heights[premise] == 0 => path.push((premise, 0, 0)),
            Some(&premise) => (*seen, *highest) = (*seen + 1, heights[premise].max(*highest)),
            None => {
                heights[*binding] = highest.saturating_add(1);
                path.pop();
            }
        }
        gauge.step(2, &path)?;
    }
    Ok(heights)
}

/// Picks among the derivations of a judgement. Each judgement that it is given must have one.
struct Chooser<'a> {
    typing: Typing<'a>,
    heights: &'a IdVec<BindingId, u32>,
    lengths: &'a mut FxHashMap<Judgement, u32>,
}

impl Chooser<'_> {
    /// Picks the operand of a `∨`, or the transition of a `⟨a⟩`.
    fn part(&mut self, subgoal: Judgement) -> Result<Judgement> {
        let mut valid = Vec::new();
        for part in self.typing.parts(subgoal) {
            valid.extend(self.typing.recalls(part)?.then_some(part));
        }
        self.shortest(valid, Self::length)
    }

    /// Picks the type for the head of an application.
    fn head(&mut self, subgoal: Judgement) -> Result<Head> {
        let (mut candidates, mut valid) = (self.typing.candidates(subgoal), Vec::new());
        while let Some(head) = self.typing.next_head(&mut candidates, subgoal)? {
            valid.push(head);
        }
        self.shortest(valid, |chooser, head| chooser.application_length(head, subgoal))
    }

    /// The first of the shortest `options`. Nothing is measured where there is no choice.
    fn shortest<T: Copy>(
        &mut self,
        options: Vec<T>,
        length: impl Fn(&mut Self, T) -> Result<u32>,
    ) -> Result<T> {
        let mut best = *options.first().ok_or(Stop::UNJUSTIFIED)?;
        for &option in &options[1..] {
            if length(self, option)? < length(self, best)? {
                best = option;
            }
        }
        Ok(best)
    }

    /// An estimate of the length of the explanation's longest branch below a judgement.
    fn length(&mut self, subgoal: Judgement) -> Result<u32> {
        self.typing.budget.step(4)?;
        if let Some(&known) = self.lengths.get(&subgoal) {
            return Ok(known);
        }
        let below = match self.typing.proof.program.nodes[subgoal.node].op {
            Op::Or | Op::Diamond(_) => self.part(subgoal).and_then(|part| self.length(part))?,
            Op::And | Op::Box(_) => self.longest(self.typing.parts(subgoal))?,
            Op::Call(_) | Op::Parameter(_) => {
                self.head(subgoal).and_then(|head| self.application_length(head, subgoal))?
            }
        };
        Ok(*self.lengths.entry_charged(subgoal, self.typing.budget, || below.saturating_add(1)))
    }

    fn application_length(&mut self, head: Head, subgoal: Judgement) -> Result<u32> {
        let Proof { program, strategy, .. } = self.typing.proof;
        let operands =
            program.operands(subgoal.node).iter().zip(strategy.arguments(head.arguments));
        let uses = operands.flat_map(|(&node, &set)| {
            strategy
                .members(set)
                .iter()
                .map(move |&ty| Judgement::new(subgoal.binding, node, strategy.types[ty]))
        });
        let own = match head.source {
            HeadSource::Member(_) => PARAMETER_LENGTH,
            HeadSource::Premise(premise) => self.heights[premise],
        };
        Ok(self.longest(uses)?.saturating_add(own))
    }

    fn longest(&mut self, mut subgoals: impl Iterator<Item = Judgement>) -> Result<u32> {
        subgoals.try_fold(0, |longest, subgoal| Ok(self.length(subgoal)?.max(longest)))
    }
}
