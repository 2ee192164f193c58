//! Random modal formulas with data, as trees.

use fastrand::Rng;

/// The one sort has these values, if it is declared.
pub const VALUES: [&str; 3] = ["d1", "d2", "d3"];

#[derive(Clone, Copy)]
pub enum Datum {
    Value(&'static str),
    /// Counted from the outermost quantifier.
    Variable(usize),
}

pub enum Action {
    Constant(bool),
    /// The actions of a multi-action, each with at most one argument. With none it is `tau`.
    Label(Vec<(&'static str, Option<Datum>)>),
    Equal(Datum, Datum),
    Not(Box<Self>),
    Binary(Connective, Box<Self>, Box<Self>),
    /// With `true` it is `forall`.
    Quantified(bool, Box<Self>),
}

pub enum Regular {
    Step(Action),
    Sequence(Box<Self>, Box<Self>),
    Choice(Box<Self>, Box<Self>),
    Star(Box<Self>),
    Plus(Box<Self>),
}

#[derive(Clone, Copy)]
pub enum Connective {
    And,
    Or,
    Implies,
}

/// A leading `true` makes it a box, `forall` or `nu`.
pub enum Formula {
    Constant(bool),
    /// Counted from the outermost fixpoint.
    Variable(usize),
    Equal(Datum, Datum),
    Not(Box<Self>),
    Binary(Connective, Box<Self>, Box<Self>),
    Modal(bool, Regular, Box<Self>),
    Quantified(bool, Box<Self>),
    Fixpoint(bool, Box<Self>),
}

pub struct Generator {
    rng: Rng,
    quantifiers: usize,
    /// For each fixpoint around, whether it stands under an odd number of negations.
    fixpoints: Vec<bool>,
}

impl Generator {
    pub fn new(rng: Rng) -> Self {
        Self { rng, quantifiers: 0, fixpoints: Vec::new() }
    }

    pub fn formula(&mut self, depth: u32, negated: bool) -> Box<Formula> {
        let (flag, deeper) = (self.rng.bool(), depth.saturating_sub(1));
        Box::new(match if depth == 0 { 0 } else { self.rng.u8(..12) } {
            0 => self.leaf(negated),
            1 => Formula::Not(self.formula(deeper, !negated)),
            2..=4 => {
                let connective = self.connective();
                let left =
                    self.formula(deeper, negated != matches!(connective, Connective::Implies));
                Formula::Binary(connective, left, self.formula(deeper, negated))
            }
            5..=8 => Formula::Modal(flag, *self.regular(2), self.formula(deeper, negated)),
            9 => {
                Formula::Quantified(flag, self.quantifying(|inner| inner.formula(deeper, negated)))
            }
            _ => {
                self.fixpoints.push(negated);
                let body = self.formula(deeper, negated);
                self.fixpoints.pop();
                Formula::Fixpoint(flag, body)
            }
        })
    }

    fn leaf(&mut self, negated: bool) -> Formula {
        let usable = (0..self.fixpoints.len()).filter(|&level| self.fixpoints[level] == negated);
        match (self.rng.choice(usable.collect::<Vec<_>>()), self.rng.u8(..6)) {
            (_, 0) => Formula::Equal(self.datum(), self.datum()),
            (Some(level), 2..) => Formula::Variable(level),
            _ => Formula::Constant(self.rng.bool()),
        }
    }

    fn regular(&mut self, depth: u32) -> Box<Regular> {
        Box::new(match if depth == 0 { 0 } else { self.rng.u8(..7) } {
            0..=2 => Regular::Step(*self.action(2)),
            3 => Regular::Sequence(self.regular(depth - 1), self.regular(depth - 1)),
            4 => Regular::Choice(self.regular(depth - 1), self.regular(depth - 1)),
            5 => Regular::Star(self.regular(depth - 1)),
            _ => Regular::Plus(self.regular(depth - 1)),
        })
    }

    fn action(&mut self, depth: u32) -> Box<Action> {
        Box::new(match self.rng.u8(..if depth == 0 { 7 } else { 12 }) {
            0 => Action::Constant(self.rng.u8(..4) > 0),
            1 => Action::Label(vec![("a", None)]),
            2 => Action::Label(Vec::new()),
            3 | 4 => Action::Label(vec![("put", Some(self.datum()))]),
            5 => Action::Label(vec![("put", Some(self.datum())), ("a", None)]),
            6 => Action::Equal(self.datum(), self.datum()),
            7 | 8 => Action::Not(self.action(depth - 1)),
            9 | 10 => {
                Action::Binary(self.connective(), self.action(depth - 1), self.action(depth - 1))
            }
            _ => Action::Quantified(
                self.rng.bool(),
                self.quantifying(|inner| inner.action(depth - 1)),
            ),
        })
    }

    fn quantifying<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.quantifiers += 1;
        let body = body(self);
        self.quantifiers -= 1;
        body
    }

    fn connective(&mut self) -> Connective {
        [Connective::And, Connective::Or, Connective::Implies][self.rng.usize(..3)]
    }

    fn datum(&mut self) -> Datum {
        match self.quantifiers > 0 && self.rng.u8(..4) > 0 {
            true => Datum::Variable(self.rng.usize(..self.quantifiers)),
            false => Datum::Value(VALUES[self.rng.usize(..VALUES.len())]),
        }
    }
}

impl Datum {
    pub fn value(self, chosen: &[&'static str]) -> &'static str {
        match self {
            Self::Value(value) => value,
            Self::Variable(level) => chosen[level],
        }
    }
}
