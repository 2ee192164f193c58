//! `HFLCHECK_OPTIONS`, and the options that leave out work.

use crate::{Folder, counter};

const STAND_INS: [&str; 4] = ["horsat", "horsat2", "horsatp", "trecs"];

#[test]
fn a_limit_gives_a_stand_in_no_verdict_line() {
    let folder = Folder::with("endless.hes", counter(48));
    assert_eq!(folder.run("mkfifo silent").status, Some(0));
    for (options, file, cause) in [
        ("-t 0.05 --threads 1", "endless.hes", "time-out"),
        ("-t 0.05", "silent", "time-out"),
        ("--memory-limit 1K", "examples/file_use.hrs", "memory-limit"),
        ("--engine saturation -l 1", "endless.hes", "over-loop"),
    ] {
        for checker in STAND_INS {
            let run =
                folder.run(&format!("HFLCHECK_OPTIONS='{options}' hflcheck {checker} {file}"));
            assert_eq!((run.status, run.err), (Some(3), format!("error: stopped: {cause}\n")));
            let is_greeting =
                |line: &str| line.contains("standing in") || line.starts_with("analyzing");
            assert!(run.out.lines().all(is_greeting), "{}", run.out);
        }
    }
}

#[test]
fn a_bad_setting_is_named() {
    let folder = Folder::new();
    for (options, cause) in [("--json", "'--json'"), ("-t soon", "'soon'"), ("file", "'file'")] {
        let with = |call| folder.run(&format!("HFLCHECK_OPTIONS='{options}' hflcheck {call}"));
        with("horsatp examples/answered.hrs").assert_fails(2, cause);
        assert_eq!(with("horsatp --version").status, Some(0));
        with("examples/answered.hrs").assert_prints(0, "result: unsatisfied\n");
    }
}

#[test]
fn types_can_be_left_out() {
    let folder = Folder::with("safe.hrs", "%BEGING S -> c. %ENDG %BEGINA q c -> . %ENDA");
    let has_types = |script| folder.run(script).out.contains("\nS : q\n");
    assert!(has_types("HFLCHECK_OPTIONS= hflcheck trecs safe.hrs"));
    assert!(has_types("hflcheck --no-types --types safe.hrs"));
    let reply = folder.run("HFLCHECK_OPTIONS=--no-types hflcheck trecs safe.hrs").out;
    assert!(reply.contains("The property is satisfied.\nElapsed Time"), "{reply}");
    folder.run("hflcheck --types --no-types safe.hrs").assert_prints(0, "result: satisfied\n");
}

#[test]
fn the_search_for_the_shortest_can_be_switched_off() {
    let folder = Folder::new();
    for (file, key) in [("file_use.hrs", "counterexample"), ("anbnc.hes", "explanation")] {
        for (option, is_shortest) in [("", true), ("--no-shortest", false)] {
            let answer =
                folder.run(&format!("hflcheck --json --explain {option} examples/{file}")).json();
            assert_eq!(answer[key]["shortest"], is_shortest, "{file}");
        }
    }
    // Of two equally short paths the search takes the later, and the engine the first.
    folder.write("tie.hrs", "%BEGING S -> br c c. %ENDG %BEGINA q br -> q q. %ENDA");
    let reply =
        |options| folder.run(&format!("HFLCHECK_OPTIONS={options} hflcheck trecs tie.hrs")).out;
    assert!(reply("").contains("(br,2)(c,0)") && reply("--no-shortest").contains("(br,1)(c,0)"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_hard_limit_on_cpu_time_is_a_time_out() {
    let folder = Folder::with("endless.hes", counter(48));
    folder.run("ulimit -t 1; exec hflcheck endless.hes").assert_prints(3, "result: time-out\n");
}
