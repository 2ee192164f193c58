//! Lets the two ways to find a counterexample take turns, with more work each time.

use super::asking::Asker;
use super::growth::{Rejection, grow};
use super::playing::Player;
use super::{Content, Entry};
use crate::control::Budget;
use crate::error::Result;
use crate::evidence::Explanation;
use crate::hors::Translation;
use crate::hors::automaton::Class;

/// For each turn: the steps of the explanation, and the steps of work in further checks.
const TURNS: [(usize, u64); 3] = [(1 << 12, 1 << 21), (1 << 16, 1 << 23), (1 << 19, 1 << 26)];

/// A large problem may also take this many times the work of its own check in each turn.
const CHECKS_PER_TURN: u64 = 8;

/// The first counterexample that is not cut, or else the one that shows most.
pub(super) fn search(
    scheme: &Translation,
    explanation: &mut Explanation,
    limit: usize,
    steps_of_check: u64,
    budget: &Budget<'_>,
) -> Result<Vec<Entry>> {
    let class = scheme.automaton.class;
    let state = scheme.automaton.initial.flatten().expect("`top` rejects nothing");
    let mut asker = Asker::new(scheme, budget);
    let (mut best, mut may_play) = (Vec::new(), true);
    let mut is_whole = |found: Vec<Entry>| {
        let is_whole = found.iter().all(|entry| entry.content != Content::Cut);
        if is_whole || found.len() > best.len() {
            best = found;
        }
        is_whole
    };
    for (steps, work) in TURNS {
        if may_play {
            let root = Rejection { child: 0, state, clue: explanation.root() };
            let mut player = Player::new(scheme, explanation, steps, budget);
            if is_whole(grow(&mut player, root, class, limit, budget)?) {
                break;
            }
            may_play = player.is_spent();
        }
        if class == Class::Parity {
            continue;
        }
        let work = work.saturating_add(steps_of_check.saturating_mul(CHECKS_PER_TURN));
        asker.questions.allow(work / 2);
        let depth = asker.least_depth(state, limit)?;
        // With no depth this can only show first nodes, which is no use if `limit` are shown.
        if depth.is_some() || may_play {
            // With a depth the end is certain to come, which is worth more work.
            asker.questions.allow(if depth.is_some() { work.saturating_mul(4) } else { work / 2 });
            let root = Rejection { child: 0, state, clue: depth };
            if is_whole(grow(&mut asker, root, class, limit, budget)?) {
                break;
            }
        }
    }
    Ok(best)
}
