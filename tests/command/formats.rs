//! Files as they come: packed, or in a format that must be converted first.

use crate::Folder;

const FSM: &str =
    "b(2) Bool  \"true\" \"false\"\r\nn(0) Nat\r\n---\r\n0\r\n1\r\n---\r\n1 2 \"a\"\r\n";
const BINARY: &[u8] = b"\0\x8B\xAF\x83\x08\0\0";

#[test]
fn any_input_may_be_packed() {
    let folder = Folder::new();
    folder.run("cd examples; gzip -c no_deadlock.mcf > ../p; gzip -c two_locks.aut > ../s.aut.gz");
    for script in [
        "hflcheck p s.aut.gz --certificate proof",
        "hflcheck p --lts - < s.aut.gz",
        "gzip proof; hflcheck verify p s.aut.gz proof.gz",
        // Parallel packers write several members.
        "S=examples/two_locks.aut; { head -n 2 $S | gzip; tail -n +3 $S | gzip; } | hflcheck p -",
    ] {
        folder.run(script).assert_prints(0, "result: unsatisfied\n");
    }
    let cut = folder.run("head -c -6 s.aut.gz > cut.gz; hflcheck p --lts cut.gz");
    cut.assert_fails(1, "cut.gz: cannot unpack it as gzip");
    folder.run("printf '\\n<a>' | gzip | hflcheck").assert_fails(1, "<stdin>:2:4");
}

#[test]
fn the_formats_of_mcrl2_get_the_command_that_converts_them() {
    let folder = Folder::with("p.mcf", "true");
    for (name, contents, command) in [
        ("s.lts", BINARY, "ltsconvert s.lts s.aut"),
        ("s.fsm", FSM.as_bytes(), "ltsconvert s.fsm s.aut"),
        ("bare", b"---\n---\n1 1 \"a\"\n", "ltsconvert --in=fsm bare bare.aut"),
        ("s.aut", BINARY, "ltsconvert --in=lts s.aut s.new.aut"),
        ("s.lps", BINARY, "lps2lts s.lps s.aut"),
        ("-it's $x.lts", BINARY, r"ltsconvert './-it'\''s $x.lts' './-it'\''s $x.aut'"),
        ("a\nb.lts", BINARY, "ltsconvert FILE.lts FILE.aut"),
    ] {
        folder.write(name, contents);
        for files in [r#"p.mcf --lts="$F""#, r#"p.mcf p.mcf -- "$F""#] {
            let child = folder.command(&format!("hflcheck {files}")).env("F", name).spawn();
            crate::Run::of(child.unwrap()).assert_fails(1, &format!(": {command}\n"));
        }
    }
    folder.run("gzip s.fsm; hflcheck p.mcf s.fsm.gz").assert_fails(1, "--in=fsm FILE.fsm FILE.aut");
}
