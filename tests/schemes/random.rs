//! Random schemes against the rewriter. `HFLCHECK_CASES` sets how many there are of each class.

use crate::builder::build;
use crate::generator::Generator;
use crate::parser::parse;
use crate::{assert_verifies, counterexample, holds, load, with_evidence};

pub fn cases() -> u64 {
    std::env::var("HFLCHECK_CASES").map_or(400, |count| count.parse().unwrap())
}

/// Prints the scheme if a test fails while it lives.
pub struct Shown<'a>(pub &'a str);

impl Drop for Shown<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.0);
        }
    }
}

fn agrees_with_the_rewriter(class: u64) {
    let (mut compared, mut replayed) = ([0, 0], 0);
    for seed in 0..cases() {
        let mut generator = Generator::new(3 * seed + class);
        let rules = generator.rules();
        let text = generator.with_automaton(&rules, class);
        let (_shown, scheme, context) = (Shown(&text), parse(&text), load(&text));
        let outcome = with_evidence(&context);
        let found = counterexample(&outcome, 200);
        assert_eq!(holds(&context), found.is_none());
        if let Some(verdict) = scheme.verdict() {
            assert_eq!(found.is_none(), verdict);
            compared[usize::from(verdict)] += 1;
        }
        replayed += u64::from(found.is_some_and(|found| scheme.replay(&found, 100_000)));

        let printed = context.to_hes().unwrap();
        assert_eq!(build(&scheme).to_hes().unwrap(), printed);
        assert_verifies(&outcome, &context);
        assert_verifies(&outcome, &load(printed));
    }
    println!("{compared:?} rejected and accepted, {replayed} replayed");
    assert!(compared[0].min(compared[1]).min(replayed) > cases() / 8);
}

#[test]
fn deterministic_automata() {
    agrees_with_the_rewriter(0);
}

#[test]
fn alternating_automata() {
    agrees_with_the_rewriter(1);
}

#[test]
fn parity_automata() {
    agrees_with_the_rewriter(2);
}

#[test]
fn counterexamples_are_as_short_as_breadth_first_rewriting_finds() {
    let (mut compared, mut long, mut unsettled) = (0, 0, 0);
    for seed in 0..10 * cases() {
        let mut generator = Generator::new(seed);
        let rules = generator.rules();
        let text = generator.with_automaton(&rules, seed % 2);
        let _shown = Shown(&text);
        let Some(fewest) = parse(&text).fewest_terminals() else { continue };
        let found = counterexample(&with_evidence(&load(&text)), 200).unwrap();
        assert_eq!(found.nodes().len(), fewest, "{found}");
        compared += 1;
        long += u64::from(fewest > 2);
        unsettled += u64::from(!found.is_shortest());
    }
    println!("{compared} compared, {long} of over two nodes, {unsettled} not known to be shortest");
    assert!(compared > 2 * cases() && long > cases() / 8 && unsettled <= compared / 100);
}

/// A tower of silent steps before the root leaves only further checks to find the counterexample.
#[test]
fn counterexamples_behind_a_tower() {
    let tower: String =
        (0..40).map(|i| format!("T{i} f -> T{} (T{} f).\n", i + 1, i + 1)).collect();
    let mut replayed = 0;
    for seed in 0..cases() / 4 {
        let rules = Generator::new(seed).rules();
        let text = |rules| Generator::new(seed).with_automaton(rules, seed % 2);
        let hidden = format!("S -> T0 Id N0.\n{tower}T40 f x -> f (f x).\nId x -> x.\n{rules}");
        let (plain, hidden) = (text(&rules), text(&hidden));
        let _shown = Shown(&plain);
        let expected = counterexample(&with_evidence(&load(&plain)), 30);
        let found = counterexample(&with_evidence(&load(hidden)), 200);
        assert_eq!(found.is_some(), expected.is_some());
        if let Some((found, expected)) = found.zip(expected) {
            assert!(!found.is_cut() || expected.is_cut());
            replayed += u64::from(parse(&plain).replay(&found, 100_000));
        }
    }
    assert!(replayed > cases() / 32);
}

/// Whatever is deleted, doubled or swapped, the reader gives an error or a problem that is decided.
#[test]
fn damaged_schemes_never_panic() {
    let mut refused = 0;
    for seed in 0..10 * cases() {
        let (mut generator, mut rng) = (Generator::new(seed), fastrand::Rng::with_seed(seed));
        let rules = generator.rules();
        let text = generator.with_automaton(&rules, seed % 3);
        let mut pieces: Vec<&str> = text.split_inclusive([' ', '\n', '(', ')', ',']).collect();
        let (one, other) = (rng.usize(..pieces.len()), rng.usize(..pieces.len()));
        match rng.u8(..3) {
            0 => _ = pieces.remove(one),
            1 => pieces.insert(one, pieces[other]),
            _ => pieces.swap(one, other),
        }
        let (text, mut context) = (pieces.concat(), hflcheck::Context::new());
        let _shown = Shown(&text);
        match context.load(&text) {
            Ok(()) => _ = holds(&context),
            Err(error) => {
                assert!(error.line().is_some(), "{error}");
                assert!(!error.message().contains('#'), "{error}");
                refused += 1;
            }
        }
    }
    assert!(refused > cases());
}
