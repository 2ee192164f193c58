//! Reading a file or standard input, which may be packed with gzip.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;
use hflcheck::{Context, ErrorKind, Options, StopReason};

use crate::arguments::STANDARD_STREAM;
use crate::buffer::Buffer;
use crate::failure::Failure;
use crate::foreign::Foreign;
use crate::invocation::Invocation;
use crate::report;

const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];

pub struct Input {
    pub path: PathBuf,
    /// The text or the failure to read it, after [`Self::read_ahead`].
    kept: Option<Result<Text, Failure>>,
}

#[derive(Clone)]
pub struct Text {
    pub bytes: Vec<u8>,
    was_packed: bool,
}

impl Input {
    /// An input that is read only when it is needed.
    pub fn at(path: &Path) -> Self {
        Self { path: path.to_owned(), kept: None }
    }

    /// Reads it now, and keeps the text.
    pub fn read_ahead(&mut self, invocation: &Invocation) -> &Result<Text, Failure> {
        self.kept.insert(read(&self.path, invocation))
    }

    /// Frees the text of a regular file, which can be read again. The text of a pipe is kept.
    pub fn put_back(&mut self) {
        if self.path.as_os_str() != STANDARD_STREAM && self.path.is_file() {
            self.kept = None;
        }
    }

    pub fn kept_bytes(&self) -> usize {
        self.kept.iter().flatten().map(|text| text.bytes.len()).sum()
    }

    pub fn load_into(&self, context: &mut Context, invocation: &Invocation) -> Result<(), Failure> {
        self.hand_to(invocation, |text, options| context.load_within(text, options))
    }

    /// Runs a library call on the text.
    pub fn hand_to<T>(
        &self,
        invocation: &Invocation,
        call: impl FnOnce(&[u8], &Options) -> hflcheck::Result<T>,
    ) -> Result<T, Failure> {
        let text = match &self.kept {
            Some(kept) => Cow::Borrowed(kept.as_ref().map_err(Failure::clone)?),
            None => Cow::Owned(read(&self.path, invocation)?),
        };
        if let Some(format) = Foreign::of(&text.bytes) {
            let is_at_path = !text.was_packed && self.path.as_os_str() != STANDARD_STREAM;
            return Err(Failure::about(
                &self.path,
                format.advice(is_at_path.then_some(&self.path)),
            ));
        }
        call(&text.bytes, &invocation.options(text.bytes.len())).map_err(|error| {
            // An error without a line is about the problem as a whole, so it names the problem's file
            // and not this one.
            let is_own = error.line().is_some() || error.kind() == ErrorKind::CertificateRejected;
            let problem = invocation.problem.as_ref().filter(|_| !is_own);
            Failure::of(problem.unwrap_or(&self.path), &error)
        })
    }
}

/// The bytes count against the memory limit, packed and unpacked, so even an endless stream ends.
fn read(path: &Path, invocation: &Invocation) -> Result<Text, Failure> {
    let bytes = read_raw(path, invocation)
        .map_err(|error| Failure::io(path, "cannot read it", &error))?
        .map_err(Failure::Stopped)?;
    if !bytes.starts_with(&GZIP_MAGIC) {
        return Ok(Text { bytes, was_packed: false });
    }
    let unpack = |out: &mut Buffer| io::copy(&mut MultiGzDecoder::new(&*bytes), out).map(drop);
    let bytes = Buffer::collect(invocation, bytes.len(), unpack)
        .map_err(Failure::Stopped)?
        .map_err(|error| Failure::io(path, "cannot unpack it as gzip", &error))?;
    Ok(Text { bytes, was_packed: true })
}

fn read_raw(path: &Path, invocation: &Invocation) -> io::Result<Result<Vec<u8>, StopReason>> {
    let (mut bytes, limit) = (Vec::new(), invocation.memory_limit as u64);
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
        let known = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
        if let Err(reason) = invocation.find_room(known) {
            return Ok(Err(reason));
        }
        // One call reads what is known to be there. A pipe has no length, and a file may grow.
        bytes = vec![0; known + 1];
        let length = file.read(&mut bytes)?;
        bytes.truncate(length);
        file.take(limit.saturating_add(1) - length as u64).read_to_end(&mut bytes)?;
    }
    Ok(invocation.find_room(bytes.len()).map(|()| bytes))
}
