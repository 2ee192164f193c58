//! The tokens of all three formats.

use crate::control::error::{Error, ErrorKind, Result};
use crate::control::limits;
use crate::hors::{Place, is_name_character};
use crate::text::{Lexicon, NameBytes, Scanner, Source};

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

static IN_NAME: NameBytes = NameBytes::with(b"_'");

pub(super) type Lexer<'a> = Scanner<'a, Schemes>;

#[derive(Clone, Copy)]
pub(super) struct Schemes;

impl Lexicon for Schemes {
    type Token = Token;

    const END: Token = Token::End;

    #[inline(always)]
    fn token(lexer: &Lexer<'_>, start: usize) -> Result<(Token, usize)> {
        Ok(match lexer.text.as_bytes()[start..] {
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                (Token::Name, word_end(lexer.text, start + 1))
            }
            [b'(', ..] => (Token::Open, start + 1),
            [b')', ..] => (Token::Close, start + 1),
            [b'.', ..] => (Token::Dot, start + 1),
            [b'-', b'>', ..] => (Token::Arrow, start + 2),
            _ => rare_token(lexer.source, start)?,
        })
    }

    fn misfit(lexer: &Lexer<'_>, what: &str) -> Option<Error> {
        (lexer.token == Token::End)
            .then(|| lexer.missing(format!("expected {what}, but the text ends")))
    }
}

#[inline(never)]
fn rare_token(source: &Source<'_>, start: usize) -> Result<(Token, usize)> {
    let (text, rest) = (source.text(), &source.text()[start..]);
    let Some(first) = rest.chars().next() else { return Ok((Token::End, start)) };
    let next = start + first.len_utf8();
    let slip = |message| Err(source.error(ErrorKind::Syntax, start..next, message));
    Ok(match first {
        '0'..='9' => {
            let end = word_end(text, start);
            if !text[start..end].bytes().all(|byte| byte.is_ascii_digit()) {
                return slip("a name cannot begin with a digit");
            }
            (Token::Number, end)
        }
        '%' => (Token::Header, word_end(text, next)),
        '=' | '→' => (Token::Arrow, next),
        ',' => (Token::Comma, next),
        '∧' => (Token::And, next),
        '∨' => (Token::Or, next),
        '/' if rest.starts_with("/\\") => (Token::And, start + 2),
        '\\' if rest.starts_with("\\/") => (Token::Or, start + 2),
        '\\' => return slip("a scheme has `_fun x -> t`, `/\\`, `\\/`, `true` and `false`"),
        ';' => return slip("a rule of a scheme ends with `.`, not `;`"),
        _ if first.is_alphabetic() => (Token::Name, word_end(text, start)),
        _ => return Err(source.stray_character(start)),
    })
}

#[inline(always)]
fn word_end(text: &str, from: usize) -> usize {
    match IN_NAME.run_end(text, from) {
        (end, Some(0x80..)) => text.len() - text[end..].trim_start_matches(is_name_character).len(),
        (end, _) => end,
    }
}

impl Lexer<'_> {
    /// Moves past the `.` of the rule that began at `start`.
    #[inline]
    pub(super) fn end_rule(&mut self, start: Place) -> Result<()> {
        if self.token == Token::Dot { self.advance() } else { Err(self.missing_dot(start)) }
    }

    pub(super) fn small_number(&mut self, what: &str) -> Result<u32> {
        let first = *self;
        let number = u32::try_from(self.number(what)?);
        number.map_err(|_| first.here(limits::exceeded("this number", u32::MAX)))
    }

    /// Whether a `(` comes before the next header. A fault in between is left for the reader to find.
    pub(super) fn section_has_parenthesis(&self) -> Result<bool> {
        if self.source.search(self.start, |text| text.find('('))? == self.text.len() {
            return Ok(false);
        }
        let mut ahead = *self;
        while !matches!(ahead.token, Token::Open | Token::Header | Token::End)
            && ahead.advance().is_ok()
        {
            self.source.budget().step(4)?;
        }
        Ok(ahead.token == Token::Open)
    }

    /// Moves past the next header that is spelled `header`, whatever lies between, if there is one.
    pub(super) fn skip_past(&mut self, header: &str) -> Result<bool> {
        let mut end = self.end;
        loop {
            let start = self.source.search(end, |text| text.find('%'))?;
            if start == self.text.len() {
                return Ok(false);
            }
            end = word_end(self.text, start + 1);
            if self.text[start..end].eq_ignore_ascii_case(header) {
                return self.skip_to(end).map(|()| true);
            }
        }
    }

    #[inline]
    pub(super) fn place(&self) -> Place {
        self.start as Place
    }

    /// Points `error` at the token that begins at `place`.
    #[cold]
    pub(super) fn at(&self, error: Error, place: Place) -> Error {
        match Self::begin(self.source, place as usize, Schemes) {
            Ok(there) => there.here(error),
            Err(_) => error,
        }
    }

    /// A rule with no `.` runs on into the next one, so the caret goes back to the line before.
    #[cold]
    fn missing_dot(&self, start: Place) -> Error {
        const MESSAGE: &str = "expected `.` at the end of the rule";
        if self.token == Token::Close {
            return self.error(ErrorKind::Syntax, "this `)` closes nothing");
        }
        if self.token != Token::Arrow {
            return self.missing(MESSAGE);
        }
        let line_start = self.text[..self.start].rfind(['\n', '\r']).unwrap_or(0);
        let mut cursor = Self { end: start as usize, ..*self };
        while cursor.advance().is_ok() && cursor.start < line_start {}
        if cursor.previous_end > start as usize {
            cursor.missing(MESSAGE)
        } else {
            self.error(ErrorKind::Syntax, "a second arrow in one rule; is a `.` missing before it?")
        }
    }
}
