//! Deep and long schemes on a small stack, and the size of translations.

use hflcheck::{Context, ErrorKind};

use crate::stack::on_a_small_stack;
use crate::{accepts, alternating, counterexample, deterministic, holds, load, parity};

const LONG: usize = 200_000;

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn nest(open: &str, inside: &str, close: &str) -> String {
    [&open.repeat(LONG), inside, &close.repeat(LONG)].concat()
}

#[test]
fn deep_terms() {
    on_a_small_stack(|| {
        let bodies = [
            nest("(", "c", ")"),
            nest("a (", "c", ")"),
            nest("(_fun x -> ", "x", ") c"),
            nest("_case 2 1 d (", "c", ")"),
        ];
        for body in bodies {
            let context = load(deterministic(&format!("S -> {body}."), "q a -> q. q c -> ."));
            assert!(holds(&context) && context.to_hes().is_ok());
        }
    });
}

#[test]
fn deep_terms_under_priorities() {
    on_a_small_stack(|| {
        let rules = format!("S -> {}S{}.", "a (".repeat(LONG / 10), ")".repeat(LONG / 10));
        assert!(accepts(&parity(&rules, "q a -> (1,r). r a -> (1,q).", "q -> 1. r -> 2.")));
    });
}

#[test]
fn long_lists() {
    on_a_small_stack(|| {
        let (parameters, leaves) = (each(LONG, |i| format!(" x{i}")), " c".repeat(LONG));
        let chain = each(LONG, |i| format!("F{i} x -> F{} x.\n", i + 1));
        for rules in [
            format!("S -> F{leaves}. F{parameters} -> x7."),
            format!("S -> F0 c. {chain} F{LONG} x -> x."),
        ] {
            assert!(accepts(&deterministic(&rules, "q c -> .")));
        }
        let transitions = format!("q wide ->{}. q c -> .", " q".repeat(LONG));
        assert!(accepts(&deterministic(&format!("S -> wide{leaves}."), &transitions)));
    });
}

#[test]
fn deep_conditions() {
    on_a_small_stack(|| {
        for condition in [nest("(", "tt", ")"), nest(r"(1,q) /\ (ff \/ ", "tt", ")")] {
            assert!(accepts(&alternating("S -> a S.", "a -> 1.", &format!("q a -> {condition}."))));
        }
    });
}

#[test]
fn a_deep_counterexample() {
    on_a_small_stack(|| {
        let rules = format!("S -> {}.", nest("a (", "c", ")"));
        let outcome = crate::with_evidence(&load(alternating(&rules, "", "q a -> (1,q).")));
        assert!(counterexample(&outcome, 2 * LONG).unwrap().to_string() == nest("(a ", "c", ")"));
    });
}

#[test]
fn translations_for_trivial_automata_grow_linearly() {
    let families: [fn(usize) -> String; 4] = [
        // Every numeral of a wide `_case`, and narrow ones on the same kind.
        |n| {
            let calls = each(n, |i| format!("G{i} -> F {i}. H{i} n -> _case 2 n (F n) c.\n"));
            let rules = format!("S -> c. {calls} F n -> _case {n} n{}.", " c".repeat(n));
            deterministic(&rules, "q c -> .")
        },
        // Many a `_case` at one long kind.
        |n| {
            let cases = each(n, |i| format!("G{i} -> H (_case 2 0 F F).\n"));
            let parameters = each(n, |i| format!(" x{i}"));
            deterministic(&format!("S -> c. {cases} H f -> c. F{parameters} -> c."), "q c -> .")
        },
        |n| deterministic("S -> a S.", &each(n, |i| format!("q{i} a -> q{}.\n", i + 1))),
        // A condition whose disjunctive normal form is exponential.
        |n| {
            let clauses = each(n, |i| format!(r"((1,p{i}) \/ (1,r{i})) /\ "));
            alternating("S -> a S.", "", &format!("q a -> {clauses} true."))
        },
    ];
    for family in families {
        let [small, large] = [200, 2000].map(|n| load(family(n)).to_hes().unwrap().len());
        assert!(large < 13 * small, "{small} bytes grew to {large}");
    }
}

#[test]
fn memory_counts_the_scheme_for_as_long_as_it_is_kept() {
    let mut context = load(deterministic(&format!("S -> {}.", nest("a (", "c", ")")), "q c -> ."));
    let (with_scheme, outcome) = (context.memory(), context.check(&Default::default()).unwrap());
    // After this change the problem is no longer the scheme's translation.
    context.set_initial_state(context.initial_state().unwrap()).unwrap();
    assert!(with_scheme > context.memory() + 8 * LONG);
    assert!(outcome.memory() > 8 * LONG);
}

#[test]
fn kinds_that_double_are_refused_and_do_not_hang() {
    let rules = each(80, |i| format!("F{} k -> k F{i} F{i}.\n", i + 1));
    let text = deterministic(&format!("S -> c. F0 -> c. {rules}"), "q c -> .");
    let error = Context::new().load(&text).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
    assert_eq!(error.message(), "the order of the kind of `F17` is past the limit of 32");
    assert_eq!(text.lines().nth(error.line().unwrap() - 1), Some("F17 k -> k F16 F16."));
}

#[test]
fn too_many_copies_for_priorities_are_refused() {
    let priorities = each(5000, |i| format!("q{i} -> {i}.\n"));
    let error = Context::new().load(parity("S -> a S.", "q0 a -> (1,q0).", &priorities));
    assert_eq!(error.unwrap_err().kind(), ErrorKind::TooLarge);
}
