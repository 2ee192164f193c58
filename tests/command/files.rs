//! Trouble with files, pipes and signals ends the command cleanly, with no half-written file.

use std::fs::File;
use std::io::Write;
use std::os::fd::FromRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Child;
use std::ptr::{null, null_mut};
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
        let mut reader =
            folder.command("true").stdin(std::process::Stdio::piped()).spawn().unwrap();
        let writer = reader.stdin.take().unwrap();
        reader.wait().unwrap();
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
        command.pre_exec(|| {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            Ok(())
        })
    };
    command.spawn().unwrap()
}

/// Hands a long check its problem, and waits until that has been read.
fn feed_a_long_check(child: &mut Child) {
    // More than a pipe holds, so the command is reading by the time this returns.
    let problem = counter(60) + &" ".repeat(1 << 20);
    child.stdin.take().unwrap().write_all(problem.as_bytes()).unwrap();
    std::thread::sleep(Duration::from_millis(300));
}

#[test]
fn no_signal_leaves_a_file_behind() {
    let endings = [
        (libc::SIGINT, Some(3), "result: cancelled\n"),
        (libc::SIGTERM, Some(3), "result: cancelled\n"),
        (libc::SIGXCPU, Some(3), "result: time-out\n"),
        (libc::SIGUSR1, None, ""),
        (libc::SIGKILL, None, ""),
    ];
    let folder = Folder::new();
    for (sent, status, out) in endings {
        let mut child = interruptible(&folder, "-t 60 --certificate a --dot b --trace-aut c");
        feed_a_long_check(&mut child);
        signal(&child, sent);
        let run = Run::of(child);
        assert_eq!((run.status, &*run.out), (status, out), "{sent}");
        assert_eq!(folder.files(), [""; 0], "{sent}");
    }
}

/// A shell goes on with its loop unless the command dies by the signal.
#[test]
fn ctrl_c_at_a_terminal_ends_the_command_by_its_signal() {
    let (folder, mut keyboard, mut terminal) = (Folder::new(), 0, 0);
    let none = null_mut();
    // SAFETY: the two pointers are to locals, and the others may be null.
    let status = unsafe { libc::openpty(&mut keyboard, &mut terminal, none, null(), null()) };
    assert_eq!(status, 0);
    // SAFETY: both descriptors are new, and nothing else owns them.
    let (mut keyboard, _terminal) =
        unsafe { (File::from_raw_fd(keyboard), File::from_raw_fd(terminal)) };
    let mut command = folder.command("exec hflcheck -t 60");
    // SAFETY: the closure makes only system calls that are async-signal-safe.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            libc::setsid();
            libc::ioctl(terminal, libc::TIOCSCTTY as _, 0);
            Ok(())
        })
    };
    let mut child = command.spawn().unwrap();
    feed_a_long_check(&mut child);
    keyboard.write_all(b"\x03").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.signal(), &*output.stdout),
        (Some(libc::SIGINT), &b"result: cancelled\n"[..])
    );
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
