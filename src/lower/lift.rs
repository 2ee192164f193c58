//! Lambda lifting and eta expansion: from the user's equations to the paper's normal form.
//!
//! Nothing is simplified here, because certificates speak of the result. For the same reason the
//! order of equations and parameters is part of the certificate format, and must not change.

use super::classes::Classifier;
use super::draft::{BinderId, Draft, Drafter, Form, PieceId, Referent, SketchId};
use super::program::{Equation, EquationId, Node, NodeId, Op, Origin, Parameter, Program};
use crate::collections::ids::{Id, IdVec, Span};
use crate::control::error::{Error, Result};
use crate::control::{Budget, Bytes, Gauge, limits};
use crate::model::{Formula, Sharing};

/// The user's equations come first, then the shared terms, then all that was lifted out of them.
/// So an inline fixpoint is inner to its equation and to the inline fixpoints around it.
pub(super) fn lift(formula: &Formula, sharing: &Sharing, budget: &Budget<'_>) -> Result<Program> {
    let users = formula.definitions().iter();
    let users = users.map(|user| (Origin::User(user.variable), Some(user.fixpoint), user.body));
    let shared = sharing.terms.iter().zip(0..);
    let shared = shared.map(|(shared, position)| (Origin::Shared(position), None, shared.term));
    let mut drafter = Drafter::new(formula, sharing, budget);
    let mut emitter = Emitter {
        program: Program::default(),
        lifted: Vec::new(),
        owners: formula.definitions().len() + sharing.terms.len(),
        sharing,
        classifier: Classifier::new(formula.kinds()),
        captures: IdVec::default(),
        nodes: Vec::new(),
        added: 0,
        gauge: Gauge::new(budget),
        budget,
    };
    for (origin, fixpoint, body) in users.chain(shared) {
        let drafted = drafter.start(origin, body, &mut emitter.program);
        drafter.draft.pieces[PieceId(0)].fixpoint = fixpoint;
        drafted.and_then(|()| emitter.emit(&drafter.draft)).map_err(|error| match origin {
            Origin::User(variable) if !error.is_stop() => {
                let place = formula.name(variable);
                Error::new(error.kind(), format!("in the equation `{place}`: {error}"))
            }
            _ => error,
        })?;
    }
    let Emitter { mut program, lifted, gauge, .. } = emitter;
    for equation in lifted {
        program.equations.push(equation);
    }
    gauge.keep(&program)?;
    Ok(program)
}

/// The second half of lambda lifting: turns the pieces of each draft into equations.
struct Emitter<'a> {
    program: Program,
    /// The equations lifted so far. In the program they will follow all the `owners`.
    lifted: Vec<Equation>,
    /// The number of the user's and the shared equations.
    owners: usize,
    sharing: &'a Sharing,
    classifier: Classifier<'a>,
    /// The outer parameters that each piece of the current draft needs, sorted.
    captures: IdVec<PieceId, Vec<BinderId>>,
    /// The node of each sketch of the current piece.
    nodes: Vec<NodeId>,
    /// How many parameters and arguments the user did not write.
    added: usize,
    gauge: Gauge<'a>,
    budget: &'a Budget<'a>,
}

impl Emitter<'_> {
    fn emit(&mut self, draft: &Draft) -> Result<()> {
        self.find_captures(draft)?;
        let owner = self.program.equations.next_id();
        let first_lifted = self.owners + self.lifted.len();
        for id in draft.pieces.ids() {
            let piece = draft.pieces[id];
            let first_parameter = self.program.parameters.len();
            for binder in self.captures[id].iter().copied().chain(piece.binders.ids()) {
                let binder = draft.binders[binder];
                let class = self.classifier.class(binder.kind, &mut self.program)?;
                self.program.parameters.push(Parameter { class, variable: binder.variable });
                self.added += usize::from(binder.variable.is_none());
            }
            let equation = Equation {
                origin: piece.origin,
                fixpoint: piece.fixpoint,
                owner,
                captured: match piece.origin {
                    Origin::Shared(position) => {
                        self.sharing.terms[position as usize].parameters.len()
                    }
                    _ => self.captures[id].len(),
                } as u32,
                parameters: Span::new(first_parameter, self.program.parameters.len()),
                nodes: self.emit_body(draft, id, first_lifted)?,
            };
            self.count_added(0)?;
            self.budget.count(4 + 2 * (equation.nodes.len() + equation.arity()));
            if id == PieceId(0) {
                self.program.equations.push(equation);
            } else {
                self.lifted.push(equation);
            }
        }
        Ok(())
    }

    /// A piece captures the outer parameters that it or its inner pieces mention. If they mention an
    /// outer inline fixpoint, it also captures all which that fixpoint captures.
    fn find_captures(&mut self, draft: &Draft) -> Result<()> {
        self.captures.truncate(0);
        for _ in draft.pieces.ids() {
            self.captures.push(Vec::new());
        }
        if !draft.pieces.iter().any(|piece| piece.may_capture) {
            return Ok(());
        }
        let mut free: IdVec<PieceId, Vec<Referent>> = IdVec::filled(Vec::new(), draft.pieces.len());
        for id in draft.pieces.ids().rev().filter(|&id| draft.pieces[id].may_capture) {
            let piece = draft.pieces[id];
            let mut mentioned = std::mem::take(&mut free[id]);
            for sketch in piece.sketches.ids::<SketchId>() {
                if let Form::Apply(referent) = draft.sketches[sketch].form {
                    mentioned.push(referent);
                }
            }
            mentioned.retain(|&referent| match referent {
                Referent::Binder(binder) => binder.0 < piece.binders.start,
                Referent::Piece(other) => other < id && draft.pieces[other].may_capture,
                Referent::Equation(_) => false,
            });
            mentioned.sort_unstable();
            mentioned.dedup();
            self.count_added(mentioned.len())?;
            free[piece.parent].extend(&mentioned);
            free[id] = mentioned;
        }
        for id in draft.pieces.ids().filter(|&id| draft.pieces[id].may_capture) {
            let mut captured = Vec::new();
            for &referent in &free[id] {
                match referent {
                    Referent::Binder(binder) => captured.push(binder),
                    Referent::Piece(outer) => {
                        captured.extend(&self.captures[outer]);
                        self.count_added(self.captures[outer].len())?;
                    }
                    Referent::Equation(_) => {}
                }
            }
            captured.sort_unstable();
            captured.dedup();
            self.captures[id] = captured;
        }
        Ok(())
    }

    fn emit_body(&mut self, draft: &Draft, id: PieceId, first_lifted: usize) -> Result<Span> {
        let piece = draft.pieces[id];
        let first_node = self.program.nodes.len();
        self.nodes.clear();
        for sketch in piece.sketches.ids::<SketchId>() {
            self.budget.step(2)?;
            let sketch = draft.sketches[sketch];
            let first_operand = self.program.operands.len();
            let op = match sketch.form {
                Form::Or => Op::Or,
                Form::And => Op::And,
                Form::Diamond(label) => Op::Diamond(label),
                Form::Box(label) => Op::Box(label),
                Form::Apply(Referent::Equation(equation)) => Op::Call(equation),
                Form::Apply(Referent::Binder(binder)) => self.parameter(draft, id, binder),
                Form::Apply(Referent::Piece(callee)) => {
                    self.count_added(self.captures[callee].len())?;
                    for &binder in &self.captures[callee] {
                        let op = self.parameter(draft, id, binder);
                        let node = self.program.nodes.push(Node { op, operands: Span::default() });
                        self.program.operands.push(node);
                    }
                    Op::Call(EquationId::new(first_lifted + callee.index() - 1))
                }
            };
            for operand in &draft.operands[sketch.operands.range()] {
                self.program.operands.push(self.nodes[(operand.0 - piece.sketches.start) as usize]);
            }
            let operands = Span::new(first_operand, self.program.operands.len());
            let node = self.program.nodes.push(Node { op, operands });
            self.program.node_tags.extend(sketch.tag.map(|tag| (node, tag)));
            self.nodes.push(node);
        }
        Ok(Span::new(first_node, self.program.nodes.len()))
    }

    #[inline]
    fn parameter(&self, draft: &Draft, piece: PieceId, binder: BinderId) -> Op {
        let captured = &self.captures[piece];
        Op::Parameter(match binder.0.checked_sub(draft.pieces[piece].binders.start) {
            Some(own) => captured.len() as u32 + own,
            None => captured.binary_search(&binder).expect("outer binders are captured") as u32,
        })
    }

    /// Counts parameters or operands that the user did not write, and fails if there are too many.
    fn count_added(&mut self, items: usize) -> Result<()> {
        self.added += items;
        if self.added > limits::LIFTED_ITEMS {
            let what = "the number of variables that lambda lifting and eta expansion add";
            return Err(limits::exceeded(what, limits::LIFTED_ITEMS));
        }
        Ok(self
            .gauge
            .step(items, &(&self.program, &self.lifted, Bytes::of::<Referent>(self.added)))?)
    }
}
