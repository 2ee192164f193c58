//! Keeps the certificates of formats 1 and 2 valid where a formula has since been read more exactly.
//!
//! Such a certificate is about the [earlier reading](Reading::Earlier), with binders that reach as far as they
//! can. It must hold for that. But that reading could give a wrong verdict, so the verdict is then proved anew.

use super::deciding;
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Phase, Run, StopReason};
use crate::evidence;
use crate::expand::Reading;
use crate::model::{Model, Stamp, Verdict};
use crate::syntax::mcf;
use crate::text::Source;

/// `refusal` is why the certificate does not hold for the usual reading.
pub(super) fn verify(
    model: &Model,
    certificate: &Source<'_>,
    refusal: Error,
    run: &Run<'_>,
) -> Result<Verdict> {
    if !model.formula.has_derived_terms() && model.lts.internal.is_empty() {
        return Err(refusal);
    }
    let budget = run.budget(Phase::Lowering);
    let (parts, mut long) = (&model.formula.derived, None);
    if let Some(binder) = parts.cuts.binders.first() {
        let text = &Source::decode(parts.data.passages[binder.passage].text.as_bytes(), &budget)?;
        mcf::load_long(text, long.insert(Model { lts: model.lts.clone(), ..Model::default() }))?;
    }
    let claimed = match evidence::verify(
        long.as_ref().unwrap_or(model),
        Reading::Earlier,
        certificate,
        &budget,
    ) {
        Ok(verdict) => verdict,
        Err(error)
            if error.is_stop()
                || error.kind() == ErrorKind::CertificateRejected
                    && error.line() >= refusal.line() =>
        {
            return Err(error);
        }
        Err(_) => return Err(refusal),
    };
    drop(budget);
    let complaint = match proved_verdict(model, run)? {
        Ok(verdict) if verdict == claimed => return Ok(verdict),
        Ok(verdict) => format!("the verdict is {verdict}"),
        Err(cause) => cause,
    };
    let message = format!(
        "this certificate holds only for the way an earlier release read the formula or the labels; now {complaint}"
    );
    Err(certificate.error(ErrorKind::CertificateRejected, 0..certificate.line_end(0), message))
}

/// Checks the problem, and verifies the certificate of that check.
fn proved_verdict(model: &Model, outer: &Run<'_>) -> Result<Result<Verdict, String>> {
    let mut options = outer.options().only_limits();
    options.time_limit = options.time_limit.map(|limit| limit.saturating_sub(outer.elapsed()));
    options.set_evidence(true);
    let run = Run::new(&options);
    let solved = match deciding::decide(
        (model, false),
        Reading::Usual,
        &run.budget(Phase::Lowering),
        &mut Default::default(),
    )? {
        Ok(solved) => solved,
        Err(cause) => return Ok(Err(cause)),
    };
    let evidence = solved.into_evidence(model, Stamp::new(), &run)?.ok_or(StopReason::Unknown)?;
    let (text, budget) = (evidence.certificate_within(&run)?, &run.budget(Phase::Lowering));
    evidence::verify(model, Reading::Usual, &Source::decode(text.as_bytes(), budget)?, budget)
        .map(Ok)
}
