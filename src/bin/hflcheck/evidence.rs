//! The evidence that the options ask for, all made before any of it is written.

use hflcheck::Outcome;
use hflcheck::evidence::Trace;
use hflcheck::hors::{Counterexample, Rules, Types};

use crate::arguments::Request;
use crate::invocation::Invocation;
use crate::transitions::Transitions;

const DEFAULT_TRACE_LIMIT: usize = 1000;

#[derive(Default)]
pub struct Evidence {
    /// In the order of [`Request::outputs`].
    pub files: [Option<String>; 3],
    /// Whether the trace of `--trace-aut` is cut while no `--trace` says so. A note must then tell the
    /// user.
    pub is_trace_file_cut: bool,
    pub reason: Option<Reason>,
    pub transitions: Option<Transitions>,
}

/// What `--explain` shows.
pub enum Reason {
    Trace(Trace),
    /// For a scheme that its automaton rejects.
    Counterexample(Counterexample),
    Rules(Rules),
    /// For a scheme that its automaton accepts.
    Types(Types),
}

impl Evidence {
    pub fn gather(
        request: &Request,
        invocation: &Invocation,
        outcome: &Outcome,
    ) -> hflcheck::Result<Self> {
        let mut evidence = Self::default();
        if outcome.verdict().is_err() {
            return Ok(evidence);
        }
        let options = |held| {
            let mut options = invocation.options(held);
            options.set_shortest(request.shortest);
            options
        };
        let [certificate, dot, trace_aut] = &mut evidence.files;
        if request.certificate.is_some() {
            *certificate = Some(outcome.certificate(&options(0))?);
        }
        let held = certificate.as_ref().map_or(0, String::len);
        if request.types {
            evidence.reason = outcome.types(&options(held))?.map(Reason::Types);
        }
        if request.rules && evidence.reason.is_none() {
            evidence.reason = outcome.counterexample_rules(&options(held))?.map(Reason::Rules);
        }
        if request.explain && evidence.reason.is_none() {
            let limit = request.explain_limit.unwrap_or(Counterexample::DEFAULT_LIMIT);
            let found = outcome.counterexample(limit, &options(held))?;
            evidence.reason = found.map(Reason::Counterexample);
        }
        let lacks_reason = request.explain && evidence.reason.is_none();
        if lacks_reason || request.dot.is_some() {
            let limit = request.explain_limit.unwrap_or(DEFAULT_TRACE_LIMIT);
            let trace = outcome.explanation()?.tree(limit, &options(held))?;
            *dot = request.dot.is_some().then(|| trace.to_dot());
            if lacks_reason {
                evidence.reason = Some(Reason::Trace(trace));
            }
        }
        if request.trace || request.trace_aut.is_some() {
            let limit = request.explain_limit.unwrap_or(DEFAULT_TRACE_LIMIT);
            let found = Transitions::of(&mut outcome.explanation()?, limit, &options(held))?;
            *trace_aut = request.trace_aut.is_some().then(|| found.to_aut());
            evidence.is_trace_file_cut = found.is_cut && !request.trace;
            evidence.transitions = request.trace.then_some(found);
        }
        Ok(evidence)
    }

    pub fn file_bytes(&self) -> usize {
        self.files.iter().flatten().map(String::len).sum()
    }
}
