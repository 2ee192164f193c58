//! What many properties cost in one run, beside one.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::process::{Answer, Measurement, measure};
use crate::{about, check, report};

const STATES: usize = 250_000;
const ACTIONS: [&str; 4] = ["step", "put", "get", "lose"];
const VALUES: usize = 250;
const PROPERTIES: usize = 40;

/// The most that all properties may cost, in runs with one.
const MOST_RATIO: f64 = 2.0;

/// Each state has each action, with a value of its own. Only `step` leads to a neighbour.
fn system() -> String {
    let mut text = format!("des (0, {}, {STATES})\n", STATES * ACTIONS.len());
    let mut random = fastrand::Rng::with_seed(0);
    for state in 0..STATES {
        for action in ACTIONS {
            let target = if action == "step" { state + 1 } else { random.usize(..STATES) };
            writeln!(text, "({state}, \"{action}({})\", {})", state % VALUES, target % STATES)
                .expect("a string accepts all text");
        }
    }
    text
}

/// It holds, and looks only a few steps far. The notations and the orders take turns.
fn property(n: usize) -> String {
    match n % 5 {
        0 => format!("[step(0).put({})]false", n + 2),
        1 => format!("<step(0).step(1).!lose({n})><true>true"),
        2 => format!("exists v: Nat. <step(0).get(v)>[lose({n}).lose(v)]<true>true"),
        3 => format!(r#"%HES S = [*][*](<*>\true \lor <"get({n})">\true);"#),
        _ => format!(
            r#"%HES S = Twice Next (<!"put({n})">\true); Twice f x = f (f x); Next x = [*]x;"#
        ),
    }
}

pub fn figures(limit: f64) -> io::Result<String> {
    let folder = tempfile::tempdir()?;
    let write = |name: String, text: String| {
        let path = folder.path().join(name);
        fs::write(&path, text).map(|()| path)
    };
    let system = write("system.aut".to_owned(), system())?;
    let properties = (0..PROPERTIES).map(|n| write(format!("property{n}"), property(n)));
    let properties: Vec<PathBuf> = properties.collect::<io::Result<_>>()?;
    let run = |count: usize| -> io::Result<Measurement> {
        let run = measure(check(&system).args(&properties[..count]), limit)?;
        match run.answer {
            Answer::Verdict(true) if run.verdicts == count => Ok(run),
            _ => Err(about(Path::new("batch"), format!("expected {count} satisfied: {run:?}"))),
        }
    };
    let (one, all) = (run(1)?, run(PROPERTIES)?);
    let line = |count: usize, run: Measurement| {
        let ratio = run.seconds / one.seconds;
        format!("| {count} | {:.3} | {:.0} | {ratio:.2}× |\n", run.seconds, run.mebibytes)
    };
    let table = line(1, one) + &line(PROPERTIES, all);
    print!("{table}");
    if all.seconds > MOST_RATIO * one.seconds {
        let cause = format!("{PROPERTIES} properties cost over {MOST_RATIO} times what one does");
        return Err(about(Path::new("batch"), cause));
    }
    let head = "| Properties | Seconds | MiB | Time over one |\n|--:|--:|--:|--:|";
    Ok(format!("On {}:\n\n{head}\n{table}", report::hardware()))
}
