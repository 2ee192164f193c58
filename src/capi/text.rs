//! Reading and writing whole problems and certificates.

use super::context::hfl_context;
use super::options::hfl_options;
use super::pointers::{Mut, Out, Ref};
use super::result::{hfl_result, hfl_verdict};
use super::status::hfl_status;
use super::strings::{hfl_str, hfl_text};

/// Adds a text to the context: a `.hes` problem or one of its two sections, an `.aut` transition
/// system, an `.mcf` formula, the declarations of an mCRL2 model, or a recursion scheme. The
/// content tells the format and the encoding.
///
/// The text may use the states, actions and equations that are already there. A scheme needs an
/// empty context, and an `.mcf` formula one without equations. A limit or a cancellation gives an
/// `HFL_STOPPED_` status.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_load(
    context: Mut<hfl_context>,
    text: hfl_str,
    options: Ref<hfl_options>,
) -> hfl_status {
    context.edit(|context| Ok(context.load_within(text.bytes()?, &options.snapshot()?)?))
}

/// Writes the problem as `.hes` text. Loading it gives the same problem, whatever its names hold.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_to_hes(context: Ref<hfl_context>, out: Out<Mut<hfl_text>>) -> hfl_status {
    context.query(out, |context| Ok(hfl_text::new(context.to_hes()?)))
}

/// Writes a certificate of the verdict. It needs `hfl_options_set_evidence` at the check.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_result_certificate(
    result: Ref<hfl_result>,
    options: Ref<hfl_options>,
    out: Out<Mut<hfl_text>>,
) -> hfl_status {
    result.evidence(out, |outcome| Ok(hfl_text::new(outcome.certificate(&options.snapshot()?)?)))
}

/// Checks a certificate against the problem, without any engine, and gives the verdict that it
/// proves. Any fault in it gives `HFL_ERROR_CERTIFICATE_REJECTED`, so it may come from anywhere.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_verify(
    context: Ref<hfl_context>,
    certificate: hfl_str,
    options: Ref<hfl_options>,
    out: Out<hfl_verdict>,
) -> hfl_status {
    context.query(out, |context| Ok(context.verify(certificate.bytes()?, &options.snapshot()?)?))
}
