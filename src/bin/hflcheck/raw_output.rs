//! Output that is safe in a signal handler.

use std::ffi::c_int;

/// Writes a short text without a lock or an allocation. A failure is ignored.
pub fn write_now(descriptor: c_int, text: std::fmt::Arguments<'_>) {
    let mut buffer = std::io::Cursor::new([0; 128]);
    let _ = std::io::Write::write_fmt(&mut buffer, text);
    // SAFETY: the position lies within the buffer.
    unsafe {
        libc::write(descriptor, buffer.get_ref().as_ptr().cast(), buffer.position() as usize)
    };
}
