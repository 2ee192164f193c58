//! The ways a run ends without an answer.

use std::io;
use std::path::Path;

use hflcheck::{Error, ErrorKind, StopReason};

use crate::arguments::STANDARD_STREAM;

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
        let mut fault = Fault::new(path, error.message().to_owned());
        fault.place = error.line().zip(error.column());
        if fault.place.is_some() {
            fault.excerpt = error.to_string().lines().skip(1).flat_map(|row| ["\n", row]).collect();
        }
        Self::Fault(fault)
    }
}

impl Fault {
    fn new(path: &Path, message: String) -> Self {
        let is_stream = path.as_os_str() == STANDARD_STREAM;
        let file = if is_stream { "<stdin>".to_owned() } else { path.display().to_string() };
        Self { file, place: None, message, excerpt: String::new() }
    }
}
