//! Output that is safe in a signal handler: it takes no lock and allocates nothing. A failure is ignored.

use std::ffi::c_int;

/// Formats into a buffer on the stack, so the text must be short.
pub fn write_now(descriptor: c_int, text: std::fmt::Arguments<'_>) {
    let mut buffer = std::io::Cursor::new([0; 128]);
    let _ = std::io::Write::write_fmt(&mut buffer, text);
    write_text_now(descriptor, &buffer.get_ref()[..buffer.position() as usize]);
}

pub fn write_text_now(descriptor: c_int, text: impl AsRef<[u8]>) {
    let bytes = text.as_ref();
    // SAFETY: the pointer and the length are those of one slice.
    unsafe { libc::write(descriptor, bytes.as_ptr().cast(), bytes.len()) };
}
