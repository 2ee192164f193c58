//! Several properties in one run. They are checked at once, on one loaded system, and answered in order.

use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use hflcheck::{Content, Context, Options, StopReason, Warning};
use parking_lot::RwLock;

use crate::answer::{Answer, Rendered};
use crate::arguments::{Arguments, Request};
use crate::failure::{Failure, file_name};
use crate::files::{self, Files};
use crate::form::Form;
use crate::input::Input;
use crate::invocation::{self, Invocation, Watcher};
use crate::pool::Pool;
use crate::status::Status;
use crate::warnings::{self, Warner};
use crate::workers::Workers;
use crate::{check, ending, outputs, progress, report, stop_line, thread_heaps};

/// The library counts what it stores twice, to allow for growth.
const COUNTED_PER_BYTE: usize = 2;

/// Answers that wait to be printed may take the memory limit divided by this.
const WAITING_PARTS: usize = 16;

struct Batch<'a> {
    arguments: &'a Arguments,
    request: &'a Request,
    limits: Invocation,
    /// The system and the models. Each property is loaded into a context that shares them.
    common: &'a Context,
    has_system: bool,
    threads_for_each: usize,
    pool: Arc<Pool>,
    /// Each check holds this for reading. One that must run alone, with all the memory, holds it for
    /// writing.
    running_checks: RwLock<()>,
}

/// The warnings about one property, and its answer or failure.
struct Reply {
    warnings: Vec<Warning>,
    answer: Result<Rendered, Failure>,
}

pub fn run(
    arguments: &Arguments,
    request: &Request,
    Files { models, system, properties }: Files,
    mut limits: Invocation,
) -> Result<Status, Failure> {
    let form = |input: &Input| Form { json: arguments.json, file: Some(file_name(&input.path)) };
    let forms: Vec<Form> = properties.iter().map(form).collect();
    stop_line::expect(&forms);
    let mut outputs = outputs::in_folders(request, &properties, &arguments.inputs())?.into_iter();
    let kept = properties.iter().map(Input::kept_bytes).sum();
    limits.memory_limit = limits.memory_limit.saturating_sub(kept);

    let (reading, has_system) = (limits.afresh(), system.is_some());
    ending::set_alarm(reading.time_left());
    let mut common = ManuallyDrop::new(files::first_context(models, arguments, &reading)?);
    system.map(|system| system.load_into(&mut common, &reading)).transpose()?;
    // All pipes have been read by now. The remaining work watches its own time limit, so it needs no
    // alarm.
    ending::set_alarm(None);

    let threads = request.threads.unwrap_or_else(invocation::cores);
    let most_waiting = limits.memory_limit / WAITING_PARTS;
    let workers = Workers { threads: threads.min(properties.len()), most_waiting };
    let batch = Batch {
        arguments,
        request,
        common: &common,
        has_system,
        threads_for_each: threads / workers.threads,
        pool: Pool::new(limits.memory_limit, COUNTED_PER_BYTE * common.memory()),
        running_checks: RwLock::new(()),
        limits,
    };
    let work = |index: usize| {
        let reply = batch.reply(&properties[index], &forms[index]);
        let bytes = reply.answer.as_ref().map_or(0, Rendered::bytes);
        ((reply, batch.pool.lease(bytes)), bytes)
    };
    let (mut worst, mut warner) = (Status::Done, Warner::new(arguments.strict, has_system));
    let print = |index: usize, (Reply { warnings, answer }, _lease): (Reply, _)| {
        let (form, files) = (&forms[index], outputs.next().expect("each property has its outputs"));
        warner.print(&warnings, form);
        let printed = answer.and_then(|answer| answer.print(files));
        worst = worst.max(printed.unwrap_or_else(|failure| report::failure(failure, form)));
        ending::end_answer();
    };
    let idle = |done| {
        if matches!(batch.limits.watcher, Watcher::Terminal) {
            progress::show_count(done, properties.len(), batch.limits.start);
        }
    };
    thread_heaps::prepare();
    workers.run(properties.len(), work, print, idle);
    Ok(worst)
}

impl Batch<'_> {
    /// A property that finds the memory taken by others is checked again alone, in the time it has left.
    fn reply(&self, property: &Input, form: &Form) -> Reply {
        let time_limit = {
            let _beside_others = self.running_checks.read();
            let watcher = Watcher::Pool(Arc::new(self.pool.lease(0)));
            let invocation = Invocation { watcher, ..self.limits.afresh() };
            let reply = self.attempt(property, form, &invocation);
            if reply.stop_reason() != Some(StopReason::Cancelled) {
                return reply;
            }
            invocation.time_left()
        };
        let _alone = self.running_checks.write();
        let (memory_limit, watcher) = (self.pool.unleased(), Watcher::Nobody);
        let invocation = Invocation { time_limit, memory_limit, watcher, ..self.limits.afresh() };
        self.attempt(property, form, &invocation)
    }

    fn attempt(&self, property: &Input, form: &Form, invocation: &Invocation) -> Reply {
        let mut warnings = Vec::new();
        let work = AssertUnwindSafe(|| {
            let context = self.load(property, invocation)?;
            let problem = &property.path;
            warnings = warnings::find(&context, problem, invocation)?;
            warnings::refuse_if(self.arguments.strict, &warnings, problem)?;
            let failure = |error| Failure::of(problem, &error);
            let reading = invocation.start.elapsed();
            let options = check::options(self.request, self.threads_for_each, form, invocation);
            let outcome = context.check(&options).map_err(failure)?;
            let subject = (&context, &outcome, &warnings[..]);
            Answer::gather(self.request, subject, reading, invocation)
                .map_err(failure)
                .and_then(|answer| answer.render(form, self.arguments.expected, invocation))
                .map_err(|failure| failure.after(outcome.verdict().ok()))
        });
        let bug = |_| Err(Failure::about(&property.path, "a bug in hflcheck stopped its check"));
        let answer = catch_unwind(work).unwrap_or_else(bug);
        thread_heaps::give_back();
        Reply { warnings, answer }
    }

    fn load(&self, property: &Input, invocation: &Invocation) -> Result<Context, Failure> {
        let mut context = self.common.share();
        let is_loaded = property.hand_to(invocation, |text, options| {
            let fits = !self.has_system || !has_states(text, options)?;
            if fits { context.load_within(text, options).map(|()| true) } else { Ok(false) }
        })?;
        if is_loaded { Ok(context) } else { Err(files::second_system(&property.path)) }
    }
}

/// Whether the text brings a system of its own. A `%LTS` section may be empty, so a text that has one
/// is loaded to find out.
fn has_states(text: &[u8], options: &Options) -> hflcheck::Result<bool> {
    if Content::of(text) == Content::Property {
        return Ok(false);
    }
    let mut alone = Context::new();
    alone.load_within(text, options).map(|()| alone.states().len() > 0)
}

impl Reply {
    fn stop_reason(&self) -> Option<StopReason> {
        match &self.answer {
            Ok(answer) => answer.stop_reason,
            Err(Failure::Stopped(reason) | Failure::Unproved(reason, _)) => Some(*reason),
            Err(_) => None,
        }
    }
}
