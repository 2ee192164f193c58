//! How the cost grows with the size of a problem, beside the cost of only reading it.

use std::path::Path;
use std::{fs, io};

use crate::generators::{GENERATORS, Generator};
use crate::process::{Answer, Measurement, measure};
use crate::{about, check, report};

pub fn figures(limit: f64) -> io::Result<String> {
    let folder = tempfile::tempdir()?;
    let mut text = format!(
        "On {}:\n\n| Problem | Size | Verdict | Seconds | MiB | Time over a tenth of the size \
         | Time over reading | Memory over reading | Time with `--explain` |\n\
         |---|--:|---|--:|--:|--:|--:|--:|--:|\n",
        report::hardware()
    );
    for generator in &GENERATORS {
        for holds in [true, false] {
            let line = line(generator, holds, &folder.path().join("problem.hes"), limit)?;
            print!("{line}");
            text += &line;
        }
    }
    let legend = GENERATORS
        .map(|Generator { name, description, .. }| format!("- `{name}`, {description}.\n"));
    Ok(format!("{text}\n{}", legend.concat()))
}

fn line(generator: &Generator, holds: bool, file: &Path, limit: f64) -> io::Result<String> {
    let run = |options: &[&str], expected: bool| -> io::Result<Measurement> {
        let run = measure(check(file).args(options), limit)?;
        match run.answer {
            Answer::Verdict(verdict) if verdict == expected => Ok(run),
            other => Err(about(
                Path::new(generator.name),
                format!("expected {expected}, but got {other:?}"),
            )),
        }
    };
    let write = |first: &str, size: usize| {
        let (equations, transitions) = (generator.make)(size, holds);
        fs::write(file, format!("%HES\n{first}{equations}\n%LTS\n{transitions}"))
    };
    let tenth = write("", generator.size / 10).and_then(|()| run(&[], holds))?;
    let reading = write("Nothing = \\true;\n", generator.size).and_then(|()| run(&[], true))?;
    let whole = write("", generator.size).and_then(|()| run(&[], holds))?;
    let explained = run(&["--explain"], holds)?;
    Ok(format!(
        "| `{}` | {} | {} | {:.3} | {:.0} | {:.1}× | {:.1}× | {:.1}× | {:.1}× |\n",
        generator.name,
        generator.size,
        if holds { "satisfied" } else { "unsatisfied" },
        whole.seconds,
        whole.mebibytes,
        whole.seconds / tenth.seconds,
        whole.seconds / reading.seconds,
        whole.mebibytes / reading.mebibytes,
        explained.seconds / whole.seconds,
    ))
}
