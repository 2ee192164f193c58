//! Rewrites a scheme by substitution. Equal terms are one, so that a repetition is noticed.

use std::collections::{HashMap, HashSet};

use crate::parser::{Scheme, Term};

pub type Id = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    Variable(usize),
    Symbol(String),
    Numeral(u32),
    Apply(Id, Id),
    Case(Id, Vec<Id>),
    Lambda(usize, Id),
}

/// What a closed term for a tree rewrites to.
#[derive(Clone, Debug)]
pub enum Head {
    Node(String, Vec<Id>),
    /// It repeats itself, or is stuck in a `_case`.
    Nothing,
}

#[derive(Default)]
pub struct Rewriter {
    pub start: Id,
    /// The name of each rule that was applied, and the number of each branch that was taken.
    pub passed: Vec<String>,
    /// Each with its free variables.
    terms: Vec<(Shape, Vec<usize>)>,
    ids: HashMap<Shape, Id>,
    rules: HashMap<String, Id>,
    fuel: usize,
}

impl Rewriter {
    /// It takes at most `fuel` steps in all.
    pub fn new(scheme: &Scheme, fuel: usize) -> Self {
        let mut rewriter = Self { fuel, ..Self::default() };
        for (head, parameters, body) in &scheme.rules {
            let function = Term::Function(parameters.clone(), body.clone().into());
            let function = rewriter.convert(&function, &mut Vec::new());
            rewriter.rules.insert(head.clone(), function);
        }
        rewriter.start = rewriter.rules[&scheme.rules[0].0];
        rewriter
    }

    /// `None` if the fuel runs out.
    pub fn head(&mut self, mut term: Id) -> Option<Head> {
        let (mut arguments, mut seen) = (Vec::new(), HashSet::new());
        // For each `_case` whose number is being rewritten: its branches and arguments.
        let mut cases: Vec<(Vec<Id>, Vec<Id>)> = Vec::new();
        loop {
            self.fuel = self.fuel.checked_sub(1)?;
            match self.terms[term].0.clone() {
                Shape::Apply(function, argument) => {
                    arguments.push(argument);
                    term = function;
                }
                Shape::Lambda(variable, body) => {
                    term = self.substitute(body, variable, arguments.pop().unwrap());
                }
                Shape::Symbol(name) => {
                    let Some(&rule) = self.rules.get(&name) else {
                        return Some(Head::Node(name, arguments.into_iter().rev().collect()));
                    };
                    self.fuel = self.fuel.checked_sub(cases.len())?;
                    if !seen.insert((term, arguments.clone(), cases.clone())) {
                        return Some(Head::Nothing);
                    }
                    self.passed.push(name);
                    term = rule;
                }
                Shape::Case(number, branches) => {
                    cases.push((branches, std::mem::take(&mut arguments)));
                    term = number;
                }
                Shape::Numeral(value) => {
                    let (branches, later) = cases.pop().unwrap();
                    let Some(&branch) = branches.get(value as usize) else {
                        return Some(Head::Nothing);
                    };
                    self.passed.push(value.to_string());
                    (term, arguments) = (branch, later);
                }
                Shape::Variable(_) => unreachable!("the term is closed"),
            }
        }
    }

    /// A variable is its position in `scope`.
    fn convert(&mut self, term: &Term, scope: &mut Vec<String>) -> Id {
        let shape = match term {
            Term::Name(name) => match scope.iter().rposition(|bound| bound == name) {
                Some(variable) => Shape::Variable(variable),
                None => Shape::Symbol(name.clone()),
            },
            Term::Numeral(value) => Shape::Numeral(*value),
            Term::Apply(f, x) => Shape::Apply(self.convert(f, scope), self.convert(x, scope)),
            Term::Case(number, branches) => {
                let branches = branches.iter().map(|branch| self.convert(branch, scope)).collect();
                Shape::Case(self.convert(number, scope), branches)
            }
            Term::Function(parameters, body) => {
                let outer = scope.len();
                scope.extend_from_slice(parameters);
                let body = self.convert(body, scope);
                scope.truncate(outer);
                let variables = (outer..outer + parameters.len()).rev();
                return variables.fold(body, |body, bound| self.intern(Shape::Lambda(bound, body)));
            }
        };
        self.intern(shape)
    }

    /// `value` is closed, so nothing is captured.
    fn substitute(&mut self, term: Id, variable: usize, value: Id) -> Id {
        if !self.terms[term].1.contains(&variable) {
            return term;
        }
        let shape = self.terms[term].0.clone();
        let mut inside = |part| self.substitute(part, variable, value);
        let shape = match shape {
            Shape::Apply(f, x) => Shape::Apply(inside(f), inside(x)),
            Shape::Case(n, branches) => {
                Shape::Case(inside(n), branches.into_iter().map(inside).collect())
            }
            Shape::Lambda(bound, body) => Shape::Lambda(bound, inside(body)),
            _ => return value,
        };
        self.intern(shape)
    }

    fn intern(&mut self, shape: Shape) -> Id {
        if let Some(&known) = self.ids.get(&shape) {
            return known;
        }
        let free_in = |part: &Id| self.terms[*part].1.iter().copied();
        let mut free: Vec<usize> = match &shape {
            Shape::Variable(variable) => vec![*variable],
            Shape::Symbol(_) | Shape::Numeral(_) => Vec::new(),
            Shape::Apply(f, x) => free_in(f).chain(free_in(x)).collect(),
            Shape::Case(n, branches) => branches.iter().chain([n]).flat_map(free_in).collect(),
            Shape::Lambda(bound, body) => free_in(body).filter(|other| other != bound).collect(),
        };
        free.sort_unstable();
        free.dedup();
        self.ids.insert(shape.clone(), self.terms.len());
        self.terms.push((shape, free));
        self.terms.len() - 1
    }
}
