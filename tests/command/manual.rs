//! Runs the snippets of README.md and of every page in docs/.
//!
//! A `hes`, `hrs`, `mcf` or `aut` block must load. Further words on its fence are a verdict to check,
//! `error` if it must be refused, and a file name to save it under. In a `console` block each `$`
//! line must print the lines below it, where `...` stands for any text or, alone, for any lines.

use std::path::Path;

use hflcheck::{Context, Options};

use crate::{Folder, ROOT};

#[test]
fn the_snippets_do_what_the_pages_say() {
    let docs = std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let paths = docs.map(|entry| entry.unwrap().path()).chain([Path::new(ROOT).join("README.md")]);
    let (mut tried, mut faults) = (0, Vec::new());
    for page in paths.filter(|path| path.extension().is_some_and(|it| it == "md") && path.exists())
    {
        let (folder, text) = (Folder::new(), std::fs::read_to_string(&page).unwrap());
        for block in text.split("\n```").skip(1).step_by(2) {
            let (fence, body) = block.split_once('\n').unwrap_or((block, ""));
            let words: Vec<&str> = fence.split_whitespace().collect();
            let result = match words[..] {
                ["hes" | "hrs" | "aut" | "mcf" | "mcrl2", ref notes @ ..] => {
                    problem(&folder, notes, body)
                }
                ["console"] => run_commands(&folder, body),
                _ => continue,
            };
            tried += 1;
            faults
                .extend(result.err().map(|fault| format!("{}:\n{body}\n{fault}", page.display())));
        }
    }
    assert!(tried > 0 && faults.is_empty(), "{}", faults.join("\n\n"));
}

fn problem(folder: &Folder, notes: &[&str], text: &str) -> Result<(), String> {
    let mut context = Context::new();
    match (context.load(text), notes.contains(&"error")) {
        (Ok(()), true) => return Err("is not refused".to_owned()),
        (Err(error), false) => return Err(error.to_string()),
        _ => {}
    }
    for &note in notes {
        match note {
            "error" => {}
            "satisfied" | "unsatisfied" => {
                let outcome = context.check(&Options::new()).map_err(|error| error.to_string())?;
                if !outcome.verdict().is_ok_and(|verdict| verdict.to_string() == note) {
                    return Err(format!("is not {note}"));
                }
            }
            _ if note.contains('.') => folder.write(note, format!("{text}\n")),
            _ => return Err(format!("has the unknown word `{note}` on its fence")),
        }
    }
    Ok(())
}

fn run_commands(folder: &Folder, text: &str) -> Result<(), String> {
    format!("\n{text}").split("\n$ ").skip(1).try_for_each(|exchange| {
        let (script, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let printed = folder.run(&format!("exec 2>&1; {script}")).out;
        let [expected, lines] = [expected, &printed].map(|text| text.lines().collect::<Vec<_>>());
        match lines_match(&expected, &lines) {
            true => Ok(()),
            false => Err(format!("but `{script}` prints\n{printed}")),
        }
    })
}

fn lines_match(patterns: &[&str], lines: &[&str]) -> bool {
    match (patterns, lines) {
        ([any, rest @ ..], _) if any.trim() == "..." => {
            (0..=lines.len()).any(|skipped| lines_match(rest, &lines[skipped..]))
        }
        ([pattern, patterns @ ..], [line, lines @ ..]) => {
            line_matches(pattern, line) && lines_match(patterns, lines)
        }
        _ => patterns.is_empty() && lines.is_empty(),
    }
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((literal, pattern)) = pattern.split_once("...") else { return pattern == line };
    line.strip_prefix(literal).is_some_and(|rest| {
        (0..=rest.len()).any(|at| rest.get(at..).is_some_and(|end| line_matches(pattern, end)))
    })
}
