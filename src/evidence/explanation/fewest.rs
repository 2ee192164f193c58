//! A [`Guide`] to an explanation with few transitions: the shortest finite one, or a short lasso.
//!
//! Its [`FrameId`]s are the ids of closed terms, each an equation applied to all its arguments.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::collections::ids::IdVec;
use crate::control::{Charged, Stop};
use crate::evidence::shortest::{
    ClosedTermId, Derivation, Head, Level, Loops, Moves, Space, Terms, cheapest, short_lasso,
};
use crate::lower::{EquationId, Guarded, Guards, NodeId, Op, Program};
use crate::model::{Fixpoint, StateId};
use crate::strategy::{Applied, Arena, FrameId, Guide, Handover, Subgoal};

/// The search space. A position is a closed proposition at a state, and each transition costs one.
struct Propositions<'a> {
    arena: Arena<'a>,
    terms: Terms,
    guards: Guards,
    levels: IdVec<EquationId, Level>,
}

/// For a position that has no say on a loop.
const NEUTRAL: Level = Level { depth: u32::MAX, wins: false };

impl<'a> Propositions<'a> {
    /// With the term of the property.
    fn new(arena: Arena<'a>) -> Result<(Self, ClosedTermId), Stop> {
        let Arena { program, budget, .. } = arena;
        let (mut terms, guards) =
            (Terms::new(program, budget)?, Guards::new(program, Guarded::Junctions, budget)?);
        let property = terms.make(program, Head::Equation(EquationId::PROPERTY), &[], budget);
        Ok((Self { arena, terms, guards, levels: levels(program).charged(budget)? }, property))
    }
}

/// The outermost fixpoint among the calls that never return decides a loop. A call without parameters
/// cannot return. Whether another does is not worked out: it counts if it is a `μ`, and a `ν` only wins a
/// loop that has no `μ` at all. So a loop that wins by these levels is won.
fn levels(program: &Program) -> IdVec<EquationId, Level> {
    let (mut depth, mut outer) = (0, None);
    let level = |id| {
        let equation = &program.equations[id];
        let Some(fixpoint) = equation.fixpoint else { return NEUTRAL };
        depth += u32::from(outer.replace(fixpoint) != Some(fixpoint));
        match fixpoint {
            Fixpoint::Greatest if equation.arity() > 0 => Level { wins: true, ..NEUTRAL },
            _ => Level { depth, wins: fixpoint == Fixpoint::Greatest },
        }
    };
    program.equations.ids().map(level).collect()
}

impl Loops for Propositions<'_> {
    fn level(&self, (term, _): Self::Position) -> Level {
        match self.terms.head(term) {
            Head::Equation(equation) => self.levels[equation],
            _ => NEUTRAL,
        }
    }
}

impl Space for Propositions<'_> {
    type Position = (ClosedTermId, StateId);
    /// The operand of a connective that a move goes to.
    type Label = Option<NodeId>;

    fn moves(
        &mut self,
        (term, state): (ClosedTermId, StateId),
        moves: &mut Moves<Self::Position, Self::Label>,
    ) -> Result<(), Stop> {
        let (Arena { program, graph, budget, .. }, terms) = (self.arena, &mut self.terms);
        let node = match terms.head(term) {
            Head::Connective(node) => node,
            Head::Equation(equation) => {
                moves.add(None, 0, [(terms.unfold(program, equation, term, budget), state)]);
                return Ok(());
            }
            Head::Arguments => unreachable!("a list is no proposition"),
        };
        let (call, selected) = (
            terms.arguments(term)[0],
            self.guards.select((program, graph), node, [state].into_iter()),
        );
        let operands = selected.as_deref().unwrap_or(program.operands(node));
        let mut closed = |operand| terms.instantiate(program, operand, call, budget);
        match program.nodes[node].op {
            Op::Or => operands
                .iter()
                .for_each(|&operand| moves.add(Some(operand), 0, [(closed(operand), state)])),
            Op::And => moves.add(None, 0, operands.iter().map(|&operand| (closed(operand), state))),
            op @ (Op::Diamond(label) | Op::Box(label)) => {
                let operand = closed(operands[0]);
                let after: SmallVec<[_; 8]> =
                    graph.successors(state, label).map(|edge| (operand, edge.target)).collect();
                match op {
                    Op::Box(_) => moves.add(None, after.len() as u32, after),
                    _ => after
                        .into_iter()
                        .rev()
                        .for_each(|part| moves.add(Some(operands[0]), 1, [part])),
                }
            }
            Op::Call(_) | Op::Parameter(_) => unreachable!("an application is no connective"),
        }
        Ok(())
    }
}

pub(super) struct FewestTransitions {
    terms: Terms,
    derivation: Derivation<(ClosedTermId, StateId), Option<NodeId>>,
    property: ClosedTermId,
}

impl FewestTransitions {
    /// `None` if no finite explanation is found within about `steps` of work.
    pub(super) fn search(arena: Arena<'_>, steps: u64) -> Result<Option<Self>, Stop> {
        let (mut space, property) = Propositions::new(arena)?;
        let found = cheapest(&mut space, (property, arena.initial), steps, arena.budget)?;
        Ok(found.map(|derivation| Self { terms: space.terms, derivation, property }))
    }

    /// `None` if no lasso with fewer than `most` transitions is found within about `steps` of work. The
    /// search looks near the initial state, and near `states`.
    pub(super) fn lasso(
        arena: Arena<'_>,
        states: &FxHashSet<StateId>,
        (most, steps): (u64, u64),
    ) -> Result<Option<Self>, Stop> {
        let (mut space, property) = Propositions::new(arena)?;
        let (root, is_near) = ((property, arena.initial), |(_, state)| states.contains(&state));
        let found = short_lasso(&mut space, root, is_near, (most, steps), arena.budget)?;
        Ok(found.map(|derivation| Self { terms: space.terms, derivation, property }))
    }

    /// Whether it is certain that no finite explanation has fewer transitions.
    pub(super) fn is_settled(&self) -> bool {
        self.derivation.is_cheapest
    }

    fn term(&mut self, arena: Arena<'_>, frame: FrameId, node: NodeId) -> ClosedTermId {
        self.terms.instantiate(arena.program, node, ClosedTermId(frame.0), arena.budget)
    }
}

impl Guide for FewestTransitions {
    fn root(&mut self, _: Arena<'_>) -> Result<FrameId, Stop> {
        Ok(FrameId(self.property.0))
    }

    fn equation(&self, frame: FrameId) -> EquationId {
        let Head::Equation(equation) = self.terms.head(ClosedTermId(frame.0)) else {
            unreachable!("a frame is a call")
        };
        equation
    }

    fn choose(&mut self, arena: Arena<'_>, subgoal: Subgoal) -> Result<(NodeId, StateId), Stop> {
        let term = self.term(arena, subgoal.frame, subgoal.node);
        if let Some((Some(operand), mut parts)) = self.derivation.move_at((term, subgoal.state)) {
            return parts.next().map(|(_, state)| (operand, state)).ok_or(Stop::UNJUSTIFIED);
        }
        // The search has no move here if it skipped this `∨`, which it does when one operand is a box with
        // no transition. Take that operand.
        let is_vacuous = |&&operand: &&NodeId| match arena.program.nodes[operand].op {
            Op::Box(label) => arena.graph.successors(subgoal.state, label).next().is_none(),
            _ => false,
        };
        let vacuous = arena.program.operands(subgoal.node).iter().find(is_vacuous);
        vacuous.map(|&operand| (operand, subgoal.state)).ok_or(Stop::UNJUSTIFIED)
    }

    fn apply(
        &mut self,
        arena: Arena<'_>,
        subgoal: Subgoal,
        handover: Handover,
    ) -> Result<Applied, Stop> {
        let Arena { program, budget, .. } = arena;
        let mut arguments: Vec<ClosedTermId> = program
            .operands(subgoal.node)
            .iter()
            .map(|&operand| self.term(arena, subgoal.frame, operand))
            .collect();
        if let Handover::Arguments(later) = handover {
            arguments.extend_from_slice(self.terms.arguments(ClosedTermId(later)));
        }
        let Op::Call(callee) = program.nodes[subgoal.node].op else {
            let handover = Handover::Arguments(
                self.terms.make(program, Head::Arguments, &arguments, budget).0,
            );
            return Ok(Applied { handover, operands: subgoal.frame, used: None });
        };
        let body = FrameId(self.terms.make(program, Head::Equation(callee), &arguments, budget).0);
        let parameters = program.equations[callee].parameters.ids().zip(0..);
        let used = parameters
            .filter(|&(parameter, _)| self.terms.is_used(parameter))
            .map(|(_, position)| position);
        Ok(Applied {
            handover: Handover::Body(body),
            operands: subgoal.frame,
            used: Some(used.collect()),
        })
    }

    fn length(&mut self, arena: Arena<'_>, subgoal: Subgoal) -> Result<u32, Stop> {
        let term = self.term(arena, subgoal.frame, subgoal.node);
        Ok(self
            .derivation
            .cost_at((term, subgoal.state))
            .map_or(0, |cost| cost.try_into().unwrap_or(u32::MAX)))
    }
}
