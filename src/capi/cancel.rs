//! Cancellation from outside a call.

use super::guard;
use super::options::hfl_options;
use super::pointers::{Mut, Ref};
use super::status::hfl_status;
use crate::CancelHandle;

/// A flag that stops every call whose options hold it.
///
/// It belongs to no context. Any thread or signal handler may raise, lower or read it at any time,
/// even while a context or options are being freed.
#[derive(Default)]
pub struct hfl_cancel(CancelHandle);

/// A flag that is not raised.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_cancel_new() -> Mut<hfl_cancel> {
    Mut::create()
}

/// Frees a flag. Options that hold it stay valid. Not for a signal handler.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_cancel_free(cancel: Mut<hfl_cancel>) {
    cancel.free();
}

/// Raises the flag. It stays raised, and stops later calls too, until `hfl_cancel_reset`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_cancel_request(cancel: Mut<hfl_cancel>) -> hfl_status {
    guard::status(|| cancel.get().map(|cancel| cancel.0.cancel()))
}

/// Lowers the flag.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_cancel_reset(cancel: Mut<hfl_cancel>) -> hfl_status {
    guard::status(|| cancel.get().map(|cancel| cancel.0.reset()))
}

/// Whether the flag is raised. False for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_cancel_is_requested(cancel: Ref<hfl_cancel>) -> bool {
    guard::or_else(false, || Some(cancel.optional()?.0.is_cancelled()))
}

/// Lets `cancel` stop the work; NULL removes the flag.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_options_set_cancel(
    options: Mut<hfl_options>,
    cancel: Ref<hfl_cancel>,
) -> hfl_status {
    let handle = cancel.optional().map(|cancel| cancel.0.clone());
    options.update(|options| Ok(options.set_cancel_handle(handle)))
}
