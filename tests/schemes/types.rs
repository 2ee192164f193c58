//! The types of accepted schemes.

use hflcheck::hors::Types;
use hflcheck::{ErrorKind, Options, StopReason};

use crate::generator::Generator;
use crate::parser::parse;
use crate::random::{Shown, cases};
use crate::{ANSWERED, FILE_USE, deterministic, load, parity};

fn types(text: &str) -> Option<Types> {
    load(text).check(&Options::new()).unwrap().types(&Options::new()).unwrap()
}

fn written(rules: &str, transitions: &str) -> String {
    let text = deterministic(rules, transitions);
    let found = types(&text).unwrap();
    assert!(parse(&text).has_invariant(&found), "{found}");
    found.to_string()
}

#[test]
fn the_types_of_random_schemes_are_an_invariant() {
    let (mut checked, mut with_arrows, mut refuted) = (0, 0, 0);
    for seed in 0..4 * cases() {
        let rules = Generator::new(seed).rules();
        let text = |automaton| Generator::new(automaton).with_automaton(&rules, seed % 2);
        let (own, other) = (text(seed), text(seed + 1));
        let _shown = Shown(&own);
        let Some(found) = types(&own) else { continue };
        assert!(parse(&own).has_invariant(&found), "{found}");
        checked += 1;
        with_arrows += u64::from(found.to_string().contains("->"));
        // The checker can fail: no types show that a rejected tree is accepted.
        if types(&other).is_none() {
            assert!(!parse(&other).has_invariant(&found), "{other}\n{found}");
            refuted += 1;
        }
    }
    println!(
        "{checked} checked, {with_arrows} with arrows, {refuted} refuted for another automaton"
    );
    assert!(checked > cases() && with_arrows.min(refuted) > cases() / 8);
}

#[test]
fn booleans_have_the_types_that_mochi_expects() {
    let automaton = "q0 br -> q0 q0. q0 unit -> .";
    let numerals =
        "S -> br (F 0 1 0) (F 1 0 0). F a b c -> _case 2 a (G b) unit. G b -> _case 2 b fail unit.";
    let found = written(numerals, automaton);
    assert!(found.contains("0 -> 1 -> Top -> q0") && !found.contains(r"/\"), "{found}");
    let selectors =
        "S -> br (F True) (F False). F b -> b unit unit. True x y -> x. False x y -> y.";
    let found = written(selectors, automaton);
    assert!(
        found.contains("(q0 -> Top -> q0) -> q0") && found.contains("(Top -> q0 -> q0) -> q0"),
        "{found}"
    );
}

#[test]
fn a_number_without_a_branch_has_its_own_type() {
    let found = written("S -> F 7. F n -> _case 2 n fail fail.", "q c -> .");
    assert_eq!(found, "S : q\nF : 7 -> q\n");
    assert_eq!(written("S -> _case 2 N fail fail. N -> N.", "q c -> ."), "S : q\nN : 2\n");
}

#[test]
fn intersections_and_functions_are_written_as_in_trecs() {
    let rules = "S -> Twice a c. Twice f x -> f (f x).";
    let found = written(rules, "q a -> r. r a -> q. q c -> .");
    assert!(found.contains(r") /\ (") && found.ends_with(") -> q -> q\n"), "{found}");
    assert_eq!(types(&deterministic("S -> c.", "top c -> .")).unwrap().to_string(), "S : top\n");
}

#[test]
fn only_an_accepted_scheme_with_a_trivial_automaton_has_them() {
    let accepted = parity("S -> a S.", "q a -> (1,q).", "q -> 0.");
    for text in [FILE_USE, ANSWERED, &accepted, r"%HES S = \true; %LTS p a -> p."] {
        assert!(types(text).is_none());
    }
    let outcome = load(deterministic("S -> a S.", "q a -> q.")).check(&Options::new()).unwrap();
    let stopped = outcome.types(Options::new().set_memory_limit(Some(0))).unwrap_err();
    assert_eq!(stopped.kind(), ErrorKind::Stopped(StopReason::MemoryLimit));
}

/// An abbreviation that is put back needs no parentheses in this text, where each is an intersection.
#[test]
fn only_a_long_text_is_abbreviated() {
    let ring = |states: usize| {
        let steps: String =
            (0..states).map(|i| format!("q{i} a -> q{}. ", (i + 1) % states)).collect();
        let rules = "S -> Loop a. Loop f -> f (Loop f).";
        types(&deterministic(rules, &steps)).unwrap()
    };
    let (short, long) = (ring(20), ring(400));
    assert_eq!(short.abbreviated().to_string(), short.to_string());
    let (text, plain) = (long.abbreviated().to_string(), long.to_string());
    assert!(50 * text.len() < plain.len(), "{text:.2000}");
    let (first, rest) = text.split_once('\n').unwrap();
    assert!(rest.replace("%1", first.strip_prefix("%1 = ").unwrap()) == plain);
}
