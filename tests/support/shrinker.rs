//! Makes a failing problem small enough to read.

use super::problem::{Form, Problem, Term};

/// Takes steps that leave `problem` smaller, well kinded and failing, until there is none.
pub fn shrink(mut problem: Problem, fails: impl Fn(&Problem) -> bool) -> Problem {
    loop {
        let found = candidates(&problem).find(|next| next.is_well_kinded() && fails(next));
        match found {
            Some(smaller) => problem = smaller,
            None => return problem,
        }
    }
}

fn candidates(problem: &Problem) -> impl Iterator<Item = Problem> {
    let edited = |edit: &dyn Fn(&mut Problem)| {
        let mut copy = problem.clone();
        edit(&mut copy);
        copy
    };
    let equations = 0..problem.equations.len();
    let plainer = problem.shared.then(|| edited(&|copy| copy.shared = false));
    let fewer_equations =
        equations.clone().map(move |gone| edited(&|copy| drop(copy.equations.remove(gone))));
    let counts = [problem.states / 2, problem.states - 1].into_iter().filter(|&count| count > 0);
    let fewer_states = counts.map(move |count| edited(&|copy| fold_states(copy, count)));
    let smaller_bodies = equations.flat_map(move |position| {
        let bodies = problem.equations[position].body.edits(&smaller_terms).into_iter();
        bodies.map(move |body| edited(&|copy| copy.equations[position].body = body.clone()))
    });
    let fewer_transitions = (0..problem.transitions.len())
        .map(move |gone| edited(&|copy| _ = copy.transitions.remove(gone)));
    let problems = plainer.into_iter().chain(fewer_equations).chain(fewer_states);
    problems.chain(smaller_bodies).chain(fewer_transitions)
}

fn fold_states(problem: &mut Problem, count: usize) {
    problem.states = count;
    problem.initial %= count;
    problem.transitions.retain(|&(source, ..)| source < count);
    for (.., target) in &mut problem.transitions {
        *target %= count;
    }
}

/// The constants, the parts of `term`, and their parts.
fn smaller_terms(term: &Term) -> Vec<Term> {
    let mut smaller = Vec::new();
    if !matches!(term.form, Form::Constant(_)) {
        smaller.extend([Term::constant(false), Term::constant(true)]);
    }
    smaller.extend(term.parts.iter().flat_map(|part| part.parts.iter().chain([part])).cloned());
    smaller
}
