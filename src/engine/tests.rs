//! Tests the engines under a random [`Tuning`](crate::control::Tuning), and in very short turns. With
//! the standard tuning, small problems end within the first turn and never reach the code for large
//! ones.

use fastrand::Rng;

use super::evaluation::Order;
use super::higher_order;
use super::lineup::Method;
use super::portfolio::Plan;
use super::saturation::Schedule;
use super::task::{Question, Task, Wanted};
use crate::collections::ids::Id;
use crate::context::Context;
use crate::control::{Engine, Options, Phase, Run, Tuning};
use crate::lower::{Lowered, Nesting};
use crate::model::Verdict;
use crate::support::cases::{Failure, GLANCE, for_all, require};
use crate::support::problem::Problem;
use crate::support::{functions, reference, shapes, traces};

/// Options with a random tuning. The seed is the problem and the round, so a failure can be replayed.
fn random_options(problem: &Problem, round: u64) -> Options {
    let seed = problem
        .to_string()
        .bytes()
        .fold(round, |seed, byte| seed.wrapping_mul(31) ^ u64::from(byte));
    let mut options = Options::new();
    options.tuning = Tuning::random(&mut Rng::with_seed(seed));
    options.set_time_limit(Some(GLANCE));
    options
}

fn for_all_families(cost: u64, agree: fn(&Problem, Option<Vec<usize>>) -> Result<(), Failure>) {
    for family in
        [shapes::small, shapes::tangled, functions::linear, functions::finite, functions::operators]
    {
        for_all(family, cost, |problem| {
            agree(problem, Some(reference::satisfying_states(problem).ok_or(Failure::Undecided)?))
        });
    }
    for family in [shapes::large, shapes::wide, functions::large_linear] {
        for_all(family, 10 * cost, |problem| agree(problem, None));
    }
}

#[test]
fn short_turns_keep_the_verdict() {
    for_all_families(2, agree_in_short_turns);
}

#[test]
fn any_tuning_keeps_the_verdict_and_its_evidence() {
    for_all_families(2, |problem, expected| certified_answers(problem, expected, 1));
}

#[test]
fn two_engines_certify_the_same_on_many_states() {
    for_all(shapes::many_states, 20, |problem| certified_answers(problem, None, 2));
}

/// Checks that every method gives the `expected` states in turns of any length. If none are given, the
/// first answer is what the others must match.
fn agree_in_short_turns(
    problem: &Problem,
    mut expected: Option<Vec<usize>>,
) -> Result<(), Failure> {
    let context = problem.context();
    let [staged, at_once] = [Schedule::InStages, Schedule::AtOnce].map(Method::Saturation);
    let [deep, shallow] = [Order::DepthFirst, Order::ShallowFirst].map(Method::Evaluation);
    for (name, method) in
        [("staged", staged), ("at once", at_once), ("deep", deep), ("shallow", shallow)]
    {
        for steps in [u64::MAX, 1, 4, 11, 37] {
            let options = random_options(problem, steps);
            let Some(states) =
                decide(&context, Plan::ShortTurns(method, steps), &Run::new(&options))
            else {
                break;
            };
            let expected = expected.get_or_insert_with(|| states.clone());
            require(states == *expected, || {
                format!(
                    "{name} in turns of {steps} gives {states:?}, not {expected:?}: {:?}",
                    options.tuning
                )
            })?;
        }
    }
    expected.map(drop).ok_or(Failure::Undecided)
}

fn decide(context: &Context, plan: Plan, run: &Run<'_>) -> Option<Vec<usize>> {
    let budget = run.budget(Phase::Solving);
    let lowered = Lowered::new(context.model(), &budget).ok()?;
    let nesting = Nesting::new(lowered.program(), &budget).ok()?;
    let question = Question { initial: lowered.initial, all_states: true, wanted: Wanted::Verdict };
    let task =
        Task { program: lowered.program(), graph: &lowered.graph, nesting: &nesting, question };
    let decision = higher_order::solve(task, (None, &mut None), plan, None, &budget).ok()?;
    Some(decision.holds.into_iter().map(Id::index).collect())
}

/// Checks the verdict and the evidence of each engine. The case counts as undecided unless
/// `least_engines` different engines get that far.
fn certified_answers(
    problem: &Problem,
    expected: Option<Vec<usize>>,
    least_engines: usize,
) -> Result<(), Failure> {
    let problem = &traces::replayable(problem);
    let (context, tagged) = problem.tagged_context();
    let mut holds = expected.map(|states| states.contains(&problem.initial));
    let mut engines = Vec::new();
    let rounds = [
        Engine::Evaluation,
        Engine::Evaluation,
        Engine::Evaluation,
        Engine::Saturation,
        Engine::Auto,
    ];
    for (engine, round) in rounds.into_iter().zip(0..) {
        let mut options = random_options(problem, round);
        let outcome = context
            .check(options.set_engine(engine).set_evidence(true).set_all_states(round == 2))?;
        let Ok(verdict) = outcome.verdict() else { continue };
        let blame = |why: String| format!("{engine:?} with {:?}: {why}", options.tuning);
        let is_expected =
            *holds.get_or_insert(verdict == Verdict::Satisfied) == (verdict == Verdict::Satisfied);
        require(is_expected, || blame(format!("gives {verdict}")))?;
        let evidence = || {
            traces::follow_all(problem, &tagged, &outcome, &options)?;
            let proved = context.verify(outcome.certificate(&options)?, &options)?;
            require(proved == verdict, || format!("the certificate proves {proved}"))
        };
        match evidence() {
            Ok(()) => engines.push(outcome.statistics().engine),
            Err(Failure::Undecided) => {}
            Err(Failure::Violated(why)) => return Err(Failure::Violated(blame(why))),
        }
    }
    engines.sort_unstable();
    engines.dedup();
    if engines.len() < least_engines { Err(Failure::Undecided) } else { Ok(()) }
}
