//! The answer to one check: its text or JSON, its notes on standard error, and its output files.

use std::io::{self, Write};
use std::time::Duration;

use hflcheck::{Context, Outcome, StopReason, Verdict, Warning};
use serde_json::Value;

use crate::arguments::Request;
use crate::buffer::Buffer;
use crate::evidence::{Evidence, Reason};
use crate::failure::Failure;
use crate::form::Form;
use crate::invocation::Invocation;
use crate::outputs::Outputs;
use crate::status::Status;
use crate::{ending, escape, json, report};

pub struct Answer<'a> {
    request: &'a Request,
    context: &'a Context,
    outcome: &'a Outcome,
    warnings: &'a [Warning],
    evidence: Evidence,
    reading: Duration,
    total: Duration,
}

/// An answer that is already formatted. It can wait to be printed without keeping the engine's tables
/// in memory.
pub struct Rendered {
    files: [Option<String>; 3],
    remarks: Vec<String>,
    text: Vec<u8>,
    status: Status,
    pub stop_reason: Option<StopReason>,
}

impl Rendered {
    pub fn bytes(&self) -> usize {
        self.text.len() + self.files.iter().flatten().map(String::len).sum::<usize>()
    }

    pub fn print(self, outputs: Outputs) -> Result<Status, Failure> {
        publish(outputs, &self.files, &self.remarks, |out| out.write_all(&self.text))?;
        Ok(self.status)
    }
}

fn publish(
    outputs: Outputs,
    files: &[Option<String>; 3],
    remarks: &[String],
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    ending::begin_answer();
    outputs.finish(files)?;
    remarks.iter().for_each(|line| report::diagnostic(line));
    report::print(write)
}

impl<'a> Answer<'a> {
    /// Works out the evidence that was asked for.
    pub fn gather(
        request: &'a Request,
        (context, outcome, warnings): (&'a Context, &'a Outcome, &'a [Warning]),
        reading: Duration,
        invocation: &Invocation,
    ) -> hflcheck::Result<Self> {
        let evidence = Evidence::gather(request, invocation, outcome)?;
        let total = invocation.start.elapsed();
        Ok(Self { request, context, outcome, warnings, evidence, reading, total })
    }

    pub fn print(&self, form: &Form, outputs: Outputs) -> Result<(), Failure> {
        publish(outputs, &self.evidence.files, &self.remarks(form), |out| self.write(out, form))
    }

    pub fn render(
        self,
        form: &Form,
        expected: Option<Verdict>,
        invocation: &Invocation,
    ) -> Result<Rendered, Failure> {
        let held = self.outcome.memory() + self.evidence.file_bytes();
        let text = Buffer::collect(invocation, held, |out| self.write(out, form));
        Ok(Rendered {
            text: text.map_err(Failure::Stopped)?.expect("only a limit stops a buffer"),
            remarks: self.remarks(form),
            status: Status::of(self.outcome.verdict(), expected),
            stop_reason: self.outcome.verdict().err(),
            files: self.evidence.files,
        })
    }

    /// The lines for standard error.
    fn remarks(&self, form: &Form) -> Vec<String> {
        let mut lines = Vec::new();
        if self.evidence.is_trace_file_cut {
            lines.push(form.remark("note", "the trace is cut; --explain-limit lifts the limit"));
        }
        if self.request.verbosity > 0 {
            lines.extend(self.measures().map(|measure| form.prefix() + &report::measure(measure)));
        }
        let cause = self.outcome.unknown_cause();
        lines.extend(cause.map(|cause| form.remark("note", &escape::one_line(cause))));
        lines
    }

    fn measures(&self) -> impl Iterator<Item = (&'static str, Value)> {
        json::measures(self.outcome.statistics(), self.reading, self.total).into_iter()
    }

    fn write(&self, out: &mut dyn Write, form: &Form) -> io::Result<()> {
        if form.json { self.write_json(out, form) } else { self.write_text(out, form) }
    }

    fn result(&self) -> String {
        self.outcome
            .verdict()
            .map_or_else(|reason| reason.to_string(), |verdict| verdict.to_string())
    }

    fn satisfying_states(&self) -> Option<impl ExactSizeIterator<Item = &str>> {
        let name = |&state| self.context.state_name(state).expect("the state is from this context");
        Some(self.outcome.satisfying_states()?.iter().map(name))
    }

    fn write_text(&self, out: &mut dyn Write, form: &Form) -> io::Result<()> {
        form.result(out, &self.result())?;
        if let Some(mut names) = self.satisfying_states() {
            writeln!(out, "satisfying states: {} of {}", names.len(), self.context.states().len())?;
            names.try_for_each(|name| writeln!(out, "  {}", escape::name(name)))?;
        }
        if let Some(transitions) = &self.evidence.transitions {
            transitions.write_text(out)?;
        }
        match &self.evidence.reason {
            Some(Reason::Trace(trace)) if trace.is_cut() => {
                writeln!(out, "{}; --explain-limit lifts the limit", trace.to_string().trim_end())
            }
            Some(Reason::Trace(trace)) => write!(out, "{trace}"),
            Some(Reason::Counterexample(tree)) if tree.is_cut() => {
                writeln!(out, "counterexample, cut at `...` by a limit: {tree}")
            }
            Some(Reason::Counterexample(tree)) => writeln!(out, "counterexample: {tree}"),
            Some(Reason::Rules(rules)) => write!(out, "counterexample, as rules:\n{rules}"),
            Some(Reason::Types(types)) => write!(out, "types:\n{}", types.abbreviated()),
            None => Ok(()),
        }
    }

    fn write_json(&self, out: &mut dyn Write, form: &Form) -> io::Result<()> {
        form.object(out, |object| {
            object.value("result", self.result())?;
            if let Some(cause) = self.outcome.unknown_cause() {
                object.value("cause", cause)?;
            }
            if let Some(names) = self.satisfying_states() {
                object.list("satisfying_states", names)?;
            }
            object.value("statistics", Value::from_iter(self.measures()))?;
            json::warnings(object, self.warnings)?;
            if let Some(transitions) = &self.evidence.transitions {
                json::transitions(object.key("trace")?, transitions)?;
            }
            match &self.evidence.reason {
                Some(Reason::Trace(trace)) => json::trace(object.key("explanation")?, trace),
                Some(Reason::Counterexample(tree)) => {
                    json::counterexample(object.key("counterexample")?, tree)
                }
                Some(Reason::Rules(rules)) => {
                    json::rules(object.key("counterexample_rules")?, rules)
                }
                Some(Reason::Types(types)) => json::types(object.key("types")?, types),
                None => Ok(()),
            }
        })
    }
}
