//! Follows the winner's strategy in the translation through the body of one rule.
//!
//! A *thread* is one reason why a term is rejected: a state, and a copy of the term in the translation.
//! The machine takes a thread to the head of its term, through all that the scheme itself does not
//! have: the copies for priorities, lifted subterms, and the tests of numbers.

use crate::collections::ids::{Id, define_id};
use crate::collections::interner::Interner;
use crate::control::{Budget, Stop};
use crate::hors::Translation;
use crate::hors::grammar::TerminalId;
use crate::lower::{EquationId, Names, NodeId, Op, Origin};
use crate::model::{Label, StateId};
use crate::strategy::{Arena, FrameId, Guide, Handover, Subgoal};

define_id! {
    /// A rule or an anonymous function of the counterexample.
    BinderId;
    /// A list of closures. The empty one has id 0.
    ArgumentsId;
}

/// What the strategy shows of a term: that it is rejected from the state, if its arguments are as the
/// handover describes them.
pub(super) type Claim = (Handover, StateId);

/// An unknown argument of a binder: the one at `position`, under the binder's claim with the index
/// `claim`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Variable {
    pub(super) binder: BinderId,
    pub(super) claim: u32,
    pub(super) position: u32,
}

/// A term that a thread can be at: a node with the arguments of its body, or an unknown argument.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Closure {
    Node {
        frame: FrameId,
        node: NodeId,
        substitution: ArgumentsId,
    },
    Variable(Variable),
    /// Only at the end of a list: this variable, and those at all later positions.
    Rest(Variable),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Thread {
    pub(super) closure: Closure,
    pub(super) claim: Claim,
    pub(super) arguments: ArgumentsId,
}

/// The head that a thread has reached. The thread then has the claim about that head, and its arguments.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reached {
    Terminal(TerminalId),
    Equation(EquationId),
    Variable(Variable),
    /// A `_case` that has no branch for its number.
    Stuck,
}

pub(super) struct Machine<'a> {
    scheme: &'a Translation,
    arena: Arena<'a>,
    names: &'a Names,
    guide: &'a mut dyn Guide,
    lists: Interner<ArgumentsId, Closure>,
}

impl Thread {
    fn tree(closure: Closure, state: StateId) -> Self {
        Self { closure, claim: (Handover::Nothing, state), arguments: ArgumentsId(0) }
    }
}

impl<'a> Machine<'a> {
    pub(super) fn new(
        scheme: &'a Translation,
        (arena, names): (Arena<'a>, &'a Names),
        guide: &'a mut dyn Guide,
    ) -> Self {
        Self { scheme, arena, names, guide, lists: Interner::default() }
    }

    pub(super) fn budget(&self) -> &'a Budget<'a> {
        self.arena.budget
    }

    pub(super) fn arity(&self, terminal: TerminalId) -> usize {
        self.scheme.layout.arities[terminal]
    }

    pub(super) fn root(&mut self) -> Result<Claim, Stop> {
        Ok((Handover::Body(self.guide.root(self.arena)?), self.arena.initial))
    }

    /// All the arguments that `binder` gets for the claim at this index.
    pub(super) fn variables(&mut self, binder: BinderId, claim: u32) -> ArgumentsId {
        self.lists
            .intern(&[Closure::Rest(Variable { binder, claim, position: 0 })], self.arena.budget)
    }

    pub(super) fn argument(&self, list: ArgumentsId, position: u32) -> Result<Closure, Stop> {
        let list = self.lists.get(list);
        match (list.last(), (position as usize + 1).checked_sub(list.len())) {
            (Some(&Closure::Rest(first)), Some(beyond)) => {
                Ok(Closure::Variable(Variable { position: beyond as u32, ..first }))
            }
            _ => list.get(position as usize).copied().ok_or(Stop::UNJUSTIFIED),
        }
    }

    /// The body that a call with this claim leads to.
    pub(super) fn body(
        &self,
        (handover, state): Claim,
        arguments: ArgumentsId,
    ) -> Result<Thread, Stop> {
        let Handover::Body(frame) = handover else { return Err(Stop::UNJUSTIFIED) };
        let body = self.arena.program.equations[self.guide.equation(frame)].body();
        Ok(Thread::tree(self.closure(frame, body, arguments)?, state))
    }

    /// Advances `thread` until its head is a terminal, a rule or a variable, or until it is stuck.
    pub(super) fn run(&mut self, thread: &mut Thread) -> Result<Reached, Stop> {
        loop {
            if let Some(reached) = self.unwind(thread)? {
                return Ok(reached);
            }
            // Outside a terminal, connectives come only from a `_case` on numbers that are encoded as
            // states. That is a choice among pairs of a test and a branch.
            let (subgoal, substitution) = subgoal(thread)?;
            let node = match self.arena.program.nodes[subgoal.node].op {
                Op::Or => self.guide.choose(self.arena, subgoal)?.0,
                _ => match self.arena.program.operands(subgoal.node).last() {
                    Some(&branch) => branch,
                    None => return Ok(Reached::Stuck),
                },
            };
            thread.closure = self.closure(subgoal.frame, node, substitution)?;
        }
    }

    /// Adds the threads that go on in the children of a terminal, which `thread` has reached.
    pub(super) fn descend(
        &mut self,
        thread: Thread,
        children: &mut [Vec<Thread>],
    ) -> Result<(), Stop> {
        let mut waiting = vec![self.body(thread.claim, thread.arguments)?];
        while let Some(mut part) = waiting.pop() {
            self.unwind(&mut part)?;
            let (subgoal, substitution) = subgoal(&part)?;
            let (op, operands) = (
                self.arena.program.nodes[subgoal.node].op,
                self.arena.program.operands(subgoal.node),
            );
            let chosen = matches!(op, Op::Or | Op::Diamond(_))
                .then(|| self.guide.choose(self.arena, subgoal))
                .transpose()?;
            let thread = |(node, state)| {
                Ok(Thread::tree(self.closure(subgoal.frame, node, substitution)?, state))
            };
            match (op, chosen) {
                (Op::Diamond(Label::One(action)), Some(child)) => {
                    children[self.scheme.layout.children[action] as usize - 1].push(thread(child)?);
                }
                (_, Some(operand)) => waiting.push(thread(operand)?),
                (Op::And, _) => {
                    for &operand in operands {
                        waiting.push(thread((operand, subgoal.state))?);
                    }
                }
                // A box only says that the state's rule does not have this pattern, so it leads to no
                // child.
                _ => {}
            }
        }
        Ok(())
    }

    /// Follows applications to the head of the thread's term. `None` if that is a connective or a
    /// modality.
    fn unwind(&mut self, thread: &mut Thread) -> Result<Option<Reached>, Stop> {
        let program = self.arena.program;
        loop {
            self.arena.budget.step(8)?;
            if let Closure::Variable(variable) = thread.closure {
                return Ok(Some(Reached::Variable(variable)));
            }
            let (subgoal, substitution) = subgoal(thread)?;
            match program.nodes[subgoal.node].op {
                Op::Parameter(position) => {
                    self.apply(thread, subgoal, substitution)?;
                    thread.closure = self.argument(substitution, position)?;
                }
                Op::Call(callee) => {
                    self.apply(thread, subgoal, substitution)?;
                    match self.symbol(callee) {
                        None => *thread = self.body(thread.claim, thread.arguments)?,
                        reached => return Ok(reached),
                    }
                }
                _ => return Ok(None),
            }
        }
    }

    /// Puts the operands of `subgoal.node` in front of the thread's arguments.
    fn apply(
        &mut self,
        thread: &mut Thread,
        subgoal: Subgoal,
        substitution: ArgumentsId,
    ) -> Result<(), Stop> {
        let applied = self.guide.apply(self.arena, subgoal, thread.claim.0)?;
        let operands = self.arena.program.operands(subgoal.node).iter();
        let own = operands.map(|&operand| self.closure(applied.operands, operand, substitution));
        let later = self.lists.get(thread.arguments).iter().copied().map(Ok);
        let all: Vec<Closure> = own.chain(later).collect::<Result<_, _>>()?;
        (thread.claim.0, thread.arguments) =
            (applied.handover, self.lists.intern(&all, self.arena.budget));
        Ok(())
    }

    /// What a call of `equation` reaches. `None` for a shared or deep subterm, and for a priority's copy
    /// of a non-terminal that only calls the lowest copy. Threads pass through those, because one copy of
    /// a term may call them where another does not.
    fn symbol(&self, equation: EquationId) -> Option<Reached> {
        match self.arena.program.equations[equation].origin {
            Origin::Shared(_) | Origin::Deep => None,
            _ if equation.index() < self.scheme.layout.aliases => None,
            _ => {
                let terminal = self.scheme.grammar.find_terminal(self.names.given(equation));
                Some(terminal.map_or(Reached::Equation(equation), Reached::Terminal))
            }
        }
    }

    fn closure(
        &self,
        frame: FrameId,
        node: NodeId,
        substitution: ArgumentsId,
    ) -> Result<Closure, Stop> {
        match self.arena.program.bare_parameter(node) {
            Some(position) => self.argument(substitution, position),
            None => Ok(Closure::Node { frame, node, substitution }),
        }
    }
}

fn subgoal(thread: &Thread) -> Result<(Subgoal, ArgumentsId), Stop> {
    let Closure::Node { frame, node, substitution } = thread.closure else {
        return Err(Stop::UNJUSTIFIED);
    };
    Ok((Subgoal { frame, node, state: thread.claim.1 }, substitution))
}
