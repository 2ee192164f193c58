//! What the command prints, and its exit status.

use std::io::Read;
use std::os::fd::{FromRawFd, OwnedFd};
use std::ptr::null_mut;

use serde_json::json;

use crate::{Folder, Run, counter};

const SATISFIED: &str = "result: satisfied\n";
const UNSATISFIED: &str = "result: unsatisfied\n";

#[test]
fn every_engine_decides_the_examples_and_proves_it() {
    let folder = Folder::new();
    for (problem, result) in [
        ("examples/file_protocol.hes", SATISFIED),
        ("examples/anbnc.hes", SATISFIED),
        ("examples/endless_chunks.hes", SATISFIED),
        ("examples/buffer.hes", UNSATISFIED),
        ("examples/fairness.hes", UNSATISFIED),
        ("examples/no_deadlock.hes --lts examples/two_locks.aut", UNSATISFIED),
    ] {
        for engine in ["auto", "auto --threads 1", "saturation", "evaluation"] {
            let run =
                folder.run(&format!("hflcheck {problem} --engine {engine} --certificate proof"));
            run.assert_prints(0, result);
            assert_eq!(run.err, "");
            folder.run(&format!("hflcheck verify {problem} proof")).assert_prints(0, result);
        }
    }
}

#[test]
fn the_problem_comes_from_a_file_or_standard_input() {
    let folder = Folder::new();
    for way in ["", "-f", "<", "- <", "/dev/stdin <", "-d -l 100 -t 1e9 --memory-limit 0.5GiB"] {
        folder.run(&format!("hflcheck {way} examples/anbnc.hes")).assert_prints(0, SATISFIED);
    }
    folder.run("hflcheck convert < examples/anbnc.hes | hflcheck").assert_prints(0, SATISFIED);
    let both =
        "hflcheck --lts - convert examples/no_deadlock.hes < examples/two_locks.aut | hflcheck";
    folder.run(both).assert_prints(0, UNSATISFIED);
}

#[test]
fn bad_usage_has_status_two() {
    let folder = Folder::new();
    for (arguments, cause) in [
        ("--engine fast", "saturation"),
        ("--threads 0", "at least 1"),
        ("-t -1", "seconds"),
        ("-t nan", "seconds"),
        ("--memory-limit 5X", "500M"),
        ("--memory-limit M", "500M"),
        ("one convert", "cannot stand before"),
        ("-f one two", "cannot be used with"),
        ("--lts -", "standard input"),
        ("verify one", "CERTIFICATE"),
        ("--explain verify one two", "--explain"),
        ("convert --json", "--json"),
        ("--dot out --certificate out", "same file"),
    ] {
        folder.run(&format!("hflcheck {arguments}")).assert_fails(2, cause);
    }
}

#[test]
fn bad_input_is_shown_in_its_file() {
    let folder = Folder::with("bad.aut", "des (0, 1, 1)\n(0, a, 1)\n");
    let run = folder.run("hflcheck examples/no_deadlock.hes --lts bad.aut");
    run.assert_fails(1, "error: bad.aut:2:8: this state is out of range");
    assert!(run.err.ends_with("\n  |\n2 | (0, a, 1)\n  |        ^\n"), "{run:?}");
    folder
        .run("hflcheck examples/no_deadlock.hes")
        .assert_fails(1, "no_deadlock.hes: there is no transition system");
    folder
        .run("hflcheck examples/anbnc.hes --lts examples/two_locks.aut")
        .assert_fails(1, "of its own");

    let run = folder.feed("hflcheck --json", "%HES S = T");
    let message = "`T` is neither defined nor bound";
    let error = json!({ "file": "<stdin>", "line": 1, "column": 10, "message": message });
    assert_eq!((run.status, run.json()), (Some(1), json!({ "error": error })));
}

#[test]
fn a_certificate_for_another_problem_is_rejected() {
    let folder = Folder::new();
    folder.run("hflcheck examples/anbnc.hes --certificate proof").assert_prints(0, SATISFIED);
    folder.write("other.hes", folder.read("examples/anbnc.hes").replace("three c", "three d"));
    folder.run("hflcheck verify other.hes proof").assert_fails(1, "error: proof:");
    let run = folder.run("hflcheck verify --json examples/anbnc.hes - < proof");
    assert_eq!(run.json(), json!({ "result": "satisfied" }));
}

#[test]
fn no_name_can_forge_a_result_or_steer_the_terminal() {
    let name = r#""\nresult: unsatisfied\r\u{1b}[2J\u{2028}\"""#;
    let problem = format!("%HES {name} = <{name}>{name} %LTS {name} {name} -> {name}");
    let folder = Folder::with("odd.hes", problem);
    let run = folder
        .run("hflcheck odd.hes --all-states --explain -v 4 --certificate - --dot /dev/stdout");
    let results: Vec<&str> = run.out.lines().filter(|line| line.starts_with("result: ")).collect();
    assert_eq!(results, ["result: satisfied"], "{run:?}");
    assert!(run.out.contains(&format!("satisfying states: 1 of 1\n  {name}\n")), "{run:?}");
    assert!(!(run.out + &run.err).contains(['\r', '\u{1B}', '\u{2028}']));

    let object = folder.run("hflcheck odd.hes --all-states --explain --json").json();
    let name = "\nresult: unsatisfied\r\u{1B}[2J\u{2028}\"";
    assert_eq!(object["satisfying_states"], json!([name]));
    assert_eq!(object["explanation"]["steps"][0]["state"], name);
}

#[test]
fn json_has_the_statistics_and_the_explanation() {
    let folder = Folder::new();
    let object =
        folder.run("hflcheck --json --explain --engine saturation examples/anbnc.hes").json();
    assert_eq!(object["result"], "satisfied");
    let statistics =
        ["states", "transitions", "order", "engine"].map(|key| &object["statistics"][key]);
    assert_eq!(json!(statistics), json!([6, 7, 1, "saturation"]));
    let steps = object["explanation"]["steps"].as_array().unwrap();
    assert_eq!(
        steps.iter().filter_map(|step| step["action"].as_str()).collect::<String>(),
        "aaabbbc"
    );
    let keys: Vec<_> = steps[0].as_object().unwrap().keys().map(String::as_str).collect();
    let promised = "action equation formula parent position same_as sequel state step unfolded";
    assert_eq!(keys.join(" "), promised);

    let object =
        folder.run("hflcheck --json --explain --explain-limit 3 examples/anbnc.hes").json();
    assert_eq!(object["explanation"]["cut"], true);
    assert_eq!(object["explanation"]["steps"].as_array().unwrap().len(), 3);
}

#[test]
fn a_scheme_is_explained_in_its_own_terms() {
    let scheme = "%BEGING S -> br (a S) (a fail). %ENDG %BEGINA q br -> q q. q a -> q. %ENDA";
    let folder = Folder::with("scheme", scheme);
    let path = "(br,2)(a,1)(fail,0)";
    let run = folder.run("hflcheck scheme --explain --certificate proof");
    run.assert_prints(0, &format!("{UNSATISFIED}counterexample: {path}\n"));
    folder.run("hflcheck verify scheme proof").assert_prints(0, UNSATISFIED);
    folder.run("hflcheck convert scheme | hflcheck verify - proof").assert_prints(0, UNSATISFIED);
    let object = folder.run("hflcheck scheme --explain --json").json();
    assert_eq!(object["counterexample"]["text"], path);
    let rejected = json!({
        "label": "terminal", "terminal": "fail", "arity": 0, "parent": 1, "child": 1, "state": "q"
    });
    assert_eq!(object["counterexample"]["nodes"][2], rejected);
    assert!(folder.run("hflcheck scheme --explain --explain-limit 2").out.contains("cut at"));
}

#[test]
fn verbosity_goes_to_standard_error_and_grows_with_the_level() {
    let folder = Folder::new();
    let runs = [1, 2, 3, 4].map(|level| {
        folder.run(&format!("hflcheck -v {level} --engine saturation examples/anbnc.hes"))
    });
    runs.iter().for_each(|run| run.assert_prints(0, SATISFIED));
    assert!(runs[0].err.starts_with("states: 6\n") && runs[0].err.contains("\nreading time: "));
    assert!(runs.is_sorted_by(|less, more| less.err.lines().count() < more.err.lines().count()));
}

#[test]
fn an_action_that_looks_mistyped_gets_a_warning() {
    let system = r#"%LTS p receive -> p. p "send(1, x)" -> p. p a -> p. p step1 -> p. p lock -> p"#;
    let system = system.to_owned() + ". p send#1 -> p";
    let folder = Folder::new();
    for (typed, meant) in [
        ("recieve", Some("receive")),
        ("receve", Some("receive")),
        ("Lock", Some("lock")),
        ("look", Some("lock")),
        ("send", Some("\"send(1, x)\"")),
        ("\"send(1,x)\"", Some("\"send(1, x)\"")),
        ("lock", None),
        ("unlock", None),
        ("error", None),
        ("b", None),
        ("step2", None),
        ("end#1", None),
    ] {
        let run = folder.feed("hflcheck", &format!("%HES S = [!a, {typed}]S {system}"));
        run.assert_prints(0, SATISFIED);
        let warning = |meant| {
            format!("warning: no transition has the action {typed}; did you mean {meant}?\n")
        };
        assert_eq!(run.err, meant.map(warning).unwrap_or_default());
    }
}

#[test]
fn a_long_run_shows_progress_only_on_a_terminal() {
    let folder = Folder::with("long.hes", counter(60));
    let script = "exec hflcheck -t 2 --threads 1 long.hes";
    assert_eq!(folder.run(script).err, "");

    let (mut screen, mut terminal) = (0, 0);
    // SAFETY: the first two pointers are to locals, and the others may be null.
    let failed =
        unsafe { libc::openpty(&mut screen, &mut terminal, null_mut(), null_mut(), null_mut()) };
    assert_eq!(failed, 0);
    // SAFETY: both descriptors are open, and nothing else owns them.
    let [screen, terminal] = [screen, terminal].map(|open| unsafe { OwnedFd::from_raw_fd(open) });
    let child =
        folder.command(script).env("TERM", "xterm").stderr(terminal.try_clone().unwrap()).spawn();
    Run::of(child.unwrap()).assert_prints(3, "result: time-out\n");
    std::io::Write::write_all(&mut std::fs::File::from(terminal), b"!").unwrap();
    let bytes = std::io::BufReader::new(std::fs::File::from(screen)).bytes().map(Result::unwrap);
    let shown: String = bytes.map(char::from).take_while(|&character| character != '!').collect();
    assert!(shown.contains("solving: 1.") && shown.ends_with("\r\x1b[K"), "{shown:?}");
}
