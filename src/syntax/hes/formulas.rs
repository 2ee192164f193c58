//! Formulas, by operator precedence on an explicit stack.

use super::actions::{ActionReader, Paths};
use super::data::with_data;
use super::lexer::Token;
use super::operators::{Operator, Waiting};
use super::reader::Reader;
use super::scope::Hidden;
use super::slips;
use crate::collections::stack::pop_if;
use crate::control::error::{Error, Result};
use crate::data::syntax as data;
use crate::model::{Derived, Fixpoint, Quantifier, Shape, Term, TermId, VariableId};
use crate::syntax::modality::Quantified;
use crate::syntax::parameters;
use crate::text::{Tightness, clipped};

/// A formula that ends at the previous token.
#[derive(Clone, Copy)]
struct Operand {
    term: TermId,
    start: usize,
}

#[inline]
fn begins_operand(token: Token) -> bool {
    use Token::*;
    matches!(token, Name | Quoted | Constant(_) | OpenParen | OpenBrace | OpenDiamond | OpenBox)
        || matches!(token, Lambda | Fix(_) | Quantifier(_) | Not)
}

impl Reader<'_> {
    /// Reads up to the end of an equation.
    pub(super) fn formula(&mut self) -> Result<TermId> {
        loop {
            let (mut operand, mut gap) = self.atom()?;
            while self.lexer.token == Token::CloseParen {
                (operand, gap) = (self.close_parenthesis(operand)?, None);
            }
            let (token, sign) = (self.lexer.token, self.lexer.start);
            let tightness = match token {
                _ if begins_operand(token) => Tightness::Application,
                Token::And => Tightness::And,
                // An implication groups to the right, so an earlier one goes on waiting.
                Token::Or | Token::Implies => Tightness::Or,
                Token::Equivalent => Tightness::Equivalent,
                Token::Dot if self.lexer.is_hflmc() => return self.finish(operand),
                Token::Semicolon | Token::Section | Token::End if !self.lexer.is_hflmc() => {
                    return self.finish(operand);
                }
                _ => return Err(slips::after_operand(&self.lexer, gap)),
            };
            let Operand { term, start } = self.reduce(operand, tightness)?;
            let operator = match token {
                Token::And => Operator::And(term),
                Token::Or => Operator::Or(term),
                Token::Implies => Operator::Implies(term, sign),
                Token::Equivalent => Operator::Equivalent(term, sign),
                _ => Operator::Apply(term),
            };
            self.waiting.push(Waiting { operator, start });
            if tightness != Tightness::Application {
                self.lexer.advance()?;
            }
        }
    }

    /// Reads the parameters on the left of an equation. Each waits for the body, as a `λ` would.
    pub(super) fn parameters(&mut self) -> Result<()> {
        while matches!(self.lexer.token, Token::Name | Token::Quoted | Token::OpenParen) {
            self.poll()?;
            let (start, has_kind) = (self.lexer.start, self.lexer.eat(Token::OpenParen)?);
            let (variable, hidden) = self.bound_variable()?;
            if has_kind {
                self.annotation(variable)?;
                self.lexer.expect(Token::CloseParen, "`:` and a kind, and then `)`")?;
            }
            self.waiting
                .push(Waiting { operator: Operator::Binder(None, variable, hidden), start });
        }
        Ok(())
    }

    /// Stacks up prefixes until a name or a constant. For a name, also where the blanks before it begin.
    #[inline]
    fn atom(&mut self) -> Result<(Operand, Option<usize>)> {
        loop {
            self.poll()?;
            let (start, gap) = (self.lexer.start, self.lexer.previous_end);
            let operator = match self.lexer.token {
                _ if self.lexer.is_hflmc() && self.at_hflmc_negation() => {
                    self.lexer.advance().map(|()| Operator::WideNot)?
                }
                _ if self.lexer.is_hflmc() && self.at_hflmc_lambda()? => {
                    self.lexer.split_keyword();
                    self.binder(None)?
                }
                Token::Name | Token::Quoted => {
                    let variable = self.variable()?;
                    let mut mention = self.leaf(Term::Variable(variable), start)?;
                    if self.lexer.token == Token::OpenBrace && self.lexer.touches_previous() {
                        let values = self.in_braces(|data| parameters::read_values(data, "}"))?;
                        let (parts, range) =
                            (&mut self.model.formula.derived, start..self.lexer.previous_end);
                        let list = parameters::add_list(parts, values, variable, range);
                        mention =
                            self.leaf(Term::Derived(Derived::Given(list, mention.term)), start)?;
                    }
                    return Ok((mention, Some(gap)));
                }
                Token::OpenBrace => {
                    let condition = self.in_braces(|data| parameters::read_condition(data, "}"))?;
                    return Ok((self.leaf(Term::Derived(Derived::Val(condition)), start)?, None));
                }
                Token::Quantifier(quantifier) if !self.lexer.is_hflmc() => {
                    Operator::Quantified(quantifier, self.in_braces(parameters::read_quantified)?)
                }
                Token::Constant(value) => {
                    self.lexer.advance()?;
                    let term = if value { Term::True } else { Term::False };
                    return Ok((self.leaf(term, start)?, None));
                }
                Token::OpenParen => self.lexer.advance().map(|()| Operator::Parenthesis)?,
                Token::OpenDiamond => {
                    self.modality(Quantifier::Exists, Token::CloseDiamond, "`>`")?
                }
                Token::OpenBox => self.modality(Quantifier::Forall, Token::CloseBox, "`]`")?,
                Token::Not => self.lexer.advance().map(|()| Operator::Not)?,
                Token::Lambda => self.binder(None)?,
                Token::Fix(fixpoint) => self.binder(Some(fixpoint))?,
                _ => return Err(self.lexer.expected("a formula")),
            };
            self.waiting.push(Waiting { operator, start });
        }
    }

    #[inline]
    fn leaf(&mut self, term: Term, start: usize) -> Result<Operand> {
        match self.model.formula.add(term) {
            Ok(term) => Ok(Operand { term, start }),
            Err(error) => Err(self.locate(error, start..self.lexer.previous_end)),
        }
    }

    /// In `λx y. φ`, all but the last variable are left waiting here.
    fn binder(&mut self, fixpoint: Option<Fixpoint>) -> Result<Operator> {
        let start = self.lexer.start;
        self.lexer.advance()?;
        loop {
            let (variable, hidden) = self.bound_variable()?;
            let operator = Operator::Binder(fixpoint, variable, hidden);
            if fixpoint.is_some() && self.lexer.token == Token::OpenBrace {
                let (own, values) =
                    self.in_braces(|data| parameters::read_with_values(data, "}"))?;
                let parts = &mut self.model.formula.derived;
                parts.parameters.insert(variable, own);
                let list =
                    parameters::add_list(parts, values, variable, start..self.lexer.previous_end);
                self.waiting.push(Waiting { operator: Operator::Given(list), start });
            }
            if fixpoint.is_some() || !matches!(self.lexer.token, Token::Name | Token::Quoted) {
                self.annotation(variable)?;
                self.lexer.expect(Token::Dot, "`.` after the variable of a binder")?;
                return Ok(operator);
            }
            self.poll()?;
            self.waiting.push(Waiting { operator, start });
        }
    }

    /// Has `read` take the data that follow this token.
    pub(super) fn in_braces<T>(
        &mut self,
        read: impl FnOnce(&mut data::Reader<'_, '_>) -> Result<T>,
    ) -> Result<T> {
        let Self { lexer, model, data_scope, .. } = self;
        with_data(lexer, (&mut model.formula.derived.data, data_scope), read)
    }

    fn bound_variable(&mut self) -> Result<(VariableId, Hidden)> {
        if !matches!(self.lexer.token, Token::Name | Token::Quoted) {
            return Err(self.lexer.expected("the name of a variable"));
        }
        let name = self.lexer.name();
        let variable = self.model.formula.local(&name).map_err(|error| self.lexer.here(error))?;
        let hidden = self.scope.bind(&name, self.lexer.range(), variable);
        let hidden = hidden.map_err(|error| self.lexer.here(error))?;
        self.lexer.advance()?;
        Ok((variable, hidden))
    }

    /// Reads from the opening bracket of a modality to the closing one.
    fn modality(
        &mut self,
        quantifier: Quantifier,
        close: Token,
        spelled: &str,
    ) -> Result<Operator> {
        self.lexer.advance()?;
        let Self { lexer, model, meter, data_scope: scope, .. } = self;
        let paths = ActionReader { lexer, model, meter, scope }.up_to(close, spelled)?;
        Ok(Operator::Modality(quantifier, paths))
    }

    fn close_parenthesis(&mut self, inner: Operand) -> Result<Operand> {
        self.poll()?;
        let term = self.reduce(inner, Tightness::Binder)?.term;
        let Some(Waiting { start, .. }) = self.waiting.pop() else {
            return Err(self.lexer.here(slips::syntax("this `)` closes no `(`")));
        };
        self.lexer.advance()?;
        Ok(Operand { term, start })
    }

    fn finish(&mut self, last: Operand) -> Result<TermId> {
        let mut open = self.waiting.iter().rev();
        if let Some(operation) =
            open.find(|operation| matches!(operation.operator, Operator::Parenthesis))
        {
            let error = slips::syntax("this `(` is never closed");
            return Err(self.locate(error, operation.start..operation.start + 1));
        }
        Ok(self.reduce(last, Tightness::Binder)?.term)
    }

    /// Hands `operand` to the waiting operators that are at least this tight.
    #[inline]
    fn reduce(&mut self, mut operand: Operand, tightness: Tightness) -> Result<Operand> {
        while let Some(operation) =
            pop_if(&mut self.waiting, |operation| operation.operator.tightness() >= tightness)
        {
            self.meter.step()?;
            match self.complete(operation, operand.term) {
                Ok(term) => operand = Operand { term, start: operation.start },
                Err(error) => return Err(self.misfit(error, operation, operand)),
            }
        }
        Ok(operand)
    }

    #[inline]
    fn complete(&mut self, operation: Waiting, last: TermId) -> Result<TermId> {
        let term = match operation.operator {
            Operator::Parenthesis => return Ok(last),
            Operator::Given(list) => {
                let parts = &self.model.formula.derived;
                self.data_scope.unbind(parts.parameters_of(parts.lists[list].of), &parts.data);
                Term::Derived(Derived::Given(list, last))
            }
            Operator::Quantified(quantifier, variables) => {
                self.data_scope.unbind(variables, &self.model.formula.derived.data);
                let quantified = Quantified { quantifier, variables, start: operation.start };
                return parameters::quantify(&mut self.model.formula, quantified, last);
            }
            Operator::Or(left) => Term::Or(left, last),
            Operator::And(left) => Term::And(left, last),
            Operator::Modality(quantifier, Paths::Plain(label)) => quantifier.modality(label, last),
            Operator::Modality(quantifier, Paths::Regular(regular)) => {
                Term::Derived(Derived::Along(quantifier, regular, last))
            }
            Operator::Not | Operator::WideNot => {
                return self.negations.add(
                    &mut self.model.formula,
                    Derived::Not(last),
                    operation.start,
                );
            }
            Operator::Implies(premise, sign) => {
                let implication = Derived::Implies(premise, last);
                return self.negations.add(&mut self.model.formula, implication, sign);
            }
            Operator::Equivalent(left, sign) => {
                // Both implications share the operands, so nesting copies nothing.
                let formula = &mut self.model.formula;
                formula.may_share = true;
                let forth = self.negations.add(formula, Derived::Implies(left, last), sign)?;
                Term::And(forth, self.negations.add(formula, Derived::Implies(last, left), sign)?)
            }
            Operator::Apply(function) => {
                self.unifications.count(|| "this is a self application".to_owned())?;
                Term::Apply(function, last)
            }
            Operator::Binder(fixpoint, variable, hidden) => {
                self.scope.unbind(hidden);
                match fixpoint {
                    Some(fixpoint) => {
                        self.equating(variable)?;
                        Term::Fix(fixpoint, variable, last)
                    }
                    None => Term::Lambda(variable, last),
                }
            }
        };
        self.model.formula.add(term)
    }

    /// Announces that `variable` is about to get the kind of its body.
    pub(super) fn equating(&mut self, variable: VariableId) -> Result<()> {
        self.unifications.count(|| {
            let name = clipped(self.model.formula.name(variable));
            format!("by self application or recursion, `{name}` is its own argument or result")
        })
    }

    /// Points a kind error at the part that is to blame, and adds a hint for a common slip.
    #[cold]
    fn misfit(&self, error: Error, operation: Waiting, last: Operand) -> Error {
        let formula = &self.model.formula;
        let is_function =
            |term| matches!(formula.kinds().shape(formula.kind(term)), Shape::Arrow(..));
        let (whole, own) =
            (operation.start..self.lexer.previous_end, last.start..self.lexer.previous_end);
        let (range, hint) = match operation.operator {
            Operator::Modality(..) => {
                (own, begins_operand(self.lexer.token).then_some(slips::MODALITY_BINDS_TIGHTER))
            }
            Operator::Not => {
                (own, begins_operand(self.lexer.token).then_some(slips::NOT_BINDS_TIGHTER))
            }
            Operator::Or(left) | Operator::And(left) if !is_function(left) => (own, None),
            Operator::Apply(function) => match formula.term(function) {
                Term::Diamond(..) | Term::Box(..) | Term::Derived(Derived::Along(..)) => {
                    (whole, Some(slips::MODALITY_BINDS_TIGHTER))
                }
                Term::Derived(Derived::Not(_)) => (whole, Some(slips::NOT_BINDS_TIGHTER)),
                _ => (if is_function(function) { own } else { whole }, None),
            },
            _ => (whole, None),
        };
        self.locate(slips::hinted(error, hint), range)
    }
}
