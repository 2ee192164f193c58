//! Writes the figures of `docs/performance.md`: growth and batches on generated problems, with
//! `PROBLEMS` the speed beside HomuSat and HorSat2, and with `MCRL2` that beside mCRL2.
//!
//! | Variable | Meaning |
//! |---|---|
//! | `PROBLEMS` | a folder of `.hes`, `.hrs` and `.hors` files, searched to any depth |
//! | `HOMUSAT`, `HORSAT2` | the peers' commands; one that is not given is left out |
//! | `MCRL2` | the folder of mCRL2's tools |
//! | `LIMIT` | the seconds for one run, 20 by default |
//! | `DOCS` | the folder of `performance.md` and `cactus.svg`, `docs` by default |

mod batch;
mod generators;
mod growth;
mod mcrl2;
mod plot;
mod process;
mod report;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs, io};

use process::{Answer, Measurement, measure};

const HOMUSAT: &str = "HomuSat";
const HORSAT2: &str = "HorSat2";

/// Either mode of HorSat2 can be far the slower, so both get this many seconds before either more.
const FIRST_TRY: f64 = 2.5;

struct Settings {
    problems: Option<PathBuf>,
    homusat: Option<PathBuf>,
    horsat2: Option<PathBuf>,
    mcrl2: Option<PathBuf>,
    limit: f64,
    docs: PathBuf,
}

/// All that was measured on one problem.
struct Row {
    /// The path below the folder of problems.
    name: String,
    ours: Measurement,
    /// The seconds to check with `--certificate` and then to `verify`, if both gave the verdict.
    certified: Option<f64>,
    peer: Option<(&'static str, Measurement)>,
    /// For a rejected scheme, the stand-in and HorSat2, each printing its counterexample.
    refuting: Option<[Measurement; 2]>,
}

fn main() -> ExitCode {
    match Settings::from_environment().and_then(|settings| run(&settings)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(settings: &Settings) -> io::Result<()> {
    let page = settings.docs.join("performance.md");
    if let Some(folder) = &settings.problems {
        compare(folder, &report::Page::read(&page, "peers")?, settings)?;
    }
    if let Some(tools) = &settings.mcrl2 {
        report::Page::read(&page, "mcrl2")?.write(&mcrl2::figures(tools, settings.limit)?)?;
    }
    report::Page::read(&page, "growth")?.write(&growth::figures(settings.limit)?)?;
    report::Page::read(&page, "batch")?.write(&batch::figures(settings.limit)?)
}

fn compare(folder: &Path, page: &report::Page, settings: &Settings) -> io::Result<()> {
    let problems = problems_in(folder)?;
    if problems.is_empty() {
        return Err(io::Error::other("the folder in `PROBLEMS` has no .hes, .hrs or .hors file"));
    }
    process::raise_stack_limit();
    let mut rows = Vec::new();
    for problem in &problems {
        let row = settings.row(folder, problem)?;
        println!("{}", report::problem_line(&row));
        rows.push(row);
    }
    page.write(&report::figures(&rows, folder, settings))?;
    fs::write(settings.docs.join("cactus.svg"), plot::cactus(&rows, settings.limit))
}

fn problems_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut problems = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| about(folder, error))? {
        let path = entry?.path();
        if path.is_dir() {
            problems.extend(problems_in(&path)?);
        } else if path
            .extension()
            .is_some_and(|end| ["hes", "hrs", "hors"].iter().any(|e| end == *e))
        {
            problems.push(path);
        }
    }
    problems.sort();
    Ok(problems)
}

fn hflcheck() -> Command {
    Command::new(env!("CARGO_BIN_EXE_hflcheck"))
}

fn check(problem: &Path) -> Command {
    let mut command = hflcheck();
    command.args(["--threads", "1"]).arg(problem);
    command
}

fn about(path: &Path, cause: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("{}: {cause}", path.display()))
}

impl Settings {
    fn from_environment() -> io::Result<Self> {
        let path = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let limit = path("LIMIT").map_or(Some(20.0), |text| text.to_str()?.parse().ok());
        let limit = limit.filter(|seconds| (0.001..1e6).contains(seconds));
        Ok(Self {
            problems: path("PROBLEMS"),
            homusat: path("HOMUSAT"),
            horsat2: path("HORSAT2"),
            mcrl2: path("MCRL2"),
            limit: limit.ok_or(io::Error::other("`LIMIT` must be a number of seconds"))?,
            docs: path("DOCS").unwrap_or_else(|| "docs".into()),
        })
    }

    fn row(&self, problems: &Path, problem: &Path) -> io::Result<Row> {
        let ours = measure(&mut check(problem), self.limit)?;
        let (folder, mut certified) = (tempfile::tempdir()?, None);
        if ours.is_solved() {
            let certificate = folder.path().join("certificate");
            let proved =
                measure(check(problem).arg("--certificate").arg(&certificate), self.limit)?;
            let verified =
                measure(hflcheck().arg("verify").args([problem, &certificate]), self.limit)?;
            if proved.is_solved() && proved.answer != ours.answer {
                return Err(about(problem, "hflcheck gives both verdicts"));
            }
            certified =
                (verified.answer == ours.answer).then_some(proved.seconds + verified.seconds);
        }
        let name = problem.strip_prefix(problems).unwrap_or(problem).display().to_string();
        let mut row = Row { name, ours, certified, peer: None, refuting: None };
        row.peer = self.peer(problem, &row, &["-noce"])?;
        if ours.answer == Answer::Verdict(false) && row.run_of(HORSAT2).is_some() {
            let stand_in = measure(hflcheck().arg("horsat2").arg(problem), self.limit)?;
            row.refuting = self.peer(problem, &row, &[])?.map(|(_, theirs)| [stand_in, theirs]);
        }
        Ok(row)
    }

    /// `options` are for HorSat2.
    fn peer(
        &self,
        problem: &Path,
        row: &Row,
        options: &[&str],
    ) -> io::Result<Option<(&'static str, Measurement)>> {
        let judged = |command: &mut Command, limit| {
            let run = measure(command.arg(problem), limit)?;
            match row.certified {
                _ if !run.is_solved() || !row.ours.is_solved() || run.answer == row.ours.answer => {
                    Ok(run)
                }
                Some(_) => Ok(Measurement { answer: Answer::Wrong, ..run }),
                None => Err(about(problem, "the verdicts differ, and no certificate settles it")),
            }
        };
        if problem.extension().is_some_and(|end| end == "hes") {
            let Some(homusat) = &self.homusat else { return Ok(None) };
            let own_limit = (self.limit as u64 + 2).to_string();
            let run = judged(Command::new(homusat).args(["-t", &own_limit, "-f"]), self.limit)?;
            return Ok(Some((HOMUSAT, run)));
        }
        // HorSat2 has neither parity automata nor `_case`.
        let text = String::from_utf8_lossy(&fs::read(problem)?).into_owned();
        let is_readable = text.contains("%BEGING") && !text.contains("_case");
        let Some(horsat2) = self.horsat2.as_ref().filter(|_| is_readable) else { return Ok(None) };
        let mut runs: Vec<Measurement> = Vec::new();
        for mut limit in [FIRST_TRY.min(self.limit), self.limit] {
            runs.clear();
            for mode in [None, Some("-merge")] {
                let run = judged(Command::new(horsat2).args(options).args(mode), limit)?;
                if run.is_solved() {
                    limit = limit.min(2.0 * run.seconds);
                }
                runs.push(run);
            }
            if runs.iter().any(Measurement::is_solved) || self.limit <= FIRST_TRY {
                break;
            }
        }
        let order = |run: &Measurement| if run.is_solved() { run.seconds } else { f64::INFINITY };
        Ok(runs.into_iter().min_by(|a, b| order(a).total_cmp(&order(b))).map(|run| (HORSAT2, run)))
    }
}
