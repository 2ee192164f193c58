//! The `hflcheck` command, run as its users run it.

#![cfg(feature = "cli")]
#![allow(missing_docs, reason = "`large` is public only because this binary uses a part of it")]

mod answers;
mod batches;
mod files;
mod formats;
#[path = "../support/large.rs"]
pub mod large;
mod limits;
mod manual;
mod scripts;
mod settings;
mod traces;

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};

use tempfile::TempDir;

use self::large::counter;

const BINARY: &str = env!("CARGO_BIN_EXE_hflcheck");
const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A scratch folder with a copy of the examples.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        std::fs::create_dir(folder.path().join("examples")).unwrap();
        for example in std::fs::read_dir(Path::new(ROOT).join("examples")).unwrap() {
            let example = example.unwrap();
            if example.file_type().unwrap().is_file() {
                let copy = folder.path().join("examples").join(example.file_name());
                std::fs::copy(example.path(), copy).unwrap();
            }
        }
        folder
    }

    fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, contents);
        folder
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// The names of all that is there besides the examples, sorted.
    fn files(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.path()).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<String> = names.filter(|name| name != "examples").collect();
        names.sort();
        names
    }

    /// A shell script that finds `hflcheck` on its path, with all three streams piped.
    fn command(&self, script: &str) -> Command {
        let binaries = Path::new(BINARY).parent().unwrap().display();
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(self.path());
        command.env("PATH", format!("{binaries}:{}", std::env::var("PATH").unwrap()));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, script: &str) -> Run {
        self.feed(script, "")
    }

    fn feed(&self, script: &str, input: &str) -> Run {
        let mut child = self.command(script).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        Run::of(child)
    }
}

#[derive(Debug)]
struct Run {
    /// `None` if a signal ended it.
    status: Option<i32>,
    out: String,
    err: String,
}

impl Run {
    fn of(child: Child) -> Self {
        let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: status.code(), out: text(stdout), err: text(stderr) }
    }

    #[track_caller]
    fn assert_prints(&self, status: i32, out: &str) {
        assert_eq!((self.status, self.out.as_str()), (Some(status), out), "{self:?}");
    }

    #[track_caller]
    fn assert_fails(&self, status: i32, cause: &str) {
        self.assert_prints(status, "");
        assert!(self.err.contains(cause), "`{cause}` is not in {self:?}");
    }

    #[track_caller]
    fn json(&self) -> serde_json::Value {
        assert_eq!(self.out.lines().count(), 1, "{self:?}");
        serde_json::from_str(&self.out).unwrap()
    }
}
