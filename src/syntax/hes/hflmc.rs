//! What sets the notation of hflmc2 and muapprox apart from HomuSat's.

use super::lexer::{Dialect, Lexer, Token};
use super::reader::Reader;
use crate::control::Budget;
use crate::control::error::Result;
use crate::model::Fixpoint;
use crate::text::Source;

/// Whether the first equation has a sign like `=v`, and the section has no `;`. Both dialects have
/// `=ν`, so with that the section must also end in a full stop.
pub(super) fn looks_like_hflmc(source: &Source<'_>, budget: &Budget<'_>) -> Result<bool> {
    let look = || -> Result<bool> {
        let mut lexer = Lexer::new(source)?;
        while !lexer.is_word("%HES") && lexer.token != Token::End {
            budget.step(4)?;
            lexer.advance()?;
        }
        lexer.set_dialect(Dialect::Hflmc);
        lexer.advance()?;
        let (mut has_sign, mut ends_in_stop) = (None, false);
        while !lexer.at_section_end() && lexer.token != Token::Semicolon {
            budget.step(4)?;
            if lexer.token == Token::Equals && has_sign.is_none() {
                let has_letter = lexer.peek()?.token == Token::Name;
                has_sign = Some((hflmc_fixpoint(lexer)?.is_some(), has_letter));
            }
            ends_in_stop = lexer.token == Token::Dot;
            lexer.advance()?;
        }
        let fits = |(has_sign, has_letter)| has_sign && (has_letter || ends_in_stop);
        Ok(lexer.at_section_end() && has_sign.is_some_and(fits))
    };
    look().or_else(|error| if error.is_stop() { Err(error) } else { Ok(false) })
}

/// The meaning of `=v`, `=u` and the like, if `lexer` stands on one.
pub(super) fn hflmc_fixpoint(lexer: Lexer<'_>) -> Result<Option<Fixpoint>> {
    let letter = lexer.peek()?;
    Ok(match (letter.token, letter.spelling()) {
        _ if lexer.token != Token::Equals || !letter.touches_previous() => None,
        (Token::Fix(fixpoint), _) => Some(fixpoint),
        (_, "v") => Some(Fixpoint::Greatest),
        (_, "u" | "m") => Some(Fixpoint::Least),
        _ => None,
    })
}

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
