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

#[test]
fn a_side_branch_is_indented_below_its_state() {
    let folder = Folder::with("s.aut", "des (0, 4, 4)\n(0, a, 1)\n(1, a, 2)\n(2, a, 1)\n(1, b, 3)");
    let property = "<a> nu X. (<a.a>X && <b>true)";
    folder.feed("hflcheck --lts s.aut --trace", property).assert_prints(
        0,
        "result: satisfied\n0 --a--> 1\n  1 --b--> 3\nloop:\n1 --a--> 2\n2 --a--> 1\n",
    );
    let cut = folder.feed("hflcheck --lts s.aut --trace --explain-limit 3", property);
    assert!(cut.out.contains("2 --a--> 1\ncut after 3") && !cut.out.contains("--b"), "{cut:?}");
}

type Step = (usize, String, usize);

/// Follows the lines of a trace, and gives each transition with its depth.
fn replay(lines: &str, system: &[Step]) -> Vec<(Step, usize)> {
    // The state that each open branch has reached, and where the loop of the main path begins.
    let (mut reached, mut loop_start, mut taken) = (vec![0], None, Vec::new());
    for line in lines.lines() {
        let depth = (line.len() - line.trim_start().len()) / 2;
        if line == "loop:" {
            assert!(loop_start.replace(reached[0]).is_none(), "{lines}");
        }
        let Some((source, rest)) = line.trim_start().split_once(" --") else { continue };
        let (action, target) = rest.split_once("--> ").unwrap();
        let step = (source.parse().unwrap(), action.to_owned(), target.parse().unwrap());
        reached.resize(depth + 1, *reached.last().unwrap());
        let begins_branch = depth > 0 && step.0 == reached[depth - 1];
        assert!(system.contains(&step) && (step.0 == reached[depth] || begins_branch), "{lines}");
        reached[depth] = step.2;
        taken.push((step, depth));
    }
    assert!(loop_start.is_none_or(|start| start == reached[0]), "{lines}");
    taken
}

#[test]
fn the_unindented_lines_are_one_path() {
    let properties = [
        "[true*] nu X. mu Y. nu Z. ([a]X && ([a]false || [!a]Y) && [!a]Z)",
        "[true*.a] mu X. ([!b]X && <true>true)",
        "[true*]<true*.c>true",
        "nu X. (<a.b>true && <true>X)",
        "nu X. mu Y. ((<a>X || <!a>Y) && <true*.c>true)",
        "<true*>([a]<b>true && <c><true>true && <a>true)",
        r"%HES S = F (<c>\true); F = \lambda k. <*>k \land <!c>(F (<*>\true))",
    ];
    let (folder, mut loops, mut sides) = (Folder::new(), 0, 0);
    for seed in 0..280 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let states = rng.usize(2..12);
        let step = |n| (n % states, rng.char('a'..='c').to_string(), rng.usize(..states));
        let system: Vec<Step> = (0..states * 5 / 2).map(step).collect();
        let lines = system.iter().map(|(from, action, to)| format!("({from}, {action}, {to})\n"));
        let header = format!("des (0, {}, {states})\n", system.len());
        folder.write("s.aut", lines.fold(header, |text, line| text + &line));
        let property = properties[seed as usize % properties.len()];

        let text = folder.feed("hflcheck --lts s.aut --trace", property).out;
        let taken = replay(&text, &system);
        loops += usize::from(text.contains("\nloop:"));
        sides += usize::from(text.contains("\n  "));

        let answer =
            folder.feed("hflcheck --lts s.aut --json --trace --trace-aut t", property).json();
        let listed = answer["trace"]["transitions"].as_array().unwrap().iter().map(|one| {
            let word = |key| one[key].as_str().unwrap();
            let [source, target] = ["source", "target"].map(|key| word(key).parse().unwrap());
            ((source, word("action").to_owned(), target), one["depth"].as_u64().unwrap() as usize)
        });
        assert!(listed.eq(taken.iter().cloned()), "{text}");
        let distinct: std::collections::HashSet<_> = taken.iter().map(|(step, _)| step).collect();
        assert_eq!(folder.read("t").lines().count(), 1 + distinct.len(), "{text}");
    }
    assert!(loops > 50 && sides > 50, "{loops} loops, {sides} with side branches");
}
