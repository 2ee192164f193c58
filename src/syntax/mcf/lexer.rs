//! The tokens of `.mcf`. A lexer always stands on one, and allocates nothing.

use std::ops::Range;

use crate::control::Budget;
use crate::control::error::{Error, ErrorKind, Result};
use crate::text::blanks::is_blank;
use crate::text::{Source, clipped};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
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
pub(super) struct Lexer<'a> {
    pub(super) source: &'a Source<'a>,
    pub(super) budget: &'a Budget<'a>,
    pub(super) token: Token,
    pub(super) start: usize,
    end: usize,
    /// Where the token before this one ended.
    pub(super) previous_end: usize,
}

impl<'a> Lexer<'a> {
    /// A lexer on the first token.
    pub(super) fn new(source: &'a Source<'a>, budget: &'a Budget<'a>) -> Result<Self> {
        let mut lexer =
            Self { source, budget, token: Token::End, start: 0, end: 0, previous_end: 0 };
        lexer.advance()?;
        Ok(lexer)
    }

    pub(super) fn advance(&mut self) -> Result<()> {
        self.budget.step(4)?;
        let start = self.skip_blanks()?;
        let rest = &self.source.text()[start..];
        let run = |goes_on: fn(char) -> bool| {
            self.source.search(start, |text| text.find(|c| !goes_on(c)))
        };
        let (token, end) = match rest.chars().next() {
            None => (Token::End, start),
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
            at = self.source.search(at, |text| text.find(|character| !is_blank(character)))?;
            if !self.source.text()[at..].starts_with('%') {
                return Ok(at);
            }
            at = self.source.search(at, |text| text.find(['\n', '\r']))?;
        }
    }

    /// A copy that stands on the next token.
    pub(super) fn peek(&self) -> Result<Self> {
        let mut next = *self;
        next.advance()?;
        Ok(next)
    }

    pub(super) fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The token as it is written.
    pub(super) fn spelling(&self) -> &'a str {
        &self.source.text()[self.range()]
    }

    /// The text from this token on.
    pub(super) fn rest(&self) -> &'a str {
        &self.source.text()[self.start..]
    }

    pub(super) fn is_section(&self) -> bool {
        SECTIONS.contains(&self.spelling())
    }

    /// Steps over `spelling` if it is there.
    pub(super) fn eat(&mut self, spelling: &str) -> Result<bool> {
        if self.spelling() != spelling {
            return Ok(false);
        }
        self.advance().map(|()| true)
    }

    pub(super) fn expect(&mut self, spelling: &str) -> Result<()> {
        if self.eat(spelling)? { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
    }

    /// Reads a name.
    pub(super) fn name(&mut self, what: &str) -> Result<&'a str> {
        let name = self.spelling();
        let is_keyword =
            matches!(name, "true" | "false" | "mu" | "nu" | "forall" | "exists" | "val");
        if self.token != Token::Word || is_keyword {
            return Err(self.expected(what));
        }
        self.advance().map(|()| name)
    }

    /// An error at this token.
    #[cold]
    pub(super) fn error(&self, kind: ErrorKind, message: impl Into<String>) -> Error {
        self.source.error(kind, self.range(), message)
    }

    #[cold]
    pub(super) fn expected(&self, what: &str) -> Error {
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
