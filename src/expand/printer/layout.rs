//! The pieces in which a term is printed, one level at a time.

use smallvec::SmallVec;

use crate::data::{DataVariableId, ExpressionId};
use crate::model::{
    ActionFormulaId, DataListId, Derived, Fixpoint, Formula, Label, Notation, Quantifier, Regular,
    RegularId, Term, TermId, VariableId,
};
use crate::text::Tightness::{self, And, Application, Atom, Binder, Implies, Modality, Or};

/// A piece with a tightness gets parentheses if it is looser than that.
#[derive(Clone, Copy)]
pub(crate) enum Piece {
    Text(&'static str),
    Term(TermId, Tightness),
    Regular(RegularId, Tightness),
    Actions(ActionFormulaId, Tightness),
    Label(Label),
    Mention(VariableId),
    /// The variable of a binder. A fixpoint with data parameters has their first values.
    Bind(VariableId, Option<DataListId>),
    /// Where the scope of a binder ends.
    Unbind(VariableId),
    Condition(ExpressionId),
    Values(DataListId),
    Quantifier(Quantifier, DataVariableId),
}

pub(crate) struct Layout {
    pub(crate) tightness: Tightness,
    pub(crate) pieces: SmallVec<[Piece; 5]>,
}

impl Layout {
    fn new(tightness: Tightness, pieces: &[Piece]) -> Self {
        Self { tightness, pieces: SmallVec::from_slice(pieces) }
    }

    /// A nest of `∨` or of `∧` gets no parentheses: lambda lifting flattens it however it is grouped.
    pub(crate) fn of_term(formula: &Formula, notation: Notation, id: TermId) -> Self {
        use Piece::{Term as Operand, Text};
        let junction = |own, left, junction, right| {
            Self::new(
                own,
                &[Operand(left, own), Text(notation.connective(junction)), Operand(right, own)],
            )
        };
        let modality = |paths: Quantifier, inside, body| {
            let [open, close] = paths.brackets();
            Self::new(Modality, &[Text(open), inside, Text(close), Operand(body, Modality)])
        };
        let binder = |fixpoint: Option<Fixpoint>, variable, list, body| {
            let (word, bind) = (Text(notation.binder(fixpoint)), Piece::Bind(variable, list));
            Self::new(
                Binder,
                &[word, bind, Text(". "), Operand(body, Binder), Piece::Unbind(variable)],
            )
        };
        match formula.term(id) {
            Term::True => Self::new(Atom, &[Text(notation.constant(true))]),
            Term::False => Self::new(Atom, &[Text(notation.constant(false))]),
            Term::Variable(variable) => Self::new(Atom, &[Piece::Mention(variable)]),
            Term::Or(left, right) => junction(Or, left, Quantifier::Exists, right),
            Term::And(left, right) => junction(And, left, Quantifier::Forall, right),
            Term::Apply(function, argument) => Self::new(
                Application,
                &[Operand(function, Application), Text(" "), Operand(argument, Atom)],
            ),
            Term::Diamond(label, body) => modality(Quantifier::Exists, Piece::Label(label), body),
            Term::Box(label, body) => modality(Quantifier::Forall, Piece::Label(label), body),
            Term::Lambda(variable, body) => binder(None, variable, None, body),
            Term::Fix(fixpoint, variable, body) => binder(Some(fixpoint), variable, None, body),
            Term::Derived(Derived::Not(operand)) => {
                Self::new(Modality, &[Text(notation.negation()), Operand(operand, Modality)])
            }
            Term::Derived(Derived::Implies(premise, conclusion)) => {
                let arrow = Text(notation.implication());
                Self::new(Implies, &[Operand(premise, Or), arrow, Operand(conclusion, Implies)])
            }
            Term::Derived(Derived::Along(paths, regular, body)) => {
                modality(paths, Piece::Regular(regular, Binder), body)
            }
            Term::Derived(Derived::Quantified(quantifier, variable, body)) => {
                Self::new(Binder, &[Piece::Quantifier(quantifier, variable), Operand(body, Binder)])
            }
            Term::Derived(Derived::Val(condition)) => {
                Self::new(Atom, &[Piece::Condition(condition)])
            }
            Term::Derived(Derived::Given(list, inner)) => match formula.term(inner) {
                Term::Fix(fixpoint, variable, body) => {
                    binder(Some(fixpoint), variable, Some(list), body)
                }
                _ => Self::new(Atom, &[Operand(inner, Atom), Piece::Values(list)]),
            },
        }
    }

    /// A choice counts as a disjunction, a sequence as a conjunction, and a repetition as an application.
    /// A nest of choices or of sequences is expanded in the same way however it is grouped.
    pub(crate) fn of_regular(formula: &Formula, id: RegularId, needed: Tightness) -> Self {
        use Piece::{Regular as Operand, Text};
        let infix = |own, left, sign, right| {
            Self::new(own, &[Operand(left, own), Text(sign), Operand(right, own)])
        };
        let postfix =
            |operand, sign| Self::new(Application, &[Operand(operand, Application), Text(sign)]);
        match formula.derived.regulars()[id] {
            Regular::Choice(left, right) => infix(Or, left, " + ", right),
            Regular::Sequence(left, right) => infix(And, left, " . ", right),
            Regular::Star(operand) => postfix(operand, "*"),
            Regular::Plus(operand) => postfix(operand, "+"),
            Regular::Step(step) => {
                let needed = match needed {
                    Binder => Binder,
                    Application => Atom,
                    _ => Modality,
                };
                Self::new(Atom, &[Piece::Actions(step, needed)])
            }
        }
    }
}
