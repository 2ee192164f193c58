//! The semantics by brute force: every function is a table over all monotone arguments, and every
//! fixpoint is found by Kleene iteration from the bottom or the top.

use std::collections::HashMap;
use std::rc::Rc;

use hflcheck::Fixpoint;

use super::problem::{Form, Kind, Name, Problem, Term};

/// How much work a problem may take.
#[derive(Clone, Copy)]
pub struct Patience {
    largest_domain: usize,
    /// The most subterms to evaluate.
    fuel: usize,
}

pub const BRIEF: Patience = Patience { largest_domain: 1024, fuel: 300_000 };

/// Enough for order 2 on three states, where a parameter ranges over 8,000 monotone functions.
pub const LONG: Patience = Patience { largest_domain: 8000, fuel: 20_000_000 };

pub fn satisfying_states(problem: &Problem) -> Option<Vec<usize>> {
    satisfying_states_with(problem, BRIEF)
}

/// The states that satisfy the property, in increasing order, or `None` if that is too much work.
pub fn satisfying_states_with(
    problem: &Problem,
    Patience { largest_domain, fuel }: Patience,
) -> Option<Vec<usize>> {
    if problem.states >= u64::BITS as usize {
        return None;
    }
    let names = problem.equations.iter().map(|equation| (equation.name.clone(), Value::Set(0)));
    let mut evaluator = Evaluator {
        problem,
        bindings: names.collect(),
        domains: HashMap::new(),
        fuel,
        largest_domain,
    };
    evaluator.solve_from(0)?;
    let set = evaluator.bindings[0].1.set();
    Some((0..problem.states).filter(|state| set >> state & 1 == 1).collect())
}

/// Whether the initial state satisfies the property, or `None` if that is too much work.
pub fn holds(problem: &Problem) -> Option<bool> {
    Some(satisfying_states(problem)?.contains(&problem.initial))
}

#[derive(Clone, PartialEq)]
enum Value {
    Set(u64),
    /// A result for each element of the domain.
    Function(Domain, Rc<[Value]>),
}

impl Value {
    fn set(&self) -> u64 {
        match self {
            Self::Set(set) => *set,
            Self::Function(..) => panic!("a function is used as a proposition"),
        }
    }

    fn apply(&self, argument: &Self) -> Self {
        match (self, argument) {
            (Self::Function(_, results), Self::Set(set)) => results[*set as usize].clone(),
            (Self::Function(domain, results), _) => results
                [domain.0.binary_search_by(|one| one.compare(argument)).expect("monotone")]
            .clone(),
            (Self::Set(_), _) => panic!("a proposition is applied"),
        }
    }

    /// The lexicographic order, in which domains are listed.
    fn compare(&self, other: &Self) -> std::cmp::Ordering {
        match (self, other) {
            (Self::Function(_, left), Self::Function(_, right)) => {
                let mut pairs = left.iter().zip(right.iter()).map(|(a, b)| a.compare(b));
                pairs.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
            }
            _ => self.set().cmp(&other.set()),
        }
    }

    /// The order of the lattice.
    fn is_below(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Function(_, left), Self::Function(_, right)) => {
                left.iter().zip(right.iter()).all(|(a, b)| a.is_below(b))
            }
            _ => self.set() & !other.set() == 0,
        }
    }
}

/// All values of a kind in lexicographic order, so none comes before a value that is below it.
#[derive(Clone)]
struct Domain(Rc<[Value]>);

impl PartialEq for Domain {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

struct Evaluator<'a> {
    problem: &'a Problem,
    /// The equations, then the binders around the current term.
    bindings: Vec<(Name, Value)>,
    domains: HashMap<Kind, Domain>,
    fuel: usize,
    largest_domain: usize,
}

impl Evaluator<'_> {
    /// Solves the equations from `first` on, for the current values of those before it. Neighbours
    /// with the same fixpoint are iterated together, which Bekić's lemma allows.
    fn solve_from(&mut self, first: usize) -> Option<()> {
        let rest = &self.problem.equations[first..];
        let Some(block) = rest.chunk_by(|a, b| a.fixpoint == b.fixpoint).next() else {
            return Some(());
        };
        for (position, equation) in (first..).zip(block) {
            self.bindings[position].1 = self.extreme(equation.fixpoint, &equation.kind)?;
        }
        loop {
            self.solve_from(first + block.len())?;
            let next = block.iter().map(|one| self.term(&one.body)).collect::<Option<Vec<_>>>()?;
            let mut changed = false;
            for ((_, value), next) in self.bindings[first..].iter_mut().zip(next) {
                changed |= *value != next;
                *value = next;
            }
            if !changed {
                return Some(());
            }
        }
    }

    fn term(&mut self, term: &Term) -> Option<Value> {
        self.fuel = self.fuel.checked_sub(1)?;
        let (parts, problem) = (&term.parts, self.problem);
        Some(match &term.form {
            Form::Constant(value) => Value::Set(if *value { self.everywhere() } else { 0 }),
            Form::Variable(name) => {
                self.bindings.iter().rfind(|(bound, _)| bound == name).expect("in scope").1.clone()
            }
            Form::Or => Value::Set(self.term(&parts[0])?.set() | self.term(&parts[1])?.set()),
            Form::And => Value::Set(self.term(&parts[0])?.set() & self.term(&parts[1])?.set()),
            Form::Diamond(actions) | Form::Box(actions) => {
                let set = self.term(&parts[0])?.set();
                let holds = |&state: &usize| {
                    let mut targets = problem.successors(state, actions);
                    let inside = |target| set >> target & 1 == 1;
                    match term.form {
                        Form::Box(_) => targets.all(inside),
                        _ => targets.any(inside),
                    }
                };
                Value::Set((0..problem.states).filter(holds).map(|state| 1 << state).sum())
            }
            Form::Apply => self.term(&parts[0])?.apply(&self.term(&parts[1])?),
            Form::Lambda(name, kind) => {
                let domain = self.domain(kind)?;
                let results = domain.0.iter().map(|value| self.under(name, value, &parts[0]));
                let results = results.collect::<Option<_>>()?;
                Value::Function(domain, results)
            }
            Form::Fix(fixpoint, name, kind) => {
                let mut value = self.extreme(*fixpoint, kind)?;
                loop {
                    let next = self.under(name, &value, &parts[0])?;
                    if next == value {
                        break value;
                    }
                    value = next;
                }
            }
        })
    }

    fn under(&mut self, name: &Name, value: &Value, body: &Term) -> Option<Value> {
        self.bindings.push((name.clone(), value.clone()));
        let result = self.term(body);
        self.bindings.pop();
        result
    }

    fn everywhere(&self) -> u64 {
        (1 << self.problem.states) - 1
    }

    /// Where the iteration starts.
    fn extreme(&mut self, fixpoint: Fixpoint, kind: &Kind) -> Option<Value> {
        let set = Value::Set(if fixpoint == Fixpoint::Least { 0 } else { self.everywhere() });
        kind.0.iter().try_rfold(set, |result, argument| {
            let domain = self.domain(argument)?;
            let results = vec![result; domain.0.len()].into();
            Some(Value::Function(domain, results))
        })
    }

    fn domain(&mut self, kind: &Kind) -> Option<Domain> {
        if let Some(known) = self.domains.get(kind) {
            return Some(known.clone());
        }
        let values = match kind.split() {
            None if self.everywhere() >= self.largest_domain as u64 => return None,
            None => (0..=self.everywhere()).map(Value::Set).collect(),
            Some((from, to)) => {
                monotone_functions(&self.domain(from)?, &self.domain(&to)?, self.largest_domain)?
            }
        };
        self.domains.insert(kind.clone(), Domain(values));
        self.domains.get(kind).cloned()
    }
}

fn monotone_functions(from: &Domain, to: &Domain, most: usize) -> Option<Rc<[Value]>> {
    let mut tables: Vec<Vec<Value>> = vec![Vec::new()];
    for argument in from.0.iter() {
        let mut longer = Vec::new();
        for table in &tables {
            for result in to.0.iter() {
                let mut earlier = from.0.iter().zip(table);
                if earlier.all(|(x, y)| !x.is_below(argument) || y.is_below(result)) {
                    longer.push([table.as_slice(), std::slice::from_ref(result)].concat());
                }
            }
        }
        tables = Some(longer).filter(|tables| tables.len() <= most)?;
    }
    Some(tables.into_iter().map(|table| Value::Function(from.clone(), table.into())).collect())
}
