//! The first half of lambda lifting: cuts one equation into binder-free pieces.
//!
//! A *piece* begins at each inner `λ`, inline fixpoint and subterm that lies too deep, and will
//! become an equation of its own. Binders occur only at the start of a piece, so the same variables
//! are visible throughout its body.

use super::program::{BODY_DEPTH, EquationId, Origin, Program, TagId};
use crate::collections::ids::{Id, IdVec, Span, define_id};
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Budget, Gauge, footprint};
use crate::model::{
    Fixpoint, Formula, KindId, Label, Role, Shape, Sharing, Term, TermId, VariableId,
};

define_id! {
    /// Pieces are numbered as they are found, so a piece comes after the one that holds it.
    PieceId;
    /// One place where a parameter is bound. Outer ones have smaller ids.
    BinderId;
    SketchId;
}

/// What a variable occurrence refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Referent {
    Binder(BinderId),
    /// A piece: either the variable of an inline fixpoint, or what stands where the piece was cut out.
    Piece(PieceId),
    Equation(EquationId),
}

#[derive(Clone, Copy)]
pub(super) enum Form {
    Or,
    And,
    Diamond(Label),
    Box(Label),
    Apply(Referent),
}

/// A node of a piece. If it applies a piece, it still lacks the operands for the variables which that
/// piece captures.
#[derive(Clone, Copy)]
pub(super) struct Sketch {
    pub(super) form: Form,
    pub(super) operands: Span,
    pub(super) tag: Option<TagId>,
}

#[derive(Clone, Copy)]
pub(super) struct Binder {
    pub(super) variable: Option<VariableId>,
    pub(super) kind: KindId,
}

#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) origin: Origin,
    pub(super) fixpoint: Option<Fixpoint>,
    pub(super) parent: PieceId,
    /// Whether any piece around it binds a parameter. If not, it captures nothing.
    pub(super) may_capture: bool,
    pub(super) binders: Span,
    /// In post-order, so the last is the body.
    pub(super) sketches: Span,
    term: TermId,
}

/// The pieces of one equation. The first is the equation itself.
#[derive(Default)]
pub(super) struct Draft {
    pub(super) pieces: IdVec<PieceId, Piece>,
    pub(super) binders: IdVec<BinderId, Binder>,
    pub(super) sketches: IdVec<SketchId, Sketch>,
    pub(super) operands: Vec<SketchId>,
}

footprint!(Draft { pieces, binders, sketches, operands });

enum Task {
    Enter(PieceId),
    /// Leave a piece: unwind `shadowed` to this length.
    Leave(usize),
}

pub(super) struct Drafter<'a> {
    pub(super) draft: Draft,
    formula: &'a Formula,
    sharing: &'a Sharing,
    budget: &'a Budget<'a>,
    /// What each variable refers to in the current piece.
    scope: IdVec<VariableId, Option<Referent>>,
    /// The earlier entries of `scope`, to be put back when a piece is left.
    shadowed: Vec<(VariableId, Option<Referent>)>,
    tasks: Vec<Task>,
    current: PieceId,
    /// The shared term that is being drafted, which must not be replaced by a call to itself.
    unfolded: Option<TermId>,
    /// A stack of the operands that are still to be sketched.
    waiting_terms: Vec<(TermId, Option<TagId>)>,
    /// A stack of the sketched operands whose parent is not finished yet.
    finished: Vec<SketchId>,
    gauge: Gauge<'a>,
}

impl<'a> Drafter<'a> {
    pub(super) fn new(formula: &'a Formula, sharing: &'a Sharing, budget: &'a Budget<'a>) -> Self {
        Self {
            draft: Draft::default(),
            formula,
            sharing,
            budget,
            scope: IdVec::filled(None, formula.variable_count()),
            shadowed: Vec::new(),
            tasks: Vec::new(),
            current: PieceId(0),
            unfolded: None,
            waiting_terms: Vec::new(),
            finished: Vec::new(),
            gauge: Gauge::new(budget),
        }
    }

    /// Replaces the draft by that of one of the user's or the shared equations.
    pub(super) fn start(
        &mut self,
        origin: Origin,
        term: TermId,
        program: &mut Program,
    ) -> Result<()> {
        self.draft.pieces.truncate(0);
        self.draft.binders.truncate(0);
        self.draft.sketches.truncate(0);
        self.draft.operands.clear();
        self.current = PieceId(0);
        self.unfolded = matches!(origin, Origin::Shared(_)).then_some(term);
        self.cut(origin, term);
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Enter(piece) => self.enter(piece, program)?,
                Task::Leave(length) => {
                    for (variable, outer) in self.shadowed.drain(length..).rev() {
                        self.scope[variable] = outer;
                    }
                }
            }
        }
        Ok(())
    }

    /// Makes `term` a new piece inside the current one. Its body is sketched later.
    fn cut(&mut self, origin: Origin, term: TermId) -> Referent {
        let may_capture = self.draft.pieces.len() > 0 && {
            let parent = &self.draft.pieces[self.current];
            parent.may_capture || parent.binders.len > 0
        };
        let piece = self.draft.pieces.push(Piece {
            origin,
            fixpoint: None,
            parent: self.current,
            may_capture,
            binders: Span::default(),
            sketches: Span::default(),
            term,
        });
        self.tasks.push(Task::Enter(piece));
        Referent::Piece(piece)
    }

    /// Binds the parameters of a piece, adds those of eta expansion, and sketches its body.
    fn enter(&mut self, id: PieceId, program: &mut Program) -> Result<()> {
        self.current = id;
        self.tasks.push(Task::Leave(self.shadowed.len()));
        let Piece { origin, mut term, .. } = self.draft.pieces[id];
        let first_binder = self.draft.binders.len();
        let mut tag = None;
        match (origin, self.formula.term(term)) {
            (Origin::Shared(position), _) => {
                for &variable in &self.sharing.terms[position as usize].parameters {
                    self.bind_parameter(variable);
                }
            }
            (Origin::Fixpoint(_), Term::Fix(fixpoint, variable, body)) => {
                self.draft.pieces[id].fixpoint = Some(fixpoint);
                self.bind(variable, Referent::Piece(id));
                tag = self.tagged(term, tag, program);
                term = body;
            }
            _ => {}
        }
        while let Some(Term::Lambda(variable, body)) = self.unshared(term) {
            self.gauge.step(2, &(&self.draft, &self.scope))?;
            self.bind_parameter(variable);
            tag = self.tagged(term, tag, program);
            term = body;
        }
        let first_eta = self.draft.binders.len();
        let mut result = self.formula.kind(term);
        while let Shape::Arrow(kind, rest) = self.formula.kinds().shape(result) {
            self.draft.binders.push(Binder { variable: None, kind });
            result = rest;
        }
        self.draft.pieces[id].binders = Span::new(first_binder, self.draft.binders.len());
        let first_sketch = self.draft.sketches.len();
        self.sketch(term, tag, Span::new(first_eta, self.draft.binders.len()), 1, program)?;
        self.draft.pieces[id].sketches = Span::new(first_sketch, self.draft.sketches.len());
        Ok(())
    }

    fn bind_parameter(&mut self, variable: VariableId) {
        let kind = self.formula.variable(variable).kind;
        let binder = self.draft.binders.push(Binder { variable: Some(variable), kind });
        self.bind(variable, Referent::Binder(binder));
    }

    fn bind(&mut self, variable: VariableId, referent: Referent) {
        self.shadowed.push((variable, self.scope[variable].replace(referent)));
    }

    #[inline]
    fn shared_position(&self, term: TermId) -> Option<usize> {
        self.sharing.position(term).filter(|_| self.unfolded != Some(term))
    }

    /// The contents of `term`, unless it is shared and so stands for a call of its own equation.
    #[inline]
    fn unshared(&self, term: TermId) -> Option<Term> {
        self.shared_position(term).is_none().then(|| self.formula.term(term))
    }

    /// The list of tags `outer`, with the tag of `term` in front if it has one.
    #[inline]
    fn tagged(&self, term: TermId, outer: Option<TagId>, program: &mut Program) -> Option<TagId> {
        self.formula.tag(term).map(|tag| program.tags.push((tag, outer))).or(outer)
    }

    /// Sketches `term` applied to the parameters `eta`. `tag` lists the tags of the terms around it
    /// that become the same node.
    fn sketch(
        &mut self,
        term: TermId,
        tag: Option<TagId>,
        eta: Span,
        depth: usize,
        program: &mut Program,
    ) -> Result<SketchId> {
        self.gauge.step(4, &(&self.draft, &self.scope))?;
        let base = self.finished.len();
        let shape = self.unshared(term);
        let is_atom = match self.shared_position(term) {
            Some(position) => self.sharing.terms[position].parameters.is_empty(),
            None => matches!(shape, Some(Term::True | Term::False | Term::Variable(_))),
        };
        // A depth of two is kept free: an operand can be the variable of an inline fixpoint, which
        // gets the captured variables as operands of its own.
        if depth + 2 >= BODY_DEPTH && !is_atom {
            let piece = self.cut(Origin::Deep, term);
            return Ok(self.finish(Form::Apply(piece), base, tag));
        }
        let form = match shape {
            Some(Term::True) => Form::And,
            Some(Term::False) => Form::Or,
            Some(Term::Or(left, right)) => self.junction(Form::Or, left, right, depth, program)?,
            Some(Term::And(left, right)) => {
                self.junction(Form::And, left, right, depth, program)?
            }
            Some(modality @ (Term::Diamond(label, body) | Term::Box(label, body))) => {
                self.operand(body, None, depth, program)?;
                if let Term::Box(..) = modality { Form::Box(label) } else { Form::Diamond(label) }
            }
            _ => return self.application(term, tag, eta, depth, program),
        };
        let tag = self.tagged(term, tag, program);
        Ok(self.finish(form, base, tag))
    }

    fn operand(
        &mut self,
        term: TermId,
        tag: Option<TagId>,
        depth: usize,
        program: &mut Program,
    ) -> Result<()> {
        let sketch = self.sketch(term, tag, Span::default(), depth + 1, program)?;
        self.finished.push(sketch);
        Ok(())
    }

    /// Sketches the operands of a whole nest of `∨`, or of `∧`.
    fn junction(
        &mut self,
        form: Form,
        left: TermId,
        right: TermId,
        depth: usize,
        program: &mut Program,
    ) -> Result<Form> {
        let base = self.waiting_terms.len();
        self.waiting_terms.extend([(right, None), (left, None)]);
        while let Some((term, tag)) = self.next_waiting(base) {
            match (form, self.unshared(term)) {
                (Form::Or, Some(Term::Or(left, right)))
                | (Form::And, Some(Term::And(left, right))) => {
                    let tag = self.tagged(term, tag, program);
                    self.waiting_terms.extend([(right, tag), (left, tag)]);
                }
                _ => self.operand(term, tag, depth, program)?,
            }
        }
        Ok(form)
    }

    fn application(
        &mut self,
        mut head: TermId,
        mut tag: Option<TagId>,
        eta: Span,
        depth: usize,
        program: &mut Program,
    ) -> Result<SketchId> {
        let (base, waiting) = (self.finished.len(), self.waiting_terms.len());
        while let Some(Term::Apply(function, argument)) = self.unshared(head) {
            self.waiting_terms.push((argument, None));
            tag = self.tagged(head, tag, program);
            head = function;
        }
        let referent = match (self.shared_position(head), self.formula.term(head)) {
            (Some(position), _) => {
                for &variable in &self.sharing.terms[position].parameters {
                    self.push_atom(self.resolve(variable)?);
                }
                Referent::Equation(EquationId::new(self.formula.definitions().len() + position))
            }
            (None, Term::Variable(variable)) => {
                tag = self.tagged(head, tag, program);
                self.resolve(variable)?
            }
            (None, Term::Fix(_, variable, _)) => self.cut(Origin::Fixpoint(variable), head),
            // In a well-kinded term, the only other head is a `λ`.
            (None, _) => self.cut(Origin::Lambda, head),
        };
        while let Some((argument, _)) = self.next_waiting(waiting) {
            self.operand(argument, None, depth, program)?;
        }
        for binder in eta.ids() {
            self.push_atom(Referent::Binder(binder));
        }
        Ok(self.finish(Form::Apply(referent), base, tag))
    }

    #[inline]
    fn next_waiting(&mut self, base: usize) -> Option<(TermId, Option<TagId>)> {
        if self.waiting_terms.len() > base { self.waiting_terms.pop() } else { None }
    }

    fn push_atom(&mut self, referent: Referent) {
        let sketch = self.finish(Form::Apply(referent), self.finished.len(), None);
        self.finished.push(sketch);
    }

    /// Adds a sketch whose operands are those in `finished` from `base` on.
    #[inline]
    fn finish(&mut self, form: Form, base: usize, tag: Option<TagId>) -> SketchId {
        self.budget.count(2);
        let operands = Span::append(&mut self.draft.operands, self.finished.drain(base..));
        self.draft.sketches.push(Sketch { form, operands, tag })
    }

    #[inline]
    fn resolve(&self, variable: VariableId) -> Result<Referent> {
        if let Role::Defined(position) = self.formula.variable(variable).role {
            return Ok(Referent::Equation(EquationId(position)));
        }
        self.scope[variable].ok_or_else(|| {
            let name = self.formula.name(variable);
            Error::new(ErrorKind::Undefined, format!("no binder binds the variable `{name}`"))
        })
    }
}
