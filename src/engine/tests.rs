//! An engine that is stopped at any poll, and resumed, must still give the right answer. Through the
//! public API, turns are too long for small random problems to reach their end.

#[path = "../../tests/support/mod.rs"]
#[allow(dead_code, reason = "the integration tests use the rest")]
mod support;

use self::support::cases::{Failure, for_all, require};
use self::support::problem::Problem;
use self::support::{reference, shapes};
use super::portfolio::Plan;
use super::{Question, higher_order};
use crate::control::{Engine, Options, Phase, Run};
use crate::ids::Id;
use crate::lower::{Lowered, Nesting};

#[test]
fn short_turns_keep_the_verdict() {
    for family in [shapes::small, shapes::tangled] {
        for_all(family, 2, agrees_in_short_turns);
    }
}

fn agrees_in_short_turns(problem: &Problem) -> Result<(), Failure> {
    let expected = reference::satisfying_states(problem).ok_or(Failure::Undecided)?;
    let (context, options) = (problem.context(), Options::new());
    let run = Run::new(&options);
    let budget = run.budget(Phase::Solving);
    let lowered = Lowered::new(&context.model, &budget)?;
    let nesting = Nesting::new(&lowered.program, &budget).expect("there is no limit");
    let question = Question { initial: lowered.initial, all_states: true, evidence: false };
    for engine in [Engine::Saturation, Engine::Evaluation] {
        for steps in [7, 23, 61, 149] {
            let (input, plan) =
                ((&lowered.program, &lowered.graph), Plan::ShortTurns(engine, steps));
            let answer = higher_order::solve(input, &nesting, question, plan, None, &budget);
            let states = answer.expect("there is no limit").satisfying_states.unwrap_or_default();
            let states: Vec<usize> = states.into_iter().map(Id::index).collect();
            require(states.iter().eq(&expected), || {
                format!("{engine:?} in turns of {steps} gives {states:?}, not {expected:?}")
            })?;
        }
    }
    Ok(())
}
