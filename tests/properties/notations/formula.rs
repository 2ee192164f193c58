//! Random modal formulas with data, as trees.

use fastrand::Rng;

/// `D` has the values `d0`, `d1` and `d2`, which are numbered here.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    D,
    Nat,
}

impl Sort {
    /// No formula and no label can tell a larger number from 4.
    pub fn values(self) -> std::ops::Range<u8> {
        0..if self == Self::D { 3 } else { 5 }
    }
}

#[derive(Clone)]
pub enum Datum {
    Value(Sort, u8),
    /// Counted from the outermost binder of a data variable.
    Variable(usize),
    /// The next of 0, 1 and 2, in a circle. After a larger number comes 1.
    Next(Box<Self>),
    /// The length of a list with this many elements, but at most 3.
    Length(Box<Self>),
}

pub enum Condition {
    Equal(Datum, Datum),
    Less(Datum, Datum),
    Among(Datum, [Datum; 2]),
}

pub enum Action {
    Constant(bool),
    /// The actions of a multi-action, each with at most one argument. With none it is `tau`.
    Label(Vec<(&'static str, Option<Datum>)>),
    Val(Condition),
    Not(Box<Self>),
    Binary(Connective, Box<Self>, Box<Self>),
    /// With `true` it is `forall`.
    Quantified(bool, Sort, Box<Self>),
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
    /// Counted from the outermost fixpoint, with the value of its parameter.
    Variable(usize, Option<Datum>),
    Val(Condition),
    Not(Box<Self>),
    Binary(Connective, Box<Self>, Box<Self>),
    Modal(bool, Regular, Box<Self>),
    Quantified(bool, Sort, Box<Self>),
    /// It may have a parameter, with a first value.
    Fixpoint(bool, Option<(Sort, Datum)>, Box<Self>),
}

pub struct Generator {
    rng: Rng,
    variables: Vec<Sort>,
    /// For each fixpoint around, whether it stands under an odd number of negations, and its parameter.
    fixpoints: Vec<(bool, Option<Sort>)>,
}

impl Generator {
    pub fn new(rng: Rng) -> Self {
        Self { rng, variables: Vec::new(), fixpoints: Vec::new() }
    }

    pub fn formula(&mut self, depth: u32, negated: bool) -> Box<Formula> {
        let (flag, deeper) = (self.rng.bool(), depth.saturating_sub(1));
        Box::new(match if depth == 0 { 0 } else { self.rng.u8(..14) } {
            0 => self.leaf(negated),
            1 => Formula::Not(self.formula(deeper, !negated)),
            2..=4 => {
                let connective = self.connective();
                let left =
                    self.formula(deeper, negated != matches!(connective, Connective::Implies));
                Formula::Binary(connective, left, self.formula(deeper, negated))
            }
            5..=8 => Formula::Modal(flag, *self.regular(2), self.formula(deeper, negated)),
            9..=11 => {
                let sort = self.sort();
                Formula::Quantified(
                    flag,
                    sort,
                    self.binding(Some(sort), |inner| inner.formula(deeper, negated)),
                )
            }
            _ => {
                let sort = self.rng.bool().then(|| self.sort());
                let parameter = sort.map(|sort| (sort, self.datum(sort)));
                self.fixpoints.push((negated, sort));
                let body = self.binding(sort, |inner| inner.formula(deeper, negated));
                self.fixpoints.pop();
                Formula::Fixpoint(flag, parameter, body)
            }
        })
    }

    fn leaf(&mut self, negated: bool) -> Formula {
        let usable = (0..self.fixpoints.len()).filter(|&level| self.fixpoints[level].0 == negated);
        match (self.rng.choice(usable.collect::<Vec<_>>()), self.rng.u8(..6)) {
            (Some(level), 2..) => {
                Formula::Variable(level, self.fixpoints[level].1.map(|sort| self.small(sort)))
            }
            (_, 0 | 2 | 3) => Formula::Val(self.condition()),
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
            3 | 4 => Action::Label(vec![self.with_datum()]),
            5 => Action::Label(vec![self.with_datum(), ("a", None)]),
            6 => Action::Val(self.condition()),
            7 | 8 => Action::Not(self.action(depth - 1)),
            9 | 10 => {
                Action::Binary(self.connective(), self.action(depth - 1), self.action(depth - 1))
            }
            _ => {
                let (is_all, sort) = (self.rng.bool(), self.sort());
                Action::Quantified(
                    is_all,
                    sort,
                    self.binding(Some(sort), |inner| inner.action(depth - 1)),
                )
            }
        })
    }

    fn with_datum(&mut self) -> (&'static str, Option<Datum>) {
        let sort = self.sort_in_use();
        (if sort == Sort::D { "put" } else { "n" }, Some(self.datum(sort)))
    }

    fn binding<T>(&mut self, sort: Option<Sort>, body: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.variables.len();
        self.variables.extend(sort);
        let body = body(self);
        self.variables.truncate(outer);
        body
    }

    fn connective(&mut self) -> Connective {
        [Connective::And, Connective::Or, Connective::Implies][self.rng.usize(..3)]
    }

    fn sort(&mut self) -> Sort {
        if self.rng.bool() { Sort::D } else { Sort::Nat }
    }

    fn sort_in_use(&mut self) -> Sort {
        self.rng.choice(self.variables.clone()).unwrap_or_else(|| self.sort())
    }

    /// Only one side can be a number above 3.
    fn condition(&mut self) -> Condition {
        let sort = self.sort_in_use();
        let (any, small) = (self.datum(sort), self.small(sort));
        match self.rng.u8(..4) {
            0 => Condition::Equal(any, small),
            1 => Condition::Less(any, small),
            2 => Condition::Less(small, any),
            _ => Condition::Among(any, [small, self.small(sort)]),
        }
    }

    fn datum(&mut self, sort: Sort) -> Datum {
        let levels = (0..self.variables.len()).filter(|&level| self.variables[level] == sort);
        match (self.rng.choice(levels.collect::<Vec<_>>()), self.rng.u8(..8)) {
            (Some(level), 3..) => Datum::Variable(level),
            (_, 0) => Datum::Next(Box::new(self.datum(sort))),
            _ => Datum::Value(sort, self.rng.u8(..3)),
        }
    }

    fn small(&mut self, sort: Sort) -> Datum {
        match (self.datum(sort), self.rng.bool()) {
            (any @ Datum::Variable(_), true) => Datum::Next(Box::new(any)),
            (any @ Datum::Variable(_), _) if sort == Sort::Nat => Datum::Length(Box::new(any)),
            (small, _) => small,
        }
    }
}
