//! The forms that only hflmc2 and muapprox have.

use super::lexer::Token;
use super::reader::Reader;
use crate::control::error::Result;

impl Reader<'_> {
    /// For hflmc2, which has no negation, `not` can also be the name of a parameter.
    pub(super) fn at_hflmc_negation(&self) -> bool {
        self.lexer.token == Token::Bang
            || (self.lexer.spelling() == "not" && !self.scope.knows("not"))
    }

    /// Whether a keyword such as `\mu` begins a lambda as those tools read it: a backslash, names in
    /// lower case, and a full stop. They have no keywords, and `mu` is then the first parameter.
    pub(super) fn at_hflmc_lambda(&self) -> Result<bool> {
        let is_parameter = |word: &str| word.starts_with(|c: char| c.is_lowercase() || c == '_');
        let is_keyword = self.lexer.spelling().strip_prefix('\\').is_some_and(is_parameter);
        if !is_keyword || matches!(self.lexer.token, Token::Constant(_)) {
            return Ok(false);
        }
        let mut ahead = self.lexer.peek()?;
        while ahead.token == Token::Name && is_parameter(ahead.spelling()) {
            self.meter.step()?;
            ahead.advance()?;
        }
        Ok(ahead.token == Token::Dot)
    }

    /// Steps over an `%ENV` section. Its types only suggest predicates for hflmc2's abstraction, so
    /// they have no say in the verdict.
    pub(super) fn skip_environment(&mut self) -> Result<()> {
        self.lexer.advance()?;
        while !self.lexer.at_section_end() {
            self.lexer.expect(Token::Name, "the name of a rule")?;
            self.lexer.expect(Token::Colon, "`:` and a type, as `%ENV` holds no rules")?;
            while self.lexer.token != Token::Dot && !self.lexer.at_section_end() {
                self.poll()?;
                self.lexer.advance()?;
            }
            self.lexer.expect(Token::Dot, "`.` at the end of a type")?;
        }
        Ok(())
    }
}
