//! Deciding a problem, and giving the evidence that was asked for.

use std::io::{self, Write};
use std::mem::ManuallyDrop;

use hflcheck::{Context, Options, Outcome, Warning};
use serde_json::Value;

use crate::arguments::Request;
use crate::evidence::{Evidence, Reason};
use crate::failure::Failure;
use crate::invocation::{self, Invocation};
use crate::output_file::OutputFile;
use crate::{ending, escape, json, report};

pub fn run(
    request: &Request,
    invocation: &Invocation,
    context: &Context,
    warnings: &[Warning],
) -> Result<(), Failure> {
    let reading = invocation.start.elapsed();
    let mut files = Vec::new();
    for (_, path) in request.outputs() {
        files.push(path.map(|path| OutputFile::create(path, &invocation.inputs)).transpose()?);
    }
    let failure = |error| Failure::of(&invocation.inputs[0], &error);
    let outcome = ManuallyDrop::new(context.check(&options(request, invocation)).map_err(failure)?);
    if let Ok(verdict) = outcome.verdict() {
        ending::keep_verdict(verdict);
    }
    let evidence = Evidence::gather(request, invocation, &outcome).map_err(failure)?;

    ending::begin_answer();
    for (file, contents) in
        files.into_iter().zip([&evidence.certificate, &evidence.dot, &evidence.trace_aut])
    {
        if let (Some(file), Some(contents)) = (file, contents) {
            file.finish(contents)?;
        }
    }
    let total = invocation.start.elapsed();
    if request.verbosity > 0 {
        report::statistics(outcome.statistics(), reading, total);
    }
    if let Some(cause) = outcome.unknown_cause() {
        report::note(&escape::one_line(cause));
    }
    let answer = Answer { context, outcome: &outcome, evidence: &evidence, warnings };
    report::print(|out| match invocation.json {
        true => answer.write_json(out, json::measures(outcome.statistics(), reading, total)),
        false => answer.write_text(out),
    })?;
    outcome.verdict().map(drop).map_err(|_| Failure::NoVerdict)
}

fn options(request: &Request, invocation: &Invocation) -> Options {
    let mut options = invocation.options(0);
    options
        .set_engine(request.engine)
        .set_threads(request.threads.unwrap_or_else(invocation::cores))
        .set_iteration_limit(request.iteration_limit)
        .set_all_states(request.all_states)
        .set_evidence(request.needs_evidence())
        .set_unique_names(request.unique_names);
    if request.verbosity > 1 {
        options.set_log(request.verbosity, |line| report::diagnostic(&escape::one_line(line)));
    }
    options
}

struct Answer<'a> {
    context: &'a Context,
    outcome: &'a Outcome,
    evidence: &'a Evidence,
    warnings: &'a [Warning],
}

impl Answer<'_> {
    fn result(&self) -> String {
        self.outcome
            .verdict()
            .map_or_else(|reason| reason.to_string(), |verdict| verdict.to_string())
    }

    fn satisfying_states(&self) -> Option<impl ExactSizeIterator<Item = &str>> {
        let name = |&state| self.context.state_name(state).expect("the state is from this context");
        Some(self.outcome.satisfying_states()?.iter().map(name))
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        report::result(out, &self.result(), false)?;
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
            Some(Reason::Types(types)) => write!(out, "types:\n{types}"),
            None => Ok(()),
        }
    }

    fn write_json(
        &self,
        out: &mut dyn Write,
        measures: impl IntoIterator<Item = (&'static str, Value)>,
    ) -> io::Result<()> {
        json::Object::write(out, |object| {
            object.value("result", self.result())?;
            if let Some(cause) = self.outcome.unknown_cause() {
                object.value("cause", cause)?;
            }
            if let Some(names) = self.satisfying_states() {
                object.list("satisfying_states", names)?;
            }
            object.value("statistics", Value::from_iter(measures))?;
            if !self.warnings.is_empty() {
                object.list("warnings", self.warnings.iter().map(json::warning))?;
            }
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
        })?;
        writeln!(out)
    }
}
