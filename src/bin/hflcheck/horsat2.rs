//! Stands in for HorSat2. Verifiers parse standard output, some of them by line number.
//!
//! Nothing of the user's is echoed there, because MoCHi takes the first verdict that it sees in it.

use std::ffi::OsString;
use std::fmt::Write;
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::process::ExitCode;

use hflcheck::hors::Counterexample;
use hflcheck::{Context, Options, Outcome, Verdict};

use crate::arguments::{Arguments, STANDARD_STREAM, Task};
use crate::failure::Failure;
use crate::input::Input;
use crate::invocation::{self, Invocation};
use crate::output_file::OutputFile;
use crate::{ending, report};

/// The release of HorSat2 whose options and output these are.
const HORSAT2_VERSION: &str = "0.95";

const USAGE: &str = "\
Usage: hflcheck horsat2 [-merge] [-gfp] [-noce] [-cert] [-o OUT] [FILE]
  -merge, -gfp  accepted, and change nothing
  -noce         print no counterexample
  -cert         print the certificate if the property is satisfied
  -o OUT        also write SATISFIED, or VIOLATED and the counterexample, to OUT";

struct Request {
    file: PathBuf,
    output: Option<PathBuf>,
    counterexample: bool,
    certificate: bool,
}

/// Runs with the arguments after `horsat2`.
pub fn run(arguments: impl Iterator<Item = OsString>) -> ExitCode {
    let request = match Request::parse(arguments) {
        Ok(Some(request)) => request,
        Ok(None) => return finish(print(&format!("{}{USAGE}\n", banner()))),
        Err(cause) => {
            let _ = print(&banner());
            report::diagnostic(&format!("error: {}\n{USAGE}", report::one_line(&cause)));
            return ExitCode::from(2);
        }
    };
    finish(print(&(banner() + "analyzing the scheme...\n")).and_then(|()| request.answer()))
}

fn banner() -> String {
    format!("HorSat2 {HORSAT2_VERSION} (this is hflcheck {} standing in)\n", hflcheck::VERSION)
}

fn print(text: &str) -> Result<(), Failure> {
    report::print(|out| out.write_all(text.as_bytes()))
}

fn finish(result: Result<(), Failure>) -> ExitCode {
    result.map_or_else(|failure| failure.report(false), |()| ExitCode::SUCCESS)
}

impl Request {
    /// `None` if help is asked for.
    fn parse(mut arguments: impl Iterator<Item = OsString>) -> Result<Option<Self>, String> {
        let (mut file, mut output, mut counterexample, mut certificate) = (None, None, true, false);
        while let Some(argument) = arguments.next() {
            match &*argument.to_string_lossy() {
                "-merge" | "-gfp" => {}
                "-noce" => counterexample = false,
                "-cert" => certificate = true,
                "-o" => output = Some(arguments.next().ok_or("`-o` needs a file")?.into()),
                "-h" | "-help" | "--help" => return Ok(None),
                text if text.starts_with('-') && text != STANDARD_STREAM => {
                    return Err(format!("there is no option `{text}`"));
                }
                text if file.is_some() => return Err(format!("`{text}` is a second input file")),
                _ => file = Some(PathBuf::from(&argument)),
            }
        }
        let file = file.unwrap_or_else(|| STANDARD_STREAM.into());
        Ok(Some(Self { file, output, counterexample, certificate }))
    }

    fn answer(&self) -> Result<(), Failure> {
        let failure = |error| Failure::of(&self.file, &error);
        let invocation = Invocation::begin(&Arguments {
            // Like a conversion, this reads one file and has none of a check's options.
            task: Task::Convert,
            file: self.file.clone(),
            lts: None,
            time_limit: None,
            memory_limit: None,
            json: false,
        });
        let mut context = ManuallyDrop::new(Context::new());
        let loaded = Input::read(&self.file, &invocation)?
            .hand_to(&invocation, |text, options| context.load_within(text, options));
        if let Err(Failure::Fault(_)) = loaded {
            print("Parse error\n")?;
        }
        loaded?;
        let create = |path: &PathBuf| OutputFile::create(path, &invocation.inputs);
        let output = self.output.as_ref().map(create).transpose()?;

        let mut options = invocation.options(0);
        options
            .set_threads(invocation::cores())
            .set_evidence(self.certificate || self.counterexample);
        let outcome = ManuallyDrop::new(context.check(&options).map_err(failure)?);
        let verdict = outcome.verdict().map_err(Failure::Stopped)?;
        ending::keep_verdict(verdict);
        let evidence = self.evidence(&outcome, verdict, &options).map_err(failure)?;

        ending::begin_answer();
        let (sentence, word, heading) = match verdict {
            Verdict::Satisfied => ("The property is satisfied.", "SATISFIED", ""),
            Verdict::Unsatisfied => {
                ("The property is NOT satisfied.", "VIOLATED", "A counterexample is:\n")
            }
        };
        if let Some(output) = output {
            let counterexample = evidence.as_deref().filter(|_| verdict == Verdict::Unsatisfied);
            output.finish(&format!("{word}\n{}", counterexample.unwrap_or_default()))?;
        }
        let mut text = format!("{}{sentence}\n", statistics(&outcome));
        if let Some(evidence) = evidence {
            text.extend([heading, &evidence]);
        }
        let _ = writeln!(text, "Elapsed Time: {:.6}sec", invocation.start.elapsed().as_secs_f64());
        print(&text)
    }

    /// The lines that were asked for to follow the verdict.
    fn evidence(
        &self,
        outcome: &Outcome,
        verdict: Verdict,
        options: &Options,
    ) -> hflcheck::Result<Option<String>> {
        match verdict {
            Verdict::Satisfied if self.certificate => outcome.certificate(options).map(Some),
            Verdict::Unsatisfied if self.counterexample => {
                let found = outcome.counterexample(Counterexample::DEFAULT_LIMIT, options)?;
                // Without its `...`, a verifier would refine on a prefix as if it were the whole.
                // With it, the verifier's parser stops, and this note tells the person why.
                if found.as_ref().is_some_and(Counterexample::is_cut) {
                    report::note("the counterexample is too long to unfold, and is cut at `...`");
                }
                Ok(found.map(|counterexample| format!("{counterexample}\n")))
            }
            _ => Ok(None),
        }
    }
}

/// With the line `analyzing`, these make the five that come before the verdict.
fn statistics(outcome: &Outcome) -> String {
    let statistics = outcome.statistics();
    format!(
        "The number of equations: {}\nThe size of the equations: {}\nThe number of states: {}\n\
         The number of derived facts: {}\n",
        statistics.equations, statistics.size, statistics.states, statistics.facts
    )
}
