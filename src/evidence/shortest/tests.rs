//! When the search gives up.

use super::{Moves, Space, cheapest};
use crate::control::{Options, Phase, Run, Stop};

const PATIENCE: u64 = 10_000;

/// Each position has `width` successors of its own, down to `depth`.
struct Levels {
    width: u64,
    depth: u32,
}

impl Space for Levels {
    type Position = (u32, u64);
    type Label = ();

    fn moves(
        &mut self,
        (level, at): (u32, u64),
        moves: &mut Moves<(u32, u64), ()>,
    ) -> Result<(), Stop> {
        for next in 0..self.width {
            moves.add((), 1, (level < self.depth).then_some((level + 1, at * self.width + next)));
        }
        Ok(())
    }

    fn patience(&self) -> u64 {
        PATIENCE
    }
}

/// The cost that is found, and the steps that it takes.
fn search(mut space: Levels) -> (Option<u64>, u64) {
    let options = Options::new();
    let run = Run::new(&options);
    let budget = run.budget(Phase::Explaining);
    let found = cheapest(&mut space, (0, 0), 1000 * PATIENCE, &budget).unwrap();
    (found.and_then(|found| found.cost_at((0, 0))), budget.steps())
}

#[test]
fn only_a_search_that_gets_nowhere_ends_early() {
    let (cost, steps) = search(Levels { width: 2, depth: 60 });
    assert!(cost.is_none() && steps < 3 * PATIENCE, "{steps}");
    let (cost, steps) = search(Levels { width: 1, depth: 20_000 });
    assert!(cost == Some(20_001) && steps > 10 * PATIENCE, "{cost:?} {steps}");
}
