//! What `auto` makes of linear functions and of fixed arguments agrees with the reference evaluator,
//! and is certified and explained.

use std::cell::Cell;

use hflcheck::{Engine, Options, Statistics, Verdict};

use crate::support::cases::{Failure, GLANCE, HANG, for_all, require};
use crate::support::problem::Problem;
use crate::support::shapes::Family;
use crate::support::{functions, reference, traces};

/// The statistics of a check at the initial state, and of one at all states.
type Checks = [Statistics; 2];

#[test]
fn summaries_decide_linear_problems() {
    for_most(functions::linear, 1, reference::satisfying_states, is_summarised, 5);
}

#[test]
fn summaries_agree_with_evaluation_on_more_states() {
    for_most(functions::large_linear, 10, by_evaluation, is_summarised, 5);
}

#[test]
fn summaries_go_backwards_from_dead_ends() {
    let is_backwards = |[.., all_states]: &Checks| all_states.method == "summaries backwards";
    for_most(functions::finite, 1, reference::satisfying_states, is_backwards, 0);
    for_most(functions::large_finite, 10, by_evaluation, is_backwards, 0);
}

#[test]
fn fixed_arguments_become_instances() {
    let is_fixed = |[initial, _]: &Checks| initial.fixed_parameters > 0;
    for_most(functions::operators, 1, reference::satisfying_states, is_fixed, 3);
    for_most(functions::large_operators, 10, by_evaluation, is_fixed, 3);
}

fn is_summarised([initial, _]: &Checks) -> bool {
    initial.method == "summaries"
}

/// Checks `auto` against `oracle`. A third of the problems must reach the reduction that `is_reduced`
/// recognises, and `percent_alternating` of all must also alternate.
fn for_most(
    family: Family,
    cost: u64,
    oracle: fn(&Problem) -> Option<Vec<usize>>,
    is_reduced: fn(&Checks) -> bool,
    percent_alternating: usize,
) {
    let [all, reduced, alternating] = [const { Cell::new(0) }; 3];
    for_all(family, cost, |problem| {
        let checks = certified(problem, &oracle(problem).ok_or(Failure::Undecided)?)?;
        let is_reduced = is_reduced(&checks);
        all.set(all.get() + 1);
        reduced.set(reduced.get() + usize::from(is_reduced));
        alternating.set(alternating.get() + usize::from(is_reduced && checks[0].alternations > 0));
        Ok(())
    });
    let [all, reduced, alternating] = [all, reduced, alternating].map(Cell::into_inner);
    println!("of {all} problems, {reduced} were reduced, and {alternating} of those alternate");
    // A run of a few cases says nothing about shares.
    assert!(all < 100 || (3 * reduced >= all && 100 * alternating >= percent_alternating * all));
}

fn by_evaluation(problem: &Problem) -> Option<Vec<usize>> {
    let (context, mut options) = (problem.context(), Options::new());
    options.set_engine(Engine::Evaluation).set_all_states(true).set_time_limit(Some(GLANCE));
    let outcome = context.check(&options).ok()?;
    let listed = outcome.satisfying_states()?;
    let states = context.states().enumerate();
    Some(states.filter(|(_, state)| listed.contains(state)).map(|(index, _)| index).collect())
}

/// Checks the verdict with and without evidence, at the initial state and at all.
fn certified(problem: &Problem, expected: &[usize]) -> Result<Checks, Failure> {
    let problem = &traces::replayable(problem);
    let (context, tagged) = problem.tagged_context();
    let verdict =
        if expected.contains(&problem.initial) { Verdict::Satisfied } else { Verdict::Unsatisfied };
    let states: Vec<_> = context.states().collect();
    let expected: Vec<_> = expected.iter().map(|&index| states[index]).collect();
    let mut checks = Checks::default();
    for (all_states, evidence) in [(false, false), (true, false), (true, true), (false, true)] {
        let mut options = Options::new();
        options.set_threads(1).set_time_limit(Some(HANG));
        let outcome = context.check(options.set_all_states(all_states).set_evidence(evidence))?;
        let is_right = outcome.verdict() == Ok(verdict)
            && outcome.satisfying_states() == all_states.then_some(&expected[..]);
        require(is_right, || format!("{options:?} gives {outcome:?}, not {expected:?}"))?;
        if evidence {
            let certificate = outcome.certificate(&options)?;
            let proved = context.verify(&certificate, &options);
            require(proved.as_ref().ok() == Some(&verdict), || format!("{certificate}{proved:?}"))?;
            traces::follow_all(problem, &tagged, &outcome, &options)?;
        }
        checks[usize::from(all_states)] = outcome.statistics().clone();
    }
    Ok(checks)
}
