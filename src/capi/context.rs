//! The life of a context, and its last error.

use libc::{c_char, size_t};

use super::guard::{self, Exclusive, Fallible, Report};
use super::pointers::{Mut, Out, Ref};
use super::status::hfl_status;
use crate::Context;

/// A transition system and the equations to check on it.
///
/// It may move between threads. A call that arrives while another is using it, from a thread or
/// from a callback, fails with `HFL_ERROR_BUSY`.
#[derive(Default)]
pub struct hfl_context(Exclusive<Context>);

impl Mut<hfl_context> {
    /// Runs a call that changes the context. After a panic the context is emptied, since a change
    /// that is half done could give a wrong verdict.
    pub(super) fn edit(self, change: impl FnOnce(&mut Context) -> Fallible<()>) -> hfl_status {
        guard::status(|| self.get()?.0.enter(change, Context::clear))
    }

    pub(super) fn read(self, look: impl FnOnce(&Context) -> Fallible<()>) -> hfl_status {
        guard::status(|| self.get()?.0.enter(|context| look(context), |_| ()))
    }

    /// Runs a change that makes a handle.
    pub(super) fn build<T: Into<C>, C>(
        self,
        out: Out<C>,
        make: impl FnOnce(&mut Context) -> Fallible<T>,
    ) -> hfl_status {
        self.edit(|context| out.set(|| make(context).map(T::into)))
    }

    pub(super) fn query<T: Into<C>, C>(
        self,
        out: Out<C>,
        look: impl FnOnce(&Context) -> Fallible<T>,
    ) -> hfl_status {
        self.read(|context| out.set(|| look(context).map(T::into)))
    }

    fn peek<R>(self, look: impl FnOnce(&Context, &Report) -> R) -> Fallible<R> {
        self.get()?.0.peek(look)
    }
}

/// An empty context.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_context_new() -> Mut<hfl_context> {
    Mut::create()
}

/// A second context on the same system, with the same initial state, internal actions and model,
/// and without equations. The system is not copied.
///
/// The two can be used by different threads at once, and freed in any order. A change to either
/// leaves the other as it was. The new one has handles of its own, and lists the states in the same
/// order.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_context_share(
    context: Ref<hfl_context>,
    out: Out<Mut<hfl_context>>,
) -> hfl_status {
    context.query(out, |context| Ok(Mut::new(hfl_context(Exclusive::new(context.share())))))
}

/// Frees a context. Its results stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_context_free(context: Mut<hfl_context>) {
    context.free();
}

/// Frees all equations, variables, terms and action sets, whose handles go stale. States, actions,
/// transitions and kinds stay.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_clear_equations(context: Mut<hfl_context>) -> hfl_status {
    context.edit(|context| {
        context.clear_equations();
        Ok(())
    })
}

/// Frees all that the context holds. All handles go stale.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_clear(context: Mut<hfl_context>) -> hfl_status {
    context.edit(|context| {
        context.clear();
        Ok(())
    })
}

/// The bytes that the context holds, as a garbage collector wants to know. A shared system counts
/// in each. Zero for a context that is NULL or busy.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_context_memory(context: Ref<hfl_context>) -> size_t {
    guard::or_else(0, || context.peek(|context, _| context.memory()).ok())
}

/// Why the last failed call on `context` failed. For an error in a text, it shows the line and a
/// caret. It is empty before any failure, and never NULL.
///
/// The string is valid until another call on the context fails, or the context is freed. A call
/// that is refused as busy does not replace it; while the context is busy, this function says so.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_error_message(context: Ref<hfl_context>) -> *const c_char {
    guard::error_text(|| context.peek(|_, report| report.message.as_ptr()))
}

/// As `hfl_error_message`, without the excerpt of the text.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_error_cause(context: Ref<hfl_context>) -> *const c_char {
    guard::error_text(|| context.peek(|_, report| report.cause.as_ptr()))
}

/// The line of the last error, counted from 1, or zero if it does not lie in a text.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_error_line(context: Ref<hfl_context>) -> size_t {
    guard::or_else(0, || context.peek(|_, report| report.line).ok())
}

/// The column of the last error in characters, counted as its line is.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_error_column(context: Ref<hfl_context>) -> size_t {
    guard::or_else(0, || context.peek(|_, report| report.column).ok())
}
