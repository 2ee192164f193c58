//! A file that appears whole or not at all: it is written beside its place, and then renamed.

use std::ffi::CString;
use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::arguments::STANDARD_STREAM;
use crate::ending;
use crate::failure::Failure;

pub struct OutputFile {
    /// As the user gave it.
    path: PathBuf,
    target: Target,
}

enum Target {
    /// A pipe or a device, which is written directly.
    Stream(File),
    /// The file to replace or make, with the permissions that it has.
    Regular(PathBuf, Option<Permissions>),
}

impl OutputFile {
    /// Call this before the work, so that an unwritable path costs no time.
    pub fn create(path: &Path, inputs: &[PathBuf]) -> Result<Self, Failure> {
        Self::open(path, inputs).map_err(|error| unwritable(path, &error))
    }

    /// Removes what an earlier run may have left at `path`.
    pub fn remove(path: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
        let removed = fs::metadata(path)
            .and_then(|existing| refuse_input(&existing, inputs))
            .and_then(|()| fs::remove_file(path));
        match removed {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(unwritable(path, &error)),
            _ => Ok(()),
        }
    }

    fn open(path: &Path, inputs: &[PathBuf]) -> io::Result<Self> {
        let direct = |file| Ok(Self { path: path.to_owned(), target: Target::Stream(file) });
        if path.as_os_str() == STANDARD_STREAM {
            return direct(duplicate(io::stdout().as_fd())?);
        }
        let existing = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return Self::regular(path, path.to_owned(), None);
            }
            other => other?,
        };
        // A path such as /dev/stdout may lead to a file that the shell has opened for us.
        for stream in [duplicate(io::stdout().as_fd())?, duplicate(io::stderr().as_fd())?] {
            if is_same(stream.metadata(), &existing) {
                return direct(stream);
            }
        }
        refuse_input(&existing, inputs)?;
        // Renaming over a file ignores its permissions. Opening it for writing makes a read-only file
        // an error.
        let file = File::options().write(true).open(path)?;
        if !existing.is_file() {
            return direct(file);
        }
        Self::regular(path, fs::canonicalize(path)?, Some(existing.permissions()))
    }

    fn regular(
        path: &Path,
        destination: PathBuf,
        permissions: Option<Permissions>,
    ) -> io::Result<Self> {
        if path.as_os_str().as_bytes().ends_with(b"/") {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        // Tests that the folder is writable. The draft is removed at once, so that not even `SIGKILL`
        // during the work leaves one behind.
        Draft::beside(&destination)?;
        Ok(Self { path: path.to_owned(), target: Target::Regular(destination, permissions) })
    }

    /// Writes the contents and puts the file in its place.
    pub fn finish(self, contents: &str) -> Result<(), Failure> {
        let finished = match self.target {
            Target::Stream(mut stream) => stream.write_all(contents.as_bytes()),
            Target::Regular(destination, permissions) => {
                Draft::beside(&destination).and_then(|mut draft| {
                    permissions
                        .map(|permissions| draft.file.set_permissions(permissions))
                        .transpose()?;
                    draft.file.write_all(contents.as_bytes())?;
                    fs::rename(&draft.path, destination)
                })
            }
        };
        match finished {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(unwritable(&self.path, &error))
            }
            _ => Ok(()),
        }
    }
}

/// A hidden file that is removed unless it has been renamed.
struct Draft {
    path: PathBuf,
    file: File,
}

impl Draft {
    fn beside(destination: &Path) -> io::Result<Self> {
        let unique = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ());
        let path = destination.with_file_name(format!(".hflcheck-{unique:016x}"));
        ending::remove_at_end(CString::new(path.as_os_str().as_bytes())?);
        Ok(Self { file: File::create_new(&path)?, path })
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // It is gone already if it was renamed.
        let _ = fs::remove_file(&self.path);
    }
}

fn refuse_input(existing: &Metadata, inputs: &[PathBuf]) -> io::Result<()> {
    let is_input =
        existing.is_file() && inputs.iter().any(|input| is_same(fs::metadata(input), existing));
    if is_input { Err(io::Error::other("it is an input of this run")) } else { Ok(()) }
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::io(path, "cannot write it", error)
}

fn duplicate(descriptor: BorrowedFd<'_>) -> io::Result<File> {
    descriptor.try_clone_to_owned().map(File::from)
}

fn is_same(one: io::Result<Metadata>, other: &Metadata) -> bool {
    one.is_ok_and(|one| (one.dev(), one.ino()) == (other.dev(), other.ino()))
}
