//! The generator and the reference evaluator are fit to judge the engines.

use crate::support::cases::{Failure, for_all, require};
use crate::support::problem::{Form, Problem, Term, flipped};
use crate::support::shrinker::shrink;
use crate::support::{reference, shapes};

#[test]
fn generated_problems_are_well_kinded_and_can_be_built() {
    for family in [shapes::small, shapes::tangled, shapes::large, shapes::wide] {
        for_all(family, 10, |problem| {
            require(problem.is_well_kinded(), || "ill kinded".to_owned())?;
            require(problem.context().states().len() == problem.states, || "states".to_owned())
        });
    }
}

#[test]
fn the_reference_gives_the_dual_the_other_states() {
    for_all(shapes::small, 10, |problem| {
        let solve = |problem| reference::satisfying_states(problem).ok_or(Failure::Undecided);
        let mut both = [solve(problem)?, solve(&problem.dual())?].concat();
        both.sort_unstable();
        require(both.iter().copied().eq(0..problem.states), || format!("together: {both:?}"))
    });
}

#[test]
fn verdicts_are_balanced_and_often_depend_on_the_fixpoints() {
    for family in [shapes::small, shapes::tangled] {
        let problems: Vec<Problem> = (0..500).map(family).collect();
        let percent = |test: &dyn Fn(&Problem) -> bool| {
            100 * problems.iter().filter(|problem| test(problem)).count() / problems.len()
        };
        let decided = percent(&|problem| reference::holds(problem).is_some());
        let satisfied = percent(&|problem| reference::holds(problem) == Some(true));
        let sensitive = percent(&depends_on_a_fixpoint);
        println!("{decided}% decided, {satisfied}% satisfied, {sensitive}% depend on a fixpoint");
        assert!(decided >= 95 && (40..=60).contains(&satisfied) && sensitive >= 40);
    }
}

fn depends_on_a_fixpoint(problem: &Problem) -> bool {
    let states = reference::satisfying_states(problem);
    (0..problem.equations.len()).any(|position| {
        let mut changed = problem.clone();
        changed.equations[position].fixpoint = flipped(problem.equations[position].fixpoint);
        reference::satisfying_states(&changed) != states
    })
}

#[test]
fn shrinking_keeps_only_what_the_failure_needs() {
    fn has_box(term: &Term) -> bool {
        matches!(term.form, Form::Box(_)) || term.parts.iter().any(has_box)
    }
    let fails = |problem: &Problem| has_box(&problem.equations[0].body);
    let shrunk = shrink((0..).map(shapes::large).find(fails).unwrap(), fails);
    assert_eq!((shrunk.states, shrunk.transitions.len(), shrunk.equations.len()), (1, 0, 1));
    assert_eq!(shrunk.equations[0].body.size(), 2);
}
