//! Random problems whose functions have the structure that `auto` makes use of.
//!
//! The equations lie in layers, and each calls only those of its own layer or a lower one. Layers have
//! nothing to do with the order of the equations, and the polarities are mixed.

use fastrand::Rng;
use hflcheck::Fixpoint;

use super::problem::{Actions, Equation, Form, Kind, Name, Problem, Term};

/// No state has two transitions with this action.
const DETERMINISTIC: usize = 0;

/// Linear functions, on few enough states for the reference evaluator.
pub fn linear(seed: u64) -> Problem {
    on_few_states(seed, Style::Linear)
}

/// Linear functions, on more states than a word has bits at times.
pub fn large_linear(seed: u64) -> Problem {
    on_more_states(seed, Style::Linear)
}

/// Linear functions with one chooser, who loses every infinite play.
pub fn finite(seed: u64) -> Problem {
    on_few_states(seed, Style::Finite)
}

pub fn large_finite(seed: u64) -> Problem {
    on_more_states(seed, Style::Finite)
}

fn on_few_states(seed: u64, style: Style) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let states = rng.usize(1..=3);
    Generator::new(rng, style, 1 + 2 / states.min(2), Vec::new()).problem(states)
}

fn on_more_states(seed: u64, style: Style) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let states = if rng.bool() { rng.usize(4..=12) } else { rng.usize(40..=100) };
    Generator::new(rng, style, 3, Vec::new()).problem(states)
}

/// Operators that mostly hand their parameters on, and callers that give them closed arguments. Some
/// parameters are functions.
pub fn operators(seed: u64) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let states = rng.usize(1..=3);
    let functions = vec![Kind(vec![Kind::PROP]); usize::from(states < 3 && rng.bool())];
    Generator::new(rng, Style::Operators, 2, functions).problem(states)
}

pub fn large_operators(seed: u64) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let states = if rng.bool() { rng.usize(4..=8) } else { rng.usize(65..=80) };
    let functions = vec![Kind(vec![Kind::PROP]); usize::from(rng.bool())];
    Generator::new(rng, Style::Operators, 3, functions).problem(states)
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Linear,
    Finite,
    Operators,
}

#[derive(Clone)]
struct Signature {
    name: Name,
    kind: Kind,
    layer: usize,
}

/// What a term may mention.
#[derive(Clone, Copy)]
struct Place {
    equation: usize,
    is_open: bool,
    /// It may call the layers below this one.
    layers: usize,
}

struct Generator {
    rng: Rng,
    style: Style,
    signatures: Vec<Signature>,
    /// For each layer, whether it is the prover who chooses on the way to a parameter.
    provers: Vec<bool>,
}

fn parameter(position: usize) -> Name {
    format!("x{position}").into()
}

impl Generator {
    fn new(mut rng: Rng, style: Style, most_arity: usize, mut kinds: Vec<Kind>) -> Self {
        kinds.push(Kind::PROP);
        let layers = rng.usize(1 + usize::from(style == Style::Operators)..=3);
        let first = rng.bool();
        let provers =
            (0..layers).map(|_| first != (style != Style::Finite && rng.u8(..4) == 0)).collect();
        let mut signatures =
            vec![Signature { name: "F0".into(), kind: Kind::PROP, layer: layers - 1 }];
        for position in 1..rng.usize(3..=6) {
            let arity =
                if position > 1 && rng.u8(..4) == 0 { 0 } else { rng.usize(1..=most_arity) };
            let kind = Kind((0..arity).map(|_| kinds[rng.usize(..kinds.len())].clone()).collect());
            signatures.push(Signature {
                name: format!("F{position}").into(),
                kind,
                layer: rng.usize(..layers),
            });
        }
        Self { rng, style, signatures, provers }
    }

    fn problem(mut self, states: usize) -> Problem {
        let equations =
            (0..self.signatures.len()).map(|position| self.equation(position)).collect();
        let (rng, mut transitions) = (&mut self.rng, Vec::new());
        for source in 0..states {
            for (action, percent) in [(DETERMINISTIC, 85), (1, 70), (1, 40), (2, 40), (2, 15)] {
                let target = if rng.bool() { (source + 1) % states } else { rng.usize(..states) };
                transitions.extend((rng.u8(..100) < percent).then_some((source, action, target)));
            }
        }
        let initial = rng.usize(..states);
        Problem { states, initial, transitions, equations, annotated: true, shared: false }
    }

    fn equation(&mut self, equation: usize) -> Equation {
        let Signature { name, kind, layer } = self.signatures[equation].clone();
        let place = Place { equation, is_open: !kind.0.is_empty(), layers: layer + 1 };
        let size = self.rng.usize(3..=12);
        let is_alias = self.style == Style::Operators && self.rng.u8(..4) == 0;
        let mut body =
            if is_alias { self.call(place, size) } else { self.proposition(place, size) };
        for (position, kind) in kind.0.iter().enumerate().rev() {
            body = Term::new(Form::Lambda(parameter(position), kind.clone()), [body]);
        }
        let is_least = if self.style == Style::Finite { self.provers[0] } else { self.rng.bool() };
        let fixpoint = if is_least { Fixpoint::Least } else { Fixpoint::Greatest };
        Equation { name, kind, fixpoint, body }
    }

    fn proposition(&mut self, place: Place, size: usize) -> Term {
        let layer = self.signatures[place.equation].layer;
        let is_bound = place.is_open && self.style != Style::Operators;
        let is_provers = self.rng.bool();
        let is_hindered = is_bound && is_provers != self.provers[layer];
        match if size <= 1 { 10 } else { self.rng.u8(..10) } {
            0..3 => {
                let left = self.rng.usize(1..size);
                let condition = Place { is_open: false, layers: layer, ..place };
                let mut parts = [
                    self.proposition(if is_hindered { condition } else { place }, left),
                    self.proposition(place, size - left),
                ];
                self.rng.shuffle(&mut parts);
                Term::new(if is_provers { Form::Or } else { Form::And }, parts)
            }
            3..5 => {
                let action = if is_hindered { DETERMINISTIC } else { self.rng.usize(..3) };
                let form = if is_provers { Form::Diamond } else { Form::Box };
                Term::new(form(Actions::One(action)), [self.proposition(place, size - 1)])
            }
            10 if place.is_open && self.rng.u8(..4) > 0 => self.applied_parameter(place, size),
            5 if place.is_open && self.style == Style::Operators => {
                self.applied_parameter(place, size)
            }
            _ => self.call(place, size),
        }
    }

    fn applied_parameter(&mut self, place: Place, size: usize) -> Term {
        let kinds = &self.signatures[place.equation].kind.0;
        let position = self.rng.usize(..kinds.len());
        let head = Term::variable(&parameter(position));
        match (kinds[position] == Kind::PROP, size) {
            (true, _) => head,
            (false, 0) => Term::new(Form::Apply, [head, Term::constant(self.rng.bool())]),
            (false, _) => Term::new(Form::Apply, [head, self.proposition(place, size - 1)]),
        }
    }

    fn call(&mut self, place: Place, size: usize) -> Term {
        let fits =
            |one: &&Signature| one.layer < place.layers && (size > 0 || one.kind == Kind::PROP);
        let callees: Vec<_> = self.signatures.iter().filter(fits).cloned().collect();
        let Some(callee) = self.rng.choice(callees) else {
            let form = if self.rng.bool() { Form::Diamond } else { Form::Box };
            return Term::new(
                form(Actions::One(self.rng.usize(..3))),
                [Term::constant(self.rng.bool())],
            );
        };
        let own = self.signatures[place.equation].clone();
        let is_alike = self.provers[callee.layer] == self.provers[own.layer];
        let is_open = place.is_open && (is_alike || self.style == Style::Operators);
        let percent_handed_on = if self.style == Style::Operators { 75 } else { 35 };
        let mut term = Term::variable(&callee.name);
        for kind in &callee.kind.0 {
            let alike = (0..own.kind.0.len()).filter(|&at| is_open && own.kind.0[at] == *kind);
            let argument = match self.rng.choice(alike.collect::<Vec<_>>()) {
                Some(at) if self.rng.u8(..100) < percent_handed_on => {
                    Term::variable(&parameter(at))
                }
                _ => self.argument(
                    Place { is_open, ..place },
                    kind,
                    (size - 1) / callee.kind.0.len(),
                ),
            };
            term = Term::new(Form::Apply, [term, argument]);
        }
        term
    }

    /// `kind` is `o` or `o -> o`.
    fn argument(&mut self, place: Place, kind: &Kind, size: usize) -> Term {
        if *kind == Kind::PROP {
            return self.proposition(place, size);
        }
        let named =
            self.signatures.iter().filter(|one| one.kind == *kind && one.layer < place.layers);
        match self.rng.choice(named.collect::<Vec<_>>()) {
            Some(function) if self.rng.bool() => Term::variable(&function.name),
            _ => {
                let (name, action) = (Name::from("y"), Actions::One(self.rng.usize(..3)));
                let step = if self.rng.bool() { Form::Diamond(action) } else { Form::Box(action) };
                let parts =
                    [Term::new(step, [Term::variable(&name)]), self.proposition(place, size)];
                let body = Term::new(if self.rng.bool() { Form::Or } else { Form::And }, parts);
                Term::new(Form::Lambda(name, Kind::PROP), [body])
            }
        }
    }
}
