//! The tokens of mCRL2's formulas and data. A lexer always stands on one, and allocates nothing.

use std::ops::Range;

use crate::control::Budget;
use crate::control::error::{Error, ErrorKind, Result};
use crate::text::blanks::is_blank;
use crate::text::{Source, begins_with_header, clipped};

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

#[derive(Clone, Copy)]
pub(crate) struct Lexer<'a> {
    pub(crate) source: &'a Source<'a>,
    pub(crate) budget: &'a Budget<'a>,
    pub(crate) token: Token,
    pub(crate) start: usize,
    end: usize,
    /// Where the token before this one ended.
    pub(crate) previous_end: usize,
    /// Whether the comments of `.hes` count too, and a section header ends the text.
    is_in_hes: bool,
}

impl<'a> Lexer<'a> {
    /// A lexer on the first token.
    pub(crate) fn new(source: &'a Source<'a>, budget: &'a Budget<'a>) -> Result<Self> {
        Self::from(source, 0, false, budget)
    }

    /// A lexer on the first token from `start` on, in a text that may be `.hes`.
    pub(crate) fn from(
        source: &'a Source<'a>,
        start: usize,
        is_in_hes: bool,
        budget: &'a Budget<'a>,
    ) -> Result<Self> {
        let (token, end, previous_end) = (Token::End, start, start);
        let mut lexer = Self { source, budget, token, start, end, previous_end, is_in_hes };
        lexer.advance()?;
        Ok(lexer)
    }

    /// Steps over an operator of this many bytes, which may be more than one token.
    pub(super) fn skip(&mut self, length: usize) -> Result<()> {
        self.end = self.start + length;
        self.advance()
    }

    pub(crate) fn advance(&mut self) -> Result<()> {
        self.budget.step(4)?;
        let start = self.skip_blanks()?;
        let rest = &self.source.text()[start..];
        let run = |goes_on: fn(char) -> bool| {
            self.source.search(start, |text| text.find(|c| !goes_on(c)))
        };
        let (token, end) = match rest.chars().next() {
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
        };
        (self.previous_end, self.token, self.start, self.end) = (self.end, token, start, end);
        Ok(())
    }

    /// `%` begins a comment.
    fn skip_blanks(&self) -> Result<usize> {
        let mut at = self.end;
        loop {
            at = match self.is_in_hes {
                true => self.source.skip_blanks(at)?,
                false => self.source.search(at, |text| text.find(|next| !is_blank(next)))?,
            };
            let rest = &self.source.text()[at..];
            if !rest.starts_with('%') || self.is_in_hes && begins_with_header(rest) {
                return Ok(at);
            }
            at = self.source.search(at, |text| text.find(['\n', '\r']))?;
        }
    }

    /// A copy that stands on the next token.
    pub(crate) fn peek(&self) -> Result<Self> {
        let mut next = *self;
        next.advance()?;
        Ok(next)
    }

    pub(crate) fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The token as it is written.
    pub(crate) fn spelling(&self) -> &'a str {
        &self.source.text()[self.range()]
    }

    /// The text from this token on.
    pub(crate) fn rest(&self) -> &'a str {
        &self.source.text()[self.start..]
    }

    pub(crate) fn is_section(&self) -> bool {
        SECTIONS.contains(&self.spelling())
    }

    /// Steps over `spelling` if it is there.
    pub(crate) fn eat(&mut self, spelling: &str) -> Result<bool> {
        if self.spelling() != spelling {
            return Ok(false);
        }
        self.advance().map(|()| true)
    }

    pub(crate) fn expect(&mut self, spelling: &str) -> Result<()> {
        if self.eat(spelling)? { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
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

    /// An error at this token.
    #[cold]
    pub(crate) fn error(&self, kind: ErrorKind, message: impl Into<String>) -> Error {
        self.source.error(kind, self.range(), message)
    }

    #[cold]
    pub(crate) fn expected(&self, what: &str) -> Error {
        match self.token {
            Token::Stray => self.source.stray_character(self.start),
            Token::End => {
                let message = format!("expected {what}, but the text ends here");
                self.source.error(ErrorKind::Syntax, self.previous_end..self.previous_end, message)
            }
            _ => {
                let message = format!("expected {what}, but found `{}`", clipped(self.spelling()));
                self.error(ErrorKind::Syntax, message)
            }
        }
    }
}
