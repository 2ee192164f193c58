//! Traces as text and as DOT.

use hflcheck::evidence::Trace;
use hflcheck::{Engine, Options};

use crate::{check, load};

fn tree(problem: &str, limit: usize) -> Trace {
    let outcome = check(&load(problem), Engine::Auto);
    outcome.explanation().unwrap().tree(limit, &Options::new()).unwrap()
}

fn ring(states: usize) -> String {
    (0..states).map(|state| format!("{state} a -> {}.\n", (state + 1) % states)).collect()
}

#[test]
fn branches_are_indented_and_loops_and_repeats_point_back() {
    let problem = r"%HES S = [a]S \land [b]\false; %LTS p a -> q. p a -> r. q a -> r. r a -> r.";
    let expected = r"witness (each formula holds at its state):
 1  p: S
 2  p: [a]S \land [b]\false
 3  - p: [a]S   // conjunct 1
 4    - --a--> q: S
 5      q: [a]S \land [b]\false
 6      - q: [a]S   // conjunct 1
 7        --a--> r: S
 8        r: [a]S \land [b]\false
 9        - r: [a]S   // conjunct 1
10          --a--> r: S
11          r: [a]S \land [b]\false   // loops back to line 8
12        - r: [b]\false   // conjunct 2; no such transition
13      - q: [b]\false   // conjunct 2; no such transition
14    - --a--> r: S
15      r: [a]S \land [b]\false   // as on line 8
16  - p: [b]\false   // conjunct 2; no such transition
";
    assert_eq!(tree(problem, 100).to_string(), expected);
}

#[test]
fn a_cut_trace_says_so() {
    let trace = tree(&format!(r"%HES S =_\mu [a]S; %LTS {}", ring(9)), 3);
    let expected = "counterexample (each formula fails at its state):
1  0: S
2  0: [a]S
3  --a--> 1: S   // cut here
cut after 3 steps
";
    assert_eq!(trace.to_string(), expected);
    assert!(trace.to_dot().contains("counterexample (only its start)"));
}

#[test]
fn lines_stay_short_however_deep_the_trace() {
    for (formula, longest) in [("<a>S", 60), (r"<a>S \land [b]S", 110)] {
        let text = tree(&format!("%HES S = {formula}; %LTS {}", ring(2000)), 100_000).to_string();
        assert!(text.lines().count() > 4000);
        assert!(text.lines().all(|line| line.len() < longest));
    }
}

#[test]
fn dot_marks_the_transitions_taken_and_the_one_that_is_missing() {
    let dot = tree(r"%HES S = <a><a><b>\true; %LTS p a -> p. p c -> q.", 100).to_dot();
    let line = |start: &str| dot.lines().find(|line| line.trim().starts_with(start)).unwrap();
    assert!(line("s0 -> s0").contains(r#"label="a (1, 2)", color="#), "{dot}");
    assert_eq!(line("s0 -> s1"), r#"  s0 -> s1 [label="c"];"#);
    assert!(line("s0 -> absent0").contains(r#"label="b""#));
    assert!(line("s0 [").contains("filled") && !line("s1 [").contains("filled"));
}

#[test]
fn names_stay_text() {
    let name = r#""\"]; evil [label=\"\\N&lt;\n\u{1b}[2J\\""#;
    let trace = tree(&format!("%HES {name} = <{name}>{name}; %LTS {name} {name} -> {name}."), 100);
    let label = r#"label="\"]; evil [label=\"\\N&amp;lt;\\n\\u{1b}[2J\\"#;
    assert_eq!(trace.to_dot().matches(label).count(), 2, "{}", trace.to_dot());
    let text = trace.to_string();
    assert_eq!(text.lines().count(), 1 + trace.entries().len());
    assert!(text.contains(name) && !text.contains('\u{1b}'), "{text}");
}

#[test]
fn dot_draws_only_the_surroundings_of_the_trace_in_a_large_system() {
    let system = format!("{} 0 b -> 4000. 4000 c -> 7000.", ring(10_000));
    let dot = tree(&format!(r"%HES S = <b><c>\true; %LTS {system}"), 100).to_dot();
    assert!(dot.contains("on 9 of 10000 states and 8 of 10002 transitions"), "{dot}");
    assert!(dot.contains(r#"s4000 -> s7000 [label="c (2)""#) && dot.contains("s7000 -> s7001"));
    assert_eq!(dot.matches("xlabel").count(), 3, "the ring goes on in three places");
}

/// Graphviz copies a label into its SVG, which is XML.
#[test]
fn a_drawing_has_no_character_that_xml_forbids() {
    let (mut context, options) = (hflcheck::Context::new(), hflcheck::Options::new());
    let name = "\"\u{1}\u{FFFE}\u{FFFF}\"";
    context.load(format!(r"%HES S = <{name}>[{name}]\false %LTS {name} {name} -> q")).unwrap();
    let outcome = crate::check(&context, hflcheck::Engine::Auto);
    let dot = outcome.explanation().unwrap().tree(10, &options).unwrap().to_dot();
    assert!(dot.contains("fffe") && !dot.contains(['\u{1}', '\u{FFFE}', '\u{FFFF}']), "{dot}");
}
