//! Strings that cross the boundary. They carry their length, because a name may hold a NUL.
//!
//! An `hfl_str` comes only from C, so reading one rests on C's promise alone. What Rust hands out is a
//! `LentStr`, which C sees as the same type.

use std::{ptr, slice, str};

use libc::{c_char, size_t};

use super::guard::{self, Failure, Fallible};
use super::pointers::{Array, LentStr, Mut, Ref};
use super::status::hfl_status::HFL_ERROR_ENCODING;

/// Borrowed bytes, which may hold a NUL and need not end in one. Names are UTF-8.
///
/// Print one with `printf("%.*s", (int)s.length, s.data)`.
#[repr(C)]
pub struct hfl_str {
    /// The first byte. It may be NULL if there is none.
    data: Array<c_char>,
    /// The number of bytes.
    length: size_t,
}

impl hfl_str {
    pub(super) fn bytes(&self) -> Fallible<&[u8]> {
        // SAFETY: the length came with the pointer, and `c_char` has the layout of `u8`.
        Ok(unsafe {
            let characters = self.data.items(self.length)?;
            slice::from_raw_parts(ptr::from_ref(characters).cast(), characters.len())
        })
    }

    pub(super) fn text(&self) -> Fallible<&str> {
        str::from_utf8(self.bytes()?).map_err(|error| {
            let message = format!("the string is not UTF-8 at byte {}", error.valid_up_to());
            Failure::Boundary(HFL_ERROR_ENCODING, message.into())
        })
    }

    /// A copy, for a call that stores a name. C may pass a name that the same context lent it, and
    /// storing another can move that one.
    pub(super) fn copied(&self) -> Fallible<String> {
        self.text().map(str::to_owned)
    }

    /// Looks this name up among the things of one `sort`.
    pub(super) fn find<T>(&self, sort: &str, find: impl FnOnce(&str) -> Option<T>) -> Fallible<T> {
        let name = self.text()?;
        find(name).ok_or_else(|| Failure::absent(format!("there is no {sort} named {name:?}")))
    }
}

/// Text that the library wrote and the caller owns. Any number of threads may read it.
pub struct hfl_text(String);

impl hfl_text {
    pub(super) fn new(mut text: String) -> Mut<Self> {
        text.reserve_exact(1);
        text.push('\0');
        Mut::new(Self(text))
    }
}

/// Borrows a NUL-terminated string. For NULL it gives a value that fails with `HFL_ERROR_NULL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_cstr(string: *const c_char) -> LentStr {
    // SAFETY: the caller promised a NUL-terminated string.
    let length = if string.is_null() { 1 } else { unsafe { libc::strlen(string) } };
    LentStr::from_parts(string, length)
}

/// The contents of `text`, valid until it is freed. A NUL follows them. For NULL they are empty.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_text_str(text: Ref<hfl_text>) -> LentStr {
    guard::or_else(LentStr::new(""), || Some(LentStr::new(text.optional()?.0.strip_suffix('\0')?)))
}

/// Frees a text.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_text_free(text: Mut<hfl_text>) {
    text.free();
}
