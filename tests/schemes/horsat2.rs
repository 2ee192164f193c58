//! The output that verifiers parse when they run `horsat2`.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::{EVEN_BRANCHES, FILE_USE, alternating, deterministic};

const HFLCHECK: &str = env!("CARGO_BIN_EXE_hflcheck");

struct Reply {
    status: i32,
    lines: Vec<String>,
    errors: String,
    /// The contents of the file `out`.
    written: Option<String>,
}

/// Runs in a folder where `text` is the file `in`, and also standard input.
fn run(text: &str, arguments: &[&str]) -> Reply {
    let folder = tempfile::tempdir().unwrap();
    let [input, link] = ["in", "horsat2"].map(|name| folder.path().join(name));
    fs::write(&input, text).unwrap();
    std::os::unix::fs::symlink(HFLCHECK, &link).unwrap();
    let program = if arguments.first() == Some(&"horsat2") { Path::new(HFLCHECK) } else { &link };
    let stdin = Stdio::from(fs::File::open(input).unwrap());
    let output = Command::new(program).args(arguments).current_dir(&folder).stdin(stdin).output();
    let output = output.unwrap();
    let lines: Vec<String> =
        String::from_utf8(output.stdout).unwrap().lines().map(From::from).collect();
    assert!(lines[0].starts_with("HorSat2 0.95 ") && lines[0].contains("hflcheck"));
    Reply {
        status: output.status.code().unwrap(),
        lines,
        errors: String::from_utf8(output.stderr).unwrap(),
        written: fs::read_to_string(folder.path().join("out")).ok(),
    }
}

impl Reply {
    /// The lines from the seventh up to the time, which must be last.
    fn answer(&self) -> &[String] {
        assert_eq!(self.status, 0, "{}", self.errors);
        let (time, rest) = self.lines.split_last().unwrap();
        let seconds = time.strip_prefix("Elapsed Time: ").and_then(|rest| rest.strip_suffix("sec"));
        assert!(seconds.unwrap().parse::<f64>().is_ok());
        &rest[6..]
    }
}

const VIOLATED: [&str; 3] =
    ["The property is NOT satisfied.", "A counterexample is:", "(open,1)(br,2)(br,2)(end,0)"];

#[test]
fn verdicts_by_either_name_from_a_file_or_standard_input() {
    for arguments in [&["-merge", "in"][..], &["horsat2", "-gfp", "in"], &["horsat2"], &[]] {
        assert_eq!(run(FILE_USE, arguments).answer(), VIOLATED);
        assert_eq!(run(EVEN_BRANCHES, arguments).answer(), ["The property is satisfied."]);
    }
}

#[test]
fn an_alternating_automaton_as_mochi_writes_it() {
    let rules = "Main -> br_exists (br_forall unit (event_fail unit)) (event_fail unit).";
    let transitions = r"q0 br_exists -> (1,q0)\/(2,q0). q0 br_forall -> (1,q0)/\(2,q0).
        q0 event_fail -> ff. q0 unit -> tt. q0 tt -> (1,q0).";
    let reply = run(&alternating(rules, "tt -> 1. event_fail -> 1.", transitions), &["in"]);
    assert_eq!(reply.answer()[2], "(br_exists (br_forall _ (event_fail _)) (event_fail _))");
}

#[test]
fn the_output_file() {
    let written = |text, arguments| run(text, arguments).written.unwrap();
    assert_eq!(written(FILE_USE, &["-o", "out", "in"]), format!("VIOLATED\n{}\n", VIOLATED[2]));
    assert_eq!(written(FILE_USE, &["-noce", "-o", "out"]), "VIOLATED\n");
    assert_eq!(written(EVEN_BRANCHES, &["-cert", "-o", "out"]), "SATISFIED\n");
    assert_eq!(run(FILE_USE, &["-o", "no/such/folder"]).status, 1);
}

#[test]
fn evidence_is_printed_as_asked() {
    assert_eq!(run(FILE_USE, &["-noce", "in"]).answer(), &VIOLATED[..1]);
    assert_eq!(run(FILE_USE, &["-cert", "in"]).answer(), VIOLATED);
    let certificate = run(EVEN_BRANCHES, &["-cert", "in"]).answer()[1..].join("\n");
    let verdict = crate::load(EVEN_BRANCHES).verify(certificate, &Default::default());
    assert_eq!(verdict.unwrap(), hflcheck::Verdict::Satisfied);
}

#[test]
fn a_cut_path_cannot_be_taken_for_a_whole_one() {
    let doubling: String = (0..20).map(|i| format!("F{i} x -> F{0} (F{0} x).\n", i + 1)).collect();
    let reply = run(&deterministic(&format!("S -> F0 c. {doubling} F20 -> a."), "q a -> q."), &[]);
    assert!(reply.answer()[2].ends_with("(a,1)..."));
    assert!(reply.errors.contains("cut"));
}

#[test]
fn bad_syntax_is_the_third_line() {
    for (text, arguments) in [("", &["/dev/null"]), ("%BEGING S -> (.", &["in"])] {
        let reply = run(text, arguments);
        assert_eq!((reply.status, &reply.lines[2..]), (1, &["Parse error".to_owned()][..]));
    }
    assert!(run("%BEGING S -> (.", &["in"]).errors.contains("in:1:15"));
}

#[test]
fn bad_usage() {
    for arguments in [&["-fast"][..], &["-o"], &["in", "in"]] {
        assert_eq!(run(FILE_USE, arguments).status, 2);
    }
    assert_eq!(run(FILE_USE, &["missing"]).status, 1);
}
