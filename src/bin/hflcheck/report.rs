//! Text for people: the answer on standard output, and diagnostics on standard error.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Duration;

use hflcheck::{Statistics, Warning, WarningKind};

use crate::failure::Failure;
use crate::{ending, json, progress};

/// Standard output. The answer begins with its first byte, so the limits hold until then.
struct AnswerStream;

impl Write for AnswerStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        ending::begin_answer();
        progress::erase();
        io::stdout().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// Prints the answer. A reader that has closed the pipe has what it wanted, so that is no failure.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(AnswerStream);
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::io(Path::new("<stdout>"), "cannot write to it", &error))
        }
        _ => Ok(()),
    }
}

/// An answer that is only a verdict, or the reason for none.
pub fn result(out: &mut dyn Write, result: &dyn Display, as_json: bool) -> io::Result<()> {
    if as_json {
        writeln!(out, "{}", json::result(result))
    } else {
        writeln!(out, "result: {result}")
    }
}

pub fn diagnostic(text: &str) {
    progress::erase();
    // There is nowhere left to say that this failed.
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

pub fn note(text: &str) {
    diagnostic(&format!("note: {text}"));
}

pub fn warning(warning: &Warning) {
    match warning.kind() {
        WarningKind::SortValues => note(warning.message()),
        _ => diagnostic(&format!("warning: {warning}")),
    }
}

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

pub fn statistics(statistics: &Statistics, reading: Duration, total: Duration) {
    let rows = json::measures(statistics, reading, total).map(|(key, value)| {
        let key = key.replace('_', " ");
        match (key.strip_suffix(" seconds"), value.as_f64(), value.as_str()) {
            (Some(phase), Some(seconds), _) => format!("{phase} time: {:.3} ms", seconds * 1e3),
            (.., Some(text)) => format!("{key}: {text}"),
            _ => format!("{key}: {value}"),
        }
    });
    diagnostic(&rows.join("\n"));
}
