//! Random modal formulas mean the same as `.mcf`, as `.hes`, and to a direct evaluator.

mod evaluator;
mod formula;
mod printer;

use std::fmt::Write;

use fastrand::Rng;
use hflcheck::{Context, Options};

use self::evaluator::{Evaluator, STATES, Transition};
use self::formula::Generator;
use crate::support::cases::seeds;

/// Each label as a tool might write it, and the actions in it. `i` is declared internal.
const LABELS: [(&str, &[&str]); 8] = [
    ("a", &["a"]),
    ("b", &["b"]),
    ("tau", &[]),
    ("i", &[]),
    ("put(d1)", &["put(d1)"]),
    ("put( d2 )", &["put(d2)"]),
    ("a|put(d1)", &["a", "put(d1)"]),
    ("put(d3) | a", &["a", "put(d3)"]),
];

fn system(rng: &mut Rng) -> (String, Vec<Transition>) {
    let count = rng.usize(2..10);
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
    outcome.explanation()?.tree(50, &options)?;
    let (certificate, mut written) = (outcome.certificate(&options)?, Context::new());
    written.load(context.to_hes()?)?;
    for problem in [&context, &written] {
        assert_eq!(Ok(problem.verify(&certificate, &options)?), outcome.verdict());
    }
    let bit = |&state| 1 << context.state_name(state).unwrap().parse::<u8>().unwrap();
    Ok(outcome.satisfying_states().unwrap().iter().map(bit).sum())
}

#[test]
fn both_notations_agree_with_the_definition() {
    let mut telling = 0;
    for seed in seeds(1) {
        let mut rng = Rng::with_seed(seed);
        let (system, transitions) = system(&mut rng);
        let formula = Generator::new(rng).formula(5, false);
        let expected = Evaluator::new(&transitions).states(&formula);
        let (mcf, hes) = (printer::mcf(&formula), printer::hes(&formula));
        for texts in [[&*mcf, &*system], [&*system, &*mcf], [&*hes, &*system]] {
            let found = satisfying_states(texts).map_err(|error| error.to_string());
            assert_eq!(found, Ok(expected), "HFLCHECK_SEED={seed}\n{}", texts.join("\n"));
        }
        telling += usize::from((1..STATES as u32).contains(&expected.count_ones()));
    }
    assert!(8 * (telling + 5) > seeds(1).count(), "only {telling} formulas tell states apart");
}
