//! Certificates and explanations.

use super::{Context, Outcome, Verdict};
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Options, Phase, Run};
use crate::evidence::{self, Evidence, Explanation};

impl Context {
    /// The verdict that `certificate` proves for this problem.
    ///
    /// The text need not be trusted, and no engine runs. Whatever is wrong with it gives
    /// [`ErrorKind::CertificateRejected`], with the place and the reason.
    pub fn verify(&self, certificate: impl AsRef<[u8]>, options: &Options) -> Result<Verdict> {
        evidence::verify(
            &self.model,
            certificate.as_ref(),
            &Run::new(options).budget(Phase::Lowering),
        )
    }
}

impl Outcome {
    /// A proof of the verdict, as text that [`Context::verify`] checks.
    ///
    /// The proof is worked out here, and some are far larger than the work for the verdict was. Fails if
    /// that meets a limit of `options`, or if the check gave no verdict or was not
    /// [asked for evidence](Options::set_evidence).
    pub fn certificate(&self, options: &Options) -> Result<String> {
        self.required_evidence()?.certificate(options)
    }

    /// A witness for "satisfied" or a counterexample for "unsatisfied", with nothing unfolded yet.
    ///
    /// Fails if the check gave no verdict or was not [asked for evidence](Options::set_evidence).
    pub fn explanation(&self) -> Result<Explanation> {
        self.required_evidence().map(Evidence::explanation)
    }

    pub(super) fn required_evidence(&self) -> Result<&Evidence> {
        self.evidence.as_ref().ok_or_else(|| {
            let message = match self.verdict() {
                Ok(_) => "the check was not asked for evidence".to_owned(),
                Err(reason) => format!("there is no evidence, since the check ended with {reason}"),
            };
            Error::new(ErrorKind::NoEvidence, message)
        })
    }
}
