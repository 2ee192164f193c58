//! The tokens of all three formats.

use std::ops::Range;

use crate::control::Budget;
use crate::control::error::{Error, ErrorKind, Result};
use crate::hors::{Place, is_name_character, shown};
use crate::text::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Name,
    Number,
    /// `%` and a word.
    Header,
    /// `->`, or `=`.
    Arrow,
    Dot,
    Comma,
    Open,
    Close,
    And,
    Or,
    End,
}

const IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\'';
        byte += 1;
    }
    table
};

/// A cursor that stands on one token.
#[derive(Clone)]
pub(super) struct Lexer<'a> {
    pub(super) token: Token,
    source: &'a Source<'a>,
    text: &'a str,
    budget: &'a Budget<'a>,
    range: Range<usize>,
    /// Where the token before this one ends.
    previous_end: usize,
}

impl<'a> Lexer<'a> {
    /// Stands on the first token from `at` on.
    pub(super) fn new(source: &'a Source<'a>, at: usize, budget: &'a Budget<'a>) -> Result<Self> {
        let text = source.text();
        let mut lexer =
            Self { token: Token::End, source, text, budget, range: at..at, previous_end: at };
        lexer.advance()?;
        Ok(lexer)
    }

    #[inline]
    pub(super) fn advance(&mut self) -> Result<()> {
        self.previous_end = self.range.end;
        let start = self.source.skip_blanks(self.range.end)?;
        let (token, end) = match self.text.as_bytes()[start..] {
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => (Token::Name, self.word_end(start)),
            [b'(', ..] => (Token::Open, start + 1),
            [b')', ..] => (Token::Close, start + 1),
            [b'.', ..] => (Token::Dot, start + 1),
            [b'-', b'>', ..] => (Token::Arrow, start + 2),
            _ => self.rare_token(start)?,
        };
        (self.token, self.range) = (token, start..end);
        Ok(())
    }

    fn rare_token(&self, start: usize) -> Result<(Token, usize)> {
        let rest = &self.text[start..];
        let Some(first) = rest.chars().next() else { return Ok((Token::End, start)) };
        let next = start + first.len_utf8();
        let slip = |message| Err(self.source.error(ErrorKind::Syntax, start..next, message));
        Ok(match first {
            '0'..='9' => {
                let end = self.word_end(start);
                if !self.text[start..end].bytes().all(|byte| byte.is_ascii_digit()) {
                    return slip("a name cannot begin with a digit");
                }
                (Token::Number, end)
            }
            '%' => (Token::Header, self.word_end(next)),
            '=' | '→' => (Token::Arrow, next),
            ',' => (Token::Comma, next),
            '∧' => (Token::And, next),
            '∨' => (Token::Or, next),
            '/' if rest.starts_with("/\\") => (Token::And, start + 2),
            '\\' if rest.starts_with("\\/") => (Token::Or, start + 2),
            '\\' => return slip("a scheme has `_fun x -> t`, `/\\`, `\\/`, `true` and `false`"),
            ';' => return slip("a rule of a scheme ends with `.`, not `;`"),
            _ if first.is_alphabetic() => (Token::Name, self.word_end(start)),
            _ => return Err(self.source.stray_character(start)),
        })
    }

    #[inline]
    fn word_end(&self, start: usize) -> usize {
        let rest = &self.text.as_bytes()[start..];
        match rest.iter().position(|&byte| !IN_NAME[usize::from(byte)]) {
            Some(length) if rest[length].is_ascii() => start + length,
            _ => self.text.len() - self.text[start..].trim_start_matches(is_name_character).len(),
        }
    }

    /// Moves past `token`, or fails with a message that says `wanted` was expected.
    #[inline]
    pub(super) fn expect(&mut self, token: Token, wanted: &str) -> Result<()> {
        if self.token == token { self.advance() } else { Err(self.unexpected(wanted)) }
    }

    /// Moves past the `.` of the rule that began at `start`.
    #[inline]
    pub(super) fn end_rule(&mut self, start: Place) -> Result<()> {
        if self.token == Token::Dot { self.advance() } else { Err(self.missing_dot(start)) }
    }

    pub(super) fn number(&mut self, wanted: &str) -> Result<u32> {
        if self.token != Token::Number {
            return Err(self.unexpected(wanted));
        }
        let too_large = |_| self.here(crate::control::limits::exceeded("this number", u32::MAX));
        let number = self.text().parse().map_err(too_large)?;
        self.advance()?;
        Ok(number)
    }

    /// Whether a `(` comes before the next header. A fault in between is left for the reader to find.
    pub(super) fn section_has_parenthesis(&self) -> Result<bool> {
        if self.source.search(self.range.start, |text| text.find('('))? == self.text.len() {
            return Ok(false);
        }
        let mut ahead = self.clone();
        while !matches!(ahead.token, Token::Open | Token::Header | Token::End)
            && ahead.advance().is_ok()
        {
            self.budget.step(4)?;
        }
        Ok(ahead.token == Token::Open)
    }

    /// Moves to the next header that is spelled `header`, whatever lies between.
    pub(super) fn skip_to(&mut self, header: &str) -> Result<bool> {
        let mut end = self.range.end;
        loop {
            let start = self.source.search(end, |text| text.find('%'))?;
            if start == self.text.len() {
                return Ok(false);
            }
            end = self.word_end(start + 1);
            if self.text[start..end].eq_ignore_ascii_case(header) {
                self.range = start..end;
                return Ok(true);
            }
        }
    }

    #[inline]
    pub(super) fn text(&self) -> &'a str {
        &self.text[self.range.clone()]
    }

    #[inline]
    pub(super) fn place(&self) -> Place {
        self.range.start as Place
    }

    /// Puts the caret of `error` under the token.
    #[cold]
    pub(super) fn here(&self, error: Error) -> Error {
        self.source.locate(error, self.range.clone())
    }

    /// Puts the caret of `error` under the token that begins at `place`.
    #[cold]
    pub(super) fn at(&self, error: Error, place: Place) -> Error {
        match Self::new(self.source, place as usize, self.budget) {
            Ok(there) => there.here(error),
            Err(_) => error,
        }
    }

    #[cold]
    pub(super) fn error(&self, message: impl Into<String>) -> Error {
        if self.token == Token::End {
            return self.error_after(self.previous_end, message);
        }
        self.here(Error::new(ErrorKind::Syntax, message))
    }

    fn error_after(&self, end: usize, message: impl Into<String>) -> Error {
        self.source.error(ErrorKind::Syntax, end..end, message)
    }

    #[cold]
    pub(super) fn unexpected(&self, wanted: &str) -> Error {
        match self.token {
            Token::End => self.error(format!("expected {wanted}, but the text ends")),
            _ => self.error(format!("expected {wanted}, but found {}", shown(self.text()))),
        }
    }

    /// A rule with no `.` runs on into the next one, so the caret goes back to the line before.
    #[cold]
    fn missing_dot(&self, start: Place) -> Error {
        const MESSAGE: &str = "expected `.` at the end of the rule";
        if self.token == Token::Close {
            return self.error("this `)` closes nothing");
        }
        if self.token != Token::Arrow {
            return self.error_after(self.previous_end, MESSAGE);
        }
        let line_start = self.text[..self.range.start].rfind(['\n', '\r']).unwrap_or(0);
        let mut cursor = self.clone();
        cursor.range = start as usize..start as usize;
        while cursor.advance().is_ok() && cursor.range.start < line_start {}
        if cursor.previous_end > start as usize {
            self.error_after(cursor.previous_end, MESSAGE)
        } else {
            self.error("a second arrow in one rule; is a `.` missing before it?")
        }
    }
}
