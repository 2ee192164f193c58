//! The tokens of mCRL2's formulas and data.

use crate::control::Budget;
use crate::control::error::{Error, Result};
use crate::text::blanks::is_blank;
use crate::text::{Lexicon, Scanner, Source, begins_with_header};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    /// A name or a keyword.
    Word,
    Number,
    /// An operator, a bracket or a separator other than `;`.
    Mark,
    Semicolon,
    /// A character that begins no token.
    Stray,
    End,
}

const LONG_MARKS: [&str; 6] = ["&&", "||", "=>", "==", "!=", "->"];

/// The words that begin the parts of a file with declarations.
const SECTIONS: [&str; 10] =
    ["sort", "cons", "map", "var", "eqn", "act", "form", "glob", "proc", "init"];

pub(crate) type Lexer<'a> = Scanner<'a, Host>;

/// The format in which the data stand.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Host {
    Mcrl2,
    /// The comments of `.hes` count too, and a section header ends the text.
    Hes,
}

impl Lexicon for Host {
    type Token = Token;

    const END: Token = Token::End;

    /// `%` begins a comment.
    fn skip_gap(lexer: &Lexer<'_>, mut at: usize) -> Result<usize> {
        let (source, is_in_hes) = (lexer.source, lexer.lexicon == Self::Hes);
        source.budget().step(4)?;
        loop {
            at = match is_in_hes {
                true => source.skip_blanks(at)?,
                false => source.search(at, |text| text.find(|next| !is_blank(next)))?,
            };
            let rest = &lexer.text[at..];
            if !rest.starts_with('%') || is_in_hes && begins_with_header(rest) {
                return Ok(at);
            }
            at = source.search(at, |text| text.find(['\n', '\r']))?;
        }
    }

    fn token(lexer: &Lexer<'_>, start: usize) -> Result<(Token, usize)> {
        let rest = &lexer.text[start..];
        let run = |goes_on: fn(char) -> bool| {
            lexer.source.search(start, |text| text.find(|c| !goes_on(c)))
        };
        Ok(match rest.chars().next() {
            None | Some('%') => (Token::End, start),
            Some('0'..='9') => (Token::Number, run(|next| next.is_ascii_digit())?),
            Some(first) if first.is_alphabetic() || first == '_' => {
                (Token::Word, run(|next| next.is_alphanumeric() || matches!(next, '_' | '\''))?)
            }
            Some(';') => (Token::Semicolon, start + 1),
            Some(_) if LONG_MARKS.iter().any(|mark| rest.starts_with(mark)) => {
                (Token::Mark, start + 2)
            }
            Some(first) if "()[]{}<>.,:*+-/!|=@#?".contains(first) => (Token::Mark, start + 1),
            Some(first) => (Token::Stray, start + first.len_utf8()),
        })
    }

    fn misfit(lexer: &Lexer<'_>, _: &str) -> Option<Error> {
        (lexer.token == Token::Stray).then(|| lexer.source.stray_character(lexer.start))
    }
}

impl<'a> Lexer<'a> {
    /// A lexer on the first token of a text of mCRL2's.
    pub(crate) fn new(source: &'a Source<'a>) -> Result<Self> {
        Self::begin(source, 0, Host::Mcrl2)
    }

    pub(crate) fn budget(&self) -> &'a Budget<'a> {
        self.source.budget()
    }

    pub(crate) fn is_section(&self) -> bool {
        SECTIONS.contains(&self.spelling())
    }

    /// Steps over the token if it is spelled so.
    pub(crate) fn eat_text(&mut self, spelling: &str) -> Result<bool> {
        if self.spelling() == spelling { self.advance().map(|()| true) } else { Ok(false) }
    }

    pub(crate) fn expect_text(&mut self, spelling: &str) -> Result<()> {
        if self.eat_text(spelling)? { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
    }

    /// Reads a name.
    pub(crate) fn name(&mut self, what: &str) -> Result<&'a str> {
        if matches!(self.spelling(), "mu" | "nu" | "val") {
            return Err(self.expected(what));
        }
        self.data_name(what)
    }

    /// Reads a name in data, where the keywords of formulas are not reserved.
    pub(super) fn data_name(&mut self, what: &str) -> Result<&'a str> {
        let name = self.spelling();
        if self.token != Token::Word || matches!(name, "true" | "false" | "forall" | "exists") {
            return Err(self.expected(what));
        }
        self.advance().map(|()| name)
    }
}
