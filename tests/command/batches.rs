//! Several properties in one run.

use std::io::{BufRead, BufReader, Read};

use serde_json::{Value, json};

use crate::{Folder, Run, counter};

const SYSTEM: &str = "des (0, 3, 3)\n(0, ask, 1)\n(1, reply, 0)\n(1, fault, 2)";

fn with_properties() -> Folder {
    let folder = Folder::with("s.aut", SYSTEM);
    folder.write("yes.mcf", "<ask>true");
    folder.write("no.mcf", "[true*.fault]false");
    folder.write("yes.hes", r"%HES S = <ask><reply>S; %LTS");
    folder.write("bad.mcf", "<ask>");
    folder
}

/// Adds `bits.hes`, a system on which `slow.hes` takes for ever.
fn with_slow_property(folder: Folder) -> Folder {
    let problem = counter(60);
    let (property, system) = problem.split_at(problem.find("%LTS").unwrap());
    folder.write("slow.hes", property);
    folder.write("bits.hes", system);
    folder
}

fn objects(run: &Run) -> Vec<Value> {
    run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn results_come_in_the_order_given() {
    let folder = with_properties();
    let lines =
        "no.mcf: result: unsatisfied\nyes.hes: result: satisfied\nyes.mcf: result: satisfied\n";
    for arguments in [
        "no.mcf yes.hes yes.mcf --lts s.aut",
        "no.mcf --threads 1 s.aut yes.hes yes.mcf",
        "--threads 7 s.aut no.mcf yes.hes yes.mcf",
        "no.mcf yes.hes - yes.mcf < s.aut",
    ] {
        folder.run(&format!("hflcheck {arguments}")).assert_prints(0, lines);
    }
    let piped = folder.feed("hflcheck s.aut - no.mcf", "true");
    piped.assert_prints(0, "<stdin>: result: satisfied\nno.mcf: result: unsatisfied\n");
    folder.run("hflcheck examples/buffer.hes examples/anbnc.hes").assert_prints(
        0,
        "examples/buffer.hes: result: unsatisfied\nexamples/anbnc.hes: result: satisfied\n",
    );
}

#[test]
fn with_one_property_a_plain_system_is_as_lts() {
    let folder = with_properties();
    for task in ["no.mcf --trace --certificate proof", "convert no.mcf"] {
        let expected = folder.run(&format!("hflcheck {task} --lts s.aut")).out;
        folder.run(&format!("hflcheck {task} s.aut")).assert_prints(0, &expected);
    }
    for files in ["s.aut no.mcf proof", "no.mcf --lts s.aut proof", "no.mcf -t 60 s.aut proof"] {
        folder.run(&format!("hflcheck verify {files}")).assert_prints(0, "result: unsatisfied\n");
    }
    folder.run("hflcheck no.mcf s.aut --lts s.aut").assert_fails(2, "both transition systems");
    folder.run("hflcheck convert no.mcf yes.mcf s.aut").assert_fails(2, "one property");
}

#[test]
fn each_answer_is_that_of_a_run_of_its_own() {
    let folder = with_properties();
    let names = ["no.mcf", "yes.hes", "yes.mcf"];
    let options = "--lts s.aut --all-states --trace --explain";
    let alone = |name| format!("{name}: {}", folder.run(&format!("hflcheck {name} {options}")).out);
    let together = format!("hflcheck {} {options}", names.join(" "));
    folder.run(&together).assert_prints(0, &names.map(alone).concat());

    let answers = objects(&folder.run(&format!("{together} --json")));
    assert_eq!(answers.len(), names.len());
    for (name, mut answer) in names.into_iter().zip(answers) {
        let mut expected = folder.run(&format!("hflcheck {name} {options} --json")).json();
        assert_eq!(answer["statistics"].take()["transitions"], 3);
        (expected["file"], expected["statistics"]) = (json!(name), Value::Null);
        assert_eq!(answer, expected);
    }
}

#[test]
fn a_bad_property_does_not_stop_the_others() {
    let folder = with_properties();
    let script = "hflcheck bad.mcf absent.mcf examples/buffer.hes yes.mcf s.aut";
    let run = folder.run(script);
    run.assert_prints(1, "yes.mcf: result: satisfied\n");
    let errors: Vec<_> = run.err.lines().filter_map(|line| line.strip_prefix("error: ")).collect();
    let starts = ["bad.mcf:1:6: ", "absent.mcf: cannot read", "examples/buffer.hes: it has a"];
    assert!(
        errors.len() == 3 && errors.iter().zip(starts).all(|(a, b)| a.starts_with(b)),
        "{run:?}"
    );

    let answers = objects(&folder.run(&format!("{script} --json")));
    assert_eq!(
        (&answers[0]["file"], &answers[0]["error"]["column"]),
        (&json!("bad.mcf"), &json!(6))
    );
    assert_eq!((answers.len(), &answers[3]["result"]), (4, &json!("satisfied")));
}

#[test]
fn a_bad_system_or_model_stops_all() {
    let folder = with_properties();
    folder.write("cut.aut", "des (0, 1, 2)\n(0, a");
    for (files, cause) in [
        ("cut.aut", "cut.aut:2"),
        ("absent.aut.gz", "absent.aut.gz: cannot read"),
        ("s.aut absent.mcrl2", "absent.mcrl2: cannot read"),
        ("s.aut --data yes.hes", "yes.hes: --data takes"),
    ] {
        let run = folder.run(&format!("hflcheck yes.mcf no.mcf {files}"));
        run.assert_fails(1, cause);
        assert_eq!(run.err.matches("error: ").count(), 1, "{run:?}");
    }
    folder
        .run("hflcheck yes.mcf no.mcf --lts s.aut -t 0")
        .assert_prints(3, "yes.mcf: result: time-out\nno.mcf: result: time-out\n");
}

#[test]
fn each_property_has_the_whole_time_limit() {
    let folder = with_slow_property(Folder::with("true.mcf", "true"));
    for threads in [1, 3] {
        let files = "slow.hes true.mcf slow.hes true.mcf bits.hes";
        let run = folder.run(&format!("hflcheck {files} -t 1 --threads {threads}"));
        run.assert_prints(
            3,
            &"slow.hes: result: time-out\ntrue.mcf: result: satisfied\n".repeat(2),
        );
    }
}

#[test]
fn the_worst_status_counts() {
    let folder = with_slow_property(with_properties());
    folder.write("true.mcf", "true");
    for (files, status) in [
        ("true.mcf true.mcf", 0),
        ("true.mcf slow.hes", 3),
        ("yes.mcf slow.hes true.mcf", 4),
        ("bad.mcf yes.mcf slow.hes", 1),
    ] {
        let run = folder.run(&format!("hflcheck {files} bits.hes -t 1 --expect satisfied"));
        assert_eq!(run.status, Some(status), "{run:?}");
    }
}

#[test]
fn a_signal_gives_each_open_property_its_line() {
    let folder = with_slow_property(Folder::with("true.mcf", "true"));
    let script = "exec hflcheck --json -t 60 true.mcf slow.hes slow.hes bits.hes";
    let mut child = folder.command(script).spawn().unwrap();
    let (mut out, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    out.read_line(&mut text).unwrap();
    assert!(text.contains(r#""result":"satisfied""#), "{text}");
    // SAFETY: `kill` has no preconditions, and the child has not been waited for.
    unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGTERM) };
    text.clear();
    out.read_to_string(&mut text).unwrap();
    assert_eq!(text, "{\"file\":\"slow.hes\",\"result\":\"cancelled\"}\n".repeat(2));
    assert_eq!(Run::of(child).status, Some(3));
}

#[test]
fn options_that_write_a_file_take_a_folder() {
    let folder = with_properties();
    let outputs = "--certificate out/all --dot out/all --trace-aut traces";
    let run = folder.run(&format!("hflcheck yes.mcf yes.hes bad.mcf no.mcf s.aut {outputs}"));
    assert_eq!(run.status, Some(1), "{run:?}");
    let listed = "no.mcf.cert no.mcf.dot yes.hes.cert yes.hes.dot yes.mcf.cert yes.mcf.dot\n";
    folder.run("echo $(ls -A out/all)").assert_prints(0, listed);
    for (name, verdict) in [("yes.hes", "satisfied"), ("no.mcf", "unsatisfied")] {
        let run = folder.run(&format!("hflcheck verify {name} s.aut out/all/{name}.cert"));
        run.assert_prints(0, &format!("result: {verdict}\n"));
    }
    assert!(folder.read("traces/no.mcf.aut").contains("fault"));

    let both = "hflcheck yes.mcf no.mcf s.aut";
    folder.run(&format!("{both} --dot -")).assert_fails(2, "takes a folder");
    folder.run(&format!("{both} --dot bad.mcf")).assert_fails(1, "as the folder");
    folder.run(&format!("{both} ./no.mcf --dot out")).assert_fails(2, "one name");
}

#[test]
fn remarks_name_their_file_which_stays_text() {
    let folder = with_properties();
    folder.write("a\n\"b.mcf", "[replyy]false");
    let run = folder.run("hflcheck yes.mcf a*b.mcf s.aut -v 1");
    run.assert_prints(0, "yes.mcf: result: satisfied\na\\n\"b.mcf: result: satisfied\n");
    assert!(run.err.contains("\nwarning: a\\n\"b.mcf: no "), "{run:?}");
    assert!(run.err.contains("yes.mcf: states: 3\n"), "{run:?}");

    let strict = folder.run("hflcheck yes.mcf a*b.mcf s.aut --json --strict");
    let [first, second] = &objects(&strict)[..] else { panic!("{strict:?}") };
    assert!(strict.status == Some(1) && first["result"] == "satisfied", "{strict:?}");
    assert!(second["file"] == "a\n\"b.mcf" && second["warnings"][0]["suggestion"] == "reply");
}
