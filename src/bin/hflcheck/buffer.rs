//! Bytes that the command collects, under the limits of its run.

use std::io::{self, Write};

use hflcheck::StopReason;

use crate::invocation::Invocation;

/// This many bytes are granted without a look at the limits, so that a short answer can report a limit
/// that was met.
const SMALL: usize = 1 << 16;

pub struct Buffer<'a> {
    bytes: Vec<u8>,
    invocation: &'a Invocation,
    /// The bytes that the command holds outside this buffer.
    held: usize,
    stop: Option<StopReason>,
}

impl<'a> Buffer<'a> {
    /// Collects what `fill` writes. The outer error is a limit that was met, and the inner one comes
    /// from `fill`.
    pub fn collect(
        invocation: &'a Invocation,
        held: usize,
        fill: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> Result<io::Result<Vec<u8>>, StopReason> {
        let mut buffer = Self { bytes: Vec::new(), invocation, held, stop: None };
        let filled = fill(&mut buffer);
        buffer.bytes.shrink_to_fit();
        buffer.stop.map_or(Ok(filled.map(|()| buffer.bytes)), Err)
    }
}

impl Write for Buffer<'_> {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        let needed = self.bytes.len() + more.len();
        if needed > self.bytes.capacity().max(SMALL) {
            // Doubling would leave up to half of the limit unused.
            let capacity = needed + needed / 8;
            let room = self.invocation.find_room(self.held + capacity);
            room.and_then(|()| self.invocation.require_time()).map_err(|reason| {
                self.stop = Some(reason);
                io::ErrorKind::Other
            })?;
            self.bytes.reserve_exact(capacity - self.bytes.len());
        }
        self.bytes.write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
