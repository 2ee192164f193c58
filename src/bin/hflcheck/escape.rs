//! Users' text, made safe for a terminal.

use std::borrow::Cow;
use std::path::Path;

/// `text` with all that could break the line or steer a terminal as escapes.
pub fn one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            ' '..='~' => line.push(character),
            '\0'..='\x7F' => line.extend(character.escape_default()),
            _ => line.extend(character.escape_debug()),
        }
    }
    line
}

/// The name of a state or an action, in quotes unless it is one plain word.
pub fn name(name: &str) -> Cow<'_, str> {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"_'#/@$&|".contains(&byte);
    if !name.is_empty() && name.bytes().all(is_plain) {
        return Cow::Borrowed(name);
    }
    Cow::Owned(format!("\"{}\"", one_line(&name.replace('\\', "\\\\").replace('"', "\\\""))))
}

/// A path as one word of a shell's command, which no program takes for an option. `None` if a line on a
/// terminal cannot show it.
pub fn shell_word(path: &Path) -> Option<String> {
    let text = path.to_str().filter(|text| one_line(text) == *text)?;
    let word = if text.starts_with('-') { format!("./{text}") } else { text.to_owned() };
    let is_plain =
        word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-./+".contains(&byte));
    Some(if is_plain { word } else { format!("'{}'", word.replace('\'', r"'\''")) })
}
