//! Whatever form a set has, it behaves as a plain array of truth values does.

use std::hash::BuildHasher;

use fastrand::Rng;
use rustc_hash::FxBuildHasher;

use super::{StateSet, Wide};
use crate::control::Footprint;
use crate::model::StateId;

fn members(truths: &[bool]) -> impl Iterator<Item = StateId> {
    (0..truths.len() as u32).filter(|&state| truths[state as usize]).map(StateId)
}

fn set_of(truths: &[bool]) -> Wide {
    Wide::empty(truths.len()).new_like(members(truths))
}

fn random(rng: &mut Rng, states: usize) -> (Wide, Vec<bool>) {
    let mut truths = vec![false; states];
    for _ in 0..[0, 1, 2, 5, 20, states / 2, 3 * states][rng.usize(..7)] {
        truths[rng.usize(..states)] = true;
    }
    let set = set_of(&truths);
    if rng.bool() {
        (set, truths)
    } else {
        (set.complement(), combined(&truths, &truths, |a, _| !a))
    }
}

fn combined(left: &[bool], right: &[bool], operation: fn(bool, bool) -> bool) -> Vec<bool> {
    left.iter().zip(right).map(|(&left, &right)| operation(left, right)).collect()
}

#[test]
fn wide_sets_agree_with_arrays() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let states = [1, 64, 65, 300, 4096, 9000][rng.usize(..6)];
        let (mut set, mut truths) = random(rng, states);
        for _ in 0..12 {
            let (other, others) = random(rng, states);
            let common = combined(&truths, &others, |a, b| a && b);
            assert_eq!(set.is_subset(&other), common == truths);
            assert_eq!(set.within(&other).and(&other), set_of(&common));
            assert_eq!(set.canonical_on(&other), set_of(&common).canonical_on(&other));
            assert_eq!(set.canonical_on(&other).and(&other), set_of(&common));
            match rng.u8(..4) {
                0 => (_, truths) = (set.unite(&other), combined(&truths, &others, |a, b| a || b)),
                1 => (_, truths) = (set.intersect(&other), common),
                2 => {
                    (_, truths) = (set.subtract(&other), combined(&truths, &others, |a, b| a && !b))
                }
                _ => {
                    let state = rng.usize(..states);
                    (_, truths[state]) = (set.insert(StateId(state as u32)), true);
                }
            }
            assert!(set.states().eq(members(&truths)), "seed {seed}");
            assert!((0..states).all(|state| set.contains(StateId(state as u32)) == truths[state]));
            assert_eq!(set.count(), members(&truths).count());
            assert_eq!(FxBuildHasher.hash_one(&set), FxBuildHasher.hash_one(set_of(&truths)));
        }
    }
}

#[test]
fn sparse_and_nearly_full_sets_are_small() {
    let mut truths = vec![true; 100_000];
    truths[777] = false;
    let nearly_full = set_of(&truths).and(&Wide::empty(truths.len()).complement());
    assert_eq!((nearly_full.count(), nearly_full.footprint()), (99_999, 0));
    assert_eq!(nearly_full.complement().footprint(), 0);
}
