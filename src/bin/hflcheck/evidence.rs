//! The evidence that the options ask for, all made before any of it is written.

use hflcheck::Outcome;
use hflcheck::evidence::Trace;
use hflcheck::hors::{Counterexample, Rules, Types};

use crate::arguments::Request;
use crate::invocation::Invocation;
use crate::report;
use crate::transitions::Transitions;

const DEFAULT_TRACE_LIMIT: usize = 1000;

#[derive(Default)]
pub struct Evidence {
    pub certificate: Option<String>,
    pub dot: Option<String>,
    pub trace_aut: Option<String>,
    pub reason: Option<Reason>,
    pub transitions: Option<Transitions>,
}

/// What `--explain` shows.
pub enum Reason {
    Trace(Trace),
    /// For a scheme that its automaton rejects.
    Counterexample(Counterexample),
    Rules(Rules),
    /// For one that it accepts.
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
        if request.certificate.is_some() {
            evidence.certificate = Some(outcome.certificate(&invocation.options(0))?);
        }
        let held = evidence.certificate.as_ref().map_or(0, String::len);
        if request.types {
            evidence.reason = outcome.types(&invocation.options(held))?.map(Reason::Types);
        }
        if request.rules && evidence.reason.is_none() {
            evidence.reason =
                outcome.counterexample_rules(&invocation.options(held))?.map(Reason::Rules);
        }
        if request.explain && evidence.reason.is_none() {
            let limit = request.explain_limit.unwrap_or(Counterexample::DEFAULT_LIMIT);
            let found = outcome.counterexample(limit, &invocation.options(held))?;
            evidence.reason = found.map(Reason::Counterexample);
        }
        let lacks_reason = request.explain && evidence.reason.is_none();
        if lacks_reason || request.dot.is_some() {
            let limit = request.explain_limit.unwrap_or(DEFAULT_TRACE_LIMIT);
            let trace = outcome.explanation()?.tree(limit, &invocation.options(held))?;
            evidence.dot = request.dot.is_some().then(|| trace.to_dot());
            if lacks_reason {
                evidence.reason = Some(Reason::Trace(trace));
            }
        }
        if request.trace || request.trace_aut.is_some() {
            let limit = request.explain_limit.unwrap_or(DEFAULT_TRACE_LIMIT);
            let found =
                Transitions::of(&mut outcome.explanation()?, limit, &invocation.options(held))?;
            evidence.trace_aut = request.trace_aut.is_some().then(|| found.to_aut());
            if request.trace {
                evidence.transitions = Some(found);
            } else if found.is_cut {
                report::note("the trace is cut; --explain-limit lifts the limit");
            }
        }
        Ok(evidence)
    }
}
