//! Trouble with files, pipes and signals ends the command cleanly, with no half-written file.

use std::io::Write;
use std::process::Child;
use std::time::Duration;

use crate::{Folder, Run, counter};

const SATISFIED: &str = "result: satisfied\n";

/// Enough states that every kind of output is larger than a pipe's buffer.
fn ring() -> String {
    let transitions = (0..20_000).map(|n| format!("q{n} a -> q{}.\n", (n + 1) % 20_000));
    "%HES S = <a>S %LTS ".to_owned() + &transitions.collect::<String>()
}

fn signal(child: &Child, signal: libc::c_int) {
    // SAFETY: `kill` has no preconditions, and the id is that of our child, not yet waited for.
    assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, signal) }, 0);
}

#[test]
fn an_input_that_cannot_be_read_is_named() {
    let folder = Folder::new();
    folder.run("hflcheck examples").assert_fails(1, "examples: cannot read it: it is a folder");
    folder.run("hflcheck < examples").assert_fails(1, "<stdin>: cannot read it: it is a folder");
    folder.run("hflcheck absent.hes").assert_fails(1, "absent.hes: cannot read it: No such file");
    folder.run("hflcheck /dev/null").assert_fails(1, "empty");
}

#[test]
fn an_unwritable_path_is_refused_before_the_work() {
    let folder = Folder::with("long.hes", counter(60));
    for (path, cause) in [
        ("absent/out", "No such file"),
        ("examples", "it is a folder"),
        ("absent/", "it is a folder"),
        ("long.hes/out", "Not a directory"),
        ("./long.hes", "it is an input"),
    ] {
        let run = folder.run(&format!("hflcheck long.hes -t 20 --certificate proof --dot {path}"));
        run.assert_fails(1, &format!("{path}: cannot write it: {cause}"));
        assert_eq!(folder.files(), ["long.hes"]);
    }
}

#[test]
fn an_old_file_stays_unless_the_new_one_is_whole() {
    let folder = Folder::with("ring.hes", ring());
    folder.write("proof", "old");
    folder.run("hflcheck ring.hes --certificate proof -t 0").assert_prints(3, "result: time-out\n");
    folder
        .run("ulimit -f 8; hflcheck ring.hes --certificate proof")
        .assert_fails(1, "cannot write");
    assert_eq!(folder.read("proof"), "old");
    assert_eq!(folder.files(), ["proof", "ring.hes"]);

    folder
        .run("ln -s proof link; hflcheck ring.hes --certificate link")
        .assert_prints(0, SATISFIED);
    folder.run("test -L link && hflcheck verify ring.hes proof").assert_prints(0, SATISFIED);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::with("ring.hes", ring());
    for arguments in ["", "--all-states", "--all-states --json", "--certificate -", "convert"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let child =
            folder.command(&format!("exec hflcheck {arguments} ring.hes")).stdout(writer).spawn();
        let run = Run::of(child.unwrap());
        assert_eq!((run.status, run.err.as_str()), (Some(0), ""), "{arguments}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = Folder::new();
    folder.run("hflcheck examples/anbnc.hes > /dev/full").assert_fails(1, "No space left");
    folder.run("hflcheck convert examples/anbnc.hes > /dev/full").assert_fails(1, "No space left");
    folder.run("hflcheck -v 4 examples/anbnc.hes 2> /dev/full").assert_prints(0, SATISFIED);
}

/// Starts the command with Ctrl-C in force, even if the tests run as a background job.
fn interruptible(folder: &Folder, arguments: &str) -> Child {
    let mut command = folder.command(&format!("exec hflcheck {arguments}"));
    // SAFETY: the closure calls only `signal`, which is async-signal-safe.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(&mut command, || {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            Ok(())
        })
    };
    command.spawn().unwrap()
}

#[test]
fn ctrl_c_cancels_a_check() {
    let folder = Folder::with("long.hes", counter(60));
    for sent in [libc::SIGINT, libc::SIGTERM] {
        let child = interruptible(&folder, "long.hes -t 60 --certificate proof --dot picture");
        let has_both_drafts = |_| {
            std::thread::sleep(Duration::from_millis(10));
            folder.files().len() == 3
        };
        assert!((0..6000).any(has_both_drafts));
        signal(&child, sent);
        Run::of(child).assert_prints(3, "result: cancelled\n");
        assert_eq!(folder.files(), ["long.hes"]);
    }
}

#[test]
fn ctrl_c_cancels_the_wait_for_input() {
    let folder = Folder::new();
    for (arguments, result) in
        [("", "result: cancelled\n"), ("--json", "{\"result\":\"cancelled\"}\n")]
    {
        let mut child = interruptible(&folder, arguments);
        // More than a pipe holds, so the command is reading by the time this returns.
        let mut input = child.stdin.take().unwrap();
        input.write_all(&vec![b' '; 4 << 20]).unwrap();
        signal(&child, libc::SIGINT);
        Run::of(child).assert_prints(3, result);
    }
}
