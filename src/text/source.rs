//! A decoded text, and errors that point into it. Every reader starts here.

use std::borrow::Cow;
use std::ops::Range;

use super::encoding::{self, DAMAGE, Decoded};
use super::{boundary, excerpt};
use crate::control::Budget;
use crate::control::error::{Error, ErrorKind, Result};

/// The most bytes that are searched between two looks at the limits.
const STRETCH: usize = 1 << 13;

/// Positions are byte offsets into [`Source::text`].
pub(crate) struct Source<'a> {
    text: Cow<'a, str>,
    damaged: bool,
    budget: &'a Budget<'a>,
}

impl<'a> Source<'a> {
    /// Fails only at a limit: bytes that are not text are an error where a reader meets them.
    pub(crate) fn decode(bytes: &'a [u8], budget: &'a Budget<'a>) -> Result<Self> {
        let Decoded { text, damaged } = encoding::decode(bytes, budget)?;
        Ok(Self { text, damaged, budget })
    }

    /// Lines end as they did in the bytes: in LF, CRLF or CR.
    #[inline]
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn budget(&self) -> &'a Budget<'a> {
        self.budget
    }

    /// The first position from `at` on where `find` finds a character, or else the end of the text.
    /// `find` gets a stretch at a time, so that the limits hold however far that is.
    #[inline]
    pub(crate) fn search(
        &self,
        mut at: usize,
        find: impl Fn(&str) -> Option<usize>,
    ) -> Result<usize> {
        while at < self.text.len() {
            let stretch = &self.text[at..boundary::ceiling(&self.text, at + STRETCH)];
            let found = find(stretch);
            let length = found.unwrap_or(stretch.len());
            self.budget.step(1 + length)?;
            at += length;
            if found.is_some() {
                break;
            }
        }
        Ok(at)
    }

    /// An error with a caret under `range`. It takes time in proportion to the text before it.
    #[cold]
    pub(crate) fn error(
        &self,
        kind: ErrorKind,
        range: Range<usize>,
        message: impl Into<String>,
    ) -> Error {
        self.locate(Error::new(kind, message), range)
    }

    /// Gives `error` a place, unless it has one or is a stop at a limit.
    #[cold]
    pub(crate) fn locate(&self, error: Error, range: Range<usize>) -> Error {
        if error.line().is_some() || error.is_stop() {
            return error;
        }
        let location = excerpt::location(&self.text, range, error.message());
        error.at(location)
    }

    /// The error for a character at `at` that begins no token.
    #[cold]
    pub(crate) fn stray_character(&self, at: usize) -> Error {
        let Some(character) = self.text[at..].chars().next() else {
            return self.error(ErrorKind::Syntax, at..at, "the text ends too early");
        };
        let range = at..at + character.len_utf8();
        if let Err(error) = self.require_intact(range.clone()) {
            return error;
        }
        let (kind, message) = match character {
            '\0' => (ErrorKind::Encoding, "a zero byte: this is not a text file".to_owned()),
            '!'..='~' => (ErrorKind::Syntax, format!("unexpected character `{character}`")),
            _ => {
                let shown = excerpt::printable(&self.text[range.clone()]);
                let code = u32::from(character);
                (ErrorKind::Syntax, format!("unexpected character `{shown}` (U+{code:04X})"))
            }
        };
        self.error(kind, range, message)
    }

    /// Fails if `range` holds bytes that could not be decoded. Only comments may.
    #[inline]
    pub(crate) fn require_intact(&self, range: Range<usize>) -> Result<()> {
        if let Some(offset) = self.damaged.then(|| self.text[range.clone()].find(DAMAGE)).flatten()
        {
            let at = range.start + offset;
            let message = "these bytes are not valid UTF-8 or UTF-16, and only a comment may hold \
                           such bytes; save the file as UTF-8";
            return Err(self.error(ErrorKind::Encoding, at..at + DAMAGE.len_utf8(), message));
        }
        Ok(())
    }
}
