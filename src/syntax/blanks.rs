//! What lies between tokens, in every format.

use super::Source;
use crate::error::{ErrorKind, Result};

/// White space, and the invisible marks that editors and `cat` leave in the middle of a file.
pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{1A}' | '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

impl Source<'_> {
    /// Where the next token begins: past blanks, `// …` comments and nesting `/* … */` comments.
    #[inline(always)]
    pub(crate) fn skip_blanks(&self, mut at: usize) -> Result<usize> {
        let bytes = self.text().as_bytes();
        loop {
            match bytes.get(at) {
                Some(b' ' | b'\n') => at += 1,
                Some(b'!'..=b'.' | b'0'..=b'~') | None => return Ok(at),
                Some(_) => return self.skip_blanks_slowly(at),
            }
        }
    }

    #[inline(never)]
    fn skip_blanks_slowly(&self, mut at: usize) -> Result<usize> {
        loop {
            let rest = self.text()[at..].trim_start_matches(is_blank);
            at = self.text().len() - rest.len();
            match rest.as_bytes() {
                [b'/', b'/', ..] => at = self.line_end(at),
                [b'/', b'*', ..] => at = self.comment_end(at)?,
                _ => return Ok(at),
            }
        }
    }

    /// The first CR or LF from `at` on, or the end of the text.
    #[inline]
    pub(crate) fn line_end(&self, at: usize) -> usize {
        let rest = &self.text().as_bytes()[at..];
        at + rest.iter().position(|&byte| byte == b'\n' || byte == b'\r').unwrap_or(rest.len())
    }

    /// Both delimiters hold a `*`, which is rare in what people comment out, so we leap between those.
    fn comment_end(&self, start: usize) -> Result<usize> {
        let (text, bytes) = (self.text(), self.text().as_bytes());
        let (mut at, mut depth) = (start + 2, 1_usize);
        while depth > 0 {
            let Some(offset) = text[at..].find('*') else {
                let message = "this comment is never closed; each `/*` needs its own `*/`";
                return Err(self.error(ErrorKind::Syntax, start..start + 2, message));
            };
            at += offset + 1;
            if offset > 0 && bytes[at - 2] == b'/' {
                depth += 1;
            } else if bytes.get(at) == Some(&b'/') {
                depth -= 1;
                at += 1;
            }
        }
        Ok(at)
    }
}
