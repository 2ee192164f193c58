//! The shape, the text and the limits of counterexamples.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use hflcheck::hors::{Counterexample, Label};
use hflcheck::{CancelHandle, ErrorKind, Options, StopReason};

use crate::parser::parse;
use crate::{
    ANSWERED, EVEN_BRANCHES, FILE_USE, alternating, counterexample, deterministic, load, parity,
    with_evidence,
};

fn find(text: &str, limit: usize) -> Counterexample {
    counterexample(&with_evidence(&load(text)), limit).expect("the scheme is rejected")
}

fn replayed(text: &str, limit: usize) -> String {
    let found = find(text, limit);
    assert!(parse(text).replay(&found, 1_000_000));
    assert_eq!(found.is_cut(), found.to_string().contains("..."));
    found.to_string()
}

/// Rules by which `T0 f` is `f` composed with itself more than `2^height` times, at any kind.
fn tower(height: usize) -> String {
    let floors = (0..height).map(|i| format!("T{i} f -> T{0} (T{0} f).\n", i + 1));
    floors.collect::<String>() + &format!("T{height} f x -> f (f x).\nId x -> x.\n")
}

#[test]
fn a_deterministic_automaton_has_a_path() {
    assert_eq!(replayed(FILE_USE, 100), "(open,1)(br,2)(br,2)(end,0)");
    let found = find(FILE_USE, 100);
    let last = found.node(3).unwrap();
    assert!(matches!(last.label, Label::Terminal { name: "end", arity: 0, .. }));
    assert_eq!((last.parent, last.child, last.state), (Some(2), 2, "opened"));
    assert_eq!(found.node(4), None);
}

#[test]
fn an_alternating_automaton_has_a_subtree() {
    let rules = "S -> all unit (any (fail unit) (all (fail S) S)).";
    let transitions = r"q all -> (1,q) /\ (2,q). q any -> (1,q) \/ (2,q). q unit -> tt.";
    let text = alternating(rules, "fail -> 1.", transitions);
    assert_eq!(replayed(&text, 100), "(all _ (any (fail _) (all (fail _) _)))");
    assert_eq!(replayed(&text, 2), "(all _ (any ... ...))");
}

#[test]
fn the_reasons_of_two_states_share_one_subtree() {
    let transitions = r"q a -> (1,l) \/ (1,r). l br -> (1,q). r br -> (2,q).";
    assert_eq!(replayed(&alternating("S -> a (br c d).", "", transitions), 9), "(a (br c d))");
}

#[test]
fn a_parity_automaton_has_loops_and_divergence() {
    assert_eq!(replayed(ANSWERED, 100), "(request #1=(br _ (delay #1)))");
    assert_eq!(
        replayed(&parity("S -> a F. F -> F.", "q a -> (1,q).", "q -> 1."), 9),
        "(a <diverges>)"
    );
    let transitions = r"q b -> (1,r) \/ (1,s). r a -> (1,r). s a -> (1,s).";
    let twice = parity("S -> b F. F -> a F.", transitions, "q -> 1. r -> 1. s -> 1.");
    assert_eq!(replayed(&twice, 99), "(b {#1=(a #1) | #2=(a #2)})");
}

#[test]
fn an_irregular_branch_is_cut() {
    let rules = "S -> F a. F f -> b (f (F (_fun x -> a (f x)))).";
    let text = parity(rules, "q a -> (1,q). q b -> (1,q).", "q -> 1.");
    assert_eq!(replayed(&text, 6), "(b (a (b (a (a (b ...))))))");
}

#[test]
fn of_two_shortest_paths_the_later_child_is_taken() {
    let text =
        deterministic("S -> br (br (a c) (a c)) (br (a c) (a (a c))).", "q br -> q q. q a -> q.");
    assert_eq!(replayed(&text, 100), "(br,2)(br,1)(a,1)(c,0)");
    assert!(find(&text, 100).is_shortest() && !find(&text, 2).is_shortest());
    assert!(!find(ANSWERED, 100).is_shortest());
}

#[test]
fn a_subtree_is_measured_in_nodes_and_not_in_depth() {
    let rules = "S -> all (a (a (a c))) (any (any c c) (any c c)).";
    let transitions = r"q all -> (1,q) /\ (2,q). q any -> (1,q) \/ (2,q). q a -> (1,q).";
    assert_eq!(replayed(&alternating(rules, "", transitions), 100), "(all (a (a (a c))) _)");
}

#[test]
fn the_limit_counts_terminals() {
    let text = deterministic("S -> a (a (a c)).", "q a -> q.");
    assert_eq!(replayed(&text, 4), "(a,1)(a,1)(a,1)(c,0)");
    assert_eq!(replayed(&text, 3), "(a,1)(a,1)(a,1)...");
}

#[test]
fn a_short_path_is_found_behind_a_tower_of_any_order() {
    for start in ["T0 Id (a c)", "T0 Id a c", "T0 Id Twice Same (a c)", "a (T0 Id Same c)"] {
        let rules = format!("S -> {start}.\n{}Twice f x -> f (f x). Same x -> x.", tower(60));
        assert_eq!(find(&deterministic(&rules, "q a -> q."), 100).to_string(), "(a,1)(c,0)");
    }
}

#[test]
fn a_path_of_many_nodes_is_found_behind_towers() {
    let path = "a (T0 Id (br (".repeat(20) + "c" + &") S))".repeat(20);
    let text = deterministic(&format!("S -> {path}.\n{}", tower(60)), "q a -> q. q br -> q q.");
    assert_eq!(find(&text, 100).to_string(), "(a,1)(br,1)".repeat(20) + "(c,0)");
}

#[test]
fn a_short_path_is_preferred_to_one_that_would_be_cut() {
    let rules = format!("S -> br (T0 a c) (F1 c).\n{}", tower(3));
    let calls: String = (1..50).map(|i| format!("F{i} x -> F{} x.\n", i + 1)).collect();
    let text = deterministic(&(rules + &calls + "F50 x -> x."), "q a -> q. q br -> q q.");
    assert_eq!(replayed(&text, 100), "(br,2)(c,0)");
}

#[test]
fn a_tower_of_nodes_is_cut_and_shows_its_first() {
    let rules = format!("S -> T0 Twice a c.\nTwice f x -> f (f x).\n{}", tower(5));
    let found = find(&deterministic(&rules, "q a -> q."), 10);
    assert_eq!(found.to_string(), "(a,1)".repeat(10) + "...");
}

#[test]
fn only_a_rejected_scheme_has_one() {
    assert!(counterexample(&with_evidence(&load(EVEN_BRANCHES)), 10).is_none());
    let mut context = load(FILE_USE);
    let options = Options::new();
    let without_evidence = context.check(&options).unwrap().counterexample(10, &options);
    assert_eq!(without_evidence.unwrap_err().kind(), ErrorKind::NoEvidence);
    let before = with_evidence(&context);
    assert_eq!(before.counterexample(0, &options).unwrap_err().kind(), ErrorKind::InvalidArgument);

    context.set_initial_state(context.find_state("opened").unwrap()).unwrap();
    assert!(counterexample(&with_evidence(&context), 10).is_none());
    assert!(counterexample(&before, 10).is_some());
}

#[test]
fn the_search_obeys_its_options() {
    let text = deterministic(&format!("S -> T0 Id c.\n{}", tower(60)), "q a -> q.");
    let outcome = with_evidence(&load(text));
    let (cancel, mut options) = (CancelHandle::new(), Options::new());
    cancel.cancel();
    let stop = |options: &Options| outcome.counterexample(10, options).unwrap_err().kind();
    let cancelled = stop(options.clone().set_cancel_handle(Some(cancel)));
    assert_eq!(cancelled, ErrorKind::Stopped(StopReason::Cancelled));
    let starved = stop(options.set_memory_limit(Some(100_000)));
    assert_eq!(starved, ErrorKind::Stopped(StopReason::MemoryLimit));
}

#[test]
fn a_callback_that_cancels_gives_an_error_and_never_a_cut() {
    let text = deterministic(&format!("S -> T0 Id (a c).\n{}", tower(20)), "q a -> q.");
    let outcome = with_evidence(&load(text));
    let mut polls = 1;
    let found = loop {
        let (left, mut options) = (AtomicUsize::new(polls), Options::new());
        options.set_progress(Duration::ZERO, move |_| match left.fetch_sub(1, Ordering::Relaxed) {
            1 => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        });
        match outcome.counterexample(10, &options) {
            Ok(found) => break found.unwrap(),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Stopped(StopReason::Cancelled)),
        }
        polls += 1 + polls / 8;
    };
    assert!(polls > 1000);
    assert_eq!(found.to_string(), "(a,1)(c,0)");
}
