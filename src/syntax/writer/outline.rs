//! The equations as the sequence of pieces in which they are printed, with names left open.

use crate::data::{DataVariableId, ExpressionId};
use crate::model::{
    ActionFormulaId, DataListId, Derived, Fixpoint, Formula, Label, Quantifier, Regular, RegularId,
    Sharing, Term, TermId, VariableId,
};
use crate::text::Tightness;

/// Something that has a name in the text.
#[derive(Clone, Copy)]
pub(super) enum Named {
    Variable(VariableId),
    /// The extra equation for the shared term at this position.
    Shared(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Piece {
    Text(&'static str),
    /// The left side of an equation.
    Define(Named, Fixpoint),
    Mention(Named),
    /// A `λ` has no fixpoint. A fixpoint with data parameters has their first values.
    Bind(Option<Fixpoint>, VariableId, Option<DataListId>),
    /// Where the scope of a binder ends.
    Unbind(VariableId),
    Label(Label),
    /// In parentheses if it is looser than this.
    Actions(ActionFormulaId, Tightness),
    Condition(ExpressionId),
    Values(DataListId),
    Quantifier(Quantifier, DataVariableId),
}

#[derive(Clone, Copy)]
enum Task {
    Piece(Piece),
    /// In parentheses if it is looser than this.
    Term(TermId, Tightness),
    Regular(RegularId, Tightness),
}

/// The user's equations, and then one for each shared term.
pub(super) struct Outline<'a> {
    formula: &'a Formula,
    sharing: &'a Sharing,
    next_equation: usize,
    /// The next is last.
    tasks: Vec<Task>,
    /// How many terms have been spelled out.
    pub(super) terms: usize,
}

impl<'a> Outline<'a> {
    pub(super) fn new(formula: &'a Formula, sharing: &'a Sharing) -> Self {
        Self { formula, sharing, next_equation: 0, tasks: Vec::new(), terms: 0 }
    }

    fn begin_equation(&mut self) -> Option<Piece> {
        let (definitions, index) = (self.formula.definitions(), self.next_equation);
        let end = Task::Piece(Piece::Text(";\n"));
        self.next_equation += 1;
        if let Some(definition) = definitions.get(index) {
            self.schedule([Task::Term(definition.body, Tightness::Binder), end]);
            return Some(Piece::Define(Named::Variable(definition.variable), definition.fixpoint));
        }
        let position = index - definitions.len();
        let shared = self.sharing.terms.get(position)?;
        let parameters = shared.parameters.iter();
        self.tasks.push(end);
        self.tasks.extend(parameters.clone().map(|&one| Task::Piece(Piece::Unbind(one))));
        self.spell_out(shared.term);
        self.tasks.extend(parameters.rev().map(|&one| Task::Piece(Piece::Bind(None, one, None))));
        Some(Piece::Define(Named::Shared(position), Fixpoint::Greatest))
    }

    fn schedule<const N: usize>(&mut self, tasks: [Task; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn expand(&mut self, id: TermId, needed: Tightness) {
        let position = self.sharing.position(id);
        let own = match (position, self.formula.term(id)) {
            (Some(position), _) if self.sharing.terms[position].parameters.is_empty() => {
                Tightness::Atom
            }
            (Some(_), _) | (_, Term::Apply(..)) => Tightness::Application,
            (_, Term::True | Term::False | Term::Variable(_)) => Tightness::Atom,
            (_, Term::Or(..)) => Tightness::Or,
            (_, Term::And(..)) => Tightness::And,
            (_, Term::Diamond(..) | Term::Box(..)) => Tightness::Modality,
            (_, Term::Lambda(..) | Term::Fix(..)) => Tightness::Binder,
            (_, Term::Derived(derived)) => match derived {
                Derived::Given(_, inner)
                    if matches!(self.formula.term(inner), Term::Variable(_)) =>
                {
                    Tightness::Atom
                }
                Derived::Given(..) | Derived::Quantified(..) => Tightness::Binder,
                Derived::Val(_) => Tightness::Atom,
                Derived::Implies(..) => Tightness::Implies,
                Derived::Not(_) | Derived::Along(..) => Tightness::Modality,
            },
        };
        match position {
            _ if own < needed => self.schedule([text("("), Task::Term(id, own), text(")")]),
            None => self.spell_out(id),
            Some(position) => {
                for &parameter in self.sharing.terms[position].parameters.iter().rev() {
                    self.schedule([text(" "), mention(Named::Variable(parameter))]);
                }
                self.tasks.push(mention(Named::Shared(position)));
            }
        }
    }

    /// A nest of `∨` or of `∧` gets no parentheses: lambda lifting flattens it however it is grouped.
    fn spell_out(&mut self, id: TermId) {
        use Tightness::{And, Application, Atom, Modality, Or};
        let modality = |open, label, close, body| {
            [text(open), Task::Piece(Piece::Label(label)), text(close), Task::Term(body, Modality)]
        };
        self.terms += 1;
        match self.formula.term(id) {
            Term::True => self.schedule([text("\\true")]),
            Term::False => self.schedule([text("\\false")]),
            Term::Variable(variable) => self.schedule([mention(Named::Variable(variable))]),
            Term::Or(a, b) => {
                self.schedule([Task::Term(a, Or), text(" \\lor "), Task::Term(b, Or)])
            }
            Term::And(a, b) => {
                self.schedule([Task::Term(a, And), text(" \\land "), Task::Term(b, And)]);
            }
            Term::Apply(a, b) => {
                self.schedule([Task::Term(a, Application), text(" "), Task::Term(b, Atom)]);
            }
            Term::Diamond(label, body) => self.schedule(modality("<", label, ">", body)),
            Term::Box(label, body) => self.schedule(modality("[", label, "]", body)),
            Term::Lambda(variable, body) => self.schedule(binder(None, variable, None, body)),
            Term::Fix(fixpoint, variable, body) => {
                self.schedule(binder(Some(fixpoint), variable, None, body));
            }
            Term::Derived(derived) => self.derived(derived),
        }
    }

    fn derived(&mut self, derived: Derived) {
        use Tightness::{Binder, Implies, Modality, Or};
        match derived {
            Derived::Not(a) => self.schedule([text("\\lnot "), Task::Term(a, Modality)]),
            Derived::Implies(a, b) => {
                self.schedule([Task::Term(a, Or), text(" \\Rightarrow "), Task::Term(b, Implies)])
            }
            Derived::Along(paths, regular, body) => {
                let (open, close) =
                    if paths == Quantifier::Exists { ("<", ">") } else { ("[", "]") };
                self.schedule([
                    text(open),
                    Task::Regular(regular, Binder),
                    text(close),
                    Task::Term(body, Modality),
                ]);
            }
            Derived::Quantified(quantifier, variable, body) => {
                self.schedule([
                    Task::Piece(Piece::Quantifier(quantifier, variable)),
                    Task::Term(body, Binder),
                ]);
            }
            Derived::Val(condition) => self.schedule([Task::Piece(Piece::Condition(condition))]),
            Derived::Given(list, inner) => match self.formula.term(inner) {
                Term::Fix(fixpoint, variable, body) => {
                    self.terms += 1;
                    self.schedule(binder(Some(fixpoint), variable, Some(list), body));
                }
                _ => self.schedule([Task::Term(inner, Binder), Task::Piece(Piece::Values(list))]),
            },
        }
    }

    /// A choice counts as a disjunction, a sequence as a conjunction, and a repetition as an application.
    fn regular(&mut self, id: RegularId, needed: Tightness) {
        use Tightness::{And, Application, Atom, Binder, Modality, Or};
        let (first, sign, second, own) = match self.formula.derived.regulars()[id] {
            Regular::Step(step) => {
                let needed = if needed == Binder {
                    Binder
                } else if needed == Application {
                    Atom
                } else {
                    Modality
                };
                return self.schedule([Task::Piece(Piece::Actions(step, needed))]);
            }
            Regular::Choice(a, b) => (a, " + ", Some(Task::Regular(b, And)), Or),
            Regular::Sequence(a, b) => (a, " . ", Some(Task::Regular(b, Application)), And),
            Regular::Star(a) => (a, "*", None, Application),
            Regular::Plus(a) => (a, "+", None, Application),
        };
        let (open, close) = if own < needed { ("(", ")") } else { ("", "") };
        self.schedule([
            text(open),
            Task::Regular(first, own),
            text(sign),
            second.unwrap_or(text("")),
            text(close),
        ]);
    }
}

fn binder(
    fixpoint: Option<Fixpoint>,
    variable: VariableId,
    list: Option<DataListId>,
    body: TermId,
) -> [Task; 3] {
    let (bind, unbind) = (Piece::Bind(fixpoint, variable, list), Piece::Unbind(variable));
    [Task::Piece(bind), Task::Term(body, Tightness::Binder), Task::Piece(unbind)]
}

fn text(text: &'static str) -> Task {
    Task::Piece(Piece::Text(text))
}

fn mention(named: Named) -> Task {
    Task::Piece(Piece::Mention(named))
}

impl Iterator for Outline<'_> {
    type Item = Piece;

    fn next(&mut self) -> Option<Piece> {
        loop {
            match self.tasks.pop() {
                None => return self.begin_equation(),
                Some(Task::Piece(piece)) => return Some(piece),
                Some(Task::Term(id, needed)) => self.expand(id, needed),
                Some(Task::Regular(id, needed)) => self.regular(id, needed),
            }
        }
    }
}
