//! `--trace`, `--trace-aut`, `--tau`, and warnings in JSON.

use crate::Folder;

const SYSTEM: &str = "des (0, 3, 3)\n(0, \"put(7, red)\", 1)\n(1, i, 2)\n(2, a--b, 1)\n";

#[test]
fn a_trace_has_one_line_for_each_transition_and_marks_its_loop() {
    let folder = Folder::with("s.aut", SYSTEM);
    folder.feed("hflcheck --lts s.aut --trace --trace-aut t.aut", "mu X. [true]X").assert_prints(
        0,
        "result: unsatisfied\n0 --put(7, red)--> 1\nloop:\n1 --i--> 2\n2 --\"a--b\"--> 1\n",
    );
    let written = "des (0, 3, 3)\n(0, \"put(7, red)\", 1)\n(1, \"i\", 2)\n(2, \"a--b\", 1)\n";
    assert_eq!(folder.read("t.aut"), written);
    folder.feed("hflcheck --lts t.aut", "mu X. [true]X").assert_prints(0, "result: unsatisfied\n");
}

#[test]
fn a_cut_names_the_option_that_lifts_it() {
    let folder = Folder::with("s.aut", SYSTEM);
    let run = folder.feed("hflcheck --lts s.aut --trace --explain-limit 2", "<true.true.true>true");
    assert!(
        run.out.ends_with("cut after 2 transitions; --explain-limit lifts the limit\n"),
        "{run:?}"
    );
}

#[test]
fn json_has_the_trace_and_the_warnings() {
    let folder = Folder::with("s.aut", SYSTEM);
    let answer = folder.feed("hflcheck --lts s.aut --json", "[true.tau]false").json();
    assert_eq!(answer["warnings"][0]["kind"], "internal-action");
    assert_eq!(answer["warnings"][0]["suggestion"], "i");
    let answer =
        folder.feed("hflcheck --lts s.aut --json --tau i --trace", "[true.tau]false").json();
    assert_eq!(answer["trace"]["transitions"][1]["action"], "i");
    assert!(answer["warnings"].is_null() && answer["result"] == "unsatisfied");
}
