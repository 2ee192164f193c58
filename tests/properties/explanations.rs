//! Every engine's explanations replay against the transition system and the equations.

use crate::support::cases::{Failure, for_all, outcomes_with_evidence};
use crate::support::problem::Problem;
use crate::support::{shapes, traces};

#[test]
fn explanations_replay() {
    for_all(shapes::small, 3, replays);
    for_all(shapes::tangled, 3, replays);
    for_all(shapes::large, 40, replays);
    for_all(shapes::wide, 60, replays);
}

fn replays(problem: &Problem) -> Result<(), Failure> {
    let problem = &traces::replayable(problem);
    let (context, tagged) = problem.tagged_context();
    for (options, outcome) in outcomes_with_evidence(problem, &context)? {
        traces::follow_all(problem, &tagged, &outcome, &options)?;
    }
    Ok(())
}
