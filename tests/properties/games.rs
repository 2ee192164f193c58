//! Parity games with many priorities, written as formulas. They are past the reference evaluator, so
//! the verifier, which ranks fixpoints in its own way, vouches for each verdict.

use std::fmt::Write;

use fastrand::Rng;
use hflcheck::{Context, Options, Verdict};

use crate::support::cases::seeds;

/// The action of a transition tells the owner and the priority of its source. With `reach` small,
/// moves stay near their position, which gives long chains of components.
fn random_game(rng: &mut Rng, positions: usize, priorities: usize, reach: usize) -> String {
    let as_conjunction = rng.bool();
    let moves = (0..priorities).map(|p| match as_conjunction {
        true => format!(r"[a{p}]X{p} \land ([e{p}]\false \lor <e{p}>X{p})"),
        false => format!(r"<e{p}>X{p} \lor (<a{p}>\true \land [a{p}]X{p})"),
    });
    let body = moves.collect::<Vec<_>>().join(if as_conjunction { r" \land " } else { r" \lor " });
    let mut text = "%HES\n".to_owned();
    for p in (1..priorities).rev() {
        writeln!(text, r"X{p} =_\{} X{};", ["nu", "mu"][p % 2], p - 1).unwrap();
    }
    writeln!(text, "X0 = {body};\n%LTS").unwrap();
    for position in 0..positions {
        let action = format!("{}{}", ["e", "a"][rng.usize(..2)], rng.usize(..priorities));
        for _ in 0..rng.usize(1..=3) {
            let target =
                rng.usize(position.saturating_sub(reach)..positions.min(position + reach + 1));
            writeln!(text, "q{position} {action} -> q{target}.").unwrap();
        }
    }
    text
}

#[test]
fn the_winner_of_every_position_has_a_certificate() {
    for seed in seeds(100) {
        let mut rng = Rng::with_seed(seed);
        let (priorities, reach) = (rng.usize(2..48), [2, 24][rng.usize(..2)]);
        let mut context = Context::new();
        context.load(random_game(&mut rng, 24, priorities, reach)).unwrap();
        let everywhere = context.check(Options::new().set_all_states(true)).unwrap();
        for state in context.states().collect::<Vec<_>>() {
            context.set_initial_state(state).unwrap();
            let outcome = context.check(Options::new().set_evidence(true)).unwrap();
            let certificate = outcome.certificate(&Options::new()).unwrap();
            let proved = context.verify(certificate, &Options::new()).unwrap();
            let listed = everywhere.satisfying_states().unwrap().contains(&state);
            assert_eq!(listed, proved == Verdict::Satisfied, "HFLCHECK_SEED={seed}");
        }
    }
}

#[test]
fn work_grows_slowly_with_positions_and_priorities() {
    for reach in [5, usize::MAX / 2] {
        let steps = |positions: usize| {
            let mut context = Context::new();
            context
                .load(random_game(&mut Rng::with_seed(1), positions, positions / 4, reach))
                .unwrap();
            context.check(Options::new().set_all_states(true)).unwrap().statistics().steps
        };
        let (small, large) = (steps(1_000), steps(10_000));
        assert!(large < 30 * small, "{small} steps became {large} with reach {reach}");
    }
}
