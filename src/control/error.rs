//! The one error type of the library.

use crate::control::{Stop, StopReason};

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for a program to branch on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is outside what the function accepts.
    InvalidArgument,
    /// A handle that this context did not make.
    ForeignHandle,
    /// A handle to something that has since been cleared.
    StaleHandle,
    /// Bytes that are not text.
    Encoding,
    /// Text that breaks the rules of its format.
    Syntax,
    /// Input that uses a feature outside HFL, such as integers or probabilities.
    Unsupported,
    /// A term or rule whose kinds do not fit.
    IllKinded,
    /// A name that is used but neither defined nor bound.
    Undefined,
    /// A name that is defined twice.
    DefinedTwice,
    /// The problem has no equation, or no initial state.
    Incomplete,
    /// The input is past one of the fixed limits.
    TooLarge,
    /// A certificate that does not prove its verdict.
    CertificateRejected,
    /// The check gave no verdict, or was not [asked for evidence](crate::Options::set_evidence).
    NoEvidence,
    /// The work met a limit in its [`Options`](crate::Options), or was cancelled.
    Stopped(StopReason),
    /// A bug in hflcheck, which noticed that it contradicts itself. Nothing has been changed.
    Internal,
}

/// A part of a problem that an [`Error`] asks for. A program can tell its own users how to give it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lack {
    /// The transition system.
    System,
    /// The mCRL2 model that declares the data.
    Model,
}

/// Why a call failed. The context that returned it is unchanged and stays usable.
///
/// For an error in text, `Display` adds the offending line and a caret to the message.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .0.location.as_ref().map_or(&.0.message, |location| &location.report))]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    location: Option<Location>,
    lack: Option<Lack>,
}

/// Where in a text an error lies.
#[derive(Clone, Debug)]
pub(crate) struct Location {
    pub(crate) line: usize,
    pub(crate) column: usize,
    /// The message with the line and the caret.
    pub(crate) report: String,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), location: None, lack: None }))
    }

    pub(crate) fn at(mut self, location: Location) -> Self {
        self.0.location = Some(location);
        self
    }

    pub(crate) fn lacking(mut self, lack: Lack) -> Self {
        self.0.lack = Some(lack);
        self
    }

    /// Whether a limit or a cancellation ended the work, so that the input is not to blame.
    pub(crate) fn is_stop(&self) -> bool {
        matches!(self.kind(), ErrorKind::Stopped(_))
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without the excerpt of the text.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What the message ends by asking for, if it is something that has not been loaded.
    pub fn lack(&self) -> Option<Lack> {
        self.0.lack
    }

    /// The line, counted from 1, if the error lies in a text.
    pub fn line(&self) -> Option<usize> {
        self.0.location.as_ref().map(|location| location.line)
    }

    /// The column in characters, counted from 1, if the error lies in a text.
    pub fn column(&self) -> Option<usize> {
        self.0.location.as_ref().map(|location| location.column)
    }
}

impl From<StopReason> for Error {
    fn from(reason: StopReason) -> Self {
        Self::new(ErrorKind::Stopped(reason), format!("stopped: {reason}"))
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        let fault = match stop {
            Stop::Limit(reason) => return reason.into(),
            Stop::Fault(fault) => fault,
            // Whoever sets a turn or a cut-off also handles its end.
            Stop::TurnOver | Stop::CutOff => "work was interrupted, and not taken up again",
        };
        Self::new(ErrorKind::Internal, format!("a bug in hflcheck: {fault}"))
    }
}
