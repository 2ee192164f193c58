//! Every engine gives the verdicts of the reference evaluator, and of every other engine.

use hflcheck::{Context, Options, StopReason, Verdict};

use crate::support::cases::{Failure, GLANCE, HANG, engines, for_all, require};
use crate::support::problem::Problem;
use crate::support::{reference, shapes};

#[test]
fn small_problems_agree_with_the_reference() {
    for_all(shapes::small, 1, |problem| agrees_with_the_reference(problem, reference::BRIEF));
}

#[test]
fn three_states_at_order_2_agree_with_the_reference() {
    for_all(shapes::three_states_at_order_2, 100, |problem| {
        agrees_with_the_reference(problem, reference::LONG)
    });
}

#[test]
fn tangled_problems_agree_with_the_reference() {
    for_all(shapes::tangled, 1, |problem| agrees_with_the_reference(problem, reference::BRIEF));
}

#[test]
fn engines_agree_on_large_problems_and_their_duals_disagree() {
    for_all(shapes::large, 20, engines_agree);
}

#[test]
fn engines_agree_on_wide_problems_and_their_duals_disagree() {
    for_all(shapes::wide, 30, engines_agree);
}

fn engines_agree(problem: &Problem) -> Result<(), Failure> {
    let contexts = [(problem.context(), false), (problem.dual().context(), true)];
    let mut answers = Vec::new();
    for mut options in engines() {
        options.set_time_limit(Some(GLANCE));
        for (context, is_dual) in &contexts {
            for all_states in [false, true] {
                match decide(context, options.set_all_states(all_states))? {
                    Ok(answer) => answers.push((options.clone(), *is_dual, answer)),
                    Err(_) => break,
                }
            }
        }
    }
    let mut known = vec![None; problem.states];
    for (options, is_dual, answer) in &answers {
        for (state, holds) in answer.claims(problem) {
            let holds = holds != *is_dual;
            require(*known[state].get_or_insert(holds) == holds, || {
                format!("{options:?} (dual: {is_dual}) differs from {:?} at q{state}", answers[0].0)
            })?;
        }
    }
    if answers.len() < 4 { Err(Failure::Undecided) } else { Ok(()) }
}

fn agrees_with_the_reference(
    problem: &Problem,
    patience: reference::Patience,
) -> Result<(), Failure> {
    let expected =
        reference::satisfying_states_with(problem, patience).ok_or(Failure::Undecided)?;
    let context = problem.context();
    for mut options in engines() {
        options.set_time_limit(Some(HANG));
        for all_states in [false, true] {
            let answer = decide(&context, options.set_all_states(all_states))?
                .map_err(|reason| Failure::Violated(format!("{options:?} ends with {reason}")))?;
            let is_right = answer.states.is_some() == all_states
                && answer.claims(problem).all(|(state, holds)| holds == expected.contains(&state));
            require(is_right, || format!("{options:?} gives {answer:?}, not {expected:?}"))?;
        }
    }
    Ok(())
}

#[derive(Debug)]
struct Answer {
    holds: bool,
    states: Option<Vec<bool>>,
}

impl Answer {
    /// States, and whether each is said to satisfy the property.
    fn claims(&self, problem: &Problem) -> impl Iterator<Item = (usize, bool)> {
        self.states.iter().flatten().copied().enumerate().chain([(problem.initial, self.holds)])
    }
}

fn decide(context: &Context, options: &Options) -> hflcheck::Result<Result<Answer, StopReason>> {
    let outcome = context.check(options)?;
    let listed = outcome.satisfying_states();
    let states = listed.map(|listed| context.states().map(|one| listed.contains(&one)).collect());
    Ok(outcome.verdict().map(|verdict| Answer { holds: verdict == Verdict::Satisfied, states }))
}

/// The table for `f` takes its argument at once, although nothing ever applies that.
#[test]
fn an_argument_that_is_never_applied_may_hold_a_call() {
    let mut context = hflcheck::Context::new();
    let equations = r"S = Give (\lambda g. Loop); Give = \lambda f. f (Both (Loop \land <a>Loop)) \land <a>(Both Loop Loop);
        Both = \lambda x. \lambda y. x \land y \land Loop; Loop = <a>Loop;";
    context.load(format!("%HES {equations} %LTS p a -> p.")).unwrap();
    for options in crate::support::cases::engines() {
        assert_eq!(context.check(&options).unwrap().verdict(), Ok(hflcheck::Verdict::Satisfied));
    }
}
