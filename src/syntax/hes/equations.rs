//! The `%HES` section: `name parameters = formula`, each ended by `;`, or by `.` in hflmc2's dialect.

use super::hflmc::hflmc_fixpoint;
use super::lexer::Token;
use super::reader::Reader;
use super::slips;
use crate::collections::ids::Span;
use crate::control::error::{Error, ErrorKind, Result};
use crate::model::{Definition, Fixpoint, Model, VariableId};

impl Reader<'_> {
    pub(super) fn equations(&mut self) -> Result<()> {
        while !self.lexer.at_section_end() {
            self.poll()?;
            if !self.lexer.eat(if self.lexer.is_hflmc() { Token::Dot } else { Token::Semicolon })? {
                self.equation()?;
            }
        }
        match self.scope.undefined(&self.model.formula) {
            Some((variable, range)) => {
                Err(self.locate(slips::undefined(self.model.formula.name(variable)), range))
            }
            None => Ok(()),
        }
    }

    fn equation(&mut self) -> Result<()> {
        if !matches!(self.lexer.token, Token::Name | Token::Quoted) {
            return Err(self.lexer.expected("the name of an equation"));
        }
        let name = self.lexer.range();
        let variable = self.variable()?;
        let mut data = Span::default();
        if self.lexer.token == Token::OpenBrace {
            if self.model.formula.definitions().is_empty() {
                let message =
                    "the first equation is the property, so it can have no data parameters";
                return Err(self.lexer.here(Error::new(ErrorKind::IllKinded, message)));
            }
            data = self.in_braces(|data| {
                data.bind().and_then(|own| data.lexer.expect_text("}").map(|()| own))
            })?;
            self.model.formula.derived.parameters.entry(variable).or_insert(data);
        }
        if self.lexer.token == Token::Colon {
            self.annotation(variable)?;
        } else {
            self.parameters()?;
        }
        let fixpoint = if self.lexer.is_hflmc() { self.hflmc_equals()? } else { self.equals()? };
        let body = self.formula()?;
        self.data_scope.unbind(data, &self.model.formula.derived.data);
        self.define(Definition { variable, fixpoint, body }).map_err(|e| self.locate(e, name))
    }

    fn define(&mut self, definition: Definition) -> Result<()> {
        self.equating(definition.variable)?;
        self.model.formula.define(definition)
    }

    /// Reads the name of an equation or of a variable in scope.
    #[inline]
    pub(super) fn variable(&mut self) -> Result<VariableId> {
        let Model { formula, .. } = self.model;
        let variable = self.scope.resolve(&self.lexer.name(), self.lexer.range(), formula);
        let variable = variable.map_err(|error| self.lexer.here(error))?;
        self.lexer.advance()?;
        Ok(variable)
    }

    fn hflmc_equals(&mut self) -> Result<Fixpoint> {
        let fixpoint =
            hflmc_fixpoint(self.lexer)?.ok_or_else(|| self.lexer.expected("`=v` or `=u`"))?;
        self.lexer.advance()?;
        self.lexer.advance()?;
        Ok(fixpoint)
    }

    fn equals(&mut self) -> Result<Fixpoint> {
        if self.lexer.eat(Token::EqualsSubscript)? {
            let Token::Fix(fixpoint) = self.lexer.token else {
                return Err(self.lexer.expected("`\\mu` or `\\nu` after `=_`"));
            };
            self.lexer.advance()?;
            return Ok(fixpoint);
        }
        self.lexer.expect(Token::Equals, "`=`, `=_\\mu` or `=_\\nu`")?;
        // Pasting `=_μ` from a paper gives `=μ`. It differs from `=μX. φ` in what follows.
        if let (Token::Fix(fixpoint), true) = (self.lexer.token, self.lexer.touches_previous()) {
            let next = self.lexer.peek()?;
            let binds = matches!(next.token, Token::Name | Token::Quoted)
                && matches!(next.peek()?.token, Token::Dot | Token::Colon);
            if !binds {
                self.lexer = next;
                return Ok(fixpoint);
            }
        }
        Ok(Fixpoint::Greatest)
    }
}
