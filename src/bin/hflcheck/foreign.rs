//! mCRL2's own formats for a transition system. They are not read, but its tools convert them.

use std::path::Path;

use crate::escape;

/// How each of mCRL2's binary files begins.
const BINARY_MAGIC: [u8; 3] = [0, 0x8B, 0xAF];

#[derive(Clone, Copy)]
pub enum Foreign {
    /// As a rule `.lts`, but `.lps` and `.pbes` begin alike.
    Binary,
    Fsm,
}

impl Foreign {
    pub fn of(bytes: &[u8]) -> Option<Self> {
        if bytes.starts_with(&BINARY_MAGIC) {
            return Some(Self::Binary);
        }
        // A cheap test comes first, since a problem may be one very long line.
        if !bytes.starts_with(b"---") && !declares_parameter(bytes) {
            return None;
        }
        let mut lines = bytes.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
        (lines.find(|line| !declares_parameter(line))? == b"---").then_some(Self::Fsm)
    }

    /// A message that tells how to convert the input. `path` is `None` if the input was packed or came
    /// from standard input.
    pub fn advice(self, path: Option<&Path>) -> String {
        let extension = path.and_then(Path::extension).and_then(|end| end.to_str());
        let (what, tool) = match (self, extension) {
            (Self::Binary, Some("pbes")) => {
                return "this is a binary file of mCRL2; give the formula and the system"
                    .to_owned();
            }
            (Self::Binary, Some("lps")) => (".lps", "lps2lts"),
            (Self::Binary, Some("lts")) => (".lts", "ltsconvert"),
            (Self::Binary, _) => (".lts", "ltsconvert --in=lts"),
            (Self::Fsm, Some("fsm")) => (".fsm", "ltsconvert"),
            (Self::Fsm, _) => (".fsm", "ltsconvert --in=fsm"),
        };
        let files = path.and_then(|path| {
            let output =
                path.with_extension(if extension == Some("aut") { "new.aut" } else { "aut" });
            Some(format!("{} {}", escape::shell_word(path)?, escape::shell_word(&output)?))
        });
        let files = files.unwrap_or_else(|| format!("FILE{what} FILE.aut"));
        format!("this is mCRL2's {what} format, and must be .aut; convert it with: {tool} {files}")
    }
}

/// Whether the text begins as `name(2)` does, which gives a parameter and the number of its values.
fn declares_parameter(text: &[u8]) -> bool {
    let name = text.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"_'@".contains(byte));
    let (name, rest) = text.split_at(name.count());
    let Some(rest) = rest.trim_ascii_start().strip_prefix(b"(") else { return false };
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    !name.is_empty() && digits > 0 && rest.get(digits) == Some(&b')')
}
