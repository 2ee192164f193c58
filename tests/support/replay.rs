//! Follows an explanation by rewriting the problem's own syntax, with no lifting and no types.

use std::rc::Rc;

use hflcheck::Fixpoint;
use hflcheck::evidence::{Node, Step};

use super::cases::{Failure, require};
use super::problem::{Form, Name, Problem, Term};

/// One unfolding of a fixpoint, and the one in whose body its name stood.
pub struct Call {
    pub caller: Option<Rc<Call>>,
    /// Smaller is outer.
    pub rank: usize,
    pub fixpoint: Fixpoint,
    pub time: usize,
}

#[derive(Clone)]
struct Closure {
    term: Term,
    /// For the variable of an inline fixpoint, the closure is that whole fixpoint.
    scope: Vec<(Name, bool, Rc<Closure>)>,
    call: Option<Rc<Call>>,
}

/// A formula that should hold, or fail, at a state.
#[derive(Clone)]
pub struct Position {
    closure: Closure,
    /// The next is last.
    arguments: Vec<Rc<Closure>>,
    state: usize,
    /// The terms whose tags the next node may show.
    passed: Vec<Term>,
    /// How many nodes lie above.
    pub time: usize,
}

impl Position {
    pub fn root(problem: &Problem) -> Self {
        let term = Term::variable(&problem.equations[0].name);
        let closure = Closure { term, scope: Vec::new(), call: None };
        Self { closure, arguments: Vec::new(), state: problem.initial, passed: Vec::new(), time: 0 }
    }

    pub fn call(&self) -> Option<&Call> {
        self.closure.call.as_deref()
    }

    /// Applies and looks up until a fixpoint or a connective is at the head.
    fn reduce(&mut self) {
        loop {
            let (term, closure) = (self.closure.term.clone(), &mut self.closure);
            self.passed.push(term.clone());
            match &term.form {
                Form::Apply => {
                    self.arguments
                        .push(Rc::new(Closure { term: term.parts[1].clone(), ..closure.clone() }));
                }
                Form::Lambda(name, _) => {
                    closure.scope.push((name.clone(), false, self.arguments.pop().unwrap()));
                }
                Form::Variable(name) => {
                    match closure.scope.iter().rfind(|bound| bound.0 == *name) {
                        Some((_, false, argument)) => {
                            *closure = Closure::clone(argument);
                            continue;
                        }
                        Some((_, true, fixpoint)) => {
                            *closure =
                                Closure { call: closure.call.clone(), ..Closure::clone(fixpoint) };
                            continue;
                        }
                        None => return,
                    }
                }
                _ => return,
            }
            closure.term = term.parts[0].clone();
        }
    }
}

/// A position below another, with the operand or the action that leads to it.
pub struct Move {
    pub to: Position,
    operand: Option<usize>,
    action: Option<usize>,
}

impl Move {
    pub fn leads_to(&self, node: &Node) -> bool {
        node.position() == self.operand
            && node.action_name() == self.action.map(|action| format!("a{action}")).as_deref()
            && node.state_name() == format!("q{}", self.to.state)
    }
}

pub struct Replay<'a> {
    pub problem: &'a Problem,
    /// The term that each tag was put on.
    pub tagged: &'a [Term],
    pub is_witness: bool,
}

impl Replay<'_> {
    /// Checks that `node` describes `position`, and lists the moves that the rules allow there.
    pub fn moves(&self, mut position: Position, node: &Node) -> Result<Vec<Move>, Failure> {
        position.time += 1;
        // This step only interrupts a long reduction, which is replayed as a whole at the next node.
        if node.step() == Step::Reduce {
            return Ok(vec![Move { to: position, operand: None, action: None }]);
        }
        position.reduce();
        let passed = std::mem::take(&mut position.passed);
        let term = position.closure.term.clone();
        let is_choice = matches!(term.form, Form::Or | Form::Diamond(_)) == self.is_witness;
        let (step, unfolded, moves) = match &term.form {
            Form::Constant(value) => {
                require(*value == self.is_witness, || format!("{node:?} is `{value}`"))?;
                (Step::Constant, None, Vec::new())
            }
            Form::Or | Form::And => {
                let step = if is_choice { Step::OneOperand } else { Step::AllOperands };
                (step, None, operands(&position))
            }
            Form::Diamond(_) | Form::Box(_) => {
                let moves = self.transitions(&position);
                let all = if moves.is_empty() { Step::NoTransition } else { Step::AllTransitions };
                (if is_choice { Step::OneTransition } else { all }, None, moves)
            }
            Form::Variable(name) | Form::Fix(_, name, _) => {
                (Step::Unfold, Some(&**name), vec![self.unfold(position)])
            }
            Form::Apply | Form::Lambda(..) => unreachable!("the position is reduced"),
        };
        let tags: Vec<&Term> = node.tags().map(|tag| &self.tagged[tag as usize]).collect();
        let fits = (node.step(), node.unfolded()) == (step, unfolded)
            && tags.iter().all(|term| passed.contains(term))
            && (step == Step::Unfold || tags.first() == Some(&&term));
        require(fits, || format!("{node:?} with tags on {tags:?} should be {step} of {term}"))?;
        Ok(moves)
    }

    fn unfold(&self, mut to: Position) -> Move {
        let (whole, equations) = (to.closure.clone(), &self.problem.equations);
        let (rank, fixpoint) = match &whole.term.form {
            Form::Fix(fixpoint, name, _) => {
                to.passed.push(whole.term.clone());
                to.closure.term = whole.term.parts[0].clone();
                to.closure.scope.push((name.clone(), true, Rc::new(whole.clone())));
                (equations.len() + whole.scope.len(), *fixpoint)
            }
            form => {
                let is_named = |name: &Name| *form == Form::Variable(name.clone());
                let rank = equations.iter().position(|one| is_named(&one.name)).unwrap();
                to.closure.term = equations[rank].body.clone();
                to.closure.scope.clear();
                (rank, equations[rank].fixpoint)
            }
        };
        to.closure.call = Some(Rc::new(Call { caller: whole.call, rank, fixpoint, time: to.time }));
        Move { to, operand: None, action: None }
    }

    fn transitions(&self, position: &Position) -> Vec<Move> {
        let term = &position.closure.term;
        let (Form::Diamond(actions) | Form::Box(actions)) = &term.form else { return Vec::new() };
        let mut transitions = self.problem.transitions.clone();
        transitions.retain(|&(from, action, _)| from == position.state && actions.admits(action));
        transitions.sort_unstable();
        transitions.dedup();
        let step = |(_, action, state)| {
            let mut to = Position { state, ..position.clone() };
            to.closure.term = term.parts[0].clone();
            Move { to, operand: None, action: Some(action) }
        };
        transitions.into_iter().map(step).collect()
    }
}

/// The operands of a whole nest of `∨`, or of `∧`.
fn operands(position: &Position) -> Vec<Move> {
    let (mut moves, mut waiting) = (Vec::new(), vec![position.clone()]);
    while let Some(mut to) = waiting.pop() {
        let term = to.closure.term.clone();
        if term.form != position.closure.term.form {
            moves.push(Move { to, operand: Some(moves.len()), action: None });
            continue;
        }
        to.passed.push(term.clone());
        for part in term.parts.iter().rev() {
            to.closure.term = part.clone();
            waiting.push(to.clone());
        }
    }
    moves
}
