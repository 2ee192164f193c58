//! Tells the notation of hflmc2 and muapprox from HomuSat's.

use super::lexer::{Dialect, Lexer, Token};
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
        lexer.lexicon = Dialect::Hflmc;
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
