//! The figures as Markdown, and the part of the page that they replace.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::process::{Answer, Measurement};
use crate::{HOMUSAT, HORSAT2, Row, Settings, about};

const END: &str = "<!-- end -->";

/// Below this many seconds, a peer's time is mostly the start of a process.
const NOTICEABLE: f64 = 0.1;

/// A problem is listed if anyone needs this many seconds for it.
const HARD: f64 = 0.5;

/// What stays of the page.
pub struct Page {
    path: PathBuf,
    before: String,
    after: String,
}

impl Page {
    /// The page without the figures on `topic`.
    pub fn read(path: &Path, topic: &str) -> io::Result<Self> {
        let text = fs::read_to_string(path).map_err(|error| about(path, error))?;
        let begin = format!("<!-- {topic}: written by make bench -->");
        let parts =
            text.split_once(&begin).and_then(|(top, rest)| Some((top, rest.split_once(END)?.1)));
        let (before, after) =
            parts.ok_or_else(|| about(path, format!("it lacks {begin} or {END}")))?;
        Ok(Self {
            path: path.to_owned(),
            before: format!("{before}{begin}"),
            after: after.to_owned(),
        })
    }

    pub fn write(&self, figures: &str) -> io::Result<()> {
        fs::write(&self.path, format!("{}\n\n{figures}\n{END}{}", self.before, self.after))
    }
}

pub fn figures(rows: &[Row], folder: &Path, settings: &Settings) -> String {
    let is_loss = |row: &&Row| row.speedup().is_some_and(|x| x < 1.0) || !row.ours.is_solved();
    let is_hard = |row: &&Row| {
        row.ours.seconds >= HARD
            || row.peer.is_some_and(|(_, run)| run.seconds >= HARD || !run.is_solved())
    };
    [
        method(rows, folder, settings),
        summary(rows),
        counterexamples(rows),
        "![The problems that each checker solves within a given time](cactus.svg)\n".to_owned(),
        "### Losses\n\nProblems on which a peer is faster, or which hflcheck does not solve.\n"
            .to_owned(),
        problem_table(rows.iter().filter(is_loss)),
        format!("### Hard problems\n\nThose that anyone needs {HARD} s for, or does not solve.\n"),
        problem_table(rows.iter().filter(is_hard)),
        "### By folder, with the cost of certificates\n".to_owned(),
        folders(rows),
    ]
    .join("\n")
}

fn method(rows: &[Row], folder: &Path, settings: &Settings) -> String {
    let peers = [(&settings.homusat, " HOMUSAT=homusat"), (&settings.horsat2, " HORSAT2=horsat2")];
    let peers: String =
        peers.iter().filter(|(path, _)| path.is_some()).map(|peer| peer.1).collect();
    let folder = folder.file_name().unwrap_or(".".as_ref()).to_string_lossy();
    format!(
        "hflcheck {} on {} problems, on {}:\n\n```sh\nmake bench PROBLEMS={folder}{peers} LIMIT={}\n```\n",
        hflcheck::VERSION,
        rows.len(),
        hardware(),
        settings.limit
    )
}

pub fn hardware() -> String {
    let field = |file, key| {
        let text = fs::read_to_string(file).ok()?;
        Some(text.lines().find(|line| line.starts_with(key))?.split_once(':')?.1.trim().to_owned())
    };
    let processor =
        field("/proc/cpuinfo", "model name").unwrap_or(std::env::consts::ARCH.to_owned());
    let kibibytes =
        field("/proc/meminfo", "MemTotal").and_then(|text| text.split(' ').next()?.parse().ok());
    let memory = kibibytes.map(|size: f64| format!(", {:.0} GiB", size / 1024.0 / 1024.0));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!("{processor} ({cores} cores{}, {})", memory.unwrap_or_default(), std::env::consts::OS)
}

fn summary(rows: &[Row]) -> String {
    let mut text = format!(
        "| Peer | Problems | Solved by hflcheck | Solved by the peer | Wrong in the peer | Mean speed-up \
         | Problems of {NOTICEABLE} s or more for the peer | Mean speed-up on those | Least on those |\n\
         |---|--:|--:|--:|--:|--:|--:|--:|--:|\n"
    );
    for peer in [HOMUSAT, HORSAT2] {
        let pairs: Vec<_> = rows.iter().filter_map(|row| Some((row, row.run_of(peer)?))).collect();
        if pairs.is_empty() {
            continue;
        }
        let speedups = |least| -> Vec<f64> {
            let slow = pairs.iter().filter(|(_, run)| run.seconds >= least);
            slow.filter_map(|(row, _)| row.speedup()).collect()
        };
        let (all, noticeable) = (speedups(0.0), speedups(NOTICEABLE));
        text += &format!(
            "| {peer} | {} | {} | {} | {} | {} | {} | {} | {} |\n",
            pairs.len(),
            pairs.iter().filter(|(row, _)| row.ours.is_solved()).count(),
            pairs.iter().filter(|(_, run)| run.is_solved()).count(),
            pairs.iter().filter(|(_, run)| run.answer == Answer::Wrong).count(),
            ratio(geometric_mean(&all)),
            noticeable.len(),
            ratio(geometric_mean(&noticeable)),
            ratio(noticeable.iter().copied().reduce(f64::min)),
        );
    }
    text
}

/// A time-out counts as the limit.
fn counterexamples(rows: &[Row]) -> String {
    let has_time = |run: &Measurement| run.is_solved() || run.answer == Answer::TimeOut;
    let pairs =
        || rows.iter().filter_map(|row| row.refuting).filter(|runs| runs.iter().all(has_time));
    let line = |title: String, least: f64| {
        let slow = pairs().filter(|[_, theirs]| theirs.seconds >= least);
        let speedups: Vec<f64> = slow.map(|[ours, theirs]| theirs.seconds / ours.seconds).collect();
        let lowest = speedups.iter().copied().reduce(f64::min);
        format!(
            "| {title} | {} | {} | {} |\n",
            speedups.len(),
            ratio(geometric_mean(&speedups)),
            ratio(lowest)
        )
    };
    "With a counterexample on both sides, as a verifier runs `horsat2`:\n\n\
     | Rejected schemes | Problems | Mean speed-up | Least |\n|---|--:|--:|--:|\n"
        .to_owned()
        + &line("All".to_owned(), 0.0)
        + &line(format!("Of {NOTICEABLE} s or more for HorSat2"), NOTICEABLE)
}

fn problem_table<'a>(rows: impl Iterator<Item = &'a Row>) -> String {
    let lines: String = rows.map(|row| problem_line(row) + "\n").collect();
    if lines.is_empty() {
        return "There are none.\n".to_owned();
    }
    "| Problem | hflcheck, s | MiB | Peer | Peer, s | MiB | Speed-up |\n|---|--:|--:|---|--:|--:|--:|\n".to_owned() + &lines
}

pub fn problem_line(row: &Row) -> String {
    let peer =
        row.peer.map_or("- | - | -".to_owned(), |(name, run)| format!("{name} | {}", cells(run)));
    let speedup = row.peer.map_or(ratio(None), |(_, run)| speedup_cell(row.ours, run));
    format!("| {} | {} | {peer} | {speedup} |", code(&row.name), cells(row.ours))
}

pub fn speedup_cell(ours: Measurement, theirs: Measurement) -> String {
    let speedup = speedup(ours, theirs);
    let is_bound = speedup.is_some() && theirs.answer == Answer::TimeOut;
    format!("{}{}", if is_bound { "over " } else { "" }, ratio(speedup))
}

/// A time-out counts as the limit. A wrong verdict or a crash has no time to compare.
fn speedup(ours: Measurement, theirs: Measurement) -> Option<f64> {
    let has_time = |run: Measurement| run.is_solved() || run.answer == Answer::TimeOut;
    (has_time(ours) && has_time(theirs)).then(|| theirs.seconds / ours.seconds)
}

pub fn cells(run: Measurement) -> String {
    let time = match run.answer {
        Answer::Verdict(_) => format!("{:.4}", run.seconds),
        Answer::Wrong => "wrong".to_owned(),
        Answer::TimeOut => format!("over {}", run.seconds as f32),
        Answer::Failed => "no verdict".to_owned(),
    };
    format!("{time} | {:.0}", run.mebibytes)
}

fn folders(rows: &[Row]) -> String {
    let mut folders: BTreeMap<String, Vec<&Row>> = BTreeMap::new();
    for row in rows {
        let folder = row.name.rsplit_once('/').map_or(".", |(folder, _)| folder);
        folders.entry(code(folder)).or_default().push(row);
    }
    let mut text = "| Folder | Problems | Most MiB | Certified | Their plain checks, s \
                    | With `--certificate` and `verify`, s | Ratio |\n|---|--:|--:|--:|--:|--:|--:|\n"
        .to_owned();
    for (folder, rows) in folders.into_iter().chain([("all".to_owned(), rows.iter().collect())]) {
        let pairs = || rows.iter().filter_map(|row| Some((row.ours.seconds, row.certified?)));
        let (plain, certified) =
            pairs().fold((0.0, 0.0), |sum, pair| (sum.0 + pair.0, sum.1 + pair.1));
        text += &format!(
            "| {folder} | {} | {:.0} | {} | {plain:.3} | {certified:.3} | {} |\n",
            rows.len(),
            rows.iter().map(|row| row.ours.mebibytes).fold(0.0, f64::max),
            pairs().count(),
            ratio((plain > 0.0).then(|| certified / plain)),
        );
    }
    text
}

impl Row {
    pub fn run_of(&self, peer: &str) -> Option<Measurement> {
        self.peer.filter(|(name, _)| *name == peer).map(|(_, run)| run)
    }

    fn speedup(&self) -> Option<f64> {
        speedup(self.ours, self.peer?.1)
    }
}

fn geometric_mean(values: &[f64]) -> Option<f64> {
    let logarithms: f64 = values.iter().map(|value| value.ln()).sum();
    (!values.is_empty()).then(|| (logarithms / values.len() as f64).exp())
}

fn ratio(value: Option<f64>) -> String {
    value.map_or("-".to_owned(), |value| format!("{value:.*}×", if value < 10.0 { 2 } else { 0 }))
}

/// A file name in a table, where it cannot end its cell.
fn code(name: &str) -> String {
    format!("`{}`", name.replace(|c: char| c == '|' || c == '`' || c.is_control(), "?"))
}
