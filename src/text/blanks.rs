//! What lies between tokens, in every format.

use super::Source;
use crate::control::error::{ErrorKind, Result};

/// So many plain blanks are skipped without a look at the limits.
const SHORT_GAP: usize = 64;

/// White space, and the invisible marks that editors and `cat` leave in the middle of a file.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{1A}' | '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

#[inline]
fn first_line_end(text: &str) -> Option<usize> {
    text.bytes().position(|byte| byte == b'\n' || byte == b'\r')
}

impl Source<'_> {
    /// Where the next token begins: past blanks, `// …` comments and nesting `/* … */` comments.
    #[inline(always)]
    pub(crate) fn skip_blanks(&self, start: usize) -> Result<usize> {
        let bytes = self.text().as_bytes();
        for at in start..start + SHORT_GAP {
            match bytes.get(at) {
                Some(b' ' | b'\n') => {}
                Some(b'!'..=b'.' | b'0'..=b'~') | None => return Ok(at),
                Some(_) => break,
            }
        }
        self.skip_blanks_slowly(start)
    }

    #[inline(never)]
    fn skip_blanks_slowly(&self, mut at: usize) -> Result<usize> {
        loop {
            at = self.search(at, |text| text.find(|character| !is_blank(character)))?;
            match self.text().as_bytes()[at..] {
                [b'/', b'/', ..] => at = self.search(at, first_line_end)?,
                [b'/', b'*', ..] => at = self.comment_end(at)?,
                _ => return Ok(at),
            }
        }
    }

    /// The first CR or LF from `at` on, or the end of the text.
    #[inline]
    pub(crate) fn line_end(&self, at: usize) -> usize {
        let rest = &self.text()[at..];
        at + first_line_end(rest).unwrap_or(rest.len())
    }

    /// Both delimiters hold a `*`, which is rare in what people comment out, so we leap between those.
    fn comment_end(&self, start: usize) -> Result<usize> {
        let bytes = self.text().as_bytes();
        let (mut at, mut depth) = (start + 2, 1_usize);
        while depth > 0 {
            let star = self.search(at, |text| text.find('*'))?;
            if star == bytes.len() {
                let message = "this comment is never closed; each `/*` needs its own `*/`";
                return Err(self.error(ErrorKind::Syntax, start..start + 2, message));
            }
            let opens = star > at && bytes[star - 1] == b'/';
            at = star + 1;
            if opens {
                depth += 1;
            } else if bytes.get(at) == Some(&b'/') {
                depth -= 1;
                at += 1;
            }
        }
        Ok(at)
    }
}
