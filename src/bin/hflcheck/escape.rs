//! Users' text, made safe for a terminal.

use std::borrow::Cow;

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
