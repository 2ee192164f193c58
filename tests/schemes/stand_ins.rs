//! The output that verifiers parse when they run one of their model checkers.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::{ANSWERED, EVEN_BRANCHES, FILE_USE, alternating, deterministic};

const HFLCHECK: &str = env!("CARGO_BIN_EXE_hflcheck");

struct Reply {
    status: i32,
    lines: Vec<String>,
    errors: String,
    /// The contents of the file `out`.
    written: Option<String>,
}

/// Runs a checker in a folder where `text` is the file `in`, and also standard input. It is called by a
/// link, unless its name is the first argument. `out` is the file to read afterwards.
fn run_as(checker: &str, text: &str, arguments: &[&str], out: &str) -> Reply {
    let folder = tempfile::tempdir().unwrap();
    let [input, link, out] = ["in", checker, out].map(|name| folder.path().join(name));
    for name in ["in", "in.hors", "in.3.hors"] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    if checker == "horsatp" {
        fs::write(&out, "stale").unwrap();
    }
    std::os::unix::fs::symlink(HFLCHECK, &link).unwrap();
    let program = if arguments.first() == Some(&checker) { Path::new(HFLCHECK) } else { &link };
    let stdin = Stdio::from(fs::File::open(input).unwrap());
    let output = Command::new(program).args(arguments).current_dir(&folder).stdin(stdin).output();
    let output = output.unwrap();
    Reply {
        status: output.status.code().unwrap(),
        lines: String::from_utf8(output.stdout).unwrap().lines().map(From::from).collect(),
        errors: String::from_utf8(output.stderr).unwrap(),
        written: fs::read_to_string(out).ok(),
    }
}

fn run(text: &str, arguments: &[&str]) -> Reply {
    let reply = run_as("horsat2", text, arguments, "out");
    assert!(reply.lines[0].starts_with("HorSat2 0.95 ") && reply.lines[0].contains("hflcheck"));
    reply
}

impl Reply {
    /// The lines from the seventh up to the time, which must be last.
    fn answer(&self) -> &[String] {
        self.lines_from(6)
    }

    fn lines_from(&self, first: usize) -> &[String] {
        assert_eq!(self.status, 0, "{}", self.errors);
        let (time, rest) = self.lines.split_last().unwrap();
        let seconds = time.strip_prefix("Elapsed Time: ").and_then(|rest| rest.strip_suffix("sec"));
        assert!(seconds.unwrap().parse::<f64>().is_ok());
        &rest[first..]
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
    for arguments in [&["-fast"][..], &["-o"], &["in", "in"], &["-n", "in"]] {
        assert_eq!(run(FILE_USE, arguments).status, 2);
    }
    assert_eq!(run(FILE_USE, &["missing"]).status, 1);
}

#[test]
fn what_only_tunes_the_real_checkers_is_accepted() {
    let arguments = ["-lazy", "-v", "-d", "-subty", "-n", "2", "-r", "100", "-bdd2", "-c", "in"];
    assert_eq!(run(FILE_USE, &arguments).answer(), VIOLATED);
    let homusat =
        Command::new(HFLCHECK).args(["-n", "-m", "-f", "examples/anbnc.hes"]).output().unwrap();
    assert_eq!(homusat.stdout, b"result: satisfied\n");
}

#[test]
fn horsat_differs_in_its_first_line() {
    for arguments in [&["in"][..], &["horsat", "in"]] {
        let reply = run_as("horsat", FILE_USE, arguments, "out");
        assert!(reply.lines[0].starts_with("HorSat 1.0 "));
        assert_eq!(reply.answer(), VIOLATED);
    }
    assert_eq!(run_as("horsat", "", &["/dev/null"], "out").lines[2], "Parse error");
}

#[test]
fn horsatp_prints_a_word_and_writes_the_counterexample() {
    let horsatp = |text, arguments, out| run_as("horsatp", text, arguments, out);
    let expected = "Start_0 -> request Tree_1.\nTree_1 -> br _ (delay Tree_1).\n";
    for (arguments, out) in [
        (&["--iter=10000", "in.hors"][..], "in.error_hors"),
        (&["horsatp", "--iter", "5", "in.3.hors"], "in.error_hors"),
        (&["in.3.hors"], "in.3.error_hors"),
    ] {
        let reply = horsatp(ANSWERED, arguments, out);
        assert_eq!(
            (reply.status, reply.lines, reply.written.as_deref()),
            (0, vec!["Unsatisfied".to_owned()], Some(expected))
        );
    }
    let accepted = horsatp(EVEN_BRANCHES, &["in.hors"], "in.error_hors");
    assert_eq!((accepted.lines, accepted.written), (vec!["Satisfied".to_owned()], None));
    let refused = horsatp("%GRAMMAR S -> (.", &["in.hors"], "in.error_hors");
    assert!(refused.status == 1 && refused.lines.is_empty() && refused.written.is_none());
    assert!(refused.errors.contains("in.hors:1:16"));
    assert!(horsatp("", &["--version"], "out").lines[0].as_str() >= "1.1.0");
    for arguments in [&[][..], &["--iter=many", "in.hors"]] {
        assert_eq!(horsatp(ANSWERED, arguments, "out").status, 2);
    }
    let own_input = horsatp(ANSWERED, &["in.error_hors"], "in.error_hors");
    assert_eq!((own_input.status, own_input.written.as_deref()), (1, Some("stale")));
}

#[test]
fn trecs_prints_types_or_a_trace() {
    let trecs = |start: &str, arguments| {
        let rules = format!("S -> F {start}. F b -> _case 2 b (l0 unit) (l1 (event_fail unit)).");
        run_as(
            "trecs",
            &deterministic(&rules, "q0 l0 -> q0. q0 l1 -> q0. q0 unit -> ."),
            arguments,
            "out",
        )
    };
    let accepted = trecs("0", &["-p", "1000", "10", "in"]);
    assert_eq!(accepted.lines_from(1), ["The property is satisfied.", "S : q0", "F : 0 -> q0"]);
    let trace = ["The property is not satisfied.", "The error trace is:", "(l1,1)(event_fail,0)."];
    assert_eq!(trecs("1", &["trecs", "in"]).lines_from(1), trace);
    assert!(trecs("0", &["-help"]).lines[0].starts_with("TRecS 1.34 "));
    let refused = trecs("(", &["in"]);
    assert!(
        refused.status == 1 && refused.lines[1] == "Parse error" && refused.errors.contains("in:2")
    );
}
