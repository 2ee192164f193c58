//! Deciding a problem, and giving the evidence that was asked for.

use std::mem::ManuallyDrop;

use hflcheck::Options;

use crate::answer::Answer;
use crate::arguments::{Arguments, Request};
use crate::failure::Failure;
use crate::form::Form;
use crate::invocation::{self, Invocation};
use crate::problem::Problem;
use crate::status::Status;
use crate::{escape, outputs, report, stop_line};

/// Checks and answers the only property of a run. `batch` does so for several.
pub fn run(arguments: &Arguments, request: &Request, problem: &Problem) -> Result<Status, Failure> {
    let Problem { context, warnings, invocation, .. } = problem;
    let (reading, form) = (invocation.start.elapsed(), &Form::of(arguments));
    let outputs = outputs::at_paths(request, &arguments.inputs())?;
    let threads = request.threads.unwrap_or_else(invocation::cores);
    let outcome = context.check(&options(request, threads, form, invocation));
    let outcome = ManuallyDrop::new(outcome.map_err(|error| problem.failure(&error))?);
    if let Ok(verdict) = outcome.verdict() {
        stop_line::keep_verdict(verdict);
    }
    Answer::gather(request, (context, &outcome, warnings), reading, invocation)
        .map_err(|error| problem.failure(&error))?
        .print(form, outputs)?;
    Ok(Status::of(outcome.verdict(), arguments.expected))
}

pub fn options(request: &Request, threads: usize, form: &Form, invocation: &Invocation) -> Options {
    let mut options = invocation.options(0);
    options
        .set_engine(request.engine)
        .set_threads(threads)
        .set_iteration_limit(request.iteration_limit)
        .set_all_states(request.all_states)
        .set_evidence(request.needs_evidence())
        .set_unique_names(request.unique_names);
    if request.verbosity > 0 {
        let prefix = form.prefix();
        options.set_log(request.verbosity, move |line| {
            report::diagnostic(&format!("{prefix}{}", escape::one_line(line)));
        });
    }
    options
}
