//! Stands in for the model checkers that verifiers run. This file has what the four share.
//!
//! Verifiers parse standard output, some of them by line number. Nothing of the user's is echoed there
//! before the verdict, because MoCHi takes the first verdict that it sees.

mod horsat;
mod horsatp;
mod request;
mod settings;
mod trecs;

use std::ffi::{OsStr, OsString};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::process::ExitCode;

use hflcheck::hors::Counterexample;
use hflcheck::{Context, Options, Outcome, Verdict};

use self::request::{Flag, Parsed, Request};
use self::settings::Settings;
use crate::failure::Failure;
use crate::form::Form;
use crate::input::Input;
use crate::invocation::{self, Invocation};
use crate::output_file::OutputFile;
use crate::raw_output::write_text_now;
use crate::status::Status;
use crate::stop_line::Style;
use crate::{ending, escape, report, stop_line};

/// How one checker is called, and how it replies.
pub struct Checker {
    name: &'static str,
    /// The start of its first line. Verifiers read the release from it.
    release: &'static str,
    /// The lines that follow that one in every run. With `None`, it prints nothing but its verdict.
    greeting: Option<&'static str>,
    usage: &'static str,
    flags: &'static [Flag],
    /// The files that a run may write, given its input. Older ones are removed first.
    side_files: fn(&Request) -> Result<Vec<PathBuf>, &'static str>,
    reply: fn(&Decided<'_>) -> hflcheck::Result<Reply>,
}

/// A check that has a verdict.
struct Decided<'a> {
    request: &'a Request,
    outcome: &'a Outcome,
    verdict: Verdict,
    settings: &'a Settings,
    invocation: &'a Invocation,
}

struct Reply {
    text: String,
    /// The contents of the file of `-o`, and of the side files.
    written: Option<String>,
}

impl Checker {
    pub fn named(name: &OsStr) -> Option<&'static Self> {
        [&horsat::HORSAT, &horsat::HORSAT2, &horsatp::HORSATP, &trecs::TRECS]
            .into_iter()
            .find(|checker| name == checker.name)
    }

    fn banner(&self) -> String {
        format!("{} (this is hflcheck {} standing in)\n", self.release, hflcheck::VERSION)
    }

    fn usage(&self) -> String {
        format!("Usage: hflcheck {} {}", self.name, self.usage)
    }

    fn answer(
        &self,
        request: &Request,
        settings: &Settings,
        side_files: &[PathBuf],
    ) -> Result<(), Failure> {
        ending::arm(Style::Diagnostic);
        let invocation = Invocation::begin(settings.time_limit, settings.memory_limit);
        ending::set_alarm(invocation.time_left());
        let inputs = std::slice::from_ref(&request.file);
        side_files.iter().try_for_each(|path| OutputFile::remove(path, inputs))?;
        if let Some(greeting) = self.greeting {
            // `print` would mark the answer as begun, and so end the time limit.
            write_text_now(libc::STDOUT_FILENO, &(self.banner() + greeting));
        }
        let mut context = ManuallyDrop::new(Context::new());
        let loaded = Input::at(&request.file).load_into(&mut context, &invocation);
        if let (Err(Failure::Fault(_)), Some(_)) = (&loaded, self.greeting) {
            print("Parse error\n")?;
        }
        loaded?;
        let create = |path: &PathBuf| OutputFile::create(path, inputs);
        let files: Vec<OutputFile> =
            request.output.iter().chain(side_files).map(create).collect::<Result<_, _>>()?;

        let failure = |error| Failure::of(&request.file, &error);
        let mut options = invocation.options(0);
        options
            .set_engine(settings.engine)
            .set_threads(settings.threads.unwrap_or_else(invocation::cores))
            .set_iteration_limit(settings.iteration_limit)
            .set_evidence(request.certificate || request.counterexample);
        let outcome = ManuallyDrop::new(context.check(&options).map_err(failure)?);
        let verdict = outcome.verdict().map_err(Failure::Stopped)?;
        stop_line::keep_verdict(verdict);
        let decided =
            Decided { request, outcome: &outcome, verdict, settings, invocation: &invocation };
        let Reply { mut text, written } = (self.reply)(&decided).map_err(failure)?;

        ending::begin_answer();
        if let Some(contents) = written {
            files.into_iter().try_for_each(|file| file.finish(&contents))?;
        }
        if self.greeting.is_some() {
            text += &format!("Elapsed Time: {:.6}sec\n", invocation.start.elapsed().as_secs_f64());
        }
        print(&text)
    }
}

impl Decided<'_> {
    /// The options for a call that makes evidence and begins now.
    fn options(&self) -> Options {
        let mut options = self.invocation.options(0);
        options.set_shortest(!self.settings.skips_shortest);
        options
    }

    /// The counterexample as one line without a newline, if the scheme is rejected.
    fn counterexample(&self) -> hflcheck::Result<Option<String>> {
        let found = self.outcome.counterexample(Counterexample::DEFAULT_LIMIT, &self.options())?;
        // Without its `...`, a verifier would refine on a prefix as if it were the whole.
        // With it, the verifier's parser stops, and this note tells the person why.
        if found.as_ref().is_some_and(Counterexample::is_cut) {
            report::note("the counterexample is too long to unfold, and is cut at `...`");
        }
        Ok(found.map(|counterexample| counterexample.to_string()))
    }
}

/// Runs with the arguments after the checker's name.
pub fn run(checker: &Checker, arguments: impl Iterator<Item = OsString>) -> ExitCode {
    let result = match Request::parse(arguments, checker.flags) {
        Ok(Parsed::Help) => print(&format!("{}{}\n", checker.banner(), checker.usage())),
        Ok(Parsed::Version) => print(&checker.banner()),
        Ok(Parsed::Check(request)) => {
            match (Settings::from_environment(), (checker.side_files)(&request)) {
                (Ok(settings), Ok(side_files)) => checker.answer(&request, &settings, &side_files),
                (Err(cause), _) => return refuse(checker, &cause),
                (_, Err(cause)) => return refuse(checker, cause),
            }
        }
        Err(cause) => return refuse(checker, &cause),
    };
    result
        .map_or_else(|failure| report::failure(failure, &Form::default()), |()| Status::Done)
        .into()
}

fn refuse(checker: &Checker, cause: &str) -> ExitCode {
    if checker.greeting.is_some() {
        let _ = print(&checker.banner());
    }
    report::diagnostic(&format!("error: {}\n{}", escape::one_line(cause), checker.usage()));
    ExitCode::from(2)
}

fn print(text: &str) -> Result<(), Failure> {
    report::print(|out| out.write_all(text.as_bytes()))
}
