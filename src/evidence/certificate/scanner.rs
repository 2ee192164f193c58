//! The tokens of a certificate. Each is one character, and the reader says how many belong together.

use std::borrow::Cow;
use std::ops::Range;

use crate::control::error::{Error, ErrorKind, Result};
use crate::text::{self, IN_NAME, Lexicon, Source};

pub(super) type Scanner<'a> = text::Scanner<'a, Certificates>;

#[derive(Clone, Copy)]
pub(super) struct Certificates;

impl Lexicon for Certificates {
    type Token = Option<u8>;

    const END: Option<u8> = None;

    #[inline(always)]
    fn skip_gap(scanner: &Scanner<'_>, at: usize) -> Result<usize> {
        scanner.source.skip_blanks(at).map_err(|error| as_rejection(scanner.source, error, at))
    }

    #[inline(always)]
    fn token(scanner: &Scanner<'_>, start: usize) -> Result<(Option<u8>, usize)> {
        Ok(scanner.character(start))
    }

    fn misfit(scanner: &Scanner<'_>, what: &str) -> Option<Error> {
        let (at, message) = match scanner.token {
            None => (scanner.previous_end, format!("the text ends where {what} should be")),
            Some(_) => (scanner.start, format!("expected {what}")),
        };
        Some(rejection(scanner.source, at..at, message))
    }
}

impl<'a> Scanner<'a> {
    #[inline]
    pub(super) fn sees(&self, symbol: &str) -> bool {
        self.text.as_bytes()[self.start..].starts_with(symbol.as_bytes())
    }

    /// Takes `symbol` if it is next.
    #[inline]
    pub(super) fn takes(&mut self, symbol: &str) -> Result<bool> {
        if self.sees(symbol) {
            self.skip_to(self.start + symbol.len()).map(|()| true)
        } else {
            Ok(false)
        }
    }

    #[inline]
    pub(super) fn require(&mut self, symbol: &str) -> Result<()> {
        if self.takes(symbol)? { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    #[inline]
    pub(super) fn name(&mut self, what: &str) -> Result<Cow<'a, str>> {
        let (source, start) = (self.source, self.start);
        let (name, end) = match IN_NAME.run_end(self.text, start) {
            (end, _) if end > start => (Cow::Borrowed(&self.text[start..end]), end),
            (_, Some(b'"')) => {
                source.quoted_name(start).map_err(|error| as_rejection(source, error, start))?
            }
            _ => return Err(self.expected(what)),
        };
        self.skip_to(end).map(|()| name)
    }

    /// An error that points at the tokens taken since `start`.
    #[cold]
    pub(super) fn error_since(&self, start: usize, message: impl Into<String>) -> Error {
        rejection(self.source, start..self.previous_end.max(start), message)
    }
}

/// Turns a lexical error into a rejection, so that every fault of a certificate has one error kind.
#[cold]
fn as_rejection(source: &Source<'_>, error: Error, at: usize) -> Error {
    if error.is_stop() { error } else { rejection(source, at..at, error.message()) }
}

fn rejection(source: &Source<'_>, range: Range<usize>, message: impl Into<String>) -> Error {
    source.error(ErrorKind::CertificateRejected, range, message)
}
