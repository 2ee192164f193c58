//! Status codes, and the version.

use libc::c_char;

use crate::{ErrorKind, StopReason};
use hfl_status::*;

/// How a call ended.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum hfl_status {
    /// Success.
    HFL_OK = 0,
    /// A pointer is NULL where that has no meaning.
    HFL_ERROR_NULL = 1,
    /// An argument is outside what the function accepts.
    HFL_ERROR_INVALID_ARGUMENT = 2,
    /// A handle that this context did not make, such as a zeroed one.
    HFL_ERROR_FOREIGN_HANDLE = 3,
    /// A handle to something that has since been cleared.
    HFL_ERROR_STALE_HANDLE = 4,
    /// A name that is not UTF-8, or input that is not text.
    HFL_ERROR_ENCODING = 5,
    /// Text that breaks the rules of its format.
    HFL_ERROR_SYNTAX = 6,
    /// Input that uses a feature that hflcheck lacks, such as HFL(Z), time or probabilities.
    HFL_ERROR_UNSUPPORTED = 7,
    /// A term or rule whose kinds do not fit.
    HFL_ERROR_ILL_KINDED = 8,
    /// A name that is used but neither defined nor bound.
    HFL_ERROR_UNDEFINED = 9,
    /// A name that is defined twice.
    HFL_ERROR_DEFINED_TWICE = 10,
    /// The problem has no equation, or no initial state.
    HFL_ERROR_INCOMPLETE = 11,
    /// The input is past one of the fixed limits.
    HFL_ERROR_TOO_LARGE = 12,
    /// A certificate that does not prove its verdict.
    HFL_ERROR_CERTIFICATE_REJECTED = 13,
    /// What was asked for does not exist, such as a state of that name or a term's tag.
    HFL_ERROR_NOT_FOUND = 14,
    /// Another call is using the object: on another thread, or the one whose callback is running.
    HFL_ERROR_BUSY = 15,
    /// A bug in the library. If it was a panic, Rust has written a line about it to standard error,
    /// and a context that the call was changing is now empty.
    HFL_ERROR_INTERNAL = 16,
    /// The result has no verdict, or the options of its check did not ask for evidence.
    HFL_ERROR_NO_EVIDENCE = 17,
    /// The time limit passed.
    HFL_STOPPED_TIME_LIMIT = 100,
    /// The work needs more memory than the limit.
    HFL_STOPPED_MEMORY_LIMIT = 101,
    /// The work needs more iterations than the limit.
    HFL_STOPPED_ITERATION_LIMIT = 102,
    /// A cancel handle or the progress callback asked to stop.
    HFL_STOPPED_CANCELLED = 103,
    /// The formula's data need endlessly many instances or values, and neither verdict follows from
    /// a finite part of them.
    HFL_STOPPED_UNKNOWN = 104,
}

impl From<ErrorKind> for hfl_status {
    fn from(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::InvalidArgument => HFL_ERROR_INVALID_ARGUMENT,
            ErrorKind::ForeignHandle => HFL_ERROR_FOREIGN_HANDLE,
            ErrorKind::StaleHandle => HFL_ERROR_STALE_HANDLE,
            ErrorKind::Encoding => HFL_ERROR_ENCODING,
            ErrorKind::Syntax => HFL_ERROR_SYNTAX,
            ErrorKind::Unsupported => HFL_ERROR_UNSUPPORTED,
            ErrorKind::IllKinded => HFL_ERROR_ILL_KINDED,
            ErrorKind::Undefined => HFL_ERROR_UNDEFINED,
            ErrorKind::DefinedTwice => HFL_ERROR_DEFINED_TWICE,
            ErrorKind::Incomplete => HFL_ERROR_INCOMPLETE,
            ErrorKind::TooLarge => HFL_ERROR_TOO_LARGE,
            ErrorKind::CertificateRejected => HFL_ERROR_CERTIFICATE_REJECTED,
            ErrorKind::NoEvidence => HFL_ERROR_NO_EVIDENCE,
            ErrorKind::Internal => HFL_ERROR_INTERNAL,
            ErrorKind::Stopped(reason) => reason.into(),
        }
    }
}

impl From<StopReason> for hfl_status {
    fn from(reason: StopReason) -> Self {
        match reason {
            StopReason::TimeLimit => HFL_STOPPED_TIME_LIMIT,
            StopReason::MemoryLimit => HFL_STOPPED_MEMORY_LIMIT,
            StopReason::IterationLimit => HFL_STOPPED_ITERATION_LIMIT,
            StopReason::Cancelled => HFL_STOPPED_CANCELLED,
            StopReason::Unknown => HFL_STOPPED_UNKNOWN,
        }
    }
}

/// The version of the linked library, as `major.minor.patch`. The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A short description of an `hfl_status`. The string is static, and never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_status_message(status: i32) -> *const c_char {
    let messages = [
        (HFL_OK, c"success"),
        (HFL_ERROR_NULL, c"a pointer is NULL"),
        (HFL_ERROR_INVALID_ARGUMENT, c"an argument is invalid"),
        (HFL_ERROR_FOREIGN_HANDLE, c"a handle is not from this context"),
        (HFL_ERROR_STALE_HANDLE, c"a handle was cleared from the context"),
        (HFL_ERROR_ENCODING, c"the bytes are not text"),
        (HFL_ERROR_SYNTAX, c"the text has a syntax error"),
        (HFL_ERROR_UNSUPPORTED, c"the input uses a feature outside HFL"),
        (HFL_ERROR_ILL_KINDED, c"the kinds do not fit"),
        (HFL_ERROR_UNDEFINED, c"a name is not defined"),
        (HFL_ERROR_DEFINED_TWICE, c"a name is defined twice"),
        (HFL_ERROR_INCOMPLETE, c"the problem has no equation or no initial state"),
        (HFL_ERROR_TOO_LARGE, c"the input is past a fixed limit"),
        (HFL_ERROR_CERTIFICATE_REJECTED, c"the certificate is rejected"),
        (HFL_ERROR_NOT_FOUND, c"what was asked for does not exist"),
        (HFL_ERROR_BUSY, c"another call is using this object"),
        (HFL_ERROR_INTERNAL, c"a bug in hflcheck"),
        (HFL_ERROR_NO_EVIDENCE, c"the check gave no verdict, or was not asked for evidence"),
        (HFL_STOPPED_TIME_LIMIT, c"time-out"),
        (HFL_STOPPED_MEMORY_LIMIT, c"memory-limit"),
        (HFL_STOPPED_ITERATION_LIMIT, c"over-loop"),
        (HFL_STOPPED_CANCELLED, c"cancelled"),
        (HFL_STOPPED_UNKNOWN, c"unknown"),
    ];
    let known = messages.into_iter().find(|&(known, _)| known as i32 == status);
    known.map_or(c"an unknown status", |(_, message)| message).as_ptr()
}
