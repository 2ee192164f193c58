//! Text for people: the answer on standard output, and diagnostics on standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use hflcheck::{Statistics, Warning, WarningKind};

use crate::failure::Failure;
use crate::{ending, escape, json, progress};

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

/// Prints why there is no answer, and gives the exit status.
pub fn failure(failure: Failure, as_json: bool) -> ExitCode {
    ending::begin_answer();
    match failure {
        Failure::NoVerdict => {}
        Failure::Stopped(reason) => ending::print_stop(reason),
        Failure::Fault(fault) => {
            let place = fault.place.map(|(line, column)| format!(":{line}:{column}"));
            let heading = format!("{}{}: {}", fault.file, place.unwrap_or_default(), fault.message);
            diagnostic(&format!("error: {}{}", escape::one_line(&heading), fault.excerpt));
            if as_json {
                // If this output fails too, the exit status still tells.
                let _ = print(|out| writeln!(out, "{}", json::fault(&fault)));
            }
            return ExitCode::FAILURE;
        }
    }
    ExitCode::from(ending::NO_VERDICT)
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
