//! A finite explanation has the fewest transitions.

use hflcheck::Options;
use hflcheck::evidence::Trace;

use crate::{ENGINES, check, load};

fn explained(text: &str) -> [Trace; 3] {
    let context = load(text);
    ENGINES.map(|engine| {
        check(&context, engine).explanation().unwrap().tree(100_000, &Options::new()).unwrap()
    })
}

fn transitions(trace: &Trace) -> usize {
    trace.entries().iter().filter(|entry| entry.node().action_name().is_some()).count()
}

#[test]
fn a_path_is_as_short_as_breadth_first_search_finds() {
    let properties = [
        r"S =_\mu <end>\true \lor <a>S \lor <b>S;",
        r"S =_\nu [end]\false \land [a]S \land [b]S;",
        r"S = R (<end>\true); R =_\mu \lambda k. k \lor <a>(R k) \lor <b>(R k);",
    ];
    let mut compared = 0;
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let states = rng.usize(5..90);
        let next: Vec<[usize; 2]> =
            (0..states).map(|_| [rng.usize(..states), rng.usize(..states)]).collect();
        let (mut level, mut distance) = (vec![0], 0);
        while distance < 8 && !level.contains(&(states - 1)) {
            (level, distance) =
                (level.iter().flat_map(|&state| next[state]).collect(), distance + 1);
        }
        if distance == 8 {
            continue;
        }
        let edges = next
            .iter()
            .enumerate()
            .map(|(from, [a, b])| format!("{from} a -> {a}. {from} b -> {b}."));
        let system = format!("%LTS {} {} end -> 0.", edges.collect::<String>(), states - 1);
        for trace in
            properties.iter().flat_map(|property| explained(&format!("%HES {property} {system}")))
        {
            assert!(trace.is_shortest() && transitions(&trace) == distance + 1, "{trace}");
        }
        compared += 1;
    }
    assert!(compared > 30);
}

#[test]
fn transitions_count_and_unfoldings_do_not() {
    let calls: String = (0..40).map(|i| format!("F{i} = F{};", i + 1)).collect();
    let text = format!(r"%HES S = <a><a>\true \lor F0; {calls} F40 = <a>\true; %LTS p a -> p.");
    assert_eq!(explained(&text).map(|trace| transitions(&trace)), [1; 3]);
}

#[test]
fn every_branch_counts() {
    let text = r"%HES S = [a]\true \lor <b><b>\true; %LTS p a -> p. p a -> q. p a -> r. p b -> p.";
    assert_eq!(explained(text).map(|trace| transitions(&trace)), [2; 3]);
}

/// Here there are endlessly many ways to go on without a transition, so nothing can be settled.
#[test]
fn an_explanation_is_short_even_if_that_cannot_be_known() {
    let chain: String =
        (0..40).map(|n| format!("{n} a -> {0}. {n} b -> {1}.", n + 1, n + 10)).collect();
    let property = r"S = R (<end>\true); R =_\mu \lambda k. k \lor R (<a>k) \lor R (<b>k);";
    for trace in explained(&format!("%HES {property} %LTS {chain} 40 end -> 0.")) {
        assert!(!trace.is_shortest() && transitions(&trace) == 5, "{trace}");
    }
}

#[test]
fn a_loop_is_not_called_shortest() {
    assert!(
        explained(r"%HES S =_\nu <a>S; %LTS p a -> p.").iter().all(|trace| !trace.is_shortest())
    );
}

/// A ring of `a` steps in which `near` has a `b` back to four states before it.
fn ring_with_a_chord(states: usize, near: usize) -> String {
    let ring = (0..states).map(|n| format!("{n} a -> {}.", (n + 1) % states));
    format!("%LTS {} {near} b -> {}.", ring.collect::<String>(), near - 4)
}

#[test]
fn an_infinite_explanation_has_a_short_stem_and_a_short_loop() {
    let properties = [
        r"S =_\mu [*]S;",
        r"S = <*>S;",
        r"S = F \false; F =_\mu \lambda k. k \lor [*](F k);",
        r"S =_\mu [*]S \lor <a>\false;",
    ];
    for (states, near) in [(31, 6), (31, 20), (100_000, 300)] {
        for property in &properties[..3] {
            for trace in explained(&format!("%HES {property} {}", ring_with_a_chord(states, near)))
            {
                assert_eq!(transitions(&trace), near + 1, "{property}");
            }
        }
    }
    // Here each state has a side branch of one transition.
    for trace in explained(&format!("%HES {} {}", properties[3], ring_with_a_chord(31, 6))) {
        assert_eq!(transitions(&trace), 14, "{trace}");
    }
}

#[test]
fn a_shorter_loop_that_loses_is_not_taken() {
    let system = "%LTS 0 a -> 0. 0 a -> 1. 1 a -> 2. 2 b -> 0.";
    for trace in explained(&format!(r"%HES S = Y; Y =_\mu <b>S \lor <a>Y; {system}")) {
        assert_eq!(transitions(&trace), 3, "{trace}");
    }
    // `Pass` returns, so that it is an outer greatest fixpoint does not help the short loop.
    let property = r"S = Y; Pass = \lambda k. k; Y =_\mu <b>S \lor Pass (<a>Y);";
    for trace in explained(&format!("%HES {property} {system}")) {
        assert_eq!(transitions(&trace), 3, "{trace}");
    }
}
