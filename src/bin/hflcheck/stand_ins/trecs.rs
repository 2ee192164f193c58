//! TRecS, which gives the types of an accepted scheme.

use hflcheck::{ErrorKind, Verdict};

use super::request::Effect;
use super::{Checker, Decided, Reply};
use crate::report;

pub const TRECS: Checker = Checker {
    name: "trecs",
    release: "TRecS 1.34",
    greeting: Some(""),
    usage: "[-p N M] [-d] [FILE]
Both options are accepted, and change nothing.",
    flags: &[("-p", Effect::Tunes(2)), ("-d", Effect::Tunes(0))],
    side_files: |_| Ok(Vec::new()),
    reply,
};

fn reply(decided: &Decided<'_>) -> hflcheck::Result<Reply> {
    let text = match decided.verdict {
        Verdict::Satisfied => format!("The property is satisfied.\n{}", types(decided)?),
        Verdict::Unsatisfied => {
            let trace = decided.counterexample()?.unwrap_or_default();
            format!("The property is not satisfied.\nThe error trace is:\n{trace}.\n")
        }
    };
    Ok(Reply { text, written: None })
}

/// A verifier can do without the types, so if a limit stops them the verdict is still printed.
fn types(decided: &Decided<'_>) -> hflcheck::Result<String> {
    if decided.settings.skips_types {
        return Ok(String::new());
    }
    match decided.outcome.types(&decided.options()) {
        Err(error) if matches!(error.kind(), ErrorKind::Stopped(_)) => {
            report::note(&format!("the types are left out: {error}"));
            Ok(String::new())
        }
        found => Ok(found?.map(|types| types.to_string()).unwrap_or_default()),
    }
}
