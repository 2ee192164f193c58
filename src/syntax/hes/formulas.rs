//! Formulas, by operator precedence on an explicit stack.

use super::lexer::Token;
use super::reader::Reader;
use super::scope::Hidden;
use super::slips;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Fixpoint, Label, Shape, Term, TermId, VariableId};
use crate::syntax::Tightness;

/// An operator that waits for its last operand.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    operator: Operator,
    /// Where the formula that it will make begins.
    start: usize,
}

#[derive(Clone, Copy)]
enum Operator {
    Parenthesis,
    /// A `λ` has no fixpoint.
    Binder(Option<Fixpoint>, VariableId, Hidden),
    Or(TermId),
    And(TermId),
    Apply(TermId),
    Diamond(Label),
    Box(Label),
}

impl Operator {
    #[inline]
    fn tightness(self) -> Tightness {
        match self {
            Self::Parenthesis => Tightness::Parenthesis,
            Self::Binder(..) => Tightness::Binder,
            Self::Or(_) => Tightness::Or,
            Self::And(_) => Tightness::And,
            Self::Apply(_) => Tightness::Application,
            Self::Diamond(_) | Self::Box(_) => Tightness::Modality,
        }
    }
}

/// A formula that ends at the previous token.
#[derive(Clone, Copy)]
struct Operand {
    term: TermId,
    start: usize,
}

#[inline]
fn begins_operand(token: Token) -> bool {
    use Token::{Constant, Fix, Lambda, Name, OpenBox, OpenDiamond, OpenParen, Quoted};
    matches!(
        token,
        Name | Quoted | Constant(_) | OpenParen | OpenDiamond | OpenBox | Lambda | Fix(_)
    )
}

impl Reader<'_> {
    /// Reads up to a `;` or the end of the section.
    pub(super) fn formula(&mut self) -> Result<TermId> {
        loop {
            let (mut operand, mut gap) = self.atom()?;
            let (tightness, operator): (_, fn(TermId) -> Operator) = loop {
                match self.lexer.token {
                    token if begins_operand(token) => {
                        break (Tightness::Application, Operator::Apply);
                    }
                    Token::And => break (Tightness::And, Operator::And),
                    Token::Or => break (Tightness::Or, Operator::Or),
                    Token::CloseParen => (operand, gap) = (self.close_parenthesis(operand)?, None),
                    Token::Semicolon | Token::Section | Token::End => return self.finish(operand),
                    _ => return Err(slips::after_operand(&self.lexer, gap)),
                }
            };
            let Operand { term, start } = self.reduce(operand, tightness)?;
            self.frames.push(Frame { operator: operator(term), start });
            if tightness != Tightness::Application {
                self.lexer.advance()?;
            }
        }
    }

    /// Stacks up prefixes until a name or a constant. For a name, also where the blanks before it begin.
    #[inline]
    fn atom(&mut self) -> Result<(Operand, Option<usize>)> {
        loop {
            self.poll()?;
            let (start, gap) = (self.lexer.start, self.lexer.previous_end);
            let operator = match self.lexer.token {
                Token::Name | Token::Quoted => {
                    let variable = self.variable()?;
                    return Ok((self.leaf(Term::Variable(variable), start)?, Some(gap)));
                }
                Token::Constant(value) => {
                    self.lexer.advance()?;
                    let term = if value { Term::True } else { Term::False };
                    return Ok((self.leaf(term, start)?, None));
                }
                Token::OpenParen => self.lexer.advance().map(|()| Operator::Parenthesis)?,
                Token::OpenDiamond => Operator::Diamond(self.label(Token::CloseDiamond, "`>`")?),
                Token::OpenBox => Operator::Box(self.label(Token::CloseBox, "`]`")?),
                Token::Lambda => self.binder(None)?,
                Token::Fix(fixpoint) => self.binder(Some(fixpoint))?,
                _ => return Err(self.lexer.expected("a formula")),
            };
            self.frames.push(Frame { operator, start });
        }
    }

    #[inline]
    fn leaf(&mut self, term: Term, start: usize) -> Result<Operand> {
        match self.model.formula.add(term) {
            Ok(term) => Ok(Operand { term, start }),
            Err(error) => Err(self.locate(error, start..self.lexer.previous_end)),
        }
    }

    fn binder(&mut self, fixpoint: Option<Fixpoint>) -> Result<Operator> {
        self.lexer.advance()?;
        if !matches!(self.lexer.token, Token::Name | Token::Quoted) {
            return Err(self.lexer.expected("the name of a variable"));
        }
        let name = self.lexer.name();
        let variable = self.model.formula.local(&name).map_err(|error| self.here(error))?;
        let hidden = self.scope.bind(&name, self.lexer.range(), variable);
        let hidden = hidden.map_err(|error| self.here(error))?;
        self.lexer.advance()?;
        self.annotation(variable)?;
        self.lexer.expect(Token::Dot, "`.` after the variable of a binder")?;
        Ok(Operator::Binder(fixpoint, variable, hidden))
    }

    /// Reads from the opening bracket of a modality to the closing one.
    fn label(&mut self, close: Token, spelled: &str) -> Result<Label> {
        self.lexer.advance()?;
        if self.lexer.token == close {
            return Err(self.lexer.expected("an action, or `*` for any action"));
        }
        let mut complemented = self.lexer.eat(Token::Bang)?;
        let mut listed = Vec::new();
        if self.lexer.eat(Token::Star)? {
            complemented = !complemented;
        } else {
            let first = self.action()?;
            if !complemented && self.lexer.eat(close)? {
                return Ok(Label::One(first));
            }
            listed.push(first);
            while self.lexer.eat(Token::Comma)? {
                self.poll_holding(size_of_val(listed.as_slice()))?;
                listed.push(self.action()?);
            }
        }
        self.lexer.expect(close, spelled)?;
        let sets = self.model.formula.action_sets().len();
        limits::room_for("action sets", sets).map_err(|error| self.here(error))?;
        Ok(Label::Set(self.model.formula.action_set(listed, complemented)))
    }

    fn close_parenthesis(&mut self, inner: Operand) -> Result<Operand> {
        self.poll()?;
        let term = self.reduce(inner, Tightness::Binder)?.term;
        let Some(Frame { start, .. }) = self.frames.pop() else {
            return Err(self.here(slips::syntax("this `)` closes no `(`")));
        };
        self.lexer.advance()?;
        Ok(Operand { term, start })
    }

    fn finish(&mut self, last: Operand) -> Result<TermId> {
        let mut open = self.frames.iter().rev();
        if let Some(frame) = open.find(|frame| matches!(frame.operator, Operator::Parenthesis)) {
            let error = slips::syntax("this `(` is never closed");
            return Err(self.locate(error, frame.start..frame.start + 1));
        }
        Ok(self.reduce(last, Tightness::Binder)?.term)
    }

    /// Hands `operand` to the waiting operators that are at least this tight.
    #[inline]
    fn reduce(&mut self, mut operand: Operand, tightness: Tightness) -> Result<Operand> {
        while let Some(frame) = self.frames.pop_if(|frame| frame.operator.tightness() >= tightness)
        {
            self.meter.step()?;
            match self.complete(frame.operator, operand.term) {
                Ok(term) => operand = Operand { term, start: frame.start },
                Err(error) => return Err(self.misfit(error, frame, operand)),
            }
        }
        Ok(operand)
    }

    #[inline]
    fn complete(&mut self, operator: Operator, last: TermId) -> Result<TermId> {
        let term = match operator {
            Operator::Parenthesis => return Ok(last),
            Operator::Or(left) => Term::Or(left, last),
            Operator::And(left) => Term::And(left, last),
            Operator::Diamond(label) => Term::Diamond(label, last),
            Operator::Box(label) => Term::Box(label, last),
            Operator::Apply(function) => {
                self.unifying(["the function", "its argument"], |model| {
                    [function, last].map(|term| model.formula.kind(term))
                })?;
                Term::Apply(function, last)
            }
            Operator::Binder(fixpoint, variable, hidden) => {
                self.scope.unbind(hidden);
                match fixpoint {
                    Some(fixpoint) => {
                        self.equating(variable, last)?;
                        Term::Fix(fixpoint, variable, last)
                    }
                    None => Term::Lambda(variable, last),
                }
            }
        };
        self.model.formula.add(term)
    }

    /// Announces that `variable` is about to get the kind of `body`.
    pub(super) fn equating(&mut self, variable: VariableId, body: TermId) -> Result<()> {
        self.unifying(["the name", "its body"], |model| {
            [model.formula.variable(variable).kind, model.formula.kind(body)]
        })
    }

    /// Points a kind error at the part that is to blame, and adds a hint for a common slip.
    #[cold]
    fn misfit(&self, error: Error, frame: Frame, last: Operand) -> Error {
        let formula = &self.model.formula;
        let is_function =
            |term| matches!(formula.kinds().shape(formula.kind(term)), Shape::Arrow(..));
        let (whole, own) =
            (frame.start..self.lexer.previous_end, last.start..self.lexer.previous_end);
        let (range, hint) = match frame.operator {
            Operator::Diamond(_) | Operator::Box(_) => {
                (own, begins_operand(self.lexer.token).then_some(slips::MODALITY_BINDS_TIGHTER))
            }
            Operator::Or(left) | Operator::And(left) if !is_function(left) => (own, None),
            Operator::Apply(function) => match formula.term(function) {
                Term::Diamond(..) | Term::Box(..) => (whole, Some(slips::MODALITY_BINDS_TIGHTER)),
                _ => (if is_function(function) { own } else { whole }, None),
            },
            _ => (whole, None),
        };
        self.locate(slips::hinted(error, hint), range)
    }
}
