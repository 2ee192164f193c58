//! A machine that rewrites the formula from its head, as a [`Guide`] directs.
//!
//! The invariant is that the guide can show that the current subformula, with its arguments, holds at the
//! current state. So there is always a next step, and an infinite branch is a play that the winner wins.

use smallvec::SmallVec;

use super::closures::{ClosureId, Closures, Substitution};
use super::node::{Arrival, Claim, Step};
use crate::control::Stop;
use crate::lower::{Op, Origin};
use crate::model::StateId;
use crate::strategy::{Applied, Arena, FrameId, Guide, Handover, Subgoal};

/// The most nameless equations to unfold for one node of the explanation. These are the ones that lowering
/// made, other than for fixpoints. A run of them can be a tower of exponentials long.
const MOST_HIDDEN_CALLS: usize = 256;

/// `None` stands for an argument that is never used.
type Arguments = SmallVec<[Option<ClosureId>; 8]>;

pub(super) struct Machine<'a> {
    pub(super) arena: Arena<'a>,
    pub(super) guide: &'a mut dyn Guide,
    pub(super) closures: &'a mut Closures,
}

impl Machine<'_> {
    /// Rewrites past parameters and nameless equations, up to the first step that the explanation shows.
    pub(super) fn run(
        mut self,
        start: ClosureId,
        state: StateId,
        arrival: Arrival,
    ) -> Result<Claim, Stop> {
        let Arena { program, graph, .. } = self.arena;
        let (mut closure, mut tagged, mut hidden_calls) = (start, SmallVec::new(), 0);
        // The arguments that `closure` is applied to, and what the guide knows of them.
        let (mut arguments, mut handover) = (Arguments::new(), Handover::Nothing);
        loop {
            let subgoal = self.closures.subgoal(closure, state);
            tagged.extend(program.tags(subgoal.node).next().map(|_| subgoal.node));
            let mut callee = None;
            let step = match program.nodes[subgoal.node].op {
                Op::Or => Step::OneOperand,
                Op::And if program.operands(subgoal.node).is_empty() => Step::Constant,
                Op::And => Step::AllOperands,
                Op::Diamond(_) => Step::OneTransition,
                Op::Box(label) => match graph.successors(state, label).next() {
                    Some(_) => Step::AllTransitions,
                    None => Step::NoTransition,
                },
                // A stored argument is a lone parameter only if that is fixed, and then its own argument is
                // none. Any other look-up in a row adds to `arguments`, so an arity bounds their number.
                Op::Parameter(position) => {
                    handover = self.apply((closure, subgoal), handover, &mut arguments)?;
                    closure = self.closures.argument(closure, position).ok_or(Stop::UNJUSTIFIED)?;
                    if let (Handover::Fixed(frame), true) = (handover, arguments.is_empty()) {
                        closure = self.closures.in_frame(closure, frame, self.arena.budget);
                        handover = Handover::Nothing;
                    }
                    continue;
                }
                Op::Call(equation) => {
                    let Handover::Body(frame) =
                        self.apply((closure, subgoal), handover, &mut arguments)?
                    else {
                        return Err(Stop::UNJUSTIFIED);
                    };
                    (closure, handover) = (self.enter(frame, &mut arguments), Handover::Nothing);
                    hidden_calls += 1;
                    match program.equations[equation].origin {
                        Origin::User(_) | Origin::Fixpoint(_) => callee = Some(equation),
                        _ if hidden_calls < MOST_HIDDEN_CALLS => continue,
                        _ => {}
                    }
                    callee.map_or(Step::Reduce, |_| Step::Unfold)
                }
            };
            let place = Some((self.guide.equation(subgoal.frame), subgoal.node));
            return Ok(Claim {
                step,
                state,
                arrival,
                start,
                place,
                callee,
                tagged,
                closure,
                children: None,
            });
        }
    }

    /// Puts the operands of `subgoal.node` in front of `arguments`, and sets each unused one to `None`.
    fn apply(
        &mut self,
        (whole, subgoal): (ClosureId, Subgoal),
        handover: Handover,
        arguments: &mut Arguments,
    ) -> Result<Handover, Stop> {
        let Applied { handover, operands: frame, used } =
            self.guide.apply(self.arena, subgoal, handover)?;
        let Arena { program, budget, .. } = self.arena;
        let (operands, later) = (program.operands(subgoal.node), std::mem::take(arguments));
        for position in 0..operands.len() + later.len() {
            budget.step(2)?;
            let is_used =
                used.as_ref().is_none_or(|used| used.binary_search(&(position as u32)).is_ok());
            arguments.push(match operands.get(position) {
                _ if !is_used => None,
                None => later[position - operands.len()],
                Some(&operand) => match program.bare_parameter(operand) {
                    Some(own) if !self.guide.must_pass(frame, operand) => {
                        self.closures.argument(whole, own)
                    }
                    _ => Some(self.closures.part(program, whole, (frame, operand), budget)),
                },
            });
        }
        Ok(handover)
    }

    /// The closure for the body that `frame` stands for. It takes all of `arguments`.
    fn enter(&mut self, frame: FrameId, arguments: &mut Arguments) -> ClosureId {
        let used =
            (0..).zip(arguments.drain(..)).filter_map(|(at, argument)| Some((at, argument?)));
        let substitution: Substitution = used.collect();
        let body = self.arena.program.equations[self.guide.equation(frame)].body();
        self.closures.intern((frame, body), &substitution, self.arena.budget)
    }
}
