//! What stands between C and the Rust API: no panic gets out, and no object is entered twice.

use std::any::Any;
use std::borrow::Cow;
use std::ffi::CString;
use std::panic::{AssertUnwindSafe, catch_unwind};

use libc::c_char;
use parking_lot::Mutex;

use super::status::hfl_status::{self, *};
use super::status::hfl_status_message;
use crate::Error;

pub(super) type Fallible<T> = Result<T, Failure>;

/// Why a call from C failed.
pub(super) enum Failure {
    /// The Rust API refused.
    Library(Error),
    /// The C layer refused before it called the Rust API. A borrowed message needs no allocation,
    /// which matters in a signal handler.
    Boundary(hfl_status, Cow<'static, str>),
}

impl Failure {
    pub(super) const BUSY: Self = Self::bare(HFL_ERROR_BUSY);
    pub(super) const ABSENT: Self = Self::bare(HFL_ERROR_NOT_FOUND);
    pub(super) const OUT_OF_RANGE: Self = Self::bare(HFL_ERROR_INVALID_ARGUMENT);

    /// A failure without a message, for calls that have no context to keep one.
    pub(super) const fn bare(status: hfl_status) -> Self {
        Self::Boundary(status, Cow::Borrowed(""))
    }

    pub(super) fn null(message: &'static str) -> Self {
        Self::Boundary(HFL_ERROR_NULL, message.into())
    }

    pub(super) fn invalid(message: String) -> Self {
        Self::Boundary(HFL_ERROR_INVALID_ARGUMENT, message.into())
    }

    pub(super) fn absent(message: impl Into<Cow<'static, str>>) -> Self {
        Self::Boundary(HFL_ERROR_NOT_FOUND, message.into())
    }

    fn panicked(payload: &(dyn Any + Send)) -> Self {
        let literal = payload.downcast_ref::<&str>().copied();
        let cause = literal.or(payload.downcast_ref::<String>().map(String::as_str));
        let message = format!("a bug in hflcheck: {}", cause.unwrap_or("an unknown panic"));
        Self::Boundary(HFL_ERROR_INTERNAL, message.into())
    }

    pub(super) fn status(&self) -> hfl_status {
        match self {
            Self::Library(error) => error.kind().into(),
            Self::Boundary(status, _) => *status,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

fn caught<T>(body: impl FnOnce() -> Fallible<T>) -> Fallible<T> {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| Err(Failure::panicked(&*panic)))
}

/// Runs an entry point that returns a status.
pub(super) fn status(body: impl FnOnce() -> Fallible<()>) -> hfl_status {
    caught(body).map_or_else(|failure| failure.status(), |()| HFL_OK)
}

/// Runs an entry point that returns a plain value.
pub(super) fn or_else<T>(fallback: T, body: impl FnOnce() -> Option<T>) -> T {
    caught(|| Ok(body())).ok().flatten().unwrap_or(fallback)
}

/// Runs an entry point that returns a text of a [`Report`]. If the object is NULL or busy, it
/// returns the message of that status.
pub(super) fn error_text(read: impl FnOnce() -> Fallible<*const c_char>) -> *const c_char {
    caught(read).unwrap_or_else(|failure| hfl_status_message(failure.status() as i32))
}

/// The meaning of a `number` that C passed for an enumeration.
pub(super) fn decode<T>(
    number: i32,
    enumeration: &str,
    known: impl IntoIterator<Item = (i32, T)>,
) -> Fallible<T> {
    let meaning =
        known.into_iter().find_map(|(known, meaning)| (known == number).then_some(meaning));
    meaning.ok_or_else(|| Failure::invalid(format!("{number} is no `{enumeration}`")))
}

/// The last failure on an object, in the form that C reads.
#[derive(Default)]
pub(super) struct Report {
    pub(super) message: CString,
    pub(super) cause: CString,
    pub(super) line: usize,
    pub(super) column: usize,
}

impl Report {
    fn of(failure: &Failure) -> Self {
        // A message may quote a name that holds a NUL, at which C would stop reading.
        let c_string = |text: &str| CString::new(text.replace('\0', "\\0")).unwrap_or_default();
        match failure {
            Failure::Library(error) => Self {
                message: c_string(&error.to_string()),
                cause: c_string(error.message()),
                line: error.line().unwrap_or(0),
                column: error.column().unwrap_or(0),
            },
            Failure::Boundary(_, text) => {
                Self { message: c_string(text), cause: c_string(text), line: 0, column: 0 }
            }
        }
    }
}

/// An object that one call uses at a time. A second is refused, and never waits.
#[derive(Default)]
pub(super) struct Exclusive<T>(Mutex<(T, Report)>);

impl<T> Exclusive<T> {
    pub(super) fn new(object: T) -> Self {
        Self(Mutex::new((object, Report::default())))
    }

    /// Runs `body` and keeps its failure for the caller to read. `after_panic` must make the
    /// object sound again.
    pub(super) fn enter(
        &self,
        body: impl FnOnce(&mut T) -> Fallible<()>,
        after_panic: fn(&mut T),
    ) -> Fallible<()> {
        let (object, report) = &mut *self.0.try_lock().ok_or(Failure::BUSY)?;
        caught(|| body(object)).inspect_err(|failure| {
            *report = Report::of(failure);
            if let Failure::Boundary(HFL_ERROR_INTERNAL, _) = failure {
                after_panic(object);
            }
        })
    }

    /// Looks at the object and its last failure, without replacing that.
    pub(super) fn peek<R>(&self, look: impl FnOnce(&T, &Report) -> R) -> Fallible<R> {
        let (object, report) = &*self.0.try_lock().ok_or(Failure::BUSY)?;
        Ok(look(object, report))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_the_object_is_repaired() {
        let object = Exclusive::<Vec<u8>>::default();
        let half_done = |items: &mut Vec<u8>| {
            items.push(1);
            panic!("at item {}", items.len())
        };
        assert_eq!(status(|| object.enter(half_done, Vec::clear)), HFL_ERROR_INTERNAL);
        let left = object.peek(|items, report| (items.len(), report.message.clone())).ok();
        assert_eq!(left, Some((0, c"a bug in hflcheck: at item 1".into())));
    }

    #[test]
    fn a_panic_in_a_getter_gives_the_fallback() {
        assert_eq!(or_else(7, || panic!("no value")), 7);
    }
}
