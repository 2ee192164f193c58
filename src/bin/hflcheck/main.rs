//! The `hflcheck` command. It uses only the library's public API.

mod allocator;
mod answer;
mod arguments;
mod batch;
mod branches;
mod buffer;
mod check;
#[cfg(target_os = "linux")]
mod cpu_time;
mod ending;
mod escape;
mod evidence;
mod failure;
mod files;
mod foreign;
mod form;
mod huge_pages;
mod input;
mod invocation;
mod json;
mod memory;
mod output_file;
mod outputs;
mod pool;
mod problem;
mod progress;
mod raw_output;
mod report;
mod stand_ins;
mod status;
mod stop_line;
mod thread_heaps;
mod transitions;
mod warnings;
mod workers;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::arguments::{Arguments, Task};
use crate::failure::Failure;
use crate::files::Files;
use crate::form::Form;
use crate::input::Input;
use crate::invocation::Invocation;
use crate::problem::Problem;
use crate::stand_ins::Checker;
use crate::status::Status;
use crate::stop_line::Style;

// Links the unwinder statically, so that the command need not load `libgcc_s`. Loading it takes a tenth
// of the time of a small run.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

fn main() -> ExitCode {
    let mut words = std::env::args_os().peekable();
    let program = PathBuf::from(words.next().unwrap_or_default());
    let by_link = program.file_stem().and_then(Checker::named);
    if let Some(checker) =
        by_link.or_else(|| Checker::named(words.peek()?).inspect(|_| _ = words.next()))
    {
        return stand_ins::run(checker, words);
    }
    let arguments = Arguments::parse();
    run(&arguments).unwrap_or_else(|failure| report::failure(failure, &Form::of(&arguments))).into()
}

fn run(arguments: &Arguments) -> Result<Status, Failure> {
    ending::arm(if arguments.json { Style::Json } else { Style::Text });
    let invocation = Invocation::begin(arguments.time_limit, arguments.memory_limit);
    let files = Files::sort(arguments, &invocation);
    match &arguments.task {
        Task::Check(request) if files.properties.len() > 1 => {
            batch::run(arguments, request, files, invocation)
        }
        Task::Check(request) => {
            outputs::require_distinct_paths(request);
            check::run(arguments, request, &Problem::load(arguments, files, invocation)?)
        }
        Task::Verify { certificate } => {
            verify(arguments, certificate, &Problem::load(arguments, files, invocation)?)
        }
        Task::Convert => convert(&Problem::load(arguments, files, invocation)?),
    }
}

fn convert(problem: &Problem) -> Result<Status, Failure> {
    let mut refusal = None;
    report::print(|out| {
        let written = problem.context.write_hes(out);
        written.or_else(|error| error.downcast().map(|error| refusal = Some(error)))
    })?;
    refusal.map_or(Ok(Status::Done), |error| Err(problem.failure(&error)))
}

fn verify(arguments: &Arguments, certificate: &Path, problem: &Problem) -> Result<Status, Failure> {
    let verdict = Input::at(certificate)
        .hand_to(&problem.invocation, |text, options| problem.context.verify(text, options))?;
    report::print(|out| Form::of(arguments).result(out, &verdict))?;
    Ok(Status::of(Ok(verdict), arguments.expected))
}
