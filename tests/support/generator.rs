//! Random well-kinded problems.
//!
//! Every choice is as likely as its dual, so the two verdicts are equally likely. Constants are
//! rare and names that are still unused are preferred, so most of a problem bears on its verdict.

use std::ops::RangeInclusive;

use fastrand::Rng;
use hflcheck::Fixpoint;

use super::problem::{Actions, Equation, Form, Kind, Name, Problem, Scope, Term};

const ACTIONS: usize = 3;

pub struct Shape {
    pub states: usize,
    /// Empty at order 0.
    pub parameter_kinds: Vec<Kind>,
    pub arity: RangeInclusive<usize>,
    pub equations: usize,
    /// How many of them, the last, call nothing and have a kind that can be passed by name.
    pub selectors: usize,
    pub body_size: usize,
    /// The depth of a chain of connectives that is put around one body.
    pub chain: usize,
    /// How likely an application is, where the connectives together weigh 10.
    pub call_weight: u32,
    /// Likewise for each of a redex, an inline fixpoint and a repeated subterm.
    pub binder_weight: u32,
}

impl Shape {
    fn is_selector(&self, equation: usize) -> bool {
        equation + self.selectors >= self.equations
    }
}

pub fn generate(rng: &mut Rng, shape: &Shape) -> Problem {
    let shared = rng.u8(..3) == 0;
    let mut generator = Generator {
        rng,
        shape,
        scope: Vec::new(),
        uses: Vec::new(),
        earlier: Vec::new(),
        chain: shape.chain,
        may_call: true,
    };
    for position in 0..shape.equations {
        let kind = match position {
            0 => Kind::PROP,
            _ if shape.is_selector(position) => generator.parameter_kind(),
            _ => generator.function_kind(),
        };
        generator.enter(format!("F{position}").into(), kind);
    }
    generator.uses[0] = 1;
    let equations = (0..shape.equations).map(|position| generator.equation(position)).collect();
    let transitions = transitions(rng, shape.states);
    let (states, initial) = (shape.states, rng.usize(..shape.states));
    Problem { states, initial, transitions, equations, annotated: rng.bool(), shared }
}

fn transitions(rng: &mut Rng, states: usize) -> Vec<(usize, usize, usize)> {
    let mut transitions = Vec::new();
    for source in 0..states {
        for (action, percent) in [80, 60, 30].into_iter().enumerate() {
            let mut chance = percent;
            while rng.u8(..100) < chance {
                let target = if rng.bool() { (source + 1) % states } else { rng.usize(..states) };
                transitions.push((source, action, target));
                chance /= 3;
            }
        }
    }
    transitions
}

struct Generator<'a> {
    rng: &'a mut Rng,
    shape: &'a Shape,
    scope: Scope,
    /// How often each entry of `scope` was used.
    uses: Vec<u32>,
    /// Terms to repeat, wherever their names are in scope at kinds that fit.
    earlier: Vec<Term>,
    /// The depth of the chain, until it is placed.
    chain: usize,
    may_call: bool,
}

impl Generator<'_> {
    fn equation(&mut self, position: usize) -> Equation {
        let (name, kind) = self.scope[position].clone();
        // A body that calls its own equation does not make that equation reachable.
        self.uses[position] += 1;
        self.may_call = !self.shape.is_selector(position);
        let size = if self.may_call { self.shape.body_size } else { self.rng.usize(1..=6) };
        let body = self.term(&kind, size);
        Equation { name, kind, fixpoint: self.fixpoint(), body }
    }

    fn term(&mut self, kind: &Kind, size: usize) -> Term {
        let binder = if size > 2 { self.shape.binder_weight } else { 0 };
        let redex = if self.shape.parameter_kinds.is_empty() { 0 } else { binder };
        let (plain, call) = match (kind.0.is_empty(), size) {
            (true, 0 | 1) => (1, 9),
            (true, _) => {
                (10, if self.shape.parameter_kinds.is_empty() { 0 } else { self.shape.call_weight })
            }
            (false, 0..=2) => (2, 8),
            (false, _) => (20, 4),
        };
        let term = match self.weighted(&[plain, call, redex, binder, binder]) {
            Some(1) => self.application(kind, size),
            Some(2) => Some(self.redex(kind, size)),
            Some(3) => Some(self.inline_fixpoint(kind, size)),
            Some(4) => self.repeated(kind),
            _ => None,
        };
        let term = term.unwrap_or_else(|| match kind.split() {
            Some((argument, result)) => self.lambda(argument, &result, size),
            None => self.connective(size),
        });
        if size > 2 {
            self.earlier.push(term.clone());
        }
        term
    }

    fn connective(&mut self, size: usize) -> Term {
        if size <= 1 {
            let holds = self.rng.bool();
            let constant = Term::constant(holds);
            return match (self.rng.u8(..4), holds) {
                (0, _) => constant,
                (_, true) => Term::new(Form::Diamond(self.actions()), [constant]),
                (_, false) => Term::new(Form::Box(self.actions()), [constant]),
            };
        }
        if self.chain > 0 && self.rng.u8(..3) == 0 {
            return self.deep(size);
        }
        if size == 2 || self.rng.u8(..5) < 2 {
            return Term::new(self.modality(), [self.term(&Kind::PROP, size - 1)]);
        }
        let left = self.rng.usize(1..size - 1);
        let parts = [self.term(&Kind::PROP, left), self.term(&Kind::PROP, size - 1 - left)];
        Term::new(if self.rng.bool() { Form::Or } else { Form::And }, parts)
    }

    /// A chain that mostly leaves the verdict to the term at its bottom.
    fn deep(&mut self, size: usize) -> Term {
        let depth = std::mem::take(&mut self.chain);
        let mut term = self.term(&Kind::PROP, size);
        let mut conjunction = self.rng.bool();
        for _ in 0..depth {
            conjunction = !conjunction;
            let junction = if conjunction { Form::And } else { Form::Or };
            term = match self.rng.u8(..20) {
                0 | 1 => Term::new(self.modality(), [term]),
                2 => Term::new(junction, [self.term(&Kind::PROP, 1), term]),
                _ => Term::new(junction, [term, Term::constant(conjunction)]),
            };
        }
        term
    }

    /// A name applied to as many arguments as leave `kind`, if some name fits.
    fn application(&mut self, kind: &Kind, size: usize) -> Option<Term> {
        let weight = |(position, (name, head)): (usize, &(Name, Kind))| {
            let is_shadowed = self.scope[position + 1..].iter().any(|(inner, _)| inner == name);
            let is_local = position >= self.shape.equations;
            if is_shadowed || !(is_local || self.may_call) || !head.0.ends_with(&kind.0) {
                return 0;
            }
            let arguments = head.0.len() - kind.0.len();
            let fit = match (size, arguments) {
                (0, 1..) | (3.., 0) if kind.0.is_empty() || size == 0 => 0,
                (1, 1..) => 1,
                _ => 3,
            };
            fit * if self.uses[position] == 0 { 8 } else { 1 + u32::from(is_local) }
        };
        let weights: Vec<u32> = self.scope.iter().enumerate().map(weight).collect();
        let position = self.weighted(&weights)?;
        self.uses[position] += 1;
        let (name, head) = self.scope[position].clone();
        let arguments = &head.0[..head.0.len() - kind.0.len()];
        Some(arguments.iter().fold(Term::variable(&name), |function, argument| {
            let share = size.saturating_sub(1).div_ceil(arguments.len());
            Term::new(Form::Apply, [function, self.term(argument, share)])
        }))
    }

    fn redex(&mut self, kind: &Kind, size: usize) -> Term {
        let argument = self.parameter_kind();
        let function = match self.rng.bool() {
            true => self.lambda(&argument, kind, size / 2 + 1),
            false => self.inline_fixpoint(&Kind::arrow(argument.clone(), kind.clone()), size - 1),
        };
        Term::new(Form::Apply, [function, self.term(&argument, size / 2)])
    }

    fn lambda(&mut self, argument: &Kind, result: &Kind, size: usize) -> Term {
        let (name, body) = self.under_binder(argument, result, size);
        Term::new(Form::Lambda(name, argument.clone()), [body])
    }

    fn inline_fixpoint(&mut self, kind: &Kind, size: usize) -> Term {
        let (name, body) = self.under_binder(kind, kind, size - 1);
        Term::new(Form::Fix(self.fixpoint(), name, kind.clone()), [body])
    }

    fn under_binder(&mut self, bound: &Kind, kind: &Kind, size: usize) -> (Name, Term) {
        let name = match self.rng.u8(..12) {
            0 => self.scope[self.rng.usize(..self.scope.len())].0.clone(),
            _ => format!("x{}", self.scope.len() - self.shape.equations).into(),
        };
        self.enter(name.clone(), bound.clone());
        let body = self.term(kind, size);
        self.scope.pop();
        self.uses.pop();
        (name, body)
    }

    fn enter(&mut self, name: Name, kind: Kind) {
        self.scope.push((name, kind));
        self.uses.push(0);
    }

    fn repeated(&mut self, kind: &Kind) -> Option<Term> {
        let fitting = self.earlier.iter().filter(|term| {
            term.size() < 60 && term.kind(&mut self.scope).is_some_and(|found| found == *kind)
        });
        fitting.max_by_key(|term| term.size() * self.rng.usize(1..8)).cloned()
    }

    fn function_kind(&mut self) -> Kind {
        if self.shape.parameter_kinds.is_empty() || self.rng.u8(..5) == 0 {
            return Kind::PROP;
        }
        let arity = self.rng.usize(self.shape.arity.clone());
        Kind((0..arity).map(|_| self.parameter_kind()).collect())
    }

    fn parameter_kind(&mut self) -> Kind {
        self.rng.choice(&self.shape.parameter_kinds).expect("the order is not 0").clone()
    }

    fn fixpoint(&mut self) -> Fixpoint {
        if self.rng.bool() { Fixpoint::Least } else { Fixpoint::Greatest }
    }

    fn modality(&mut self) -> Form {
        if self.rng.bool() { Form::Diamond(self.actions()) } else { Form::Box(self.actions()) }
    }

    fn actions(&mut self) -> Actions {
        let action = self.rng.usize(..ACTIONS).min(self.rng.usize(..ACTIONS));
        match self.rng.u8(..16) {
            0 => Actions::AnyOf(vec![action, (action + 1) % ACTIONS]),
            1 => Actions::AllBut(vec![action]),
            2 => Actions::AllBut(Vec::new()),
            _ => Actions::One(action),
        }
    }

    /// A position, chosen in proportion to its weight, unless all are zero.
    fn weighted(&mut self, weights: &[u32]) -> Option<usize> {
        let mut rest = self.rng.u32(..weights.iter().sum::<u32>().max(1));
        weights
            .iter()
            .position(|&weight| rest.checked_sub(weight).map(|less| rest = less).is_none())
    }
}
