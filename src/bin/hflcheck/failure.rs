//! The ways a run ends without an answer, and what each prints.

use std::io;
use std::path::Path;
use std::process::ExitCode;

use hflcheck::{Error, ErrorKind, StopReason};

use crate::arguments::STANDARD_STREAM;
use crate::ending::{self, NO_VERDICT};
use crate::{json, report};

pub enum Failure {
    Fault(Fault),
    Stopped(StopReason),
    /// As `Stopped`, with the result already printed.
    NoVerdict,
}

/// Something wrong with a file.
pub struct Fault {
    pub file: String,
    /// The line and the column.
    pub place: Option<(usize, usize)>,
    pub message: String,
    /// The lines that show the place.
    excerpt: String,
}

impl Failure {
    pub fn about(path: &Path, message: impl Into<String>) -> Self {
        Self::Fault(Fault::new(path, message.into()))
    }

    pub fn io(path: &Path, attempt: &str, error: &io::Error) -> Self {
        let cause = match error.kind() {
            io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
            _ => error.to_string(),
        };
        Self::about(path, format!("{attempt}: {cause}"))
    }

    /// For an error of the library about the text at `path`.
    pub fn of(path: &Path, error: &Error) -> Self {
        if let ErrorKind::Stopped(reason) = error.kind() {
            return Self::Stopped(reason);
        }
        let mut fault = Fault::new(path, error.message().to_owned());
        fault.place = error.line().zip(error.column());
        if fault.place.is_some() {
            fault.excerpt = error.to_string().lines().skip(1).flat_map(|row| ["\n", row]).collect();
        }
        Self::Fault(fault)
    }

    pub fn report(self, as_json: bool) -> ExitCode {
        ending::begin_answer();
        // If this output fails too, the exit status still tells.
        match self {
            Self::NoVerdict => {}
            Self::Stopped(reason) => ending::print_stop(reason),
            Self::Fault(fault) => {
                let place = fault.place.map(|(line, column)| format!(":{line}:{column}"));
                let heading =
                    format!("{}{}: {}", fault.file, place.unwrap_or_default(), fault.message);
                report::diagnostic(&format!(
                    "error: {}{}",
                    report::one_line(&heading),
                    fault.excerpt
                ));
                if as_json {
                    let _ = report::print(|out| writeln!(out, "{}", json::fault(&fault)));
                }
                return ExitCode::FAILURE;
            }
        }
        ExitCode::from(NO_VERDICT)
    }
}

impl Fault {
    fn new(path: &Path, message: String) -> Self {
        let is_stream = path.as_os_str() == STANDARD_STREAM;
        let file = if is_stream { "<stdin>".to_owned() } else { path.display().to_string() };
        Self { file, place: None, message, excerpt: String::new() }
    }
}
