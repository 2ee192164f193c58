//! HorSat and HorSat2, which differ only in their first line.

use hflcheck::Verdict;

use super::request::Effect;
use super::{Checker, Decided, Reply};

pub const HORSAT: Checker = Checker { name: "horsat", release: "HorSat 1.0", ..HORSAT2 };

pub const HORSAT2: Checker = Checker {
    name: "horsat2",
    release: "HorSat2 0.95",
    greeting: Some("analyzing the scheme...\n"),
    usage: "[-noce] [-cert] [-o OUT] [FILE]
  -noce   print no counterexample
  -cert   print the certificate if the property is satisfied
  -o OUT  also write SATISFIED, or VIOLATED and the counterexample, to OUT
The options that only tune HorSat2, such as -merge, are accepted and change nothing.",
    flags: &[
        ("-noce", Effect::NoCounterexample),
        ("-cert", Effect::Certificate),
        ("-o", Effect::Output),
        ("-n -r", Effect::Tunes(1)),
        (
            "-bdd -bdd2 -c -d -flowcts -gfp -lazy -merge -ne -nn -noinc -nooverwrite",
            Effect::Tunes(0),
        ),
        ("-nosubty -notenv -prof -subt -subty -tyterm2 -v", Effect::Tunes(0)),
    ],
    side_files: |_| Ok(Vec::new()),
    reply,
};

fn reply(decided: &Decided<'_>) -> hflcheck::Result<Reply> {
    let (Decided { request, outcome, .. }, statistics) = (decided, decided.outcome.statistics());
    // With the greeting, these make the six lines that come before the verdict.
    let mut text = format!(
        "The number of equations: {}\nThe size of the equations: {}\nThe number of states: {}\n\
         The number of derived facts: {}\n",
        statistics.equations, statistics.size, statistics.states, statistics.facts
    );
    if decided.verdict == Verdict::Satisfied {
        text += "The property is satisfied.\n";
        if request.certificate {
            text += &outcome.certificate(&decided.options())?;
        }
        return Ok(Reply { text, written: Some("SATISFIED\n".to_owned()) });
    }
    text += "The property is NOT satisfied.\n";
    let mut written = "VIOLATED\n".to_owned();
    let line = if request.counterexample { decided.counterexample()? } else { None };
    if let Some(line) = line {
        text.extend(["A counterexample is:\n", &line, "\n"]);
        written.extend([&line, "\n"]);
    }
    Ok(Reply { text, written: Some(written) })
}
