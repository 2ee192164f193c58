//! The ways a run ends without an answer.

use std::io;
use std::path::Path;

use hflcheck::{Error, ErrorKind, Lack, StopReason, Verdict, Warning, WarningKind};

use crate::arguments::STANDARD_STREAM;

#[derive(Clone)]
pub enum Failure {
    Fault(Fault),
    /// Under `--strict`. The warnings have been printed, and the fault is the first of them.
    Warned(Fault, Vec<Warning>),
    Stopped(StopReason),
    /// Only the evidence of this verdict was stopped.
    Unproved(StopReason, Verdict),
}

/// Something wrong with a file.
#[derive(Clone)]
pub struct Fault {
    pub file: String,
    /// The line and the column.
    pub place: Option<(usize, usize)>,
    pub message: String,
    /// The lines that show the place.
    pub excerpt: String,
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
        let mut fault = Fault::new(path, with_flag(error.message(), error.lack()));
        fault.place = error.line().zip(error.column());
        if fault.place.is_some() {
            fault.excerpt = error.to_string().lines().skip(1).flat_map(|row| ["\n", row]).collect();
        }
        Self::Fault(fault)
    }

    /// The same failure, where it came after the `verdict` was known.
    pub fn after(self, verdict: Option<Verdict>) -> Self {
        match (self, verdict) {
            (Self::Stopped(reason), Some(verdict)) => Self::Unproved(reason, verdict),
            (other, _) => other,
        }
    }
}

impl Fault {
    pub fn new(path: &Path, message: String) -> Self {
        Self { file: file_name(path), place: None, message, excerpt: String::new() }
    }
}

pub fn warning_message(warning: &Warning) -> String {
    let lack = (warning.kind() == WarningKind::UndeclaredSort).then_some(Lack::Model);
    with_flag(warning.message(), lack)
}

/// A message of the library, with the flag that gives what it asks for.
fn with_flag(message: &str, lack: Option<Lack>) -> String {
    match lack {
        Some(Lack::System) => format!("{message} (--lts)"),
        Some(Lack::Model) => format!("{message} (--data)"),
        _ => message.to_owned(),
    }
}

/// How the output names a file.
pub fn file_name(path: &Path) -> String {
    let is_stream = path.as_os_str() == STANDARD_STREAM;
    if is_stream { "<stdin>".to_owned() } else { path.display().to_string() }
}
