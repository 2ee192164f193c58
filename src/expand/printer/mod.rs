//! Formulas as the user wrote them.

mod layout;

pub(crate) use layout::{Layout, Piece};

use crate::collections::ids::Span;
use crate::data::syntax::{Builtin, Form, Quotation};
use crate::data::{DataVariableId, ExpressionId};
use crate::model::{
    ActionFormula, DataListId, Formula, INTERNAL_ACTION, Label, Lts, Notation, Quantifier,
    RegularId, TermId, VariableId,
};
use crate::text::{Name, Pen, Room, Tightness, clipped};

const WIDTH: usize = 72;
const DEEPEST: usize = 48;

/// One item of a sequence in a modality: a regular formula `R`, or with `true` `R*`.
pub(super) type Segment = (RegularId, bool);

pub(crate) struct Printer<'a> {
    formula: &'a Formula,
    lts: &'a Lts,
    notation: Notation,
    quotation: Quotation,
    room: Room,
    /// Whether the pattern `a` must be told from the exact name `a`. It is then `a | tau` in `.hes`.
    pub(crate) marks_patterns: bool,
}

impl Pen for Printer<'_> {
    fn page(&mut self) -> (&mut String, &mut Room) {
        (&mut self.quotation.text, &mut self.room)
    }
}

impl<'a> Printer<'a> {
    pub(crate) fn new(formula: &'a Formula, lts: &'a Lts, notation: Notation) -> Self {
        let (quotation, room) = (Quotation::default(), Room::new(WIDTH, DEEPEST));
        Self { formula, lts, notation, quotation, room, marks_patterns: false }
    }

    /// All that `print` writes, however long. That must be no term or regular formula, since those can be
    /// too deep to recurse over.
    pub(crate) fn whole(mut self, print: impl FnOnce(&mut Self)) -> String {
        self.room = Room::UNLIMITED;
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
            self.push(self.notation.negation());
        }
        print(&mut self, if negated { Tightness::Modality } else { Tightness::Binder });
        self.quotation
    }

    pub(super) fn term(&mut self, id: TermId, needed: Tightness) {
        self.piece(Piece::Term(id, needed));
    }

    pub(crate) fn piece(&mut self, piece: Piece) {
        let (formula, parts) = (self.formula, &self.formula.derived);
        match piece {
            Piece::Text(text) => self.push(text),
            Piece::Term(id, needed) => {
                self.lay_out(Layout::of_term(formula, self.notation, id), needed)
            }
            Piece::Regular(id, needed) => match Layout::of_regular(formula, id, needed) {
                // A repetition keeps its sign where its operand is left out.
                Layout { tightness: Tightness::Application, pieces } => {
                    self.part(false, |printer| printer.piece(pieces[0]));
                    self.piece(pieces[1]);
                }
                layout => self.lay_out(layout, needed),
            },
            Piece::Actions(step, needed) => self.action_formula(&parts.actions()[step], needed),
            Piece::Label(label) => self.label(label),
            Piece::Mention(variable) => self.variable(variable),
            Piece::Bind(variable, list) => {
                self.variable(variable);
                self.parameters(variable, list);
            }
            Piece::Unbind(_) => {}
            Piece::Condition(condition) => self.condition(condition),
            Piece::Values(list) => self.data(|printer| {
                printer.commas(&parts.lists[list].values, |printer, &value| printer.datum(value))
            }),
            Piece::Quantifier(quantifier, variable) => self.quantifier(quantifier, variable),
        }
    }

    fn lay_out(&mut self, Layout { tightness, pieces }: Layout, needed: Tightness) {
        self.part(tightness < needed, |printer| {
            pieces.iter().for_each(|&piece| printer.piece(piece))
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
        let needed = if segments.peek().is_none() { Tightness::Binder } else { Tightness::And };
        self.enclosed(paths.brackets(), |printer| {
            printer.list(
                [first].into_iter().chain(segments),
                " . ",
                |printer, (regular, is_repeated)| {
                    printer.piece(Piece::Regular(
                        regular,
                        if is_repeated { Tightness::Application } else { needed },
                    ));
                    printer.push(if is_repeated { "*" } else { "" });
                },
            )
        });
        self.term(body, Tightness::Modality);
    }

    pub(super) fn connective(&mut self, junction: Quantifier) {
        self.push(self.notation.connective(junction));
    }

    pub(super) fn action_formula(&mut self, formula: &ActionFormula, needed: Tightness) {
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
        let notation = self.notation;
        self.part(own < needed, |printer| match formula {
            ActionFormula::Constant(truth) => printer.push(notation.constant(*truth)),
            ActionFormula::Not(operand) => {
                printer.push("!");
                printer.action_formula(operand, Atom);
            }
            ActionFormula::Junction(junction, operands) => {
                printer.list(operands, notation.connective(*junction), |printer, one| {
                    printer.action_formula(one, own)
                });
            }
            ActionFormula::Implies(sides) => {
                printer.list(&**sides, notation.implication(), |printer, side| {
                    printer.action_formula(side, Or)
                });
            }
            ActionFormula::Quantified(quantifier, variable, body) => {
                printer.quantifier(*quantifier, *variable);
                printer.action_formula(body, Binder);
            }
            ActionFormula::Exact(label) => match printer.formula.listed(label) {
                ([], is_any) => printer.push(Notation::Hes.constant(is_any)),
                _ => printer.label(*label),
            },
            ActionFormula::Pattern(actions) => printer.pattern(actions),
            ActionFormula::Val(condition) => printer.condition(*condition),
        });
    }

    fn pattern(&mut self, actions: &[ExpressionId]) {
        // In `.hes`, `a|b` is one name.
        self.list(actions, self.notation.pick(" | ", "|"), |printer, &action| {
            printer.applied(action, 0)
        });
        self.push(if actions.is_empty() { INTERNAL_ACTION } else { "" });
        let is_bare =
            |&action: &ExpressionId| self.formula.derived.data.operands(action).is_empty();
        if self.marks_patterns && actions.len() <= 1 && actions.iter().all(is_bare) {
            self.push(format_args!(" | {INTERNAL_ACTION}"));
        }
    }

    /// An action, or a name with its arguments that lies `depth` calls within one.
    fn applied(&mut self, call: ExpressionId, depth: usize) {
        let syntax = &self.formula.derived.data;
        let Some((name, arguments)) = syntax.as_call(call) else { return };
        let name = syntax.names.name(name);
        self.push(if self.room.is_limited() { clipped(name) } else { name.into() });
        self.parenthesised(!arguments.is_empty(), |printer| {
            printer.commas(arguments, |printer, &argument| printer.argument(argument, depth))
        });
    }

    /// In `.hes`, what a pattern would not read as it stands goes in braces.
    fn argument(&mut self, datum: ExpressionId, depth: usize) {
        let syntax = &self.formula.derived.data;
        let is_plain = |part: &ExpressionId| match syntax.form(*part) {
            Form::Name(name) => Builtin::named(syntax.names.name(name)).is_none(),
            Form::Apply => syntax.as_call(*part).is_some(),
            Form::Truth(_) | Form::Number(_) | Form::Variable(_) | Form::Verbatim => true,
            form => matches!(form, Form::Word(_) | Form::Wildcard | Form::Either),
        };
        let head = syntax.operands(datum).first().filter(|_| syntax.form(datum) == Form::Apply);
        match self.notation == Notation::Mcf || [datum].iter().chain(head).all(is_plain) {
            true if head.is_some() && self.notation == Notation::Hes && depth < DEEPEST => {
                self.applied(datum, depth + 1)
            }
            true if head.is_none() || self.notation == Notation::Mcf => self.datum(datum),
            _ => self.enclosed(["{", "}"], |printer| printer.datum(datum)),
        }
    }

    fn datum(&mut self, datum: ExpressionId) {
        let start = self.quotation.text.len();
        self.quotation.push_expression(&self.formula.derived.data, datum);
        if self.room.is_limited() {
            self.quotation.clip(start, WIDTH);
        }
    }

    fn condition(&mut self, condition: ExpressionId) {
        self.push(self.notation.pick("", "val"));
        self.data(|printer| printer.datum(condition));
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
        if parameters.len > 0 {
            self.data(|printer| printer.commas(parameters.ids().enumerate(), print));
        }
    }

    fn data(&mut self, inside: impl FnOnce(&mut Self)) {
        self.enclosed(self.notation.pick(["{", "}"], ["(", ")"]), inside);
    }

    fn label(&mut self, label: Label) {
        let ((listed, complemented), lts, room) =
            (self.formula.listed(&label), self.lts, self.room);
        let names =
            listed.iter().map(|&action| fitted(Name::or_number(lts.action_name(action)), room));
        self.actions(names, complemented);
    }

    fn quantifier(&mut self, quantifier: Quantifier, variable: DataVariableId) {
        self.push(self.notation.quantifier(quantifier));
        self.quotation.push_typed(&self.formula.derived.data, variable);
        self.push(". ");
    }

    fn variable(&mut self, variable: VariableId) {
        let name = self.formula.name(variable);
        match self.notation {
            Notation::Hes => self.push(fitted(Name::new(name), self.room)),
            Notation::Mcf => self.push(clipped(name)),
        }
    }
}

fn fitted(name: Name<'_>, room: Room) -> String {
    if room.is_limited() { name.clipped() } else { name.to_string() }
}
