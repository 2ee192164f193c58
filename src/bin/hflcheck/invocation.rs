//! The limits of one run of the command, which all its calls to the library share.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use hflcheck::Options;

use crate::arguments::{Arguments, Task};
use crate::{ending, memory, progress};

pub struct Invocation {
    pub start: Instant,
    time_limit: Option<Duration>,
    pub memory_limit: usize,
    pub json: bool,
    /// The problem first.
    pub inputs: Vec<PathBuf>,
    on_terminal: bool,
}

impl Invocation {
    pub fn begin(arguments: &Arguments) -> Self {
        ending::arm(arguments.time_limit, arguments.json);
        Self {
            start: Instant::now(),
            time_limit: arguments.time_limit,
            memory_limit: arguments.memory_limit.unwrap_or_else(memory::default_limit),
            json: arguments.json,
            inputs: arguments.inputs().cloned().collect(),
            on_terminal: io::stderr().is_terminal()
                && std::env::var_os("TERM").is_none_or(|term| term != "dumb"),
        }
    }

    /// For a stand-in, which reads one file and has none of the command's own options.
    pub fn without_options(file: &Path) -> Self {
        let (task, file) = (Task::Convert, file.to_owned());
        Self::begin(&Arguments {
            task,
            file,
            lts: None,
            internal_actions: Vec::new(),
            time_limit: None,
            memory_limit: None,
            json: false,
        })
    }

    /// The options for a call that begins now, while the command itself holds `held` bytes.
    pub fn options(&self, held: usize) -> Options {
        let mut options = Options::new();
        options
            .set_time_limit(self.time_limit.map(|limit| limit.saturating_sub(self.start.elapsed())))
            .set_memory_limit(Some(self.memory_limit.saturating_sub(held)));
        if self.on_terminal {
            progress::show(&mut options, self.start);
        }
        options
    }
}

/// The default number of threads.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, std::num::NonZero::get)
}
