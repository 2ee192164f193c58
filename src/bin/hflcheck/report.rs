//! Text for people: the answer on standard output, and diagnostics on standard error.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use hflcheck::Warning;
use serde_json::Value;

use crate::failure::{Failure, Fault};
use crate::form::Form;
use crate::status::Status;
use crate::{ending, escape, json, progress, stop_line};

/// Standard output, which marks the answer as begun at its first byte. Until then the time limit can
/// still end the run.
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

/// Prints why there is no answer. A `form` without a file stands for the whole run.
pub fn failure(failure: Failure, form: &Form) -> Status {
    ending::begin_answer();
    match failure {
        Failure::Stopped(reason) if form.file.is_none() => stop_line::print_for_the_rest(reason),
        Failure::Stopped(reason) => stop_line::print_for_one(reason, None),
        Failure::Unproved(reason, verdict) => stop_line::print_for_one(reason, Some(verdict)),
        Failure::Warned(fault, warnings) => return refuse(&fault, &warnings, form),
        Failure::Fault(fault) => {
            let place = fault.place.map(|(line, column)| format!(":{line}:{column}"));
            let heading = format!("{}{}: {}", fault.file, place.unwrap_or_default(), fault.message);
            diagnostic(&format!("error: {}{}", escape::one_line(&heading), fault.excerpt));
            return refuse(&fault, &[], form);
        }
    }
    Status::NoVerdict
}

fn refuse(fault: &Fault, warnings: &[Warning], form: &Form) -> Status {
    let fill = |object: &mut json::Object<'_>| {
        object.value("error", json::fault(fault))?;
        json::warnings(object, warnings)
    };
    if form.json {
        // If this output fails too, the exit status still tells.
        let _ = print(|out| form.object(out, fill));
    }
    Status::Bad
}

pub fn diagnostic(text: &str) {
    progress::erase();
    // There is nowhere left to say that this failed.
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

pub fn note(text: &str) {
    diagnostic(&format!("note: {text}"));
}

/// One of the statistics as a line.
pub fn measure((key, value): (&str, Value)) -> String {
    let key = key.replace('_', " ");
    match (key.strip_suffix(" seconds"), value.as_f64(), value.as_str()) {
        (Some(phase), Some(seconds), _) => format!("{phase} time: {:.3} ms", seconds * 1e3),
        (.., Some(text)) => format!("{key}: {text}"),
        _ => format!("{key}: {value}"),
    }
}
