//! The `%HES` section: `name [: kind] = formula`, separated by `;`.

use super::lexer::Token;
use super::reader::Reader;
use super::slips;
use crate::error::Result;
use crate::model::{Definition, Fixpoint, Model, VariableId};

impl Reader<'_> {
    pub(super) fn equations(&mut self) -> Result<()> {
        while !self.lexer.at_section_end() {
            self.poll()?;
            if !self.lexer.eat(Token::Semicolon)? {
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
        self.annotation(variable)?;
        let fixpoint = self.equals()?;
        let body = self.formula()?;
        self.define(Definition { variable, fixpoint, body }).map_err(|e| self.locate(e, name))
    }

    fn define(&mut self, definition: Definition) -> Result<()> {
        self.equating(definition.variable, definition.body)?;
        self.model.formula.define(definition)
    }

    /// Reads the name of an equation or of a variable in scope.
    #[inline]
    pub(super) fn variable(&mut self) -> Result<VariableId> {
        let Model { formula, .. } = self.model;
        let variable = self.scope.resolve(&self.lexer.name(), self.lexer.range(), formula);
        let variable = variable.map_err(|error| self.here(error))?;
        self.lexer.advance()?;
        Ok(variable)
    }

    fn equals(&mut self) -> Result<Fixpoint> {
        if self.lexer.eat(Token::EqualsSubscript)? {
            let Token::Fix(fixpoint) = self.lexer.token else {
                return Err(self.lexer.expected("`\\mu` or `\\nu` after `=_`"));
            };
            self.lexer.advance()?;
            return Ok(fixpoint);
        }
        if self.lexer.token == Token::Name {
            let what = "`=` (a parameter goes on the right, as in `F = \\lambda x. ...`)";
            return Err(self.lexer.expected(what));
        }
        self.lexer.expect(Token::Equals, "`=`, `=_\\mu` or `=_\\nu`")?;
        // Pasting `=_μ` from a paper gives `=μ`. It differs from `=μX. φ` in what follows.
        if let Token::Fix(fixpoint) = self.lexer.token
            && self.lexer.start == self.lexer.previous_end
        {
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
