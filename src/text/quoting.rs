//! Names in text: which may stand bare, and how the others are quoted.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::encoding::DAMAGE;
use super::excerpt::{clipped, is_unprintable};
use super::{NameBytes, Source, blanks, boundary};
use crate::control::error::{ErrorKind, Result};

/// What may stand in a bare name after its first character.
pub(crate) static IN_NAME: NameBytes = NameBytes::with(b"|&@$'_#/");

/// Displays a name on one line, so that a reader gets the same name back.
#[derive(Clone, Copy)]
pub(crate) struct Name<'a> {
    text: &'a str,
    bare: bool,
}

impl<'a> Name<'a> {
    /// For an equation or a variable: bare if HomuSat would read it as a name.
    pub(crate) fn new(text: &'a str) -> Self {
        let begins = |first: u8| first.is_ascii_alphabetic() || b"|&@$".contains(&first);
        let bare = text.bytes().next().is_some_and(begins)
            && text.bytes().all(|byte| IN_NAME.contains(byte));
        Self { text, bare }
    }

    /// For a state or an action, which may also be a bare number.
    pub(crate) fn or_number(text: &'a str) -> Self {
        let is_number = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        if is_number { Self { text, bare: true } } else { Self::new(text) }
    }

    /// Always in quotes.
    pub(crate) fn quoted(text: &'a str) -> Self {
        Self { text, bare: false }
    }

    /// For a person to read: cut short if long, at a cost that does not grow with its length.
    pub(crate) fn clipped(self) -> String {
        let text = &self.text[..boundary::floor(self.text, 1024)];
        clipped(&Self { text, ..self }.to_string()).into_owned()
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.bare {
            return f.write_str(self.text);
        }
        f.write_char('"')?;
        for character in self.text.chars() {
            let is_invisible = character != ' ' && blanks::is_blank(character);
            if is_invisible || is_unprintable(character) || matches!(character, '"' | '\\' | DAMAGE)
            {
                write!(f, "{}", character.escape_default())?;
            } else {
                f.write_char(character)?;
            }
        }
        f.write_char('"')
    }
}

impl Source<'_> {
    /// The name whose opening quote is at `start`, and the position after its closing quote.
    pub(crate) fn quoted_name(&self, start: usize) -> Result<(Cow<'_, str>, usize)> {
        let end = self.quoted_end(start)?;
        Ok((unescape(&self.text()[start + 1..end - 1]), end))
    }

    #[inline(never)]
    pub(crate) fn quoted_end(&self, start: usize) -> Result<usize> {
        let bytes = self.text().as_bytes();
        let mut at = start + 1;
        loop {
            match bytes[at..] {
                [b'"', ..] => return self.require_intact(start..at).map(|()| at + 1),
                [b'\\', b'"' | b'\\', ..] => at += 2,
                [] | [b'\n' | b'\r', ..] => {
                    self.require_intact(start..at)?;
                    let message = "this name has no closing `\"` on its line; inside a name, a \
                                   line break is `\\n` and a backslash is `\\\\`";
                    return Err(self.error(ErrorKind::Syntax, start..at, message));
                }
                _ => at += 1,
            }
        }
    }
}

/// The name that the text between two quotes spells. A backslash that begins no escape is itself.
pub(crate) fn unescape(mut text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return Cow::Borrowed(text);
    }
    let mut name = String::new();
    while let Some((before, after)) = text.split_once('\\') {
        let (character, length) = escape(after).unwrap_or(('\\', 0));
        name.push_str(before);
        name.push(character);
        text = &after[length..];
    }
    Cow::Owned(name + text)
}

/// The character and the length of the escape that follows a backslash.
fn escape(text: &str) -> Option<(char, usize)> {
    match text.as_bytes() {
        [same @ (b'"' | b'\\'), ..] => Some((char::from(*same), 1)),
        [b'n', ..] => Some(('\n', 1)),
        [b'r', ..] => Some(('\r', 1)),
        [b't', ..] => Some(('\t', 1)),
        [b'u', b'{', rest @ ..] => {
            let digits = rest.iter().take(6).take_while(|byte| byte.is_ascii_hexdigit()).count();
            let code = u32::from_str_radix(&text[2..2 + digits], 16).ok()?;
            char::from_u32(code)
                .filter(|_| rest.get(digits) == Some(&b'}'))
                .map(|c| (c, digits + 3))
        }
        _ => None,
    }
}
