//! Random modal formulas with data mean the same in each notation, and to a direct evaluator.

mod evaluator;
mod formula;
mod printer;

use std::fmt::Write;

use fastrand::Rng;
use hflcheck::{Context, Options};

use self::evaluator::{Evaluator, STATES, Transition};
use self::formula::{Formula, Generator};
use self::printer::Notation;
use crate::support::cases::seeds;

/// Each label as a tool might write it, and the actions in it. `i` is declared internal.
const LABELS: [(&str, &[&str]); 15] = [
    ("a", &["a"]),
    ("a @ 2", &["a"]),
    ("b", &["b"]),
    ("tau", &[]),
    ("tau|tau", &[]),
    ("i", &[]),
    ("put(d0)", &["put(0)"]),
    ("put( d1 )", &["put(1)"]),
    ("put !d2", &["put(2)"]),
    ("a|put(d0)", &["a", "put(0)"]),
    ("n(2) | a", &["a", "n(2)"]),
    ("n(0)", &["n(0)"]),
    ("n(1)|i", &["n(1)"]),
    ("n !2", &["n(2)"]),
    ("n(-1)", &["n(-1)"]),
];

fn system(rng: &mut Rng) -> (String, Vec<Transition>) {
    let count = rng.usize(2..14);
    let (mut text, mut transitions) = (format!("des (0, {count}, {STATES})\n"), Vec::new());
    for _ in 0..count {
        let (source, target) = (rng.usize(..STATES), rng.usize(..STATES));
        let (label, actions) = LABELS[rng.usize(..LABELS.len())];
        writeln!(text, "({source}, \"{label}\", {target})").unwrap();
        let actions = actions.iter().map(|action| action.to_string()).collect();
        transitions.push(Transition { source, actions, target });
    }
    (text, transitions)
}

/// The states that satisfy the property. The certificate must hold for the text that is written, too.
fn satisfying_states(texts: [&str; 2]) -> hflcheck::Result<u8> {
    let mut context = Context::new();
    context.set_internal_actions(["i"]);
    texts.into_iter().try_for_each(|text| context.load(text))?;
    let options = Options::new().set_all_states(true).set_evidence(true).clone();
    let outcome = context.check(&options)?;
    assert!(outcome.verdict().is_ok(), "{:?}\n{}", outcome.unknown_cause(), texts.join("\n"));
    let alone = context.check(Options::new().set_evidence(true))?;
    assert_eq!(Ok(context.verify(alone.certificate(&options)?, &options)?), outcome.verdict());
    outcome.explanation()?.tree(50, &options)?;
    let (certificate, mut written) = (outcome.certificate(&options)?, Context::new());
    written.load(context.to_hes()?)?;
    for problem in [&context, &written] {
        assert_eq!(Ok(problem.verify(&certificate, &options)?), outcome.verdict());
    }
    let bit = |&state| 1 << context.state_name(state).unwrap().parse::<u8>().unwrap();
    Ok(outcome.satisfying_states().unwrap().iter().map(bit).sum())
}

fn problem(seed: u64) -> (String, Vec<Transition>, Box<Formula>) {
    let mut rng = Rng::with_seed(seed);
    let (system, transitions) = system(&mut rng);
    (system, transitions, Generator::new(rng).formula(5, false))
}

#[test]
fn each_notation_agrees_with_the_definition() {
    let (mut telling, mut with_instances) = (0, 0);
    for seed in seeds(2) {
        let (system, transitions, formula) = problem(seed);
        let expected = Evaluator::new(&transitions).states(&formula);
        let [mcf, hes, functions] = [Notation::Mcf, Notation::Hes, Notation::Functions]
            .map(|notation| printer::property(&printer::formula(&formula, notation), notation, ""));
        for texts in [[&*mcf, &*system], [&*system, &*hes], [&*functions, &*system]] {
            let found = satisfying_states(texts).map_err(|error| error.to_string());
            assert_eq!(found, Ok(expected), "HFLCHECK_SEED={seed}\n{}", texts.join("\n"));
        }
        telling += usize::from((1..STATES as u32).contains(&expected.count_ones()));
        with_instances += usize::from(mcf.contains("(x0") || mcf.contains("x0)"));
    }
    assert!(8 * (telling + 5) > seeds(2).count(), "only {telling} formulas tell states apart");
    assert!(3 * (with_instances + 5) > seeds(2).count(), "only {with_instances} formulas use data");
}

#[test]
fn a_needless_conjunct_or_equation_changes_nothing() {
    let additions = [
        (Notation::Mcf, "&& true", ""),
        (Notation::ExactNames, r"\land \true", r"Unused = \lnot <put(_)*>\true;"),
        (Notation::Hflmc, "&& true", "Unused =u not true."),
    ];
    for seed in seeds(6) {
        let (system, _, formula) = problem(seed);
        for (notation, conjunct, equation) in additions {
            let text = printer::formula(&formula, notation);
            let states = |formula: &str, more: &str| {
                let property = printer::property(formula, notation, more);
                satisfying_states([&system, &property])
                    .unwrap_or_else(|error| panic!("{error}\n{property}"))
            };
            let all = [
                states(&text, ""),
                states(&format!("{text} {conjunct}"), ""),
                states(&text, equation),
            ];
            assert_eq!(all, [all[0]; 3], "HFLCHECK_SEED={seed}\n{text}\n{system}");
        }
    }
}

#[test]
fn a_formula_can_be_converted_before_there_is_a_system() {
    for seed in seeds(6) {
        let (system, _, formula) = problem(seed);
        // Without a system, a name is printed as it stands, and so matches only the label of that spelling.
        let system = system.replace(" @ 2", "").replace("tau|tau", "tau");
        for notation in [Notation::Mcf, Notation::Functions, Notation::ExactNames] {
            let (text, mut alone) = (
                printer::property(&printer::formula(&formula, notation), notation, ""),
                Context::new(),
            );
            alone.load(&text).unwrap();
            let converted = alone.to_hes().unwrap();
            let [before, after] = [&text, &converted]
                .map(|one| satisfying_states([one, &system]).map_err(|error| error.to_string()));
            assert_eq!(
                (before.is_ok(), before),
                (true, after),
                "HFLCHECK_SEED={seed}\n{text}\n{converted}\n{system}"
            );
        }
    }
}
