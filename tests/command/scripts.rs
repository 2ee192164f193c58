//! The options that turn an answer into an exit status.

use crate::Folder;

#[test]
fn the_other_verdict_has_status_four() {
    let folder = Folder::new();
    for task in ["examples/buffer.hes --certificate proof", "verify examples/buffer.hes proof"] {
        for (expected, status) in [("unsatisfied", 0), ("satisfied", 4)] {
            let run = folder.run(&format!("hflcheck {task} --expect {expected}"));
            run.assert_prints(status, "result: unsatisfied\n");
        }
    }
    let stopped = folder.run("hflcheck examples/buffer.hes --expect satisfied -t 0");
    stopped.assert_prints(3, "result: time-out\n");
    folder.run("hflcheck --expect true").assert_fails(2, "unsatisfied");
    folder.run("hflcheck convert --expect satisfied").assert_fails(2, "no verdict");
}

#[test]
fn strict_makes_warnings_errors() {
    let folder = Folder::with("s.aut", "des (0, 2, 2)\n(0, ask, 1)\n(1, \"put(red)\", 0)");
    for task in ["--certificate proof", "convert"] {
        let run = folder.feed(&format!("hflcheck {task} --strict --lts s.aut"), "[asks]false");
        run.assert_fails(1, "did you mean ask?");
        assert!(run.err.starts_with("error: ") && run.err.lines().count() == 1, "{run:?}");
    }
    assert_eq!(folder.files(), ["s.aut"]);
    let answer = folder.feed("hflcheck --strict --json --lts s.aut", "[asks]false").json();
    assert_eq!(answer["error"]["message"], answer["warnings"][0]["message"]);
    assert!(answer["result"].is_null() && answer["error"]["file"] == "<stdin>");

    // A note is no warning.
    let noted = folder.feed("hflcheck --strict --lts s.aut", "forall c: Colour. [put(c)]false");
    noted.assert_prints(0, "result: satisfied\n");
    assert!(noted.err.starts_with("note: "), "{noted:?}");
}

#[test]
fn a_model_serves_each_property_and_unknown_has_status_three() {
    let folder = Folder::with("s.aut", "des (0, 1, 1)\n(0, \"put(2)\", 0)");
    folder.write("m.mcrl2", "map TOP: Nat; eqn TOP = 2; act put: Nat; init put(TOP);");
    folder.write("top.mcf", "<put(TOP)>true");
    folder.write("low.mcf", "forall n: Nat. [put(n)] val(n < TOP)");
    folder.write("open.mcf", "exists f: Nat -> Nat. val(f(0) == TOP)");
    let both = folder.run("hflcheck top.mcf low.mcf s.aut m.mcrl2 --tau idle");
    assert_eq!(both.out, "top.mcf: result: satisfied\nlow.mcf: result: unsatisfied\n");
    assert_eq!(both.err.matches("`idle`").count(), 1, "{both:?}");
    let open = folder.run("hflcheck open.mcf --lts s.aut --data m.mcrl2; echo $?");
    assert!(open.out == "result: unknown\n3\n" && open.err.contains("`f: Nat -> Nat`"), "{open:?}");
    folder.run("hflcheck top.mcf --lts s.aut").assert_fails(1, "--data");
    folder.run("hflcheck top.mcf").assert_fails(1, "(--lts)");
    let short = folder.feed("hflcheck --lts s.aut", "forall n: Id. <put(n)>true");
    assert!(short.err.contains("declares it (--data)"), "{short:?}");
}
