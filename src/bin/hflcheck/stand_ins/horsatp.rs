//! HorSatP, which prints one word, and writes its counterexample to a file beside the input.

use std::path::{Path, PathBuf};

use hflcheck::Verdict;

use super::request::{Effect, Request};
use super::{Checker, Decided, Reply};
use crate::arguments::STANDARD_STREAM;

const EXTENSION: &str = "error_hors";

pub const HORSATP: Checker = Checker {
    name: "horsatp",
    release: "1.1.0",
    greeting: None,
    usage: "[--iter=N] NAME.hors
If the scheme is rejected, rules for its counterexample are written to NAME.error_hors.
--iter is accepted, and changes nothing.",
    flags: &[("--iter= --iter", Effect::Tunes(1))],
    side_files,
    reply,
};

/// For `NAME.ROUND.hors` MoCHi opens `NAME.error_hors`. A program's own name may end in a number too,
/// so then both files are written.
fn side_files(request: &Request) -> Result<Vec<PathBuf>, &'static str> {
    if request.file.as_os_str() == STANDARD_STREAM {
        return Err("the input must be a file, since the counterexample is written beside it");
    }
    let stem = request.file.with_extension("");
    let has_round = |stem: &&Path| {
        stem.extension().and_then(|end| end.to_str()).is_some_and(|end| end.parse::<u64>().is_ok())
    };
    let names = [Some(&*request.file), Some(&*stem).filter(has_round)];
    Ok(names.into_iter().flatten().map(|name| name.with_extension(EXTENSION)).collect())
}

fn reply(decided: &Decided<'_>) -> hflcheck::Result<Reply> {
    let word = if decided.verdict == Verdict::Satisfied { "Satisfied\n" } else { "Unsatisfied\n" };
    let rules = decided.outcome.counterexample_rules(&decided.options())?;
    Ok(Reply { text: word.to_owned(), written: rules.map(|rules| rules.to_string()) })
}
