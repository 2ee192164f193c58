//! Certificates and explanations.

use super::{Context, Outcome, Verdict, earlier};
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Options, Phase, Run};
use crate::evidence::{self, Evidence, Explanation};
use crate::expand::Reading;
use crate::text::Source;

impl Context {
    /// The verdict that `certificate` proves for this problem.
    ///
    /// The text need not be trusted, and no engine runs. Whatever is wrong with it gives
    /// [`ErrorKind::CertificateRejected`], with the place and the reason.
    ///
    /// There is one exception. An earlier release read quantifiers, binders and some labels otherwise. A
    /// certificate that holds only under that reading is accepted if a new check, whose own certificate is
    /// verified, has the same verdict.
    pub fn verify(&self, certificate: impl AsRef<[u8]>, options: &Options) -> Result<Verdict> {
        let run = Run::new(options);
        let budget = run.budget(Phase::Lowering);
        let source = &Source::decode(certificate.as_ref(), &budget)?;
        match evidence::verify(&self.model, Reading::Usual, source, &run.budget(Phase::Lowering)) {
            Err(error) if !error.is_stop() && evidence::is_earlier_format(source) => {
                earlier::verify(&self.model, source, error, &run)
            }
            result => result,
        }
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
