//! Recursion schemes: loading one from values, and the evidence in its own terms.

use std::sync::Arc;

use super::{Context, Outcome, Verdict};
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Options, Phase, Run};
use crate::hors::{Counterexample, Rules, Scheme, Translation, Types};

impl Context {
    /// Fills an empty context with the translation of `scheme`, as [`load`](Self::load) does for
    /// the same scheme as text. The limits and the cancellation of `options` apply.
    pub fn load_scheme(&mut self, scheme: &Scheme, options: &Options) -> Result<()> {
        let translation =
            scheme.load(&mut self.model, &Run::new(options).budget(Phase::Reading))?;
        self.translation = Some(Arc::new(translation));
        Ok(())
    }
}

impl Outcome {
    /// The counterexample, if the problem is a recursion scheme and the verdict is "unsatisfied".
    /// The check must have been [asked for evidence](Options::set_evidence).
    ///
    /// It has at most `limit` terminals. It is cut there, and also where the rewriting before the
    /// next node takes more than a fixed amount of work. Meeting a limit of `options` is an error.
    pub fn counterexample(
        &self,
        limit: usize,
        options: &Options,
    ) -> Result<Option<Counterexample>> {
        if limit == 0 {
            return Err(Error::new(ErrorKind::InvalidArgument, "the limit must be at least 1"));
        }
        let Some(scheme) = self.scheme_with(Verdict::Unsatisfied) else { return Ok(None) };
        Counterexample::find(scheme, self.required_evidence()?, limit, options).map(Some)
    }

    /// The counterexample as rules, if the problem is a recursion scheme and the verdict is
    /// "unsatisfied". The check must have been [asked for evidence](Options::set_evidence).
    ///
    /// They are about as large as the certificate. Meeting a limit of `options` is an error.
    pub fn counterexample_rules(&self, options: &Options) -> Result<Option<Rules>> {
        let Some(scheme) = self.scheme_with(Verdict::Unsatisfied) else { return Ok(None) };
        Rules::find(scheme, self.required_evidence()?, options).map(Some)
    }

    /// The types, if the problem is a recursion scheme with a trivial automaton and the verdict is
    /// "satisfied". The check need not have been asked for evidence.
    ///
    /// They take a further check. Meeting a limit of `options` is an error, and their size as text
    /// counts against the memory limit.
    pub fn types(&self, options: &Options) -> Result<Option<Types>> {
        let Some(scheme) = self.scheme_with(Verdict::Satisfied) else { return Ok(None) };
        Types::infer(scheme, self.statistics.steps, options)
    }

    fn scheme_with(&self, verdict: Verdict) -> Option<&Arc<Translation>> {
        self.translation.as_ref().filter(|_| self.verdict == Ok(verdict))
    }
}
