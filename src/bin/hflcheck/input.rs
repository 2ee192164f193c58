//! Reading a file or standard input.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use hflcheck::{Options, StopReason};

use crate::arguments::STANDARD_STREAM;
use crate::failure::Failure;
use crate::invocation::Invocation;
use crate::report;

pub struct Input<'a> {
    path: &'a Path,
    bytes: Vec<u8>,
}

impl<'a> Input<'a> {
    /// The bytes count against the memory limit, so even an endless stream ends.
    pub fn read(path: &'a Path, invocation: &Invocation) -> Result<Self, Failure> {
        match read_at_most(path, invocation.memory_limit as u64) {
            Ok(Some(bytes)) => Ok(Self { path, bytes }),
            Ok(None) => Err(Failure::Stopped(StopReason::MemoryLimit)),
            Err(error) => Err(Failure::io(path, "cannot read it", &error)),
        }
    }

    /// Runs a library call on the bytes, and frees them.
    pub fn hand_to<T>(
        self,
        invocation: &Invocation,
        call: impl FnOnce(&[u8], &Options) -> hflcheck::Result<T>,
    ) -> Result<T, Failure> {
        call(&self.bytes, &invocation.options(self.bytes.len())).map_err(|error| {
            // What is wrong with the problem as a whole has no line, whichever call finds it.
            let is_own =
                error.line().is_some() || error.kind() == hflcheck::ErrorKind::CertificateRejected;
            Failure::of(if is_own { self.path } else { &invocation.inputs[0] }, &error)
        })
    }
}

fn read_at_most(path: &Path, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    if path.as_os_str() == STANDARD_STREAM {
        if io::stdin().is_terminal() {
            report::note("reading standard input; end it with Ctrl-D, or see `hflcheck --help`");
        }
        io::stdin().take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    } else {
        let mut file = File::open(path)?;
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        if metadata.len() > limit {
            return Ok(None);
        }
        // One call reads what is known to be there. A pipe has no length, and a file may grow.
        bytes = vec![0; metadata.len() as usize + 1];
        let length = file.read(&mut bytes)?;
        bytes.truncate(length);
        file.take(limit.saturating_add(1) - length as u64).read_to_end(&mut bytes)?;
    }
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}
