//! The time and memory limits hold in every phase, on problems that would exhaust the machine.

use std::io::Read;

use serde_json::Value;

use crate::large::product;
use crate::{Folder, Run, counter};

const ENGINES: [&str; 4] =
    ["--engine saturation", "--engine evaluation", "--threads 1", "--threads 2"];

/// Far above the limits that the tests set, and so only there to protect the machine.
const ULIMIT: &str = "ulimit -v 2000000";

const LIMIT_MIB: usize = 48;

/// The command's code and stacks.
const CONSTANT_MIB: usize = 16;

/// Holds after a number of `a` steps that is a tower of exponentials, so its witness has no end.
const TOWER: &str = r"%HES
    S = F0 Twice3 Twice2 Step (<end>\true);
    F0 = \lambda f. \lambda g. \lambda h. \lambda x. F1 (F1 f) g h x;
    F1 = \lambda f. \lambda g. \lambda h. \lambda x. F2 (F2 f) g h x;
    F2 = \lambda f. \lambda g. \lambda h. \lambda x. F3 (F3 f) g h x;
    F3 = \lambda f. \lambda g. \lambda h. \lambda x. f (f g) h x;
    Twice3 = \lambda g. \lambda h. \lambda x. g (g h) x;
    Twice2 = \lambda h. \lambda x. h (h x);
    Step = \lambda x. <a>x;
    %LTS p a -> q. q a -> p. p end -> p";

const ENDLESS_EXPLANATION: &str = "--explain --explain-limit 4000000000";

/// Small and quick to decide, but its certificate spells a long name for each of many states.
fn long_certificate() -> String {
    let (name, states) = ("F".repeat(100_000), 20_000);
    let ring = (0..states).map(|n| format!("q{n} a -> q{}.", (n + 1) % states));
    format!("%HES {name} = <a>{name} %LTS {}", ring.collect::<String>())
}

/// The JSON answers of a run that lacks a verdict, and the peak of its resident memory in MiB.
fn all_measured(folder: &Folder, guard: &str, arguments: &str) -> (Vec<Value>, usize) {
    let script = format!("{guard}; exec hflcheck --json {arguments} 2> /dev/null");
    #[expect(clippy::zombie_processes, reason = "`wait4` waits for it")]
    let mut child = folder.command(&script).spawn().unwrap();
    let mut out = String::new();
    child.stdout.take().unwrap().read_to_string(&mut out).unwrap();
    // SAFETY: all zeros is a valid `rusage`.
    let (mut status, mut usage): (_, libc::rusage) = (0, unsafe { std::mem::zeroed() });
    // SAFETY: the pointers are to locals, and nothing else waits for this child.
    unsafe { libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage) };
    assert!(libc::WIFEXITED(status) && libc::WEXITSTATUS(status) == 3, "{arguments}: {out}");
    let unit = if cfg!(target_os = "macos") { 1 << 20 } else { 1 << 10 };
    let answers = out.lines().map(|line| serde_json::from_str(line).unwrap());
    (answers.collect(), usage.ru_maxrss as usize / unit)
}

fn measured(folder: &Folder, arguments: &str) -> (Value, usize) {
    let (answers, peak) = all_measured(folder, ULIMIT, arguments);
    let [answer] = answers.try_into().unwrap();
    (answer, peak)
}

#[track_caller]
fn assert_memory_limit_holds(folder: &Folder, arguments: &str) {
    let (answer, peak) =
        measured(folder, &format!("--memory-limit {LIMIT_MIB}M -t 60 {arguments}"));
    assert_eq!(answer["result"], "memory-limit", "{arguments}");
    assert!(peak <= LIMIT_MIB * 3 / 2 + CONSTANT_MIB, "{arguments}: {peak} MiB");
}

#[test]
fn the_memory_limit_holds_in_every_engine() {
    let folder = Folder::with("large.hes", product(50_000, 10_000));
    // The verdict of this one may fit, but not its evidence.
    folder.write("medium.hes", product(500, 5000));
    for engine in ENGINES {
        assert_memory_limit_holds(&folder, &format!("large.hes {engine}"));
        assert_memory_limit_holds(&folder, &format!("medium.hes {engine} --certificate proof"));
    }
    assert_eq!(folder.files(), ["large.hes", "medium.hes"]);
    folder.write("counter.hes", counter(60));
    assert_memory_limit_holds(&folder, "counter.hes --engine evaluation");
}

#[test]
fn the_memory_limit_holds_in_certificates_and_explanations() {
    let folder = Folder::with("tower.hes", TOWER);
    assert_memory_limit_holds(&folder, &format!("tower.hes {ENDLESS_EXPLANATION}"));
    folder.write("names.hes", long_certificate());
    assert_memory_limit_holds(&folder, "names.hes --certificate proof");
}

#[test]
fn a_long_answer_in_json_takes_no_more_memory() {
    let folder = Folder::with("tower.hes", TOWER);
    let arguments = "tower.hes --threads 1 --memory-limit 1G --explain --explain-limit 100000";
    let run = folder.run(&format!("ulimit -v 100000; hflcheck --json {arguments} | tail -c 3"));
    run.assert_prints(0, "}}\n");
}

#[test]
fn the_memory_limit_holds_while_reading() {
    let folder = Folder::with("states.aut", "des (0, 0, 4000000)");
    assert_memory_limit_holds(&folder, "examples/no_deadlock.hes --lts states.aut");
    folder.run("{ echo '%HES S ='; yes '((((((((' | head -n 1000000; } > deep.hes");
    assert_memory_limit_holds(&folder, "deep.hes");
    assert_memory_limit_holds(&folder, "< /dev/zero");
    folder.run(
        "head -c 4000000 /dev/zero | gzip > part; for i in $(seq 200); do cat part; done > bomb",
    );
    assert_memory_limit_holds(&folder, "bomb");
}

#[test]
fn properties_that_are_checked_at_once_share_the_memory_limit() {
    let folder = Folder::with("large.hes", product(50_000, 10_000));
    folder.write("tower.hes", TOWER);
    // Two of these do not fit at once, but each does.
    folder.write("fits.hes", product(100, 2000));
    let alone = folder.run("hflcheck fits.hes --threads 1 --json").json();
    let needed = alone["statistics"]["peak_bytes"].as_u64().unwrap() as usize;
    let limit = needed * 5 / 4;
    // Under a limit on addresses, the threads would have one heap and not one each.
    let guard = "ulimit -d 2000000";
    let files = "fits.hes fits.hes large.hes fits.hes fits.hes large.hes fits.hes fits.hes";
    let (answers, peak) =
        all_measured(&folder, guard, &format!("{files} --threads 8 --memory-limit {limit}"));
    assert_eq!(answers.len(), 8);
    for answer in answers {
        let fits = answer["file"] == "fits.hes";
        assert_eq!(
            answer["result"],
            if fits { alone["result"].clone() } else { "memory-limit".into() }
        );
    }
    assert!(peak <= (limit >> 20) * 3 / 2 + CONSTANT_MIB, "{peak} MiB under {limit}");

    let towers = format!("{}--threads 6 {ENDLESS_EXPLANATION}", "tower.hes ".repeat(6));
    let (answers, peak) =
        all_measured(&folder, ULIMIT, &format!("{towers} --memory-limit {LIMIT_MIB}M"));
    assert!(
        answers.iter().all(|one| one["result"] == "memory-limit" && one["verdict"] == "satisfied")
    );
    assert!(answers.len() == 6 && peak <= LIMIT_MIB * 3 / 2 + CONSTANT_MIB, "{peak} MiB");
}

#[test]
fn without_a_limit_the_command_keeps_within_ulimit() {
    let folder = Folder::with("large.hes", product(50_000, 10_000));
    folder.write("tower.hes", TOWER);
    let checks = ENGINES.map(|engine| format!("large.hes {engine}"));
    let others = [
        format!("tower.hes {ENDLESS_EXPLANATION}"),
        "< /dev/zero".to_owned(),
        // A limit that the system does not grant.
        "large.hes --memory-limit 1T --certificate proof".to_owned(),
    ];
    for arguments in checks.into_iter().chain(others) {
        let run = folder.run(&format!("ulimit -v 100000; exec hflcheck -t 60 {arguments}"));
        run.assert_prints(3, "result: memory-limit\n");
    }
    assert_eq!(folder.files(), ["large.hes", "tower.hes"]);
}

/// If the library overran the limit, the command's timer would end the run without statistics.
#[test]
fn the_time_limit_holds_in_every_engine() {
    let folder = Folder::with("counter.hes", counter(60));
    for engine in ENGINES {
        let is_noticed = |_| {
            let (answer, _) = measured(&folder, &format!("counter.hes -t 0.5 {engine}"));
            assert_eq!(answer["result"], "time-out");
            answer.get("statistics").is_some()
        };
        // On a busy machine the timer may come first by chance.
        assert!((0..5).any(is_noticed), "{engine}");
    }
}

#[test]
fn the_time_limit_holds_in_explanations_and_while_waiting_for_input() {
    let folder = Folder::with("tower.hes", TOWER);
    let (answer, _) = measured(&folder, &format!("tower.hes -t 0.3 {ENDLESS_EXPLANATION}"));
    assert_eq!(answer["result"], "time-out");

    let mut child = folder.command("exec hflcheck -t 0.1").spawn().unwrap();
    let _open = child.stdin.take();
    Run::of(child).assert_prints(3, "result: time-out\n");
}

#[test]
fn a_limit_that_stops_the_evidence_still_gives_the_verdict() {
    const NOTE: &str = "note: the verdict is `satisfied`, but its evidence was not finished\n";
    let folder = Folder::with("tower.hes", TOWER);
    for (limit, result) in [("-t 1", "time-out"), ("--memory-limit 20M", "memory-limit")] {
        let arguments = format!("tower.hes {limit} {ENDLESS_EXPLANATION}");
        let run = folder.run(&format!("hflcheck {arguments}"));
        run.assert_prints(3, &format!("result: {result}\n"));
        assert_eq!(run.err, NOTE);
        assert_eq!(measured(&folder, &arguments).0["verdict"], "satisfied");
    }
    // Here the system refuses the memory, and the process ends at once.
    let script = format!(
        "ulimit -v 100000; exec hflcheck tower.hes --memory-limit 1T {ENDLESS_EXPLANATION}"
    );
    assert_eq!(folder.run(&script).err, NOTE);
}

#[test]
fn the_iteration_limit_holds_in_every_engine() {
    let folder = Folder::new();
    for engine in ENGINES {
        let run = folder.run(&format!("hflcheck -l 0 {engine} examples/endless_chunks.hes"));
        run.assert_prints(3, "result: over-loop\n");
    }
}
