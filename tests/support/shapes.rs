//! The families of random problems.

use fastrand::Rng;

use super::generator::{Shape, generate};
use super::problem::{Kind, Problem};

/// Chooses a problem for a seed.
pub type Family = fn(u64) -> Problem;

/// Order 0 to 3, with few enough states for the reference evaluator.
pub fn small(seed: u64) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let order = rng.usize(0..=3);
    let most_states = [7, 3, 2, 1][order];
    let states = rng.usize(1..=most_states).max(rng.usize(1..=most_states));
    let shape = Shape {
        states,
        parameter_kinds: kinds_below(order, states == 1),
        arity: 1..=if states == 1 { 3 } else { 2 },
        selectors: 0,
        equations: rng.usize(1..=4) + usize::from(order > 0),
        body_size: rng.usize(5..=14),
        chain: if order < 2 && rng.u8(..24) == 0 { 40 } else { 0 },
        call_weight: 6,
        binder_weight: rng.u32(0..=2),
    };
    generate(&mut rng, &shape)
}

/// Order 2 on three states, which takes the reference evaluator long.
pub fn three_states_at_order_2(seed: u64) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let shape = Shape {
        states: 3,
        parameter_kinds: vec![Kind(vec![Kind::PROP])],
        arity: 1..=1,
        selectors: 0,
        equations: rng.usize(2..=3),
        body_size: rng.usize(6..=12),
        chain: 0,
        call_weight: 6,
        binder_weight: 0,
    };
    generate(&mut rng, &shape)
}

/// One or two states, and three to five short equations of mixed polarity that mostly call each
/// other through arguments. Mistakes about alternation show on this shape.
pub fn tangled(seed: u64) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let states = rng.usize(1..=2);
    let order = rng.usize(1..=4 - states);
    let shape = Shape {
        states,
        parameter_kinds: kinds_below(order, false),
        arity: 1..=rng.usize(1..=2),
        selectors: 0,
        equations: rng.usize(3..=5),
        body_size: rng.usize(3..=8),
        chain: 0,
        call_weight: 18,
        binder_weight: u32::from(rng.u8(..4) == 0),
    };
    generate(&mut rng, &shape)
}

/// Past the reference evaluator: up to order 4, or over 64 or 256 states, or deep bodies.
pub fn large(seed: u64) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let (states, order) = match rng.u8(..8) {
        0 => (rng.usize(257..=300), rng.usize(0..=1)),
        1 => (rng.usize(62..=130), rng.usize(0..=2)),
        2 | 3 => (rng.usize(5..=16), rng.usize(0..=2)),
        _ => (rng.usize(2..=4), rng.usize(2..=4)),
    };
    let shape = Shape {
        states,
        parameter_kinds: kinds_below(order, states <= 4),
        arity: 1..=if states <= 16 { 3 } else { 1 },
        selectors: 0,
        equations: rng.usize(3..=if states <= 16 || order == 0 { 10 } else { 5 }),
        body_size: rng.usize(4..=12),
        chain: if rng.u8(..6) == 0 { rng.usize(33..=70) } else { 0 },
        call_weight: rng.u32(4..=12),
        binder_weight: rng.u32(0..=1),
    };
    generate(&mut rng, &shape)
}

/// 65 to 300 states, which is past the sets of one word, and order 1 or 2.
pub fn many_states(seed: u64) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let shape = Shape {
        states: rng.usize(65..=300),
        parameter_kinds: kinds_below(1 + usize::from(rng.u8(..4) == 0), false),
        arity: 1..=1,
        selectors: rng.usize(0..=1),
        equations: rng.usize(3..=4),
        body_size: rng.usize(3..=8),
        chain: 0,
        call_weight: rng.u32(4..=10),
        binder_weight: u32::from(rng.u8(..4) == 0),
    };
    generate(&mut rng, &shape)
}

/// Equations of 9 to 14 parameters, and parameters of 5 to 7 arguments. The engines keep such
/// arguments in other ways than a few.
pub fn wide(seed: u64) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let selector = Kind(vec![Kind::PROP; rng.usize(5..=7)]);
    let mut parameter_kinds = vec![Kind::PROP; rng.usize(2..=8)];
    let functions = [Kind(vec![Kind::PROP; 2]), selector.clone(), Kind(vec![selector])];
    parameter_kinds.extend(functions.into_iter().filter(|_| rng.u8(..5) < 3));
    let selectors = rng.usize(0..=4);
    let shape = Shape {
        states: rng.usize(1..=3),
        parameter_kinds,
        arity: 9..=14,
        equations: rng.usize(2..=5) + selectors,
        selectors,
        body_size: rng.usize(12..=40),
        chain: 0,
        call_weight: rng.u32(3..=10),
        binder_weight: u32::from(rng.u8(..4) == 0),
    };
    generate(&mut rng, &shape)
}

/// Kinds for the parameters of a function of this order. Only with `binary` do any take two.
fn kinds_below(order: usize, binary: bool) -> Vec<Kind> {
    let unary = std::iter::successors(Some(Kind::PROP), |kind| Some(Kind(vec![kind.clone()])));
    let mut kinds: Vec<Kind> = unary.take(order).collect();
    if binary {
        let lower = &kinds[..order.saturating_sub(1)];
        let pairs: Vec<_> = lower.iter().map(|one| Kind(vec![one.clone(), Kind::PROP])).collect();
        kinds.extend(pairs);
    }
    kinds
}
