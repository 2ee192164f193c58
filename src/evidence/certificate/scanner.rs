//! The tokens of a certificate.

use std::borrow::Cow;
use std::ops::Range;

use crate::control::error::{Error, ErrorKind, Result};
use crate::text::{Source, continues_name};

/// A cursor that, between calls, stands at the start of a token or at the end of the text.
pub(super) struct Scanner<'a> {
    source: &'a Source<'a>,
    bytes: &'a [u8],
    at: usize,
    /// Where the last token ended.
    end: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(source: &'a Source<'a>) -> Result<Self> {
        let mut scanner = Self { source, bytes: source.text().as_bytes(), at: 0, end: 0 };
        scanner.advance(0)?;
        Ok(scanner)
    }

    pub(super) fn position(&self) -> usize {
        self.at
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.at == self.bytes.len()
    }

    #[inline]
    pub(super) fn sees(&self, symbol: &str) -> bool {
        self.bytes[self.at..].starts_with(symbol.as_bytes())
    }

    /// Takes `symbol` if it is next.
    #[inline]
    pub(super) fn takes(&mut self, symbol: &str) -> Result<bool> {
        if self.sees(symbol) {
            self.advance(self.at + symbol.len()).map(|()| true)
        } else {
            Ok(false)
        }
    }

    #[inline]
    pub(super) fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.takes(symbol)? { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    /// A number that is too large for any certificate reads as the largest there is.
    #[inline]
    pub(super) fn number(&mut self, what: &str) -> Result<usize> {
        let (mut number, mut end) = (0_usize, self.at);
        while let Some(digit @ b'0'..=b'9') = self.bytes.get(end) {
            number = number.saturating_mul(10).saturating_add(usize::from(digit - b'0'));
            end += 1;
        }
        if end == self.at {
            return Err(self.unexpected(what));
        }
        self.advance(end).map(|()| number)
    }

    #[inline]
    pub(super) fn name(&mut self, what: &str) -> Result<Cow<'a, str>> {
        let (name, end) = if self.sees("\"") {
            self.source.quoted_name(self.at).map_err(|error| self.refused(error, self.at))?
        } else {
            let length =
                self.bytes[self.at..].iter().take_while(|&&byte| continues_name(byte)).count();
            if length == 0 {
                return Err(self.unexpected(what));
            }
            (Cow::Borrowed(&self.source.text()[self.at..self.at + length]), self.at + length)
        };
        self.advance(end).map(|()| name)
    }

    /// An error that points at the tokens taken since `start`.
    #[cold]
    pub(super) fn error_since(&self, start: usize, message: impl Into<String>) -> Error {
        self.error(start..self.end.max(start), message)
    }

    #[cold]
    pub(super) fn unexpected(&self, what: &str) -> Error {
        match self.is_at_end() {
            true => self.error(self.end..self.end, format!("the text ends where {what} should be")),
            false => self.error(self.at..self.at, format!("expected {what}")),
        }
    }

    #[inline]
    fn advance(&mut self, end: usize) -> Result<()> {
        self.end = end;
        self.at = self.source.skip_blanks(end).map_err(|error| self.refused(error, end))?;
        Ok(())
    }

    /// Turns a lexical error into a rejection, so that every fault of a certificate has one error kind.
    #[cold]
    fn refused(&self, error: Error, at: usize) -> Error {
        if error.is_stop() { error } else { self.error(at..at, error.message()) }
    }

    fn error(&self, range: Range<usize>, message: impl Into<String>) -> Error {
        self.source.error(ErrorKind::CertificateRejected, range, message)
    }
}
