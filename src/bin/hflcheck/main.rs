//! The `hflcheck` command. It uses only the library's public API.

mod allocator;
mod arguments;
mod branches;
mod check;
mod ending;
mod escape;
mod evidence;
mod failure;
mod huge_pages;
mod input;
mod invocation;
mod json;
mod memory;
mod output_file;
mod progress;
mod raw_output;
mod report;
mod stand_ins;
mod transitions;

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use hflcheck::{Context, Warning};

use crate::arguments::{Arguments, Task};
use crate::failure::Failure;
use crate::input::Input;
use crate::invocation::Invocation;
use crate::stand_ins::Checker;

// With its own copy of the unwinder, the command need not load `libgcc_s`. That is a tenth of the time
// of a small run.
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
    let invocation = Invocation::begin(&arguments);
    // The process is about to end, and that frees a large problem much faster than dropping it.
    let mut context = ManuallyDrop::new(Context::new());
    let result =
        load(&arguments, &invocation, &mut context).and_then(|warnings| match &arguments.task {
            Task::Check(request) => check::run(request, &invocation, &context, &warnings),
            Task::Verify { certificate } => verify(certificate, &invocation, &context),
            Task::Convert => convert(&invocation, &context),
        });
    result.map_or_else(|failure| report::failure(failure, arguments.json), |()| ExitCode::SUCCESS)
}

fn load(
    arguments: &Arguments,
    invocation: &Invocation,
    context: &mut Context,
) -> Result<Vec<Warning>, Failure> {
    context.set_internal_actions(&arguments.internal_actions);
    let load = |path, context: &mut Context| {
        Input::read(path, invocation)?
            .hand_to(invocation, |text, options| context.load_within(text, options))
    };
    load(&arguments.file, context)?;
    if let Some(lts) = &arguments.lts {
        if context.states().len() > 0 {
            let cause = "it has a transition system of its own, so it cannot be used with --lts";
            return Err(Failure::about(&arguments.file, cause));
        }
        load(lts, context)?;
    }
    let warnings = context.warnings(&invocation.options(0));
    let warnings = warnings.map_err(|error| Failure::of(&arguments.file, &error))?;
    warnings.iter().for_each(report::warning);
    Ok(warnings)
}

fn convert(invocation: &Invocation, context: &Context) -> Result<(), Failure> {
    let mut refusal = None;
    report::print(|out| {
        let written = context.write_hes(out);
        written.or_else(|error| error.downcast().map(|error| refusal = Some(error)))
    })?;
    refusal.map_or(Ok(()), |error| Err(Failure::of(&invocation.inputs[0], &error)))
}

fn verify(certificate: &Path, invocation: &Invocation, context: &Context) -> Result<(), Failure> {
    let input = Input::read(certificate, invocation)?;
    let verdict = input.hand_to(invocation, |text, options| context.verify(text, options))?;
    report::print(|out| report::result(out, &verdict, invocation.json))
}
