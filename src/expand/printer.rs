//! Formulas as the user wrote them.

use std::fmt::{Display, Write};

use crate::collections::ids::Span;
use crate::data::syntax::{Builtin, Form, Quotation};
use crate::data::{DataVariableId, ExpressionId};
use crate::model::{
    ActionFormula, DataListId, Derived, Fixpoint, Formula, INTERNAL_ACTION, Label, Lts, Notation,
    Quantifier, Regular, RegularId, Term, TermId, VariableId,
};
use crate::text::{Name, Tightness, clipped};

/// Past this many bytes, what is left of a subformula becomes `...`.
const WIDTH: usize = 72;

/// Formulas can nest to the left without printing anything, so depth needs a bound of its own.
const DEEPEST: usize = 48;

/// One item of a sequence in a modality: a regular formula `R`, or with `true` `R*`.
pub(super) type Segment = (RegularId, bool);

pub(crate) struct Printer<'a> {
    formula: &'a Formula,
    lts: &'a Lts,
    notation: Notation,
    quotation: Quotation,
    width: usize,
    depth: usize,
    /// Whether something has been left out for lack of width. From then on, lists print no further items.
    is_cut: bool,
    /// Whether the pattern `a` must be told from the exact name `a`. It is then `a | tau` in `.hes`.
    pub(crate) marks_patterns: bool,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(formula: &'a Formula, lts: &'a Lts, notation: Notation) -> Self {
        let quotation = Quotation::default();
        Self {
            formula,
            lts,
            notation,
            quotation,
            width: WIDTH,
            depth: 0,
            is_cut: false,
            marks_patterns: false,
        }
    }

    /// All that `print` writes, however long.
    pub(crate) fn whole(mut self, print: impl FnOnce(&mut Self)) -> String {
        self.width = usize::MAX;
        print(&mut self);
        self.quotation.text
    }

    /// The text that `print` writes, behind a negation sign if `negated`. `print` is told how tightly its
    /// text must bind.
    pub(super) fn signed(
        mut self,
        negated: bool,
        print: impl FnOnce(&mut Self, Tightness),
    ) -> Quotation {
        if negated {
            self.keyword("\\lnot ", "!");
        }
        print(&mut self, if negated { Tightness::Modality } else { Tightness::Binder });
        self.quotation
    }

    pub(super) fn term(&mut self, id: TermId, needed: Tightness) {
        use Tightness::{And, Application, Atom, Binder, Implies, Modality, Or};
        let term = self.formula.term(id);
        let own = match term {
            Term::True | Term::False | Term::Variable(_) | Term::Derived(Derived::Val(_)) => Atom,
            Term::Derived(Derived::Given(_, inner)) => match self.formula.term(inner) {
                Term::Fix(..) => Binder,
                _ => Atom,
            },
            Term::Or(..) => Or,
            Term::And(..) => And,
            Term::Apply(..) => Application,
            Term::Lambda(..) | Term::Fix(..) | Term::Derived(Derived::Quantified(..)) => Binder,
            Term::Derived(Derived::Implies(..)) => Implies,
            Term::Diamond(..) | Term::Box(..) | Term::Derived(_) => Modality,
        };
        self.part(own < needed, |printer| match term {
            Term::True | Term::False => printer.constant(term == Term::True),
            Term::Variable(variable) => printer.variable(variable),
            Term::Or(left, right) | Term::And(left, right) => {
                printer.term(left, own);
                printer.connective(if own == Or { Quantifier::Exists } else { Quantifier::Forall });
                printer.term(right, own);
            }
            Term::Apply(function, argument) => {
                printer.term(function, Application);
                printer.push(" ");
                printer.term(argument, Atom);
            }
            Term::Diamond(label, body) => printer.plain_modality(Quantifier::Exists, label, body),
            Term::Box(label, body) => printer.plain_modality(Quantifier::Forall, label, body),
            Term::Lambda(variable, body) => printer.binder(None, variable, None, body),
            Term::Fix(fixpoint, variable, body) => {
                printer.binder(Some(fixpoint), variable, None, body)
            }
            Term::Derived(derived) => printer.derived(derived),
        });
    }

    /// `<segments>body` or `[segments]body`. With no segment it is just `body`.
    pub(super) fn along(
        &mut self,
        paths: Quantifier,
        segments: impl Iterator<Item = Segment>,
        (body, needed): (TermId, Tightness),
    ) {
        let mut segments = segments.peekable();
        let Some(first) = segments.next() else { return self.term(body, needed) };
        let is_alone = segments.peek().is_none();
        self.bracket(paths, '<', '[');
        self.segment(first, if is_alone { Tightness::Binder } else { Tightness::And });
        while let Some(segment) = segments.next().filter(|_| !self.is_cut) {
            self.push(" . ");
            self.segment(segment, Tightness::And);
        }
        self.bracket(paths, '>', ']');
        self.term(body, Tightness::Modality);
    }

    pub(super) fn connective(&mut self, junction: Quantifier) {
        match junction {
            Quantifier::Exists => self.keyword(" \\lor ", " || "),
            Quantifier::Forall => self.keyword(" \\land ", " && "),
        }
    }

    /// A subformula, or `...` if there is no room left.
    pub(super) fn part(&mut self, in_parentheses: bool, inside: impl FnOnce(&mut Self)) {
        self.is_cut |= self.quotation.text.len() >= self.width;
        if self.is_cut || self.width == WIDTH && self.depth == DEEPEST {
            return self.push("...");
        }
        self.depth += 1;
        self.enclosed(if in_parentheses { ["(", ")"] } else { ["", ""] }, inside);
        self.depth -= 1;
    }

    fn derived(&mut self, derived: Derived) {
        match derived {
            Derived::Not(operand) => {
                self.keyword("\\lnot ", "!");
                self.term(operand, Tightness::Modality);
            }
            Derived::Implies(premise, conclusion) => {
                self.term(premise, Tightness::Or);
                self.keyword(" \\Rightarrow ", " => ");
                self.term(conclusion, Tightness::Implies);
            }
            Derived::Along(paths, regular, body) => {
                self.along(paths, [(regular, false)].into_iter(), (body, Tightness::Modality));
            }
            Derived::Quantified(quantifier, variable, body) => {
                self.quantifier(quantifier, variable);
                self.term(body, Tightness::Binder);
            }
            Derived::Val(condition) => self.condition(condition),
            Derived::Given(list, inner) => match self.formula.term(inner) {
                Term::Fix(fixpoint, variable, body) => {
                    self.binder(Some(fixpoint), variable, Some(list), body)
                }
                _ => {
                    self.term(inner, Tightness::Atom);
                    self.values(list);
                }
            },
        }
    }

    fn binder(
        &mut self,
        fixpoint: Option<Fixpoint>,
        variable: VariableId,
        list: Option<DataListId>,
        body: TermId,
    ) {
        match fixpoint {
            None => self.push("\\lambda "),
            Some(Fixpoint::Least) => self.keyword("\\mu ", "mu "),
            Some(Fixpoint::Greatest) => self.keyword("\\nu ", "nu "),
        }
        self.variable(variable);
        self.parameters(variable, list);
        self.push(". ");
        self.term(body, Tightness::Binder);
    }

    fn plain_modality(&mut self, paths: Quantifier, label: Label, body: TermId) {
        self.bracket(paths, '<', '[');
        self.label(label, ["!*", "*"]);
        self.bracket(paths, '>', ']');
        self.term(body, Tightness::Modality);
    }

    fn segment(&mut self, (regular, is_repeated): Segment, needed: Tightness) {
        self.regular(regular, if is_repeated { Tightness::Application } else { needed });
        self.push(if is_repeated { "*" } else { "" });
    }

    fn regular(&mut self, id: RegularId, needed: Tightness) {
        use Tightness::{And, Application, Atom, Binder, Modality, Or};
        let parts = &self.formula.derived;
        let mut infix = |left, operator, right, own| {
            self.part(own < needed, |printer| {
                printer.regular(left, own);
                printer.push(operator);
                printer.regular(right, own);
            });
        };
        match parts.regulars()[id] {
            Regular::Sequence(left, right) => infix(left, " . ", right, And),
            Regular::Choice(left, right) => infix(left, " + ", right, Or),
            repeated @ (Regular::Star(operand) | Regular::Plus(operand)) => {
                self.part(false, |printer| printer.regular(operand, Application));
                self.push(if let Regular::Star(_) = repeated { "*" } else { "+" });
            }
            Regular::Step(step) => {
                let needed = match needed {
                    Binder => Binder,
                    Application => Atom,
                    _ => Modality,
                };
                self.action_formula(&parts.actions()[step], needed);
            }
        }
    }

    pub(crate) fn action_formula(&mut self, formula: &ActionFormula, needed: Tightness) {
        use Tightness::{And, Atom, Binder, Implies, Modality, Or};
        let own = match formula {
            ActionFormula::Quantified(..) => Binder,
            ActionFormula::Implies(_) => Implies,
            ActionFormula::Junction(Quantifier::Exists, _) => Or,
            ActionFormula::Junction(Quantifier::Forall, _) => And,
            ActionFormula::Not(_) => Modality,
            ActionFormula::Exact(Label::Set(set))
                if !self.formula.action_sets()[*set].listed.is_empty() =>
            {
                Modality
            }
            _ => Atom,
        };
        self.part(own < needed, |printer| match formula {
            ActionFormula::Constant(truth) => printer.constant(*truth),
            ActionFormula::Not(operand) => {
                printer.push("!");
                printer.action_formula(operand, Atom);
            }
            ActionFormula::Junction(junction, operands) => {
                printer.list(
                    operands,
                    |printer| printer.connective(*junction),
                    |printer, one| printer.action_formula(one, own),
                );
            }
            ActionFormula::Implies(sides) => {
                let arrow = |printer: &mut Self| printer.keyword(" \\Rightarrow ", " => ");
                printer.list(&**sides, arrow, |printer, side| printer.action_formula(side, Or));
            }
            ActionFormula::Quantified(quantifier, variable, body) => {
                printer.quantifier(*quantifier, *variable);
                printer.action_formula(body, Binder);
            }
            ActionFormula::Exact(label) => printer.label(*label, ["\\false", "\\true"]),
            ActionFormula::Pattern(actions) => printer.pattern(actions),
            ActionFormula::Val(condition) => printer.condition(*condition),
        });
    }

    fn pattern(&mut self, actions: &[ExpressionId]) {
        // In `.hes`, `a|b` is one name.
        self.list(
            actions,
            |printer| printer.keyword(" | ", "|"),
            |printer, &action| printer.applied(action),
        );
        self.push(if actions.is_empty() { INTERNAL_ACTION } else { "" });
        let is_bare =
            |&action: &ExpressionId| self.formula.derived.data.operands(action).is_empty();
        if self.marks_patterns && actions.len() <= 1 && actions.iter().all(is_bare) {
            self.push(format_args!(" | {INTERNAL_ACTION}"));
        }
    }

    /// An action, or a name with its arguments within one.
    fn applied(&mut self, call: ExpressionId) {
        let syntax = &self.formula.derived.data;
        let Some((name, arguments)) = syntax.as_call(call) else { return };
        let name = syntax.names.name(name);
        self.push(if self.width == WIDTH { clipped(name) } else { name.into() });
        if !arguments.is_empty() {
            self.push("(");
            self.commas(arguments, |printer, &argument| {
                printer.part(false, |printer| printer.argument(argument))
            });
            self.push(")");
        }
    }

    /// In `.hes`, what a pattern would not read as it stands goes in braces.
    fn argument(&mut self, datum: ExpressionId) {
        let syntax = &self.formula.derived.data;
        let is_plain = |part: &ExpressionId| match syntax.form(*part) {
            Form::Name(name) => Builtin::named(syntax.names.name(name)).is_none(),
            Form::Apply => syntax.as_call(*part).is_some(),
            Form::Truth(_) | Form::Number(_) | Form::Variable(_) | Form::Verbatim => true,
            form => matches!(form, Form::Word(_) | Form::Wildcard | Form::Either),
        };
        let head = syntax.operands(datum).first().filter(|_| syntax.form(datum) == Form::Apply);
        match self.notation == Notation::Mcf || [datum].iter().chain(head).all(is_plain) {
            true if head.is_some() && self.notation == Notation::Hes && self.depth < DEEPEST => {
                self.applied(datum)
            }
            true if head.is_none() || self.notation == Notation::Mcf => self.datum(datum),
            _ => self.enclosed(["{", "}"], |printer| printer.datum(datum)),
        }
    }

    fn datum(&mut self, datum: ExpressionId) {
        let start = self.quotation.text.len();
        self.quotation.push_expression(&self.formula.derived.data, datum);
        if self.width == WIDTH {
            self.quotation.clip(start, WIDTH);
        }
    }

    pub(crate) fn condition(&mut self, condition: ExpressionId) {
        self.keyword("", "val");
        self.data(|printer| printer.datum(condition));
    }

    /// The data of a mention.
    pub(crate) fn values(&mut self, list: DataListId) {
        let values = &self.formula.derived.lists[list].values;
        self.data(|printer| {
            printer.commas(values, |printer, &value| {
                printer.part(false, |printer| printer.datum(value))
            })
        });
    }

    /// The data parameters of a fixpoint, if it has any, with the values that they start from.
    pub(crate) fn parameters(&mut self, fixpoint: VariableId, initial: Option<DataListId>) {
        let parts = &self.formula.derived;
        self.each_parameter(parts.parameters_of(fixpoint), |printer, (position, parameter)| {
            printer.quotation.push_typed(&parts.data, parameter);
            if let Some(list) = initial {
                printer.push(" = ");
                printer.datum(parts.lists[list].values[position]);
            }
        });
    }

    /// The name of a fixpoint, quoted if asked and needed, and a place for the value of each data parameter.
    pub(super) fn instance(&mut self, fixpoint: VariableId, may_quote: bool) {
        let parts = &self.formula.derived;
        if may_quote {
            self.variable(fixpoint)
        } else {
            self.push(self.formula.name(fixpoint))
        }
        self.each_parameter(parts.parameters_of(fixpoint), |printer, (_, parameter)| {
            printer.quotation.push_variable(&parts.data, parameter);
        });
    }

    fn each_parameter(
        &mut self,
        parameters: Span,
        print: impl Fn(&mut Self, (usize, DataVariableId)),
    ) {
        let numbered: Vec<_> = parameters.ids().enumerate().collect();
        if !numbered.is_empty() {
            self.data(|printer| {
                printer.commas(&numbered, |printer, &one| {
                    printer.part(false, |printer| print(printer, one))
                })
            });
        }
    }

    fn data(&mut self, inside: impl FnOnce(&mut Self)) {
        self.enclosed(if self.notation == Notation::Hes { ["{", "}"] } else { ["(", ")"] }, inside);
    }

    fn enclosed(&mut self, [open, close]: [&str; 2], inside: impl FnOnce(&mut Self)) {
        self.push(open);
        inside(self);
        self.push(close);
    }

    fn commas<T>(&mut self, items: &[T], print: impl Fn(&mut Self, &T)) {
        self.list(items, |printer| printer.push(", "), print);
    }

    fn list<T>(
        &mut self,
        items: &[T],
        separator: impl Fn(&mut Self),
        print: impl Fn(&mut Self, &T),
    ) {
        for (position, item) in items.iter().enumerate() {
            if position > 0 {
                if self.is_cut {
                    break;
                }
                separator(self);
            }
            print(self, item);
        }
    }

    fn label(&mut self, label: Label, [none, any]: [&str; 2]) {
        let (listed, complemented) = self.formula.listed(&label);
        if listed.is_empty() {
            return self.push(if complemented { any } else { none });
        }
        let mut before = if complemented { "!" } else { "" };
        for &action in listed {
            if self.is_cut {
                break;
            }
            self.push(std::mem::replace(&mut before, ", "));
            let name = Name::or_number(self.lts.action_name(action));
            self.part(false, |printer| printer.name(name));
        }
    }

    pub(crate) fn quantifier(&mut self, quantifier: Quantifier, variable: DataVariableId) {
        self.keyword("\\", "");
        self.push(if quantifier == Quantifier::Exists { "exists " } else { "forall " });
        self.quotation.push_typed(&self.formula.derived.data, variable);
        self.push(". ");
    }

    fn variable(&mut self, variable: VariableId) {
        let name = self.formula.name(variable);
        match self.notation {
            Notation::Hes => self.name(Name::new(name)),
            Notation::Mcf => self.push(clipped(name)),
        }
    }

    fn name(&mut self, name: Name<'_>) {
        if self.width == WIDTH { self.push(name.clipped()) } else { self.push(name) }
    }

    fn constant(&mut self, truth: bool) {
        self.keyword("\\", "");
        self.push(truth);
    }

    fn bracket(&mut self, paths: Quantifier, diamond: char, square: char) {
        self.push(if paths == Quantifier::Exists { diamond } else { square });
    }

    fn keyword(&mut self, in_hes: &str, in_mcf: &str) {
        self.push(if self.notation == Notation::Hes { in_hes } else { in_mcf });
    }

    fn push(&mut self, text: impl Display) {
        write!(self.quotation, "{text}").expect("a string accepts all text");
    }
}
