//! An engine that is stopped at any poll, and resumed, must still give the right answer. Through the
//! public API, small random problems end within the first turn of the first engine.

#[path = "../../tests/support/mod.rs"]
#[allow(dead_code, reason = "the integration tests use the rest")]
mod support;

use self::support::cases::{Failure, GLANCE, for_all, require};
use self::support::problem::Problem;
use self::support::{reference, shapes};
use super::entrants::Method;
use super::portfolio::Plan;
use super::saturation::Schedule;
use super::{Question, higher_order};
use crate::context::Context;
use crate::control::{Options, Phase, Run};
use crate::ids::Id;
use crate::lower::{Lowered, Nesting};

#[test]
fn short_turns_keep_the_verdict() {
    for family in [shapes::small, shapes::tangled] {
        for_all(family, 2, |problem| {
            agree(problem, Some(reference::satisfying_states(problem).ok_or(Failure::Undecided)?))
        });
    }
    for family in [shapes::large, shapes::wide] {
        for_all(family, 10, |problem| agree(problem, None));
    }
}

/// Without `expected` states, the first answer stands for them.
fn agree(problem: &Problem, mut expected: Option<Vec<usize>>) -> Result<(), Failure> {
    let context = problem.context();
    let mut options = Options::new();
    options.set_time_limit(Some(GLANCE));
    let [staged, at_once] = [Schedule::InStages, Schedule::AtOnce].map(Method::Saturation);
    for method in [staged, at_once, Method::Evaluation] {
        for steps in [u64::MAX, 1, 4, 11, 37] {
            let run = Run::new(&options);
            let Some(states) = decide(&context, Plan::ShortTurns(method, steps), &run) else {
                break;
            };
            let expected = expected.get_or_insert_with(|| states.clone());
            require(states == *expected, || {
                format!("{method:?} in turns of {steps} gives {states:?}, not {expected:?}")
            })?;
        }
    }
    expected.map(drop).ok_or(Failure::Undecided)
}

fn decide(context: &Context, plan: Plan, run: &Run<'_>) -> Option<Vec<usize>> {
    let budget = run.budget(Phase::Solving);
    let lowered = Lowered::new(&context.model, &budget).ok()?;
    let nesting = Nesting::new(&lowered.program, &budget).ok()?;
    let question = Question { initial: lowered.initial, all_states: true, evidence: false };
    let input = (&lowered.program, &lowered.graph);
    let answer = higher_order::solve(input, &nesting, question, plan, None, &budget).ok()?;
    Some(answer.satisfying_states?.into_iter().map(Id::index).collect())
}
