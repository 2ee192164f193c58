//! Formulas as the user wrote them, with the current values in place of data variables.

use std::fmt::{Display, Write};

use super::matching::Assignment;
use crate::model::{
    DataVariableId, Derived, Expression, Fixpoint, INTERNAL_ACTION, Label, Model, Notation,
    Quantifier, Regular, RegularId, Term, TermId, VariableId,
};
use crate::text::{Name, Tightness, clipped};

/// Past this many bytes, what is left of a subformula becomes `...`.
const WIDTH: usize = 72;

/// Formulas can nest to the left without printing anything, so depth needs a bound of its own.
const DEEPEST: usize = 48;

/// One item of a sequence in a modality: a regular formula `R`, or with `true` `R*`.
pub(super) type Segment = (RegularId, bool);

pub(super) struct Printer<'a> {
    model: &'a Model,
    assignment: &'a Assignment<'a>,
    notation: Notation,
    text: String,
    width: usize,
    depth: usize,
    /// Whether something has been left out for lack of width. From then on, lists print no further items.
    is_cut: bool,
}

impl<'a> Printer<'a> {
    pub(super) fn new(
        model: &'a Model,
        assignment: &'a Assignment<'a>,
        notation: Notation,
    ) -> Self {
        Self {
            model,
            assignment,
            notation,
            text: String::new(),
            width: WIDTH,
            depth: 0,
            is_cut: false,
        }
    }

    /// A whole action formula, however long.
    pub(super) fn whole(mut self, expression: &Expression) -> String {
        self.width = usize::MAX;
        self.expression(expression, Tightness::Binder);
        self.text
    }

    /// The text that `print` writes, behind a negation sign if `negated`. `print` is told how tightly its
    /// text must bind.
    pub(super) fn signed(
        mut self,
        negated: bool,
        print: impl FnOnce(&mut Self, Tightness),
    ) -> String {
        if negated {
            self.keyword("\\lnot ", "!");
        }
        print(&mut self, if negated { Tightness::Modality } else { Tightness::Binder });
        self.text
    }

    pub(super) fn term(&mut self, id: TermId, needed: Tightness) {
        use Tightness::{And, Application, Atom, Binder, Implies, Modality, Or};
        let term = self.model.formula.term(id);
        let own = match term {
            Term::True | Term::False | Term::Variable(_) | Term::Derived(Derived::Val(_)) => Atom,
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
            Term::Lambda(variable, body) => printer.binder(None, variable, body),
            Term::Fix(fixpoint, variable, body) => printer.binder(Some(fixpoint), variable, body),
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
        self.is_cut |= self.text.len() >= self.width;
        if self.is_cut || self.width == WIDTH && self.depth == DEEPEST {
            return self.push("...");
        }
        self.depth += 1;
        self.push(if in_parentheses { "(" } else { "" });
        inside(self);
        self.push(if in_parentheses { ")" } else { "" });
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
            Derived::Val(condition) => {
                self.expression(
                    &self.model.formula.derived.expressions()[condition],
                    Tightness::Atom,
                );
            }
        }
    }

    fn binder(&mut self, fixpoint: Option<Fixpoint>, variable: VariableId, body: TermId) {
        match fixpoint {
            None => self.push("\\lambda "),
            Some(Fixpoint::Least) => self.keyword("\\mu ", "mu "),
            Some(Fixpoint::Greatest) => self.keyword("\\nu ", "nu "),
        }
        self.variable(variable);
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
        let parts = &self.model.formula.derived;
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
                self.expression(&parts.expressions()[step], needed);
            }
        }
    }

    fn expression(&mut self, expression: &Expression, needed: Tightness) {
        use Tightness::{And, Application, Atom, Binder, Implies, Modality, Or};
        let own = match expression {
            Expression::Quantified(..) => Binder,
            Expression::Implies(_) => Implies,
            Expression::Junction(Quantifier::Exists, _) => Or,
            Expression::Junction(Quantifier::Forall, _) => And,
            Expression::Equal(..) => Application,
            Expression::Not(_) => Modality,
            Expression::Exact(Label::Set(set))
                if !self.model.formula.action_sets()[*set].listed.is_empty() =>
            {
                Modality
            }
            _ => Atom,
        };
        self.part(own < needed, |printer| match expression {
            Expression::Constant(truth) => printer.constant(*truth),
            Expression::Not(operand) => {
                printer.push("!");
                printer.expression(operand, Atom);
            }
            Expression::Junction(junction, operands) => {
                printer.list(operands, own, |printer| printer.connective(*junction));
            }
            Expression::Implies(sides) => {
                printer.list(&**sides, Or, |printer| printer.keyword(" \\Rightarrow ", " => "));
            }
            Expression::Equal(wanted, sides) => {
                let operator = if *wanted { " == " } else { " != " };
                printer.list(&**sides, Modality, |printer| printer.push(operator));
            }
            Expression::Quantified(quantifier, variable, body) => {
                printer.quantifier(*quantifier, *variable);
                printer.expression(body, Binder);
            }
            Expression::Exact(label) => printer.label(*label, ["\\false", "\\true"]),
            Expression::Pattern(actions) if actions.is_empty() => printer.push(INTERNAL_ACTION),
            // In `.hes`, `a|b` is one name.
            Expression::Pattern(actions) => {
                printer.list(actions, Atom, |printer| printer.keyword(" | ", "|"));
            }
            Expression::Val(_) => printer.applied("val", expression.parts()),
            Expression::Named(name, arguments) => printer.applied(name, arguments),
            Expression::Variable(variable) => {
                let name = &printer.model.formula.derived.variables[*variable].name;
                printer.applied(printer.assignment[*variable].unwrap_or(name), &[]);
            }
            Expression::Wildcard => printer.push("_"),
        });
    }

    fn applied(&mut self, name: &str, arguments: &[Expression]) {
        if self.width == WIDTH {
            self.push(clipped(name))
        } else {
            self.push(name)
        }
        if !arguments.is_empty() {
            self.push("(");
            // As an argument, `true` is a name in both notations.
            let notation = std::mem::replace(&mut self.notation, Notation::Mcf);
            self.list(arguments, Tightness::Binder, |printer| printer.push(", "));
            self.notation = notation;
            self.push(")");
        }
    }

    fn list(&mut self, items: &[Expression], needed: Tightness, separator: impl Fn(&mut Self)) {
        for (position, item) in items.iter().enumerate() {
            if position > 0 {
                if self.is_cut {
                    break;
                }
                separator(self);
            }
            self.expression(item, needed);
        }
    }

    fn label(&mut self, label: Label, [none, any]: [&str; 2]) {
        let (listed, complemented) = self.model.formula.listed(&label);
        if listed.is_empty() {
            return self.push(if complemented { any } else { none });
        }
        let mut before = if complemented { "!" } else { "" };
        for &action in listed {
            if self.is_cut {
                break;
            }
            self.push(std::mem::replace(&mut before, ", "));
            let name = Name::or_number(self.model.lts.action_name(action));
            self.part(false, |printer| printer.name(name));
        }
    }

    fn quantifier(&mut self, quantifier: Quantifier, variable: DataVariableId) {
        let parts = &self.model.formula.derived;
        let variable = &parts.variables[variable];
        let word = if quantifier == Quantifier::Exists { "exists" } else { "forall" };
        let (name, sort) = (clipped(&variable.name), clipped(&parts.sorts[variable.sort].name));
        self.push(format_args!("{word} {name}: {sort}. "));
    }

    fn variable(&mut self, variable: VariableId) {
        let name = self.model.formula.name(variable);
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
        write!(self.text, "{text}").expect("a string accepts all text");
    }
}
