//! The one scanner. A format brings its [`Lexicon`].

use std::ops::Range;

use super::{Source, clipped};
use crate::control::error::{Error, ErrorKind, Result};

/// What the tokens of a format look like, and what may lie between them.
pub(crate) trait Lexicon: Copy {
    type Token: Copy + PartialEq;

    /// The token at the end of the text.
    const END: Self::Token;

    /// Where the first token from `at` on begins.
    #[inline(always)]
    fn skip_gap(scanner: &Scanner<'_, Self>, at: usize) -> Result<usize> {
        scanner.source.skip_blanks(at)
    }

    /// The token that begins at `start`, and where it ends.
    fn token(scanner: &Scanner<'_, Self>, start: usize) -> Result<(Self::Token, usize)>;

    /// The error for the current token where `what` should be, if the format has words of its own for it.
    fn misfit(scanner: &Scanner<'_, Self>, what: &str) -> Option<Error>;
}

/// Always stands on a token, and allocates nothing. To look ahead, or to come back later, copy it.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a, L: Lexicon> {
    pub(crate) source: &'a Source<'a>,
    /// All the text of `source`.
    pub(crate) text: &'a str,
    /// A change to it applies from the next token on.
    pub(crate) lexicon: L,
    pub(crate) token: L::Token,
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// Where the token before this one ended.
    pub(crate) previous_end: usize,
}

impl<'a, L: Lexicon> Scanner<'a, L> {
    /// A scanner on the first token from `at` on.
    pub(crate) fn begin(source: &'a Source<'a>, at: usize, lexicon: L) -> Result<Self> {
        let (text, token) = (source.text(), L::END);
        Self { source, text, lexicon, token, start: at, end: at, previous_end: at }.peek()
    }

    #[inline]
    pub(crate) fn advance(&mut self) -> Result<()> {
        self.skip_to(self.end)
    }

    /// Takes all the text before `position` as read, and goes to the first token after that.
    #[inline]
    pub(crate) fn skip_to(&mut self, position: usize) -> Result<()> {
        let start = L::skip_gap(self, position)?;
        (self.token, self.end) = L::token(self, start)?;
        (self.previous_end, self.start) = (position, start);
        Ok(())
    }

    /// A copy that stands on the next token.
    pub(crate) fn peek(&self) -> Result<Self> {
        let mut next = *self;
        next.advance().map(|()| next)
    }

    #[inline]
    pub(crate) fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The token as it is written.
    #[inline]
    pub(crate) fn spelling(&self) -> &'a str {
        &self.text[self.range()]
    }

    /// The text from this token on.
    pub(crate) fn rest(&self) -> &'a str {
        &self.text[self.start..]
    }

    /// Whether the token is this word, in any letter case.
    pub(crate) fn is_word(&self, word: &str) -> bool {
        self.spelling().eq_ignore_ascii_case(word)
    }

    /// Whether no blank stands before the token.
    pub(crate) fn touches_previous(&self) -> bool {
        self.start == self.previous_end
    }

    /// Steps over `token` if it is there.
    #[inline]
    pub(crate) fn eat(&mut self, token: L::Token) -> Result<bool> {
        if self.token == token { self.advance().map(|()| true) } else { Ok(false) }
    }

    #[inline]
    pub(crate) fn expect(&mut self, token: L::Token, what: &str) -> Result<()> {
        if self.token == token { self.advance() } else { Err(self.expected(what)) }
    }

    /// Reads the digits that stand here. A number that is too large reads as `usize::MAX`.
    #[inline(always)]
    pub(crate) fn number(&mut self, what: &str) -> Result<usize> {
        let (mut number, mut end) = (0_usize, self.start);
        while let Some(digit @ b'0'..=b'9') = self.text.as_bytes().get(end) {
            number = number.saturating_mul(10).saturating_add(usize::from(digit - b'0'));
            end += 1;
        }
        if end == self.start {
            return Err(self.expected(what));
        }
        self.skip_to(end).map(|()| number)
    }

    /// The error for the current token where `what` should be.
    #[cold]
    pub(crate) fn expected(&self, what: &str) -> Error {
        L::misfit(self, what).unwrap_or_else(|| {
            if self.token == L::END {
                return self.missing(format!("expected {what}, but the text ends here"));
            }
            let found = clipped(self.spelling());
            self.error(ErrorKind::Syntax, format!("expected {what}, but found `{found}`"))
        })
    }

    /// An error at the current token.
    #[cold]
    pub(crate) fn error(&self, kind: ErrorKind, message: impl Into<String>) -> Error {
        self.here(Error::new(kind, message))
    }

    /// Points `error` at the current token.
    #[cold]
    pub(crate) fn here(&self, error: Error) -> Error {
        self.source.locate(error, self.range())
    }

    /// An error that points just behind the previous token.
    #[cold]
    pub(crate) fn missing(&self, message: impl Into<String>) -> Error {
        self.source.error(ErrorKind::Syntax, self.previous_end..self.previous_end, message)
    }

    /// For a lexicon in which each character is a token: its first byte, and where it ends.
    #[inline(always)]
    pub(crate) fn character(&self, start: usize) -> (Option<u8>, usize) {
        match self.text.as_bytes().get(start) {
            Some(&byte) if byte.is_ascii() => (Some(byte), start + 1),
            Some(&byte) => (Some(byte), start + byte.leading_ones() as usize),
            None => (None, start),
        }
    }
}

/// The ASCII characters with which a name may go on.
pub(crate) struct NameBytes([bool; 256]);

impl NameBytes {
    /// Letters, digits and these `signs`.
    pub(crate) const fn with(signs: &[u8]) -> Self {
        let (mut table, mut index) = ([false; 256], 0);
        while index < table.len() {
            table[index] = (index as u8).is_ascii_alphanumeric();
            index += 1;
        }
        index = 0;
        while index < signs.len() {
            table[signs[index] as usize] = true;
            index += 1;
        }
        Self(table)
    }

    #[inline(always)]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
    }

    /// Where the run of these from `at` on ends, and the byte after it.
    #[inline(always)]
    pub(crate) fn run_end(&self, text: &str, mut at: usize) -> (usize, Option<u8>) {
        loop {
            match text.as_bytes().get(at) {
                Some(&byte) if self.contains(byte) => at += 1,
                next => return (at, next.copied()),
            }
        }
    }
}
