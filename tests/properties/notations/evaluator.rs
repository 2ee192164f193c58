//! The meaning of a formula, straight from its definition. A set of states is a word of bits, and a
//! regular formula is a relation.

use super::formula::{Action, Condition, Connective, Datum, Formula, Regular, Sort};

pub const STATES: usize = 4;
const ALL: u8 = (1 << STATES) - 1;

/// The states that each state is related to.
type Relation = [u8; STATES];

pub struct Transition {
    pub source: usize,
    /// Sorted. With none it is internal.
    pub actions: Vec<String>,
    pub target: usize,
}

pub struct Evaluator<'a> {
    transitions: &'a [Transition],
    chosen: Vec<u8>,
    /// The states of each fixpoint, for each value of its parameter.
    fixpoints: Vec<[u8; 5]>,
}

impl<'a> Evaluator<'a> {
    pub fn new(transitions: &'a [Transition]) -> Self {
        Self { transitions, chosen: Vec::new(), fixpoints: Vec::new() }
    }

    pub fn states(&mut self, formula: &Formula) -> u8 {
        match formula {
            Formula::Constant(truth) => all_if(*truth),
            Formula::Variable(level, datum) => {
                self.fixpoints[*level][datum.as_ref().map_or(0, |one| self.value(one)) as usize]
            }
            Formula::Val(condition) => all_if(self.holds(condition)),
            Formula::Not(operand) => ALL & !self.states(operand),
            Formula::Binary(connective, a, b) => {
                connect(*connective, self.states(a), self.states(b))
            }
            Formula::Modal(is_box, regular, body) => {
                let (relation, after) = (self.relation(regular), self.states(body));
                let holds = |to: u8| if *is_box { to & !after == 0 } else { to & after != 0 };
                (0..STATES).filter(|&state| holds(relation[state])).map(|state| 1 << state).sum()
            }
            Formula::Quantified(is_all, sort, body) => {
                self.quantify(*is_all, *sort, |inner| inner.states(body))
            }
            Formula::Fixpoint(is_greatest, parameter, body) => {
                let mut guess = [all_if(*is_greatest); 5];
                loop {
                    self.fixpoints.push(guess);
                    for value in parameter.as_ref().map_or(0..1, |(sort, _)| sort.values()) {
                        let outer = self.chosen.len();
                        self.chosen.extend(parameter.as_ref().and(Some(value)));
                        guess[value as usize] = self.states(body);
                        self.chosen.truncate(outer);
                    }
                    if self.fixpoints.pop() == Some(guess) {
                        return guess[parameter.as_ref().map_or(0, |(_, first)| self.value(first))
                            as usize];
                    }
                }
            }
        }
    }

    fn relation(&mut self, regular: &Regular) -> Relation {
        match regular {
            Regular::Step(action) => {
                let mut relation = [0; STATES];
                for Transition { source, actions, target } in self.transitions {
                    relation[*source] |= self.admits(action, actions) & 1 << target;
                }
                relation
            }
            Regular::Sequence(a, b) => compose(self.relation(a), self.relation(b)),
            Regular::Choice(a, b) => unite(self.relation(a), self.relation(b)),
            Regular::Star(once) => closure(self.relation(once)),
            Regular::Plus(once) => compose(self.relation(once), closure(self.relation(once))),
        }
    }

    /// All states or none, so that formulas and actions share their connectives.
    fn admits(&mut self, action: &Action, label: &[String]) -> u8 {
        match action {
            Action::Constant(truth) => all_if(*truth),
            Action::Label(actions) => {
                let spell = |(name, datum): &(&str, Option<Datum>)| match datum {
                    Some(datum) => format!("{name}({})", self.value(datum)),
                    None => name.to_string(),
                };
                let mut wanted: Vec<_> = actions.iter().map(spell).collect();
                wanted.sort();
                all_if(wanted == label)
            }
            Action::Val(condition) => all_if(self.holds(condition)),
            Action::Not(operand) => ALL & !self.admits(operand, label),
            Action::Binary(connective, a, b) => {
                connect(*connective, self.admits(a, label), self.admits(b, label))
            }
            Action::Quantified(is_all, sort, body) => {
                self.quantify(*is_all, *sort, |inner| inner.admits(body, label))
            }
        }
    }

    fn holds(&self, condition: &Condition) -> bool {
        match condition {
            Condition::Equal(a, b) => self.value(a) == self.value(b),
            Condition::Less(a, b) => self.value(a) < self.value(b),
            Condition::Among(a, all) => all.iter().any(|one| self.value(one) == self.value(a)),
        }
    }

    fn value(&self, datum: &Datum) -> u8 {
        match datum {
            Datum::Value(_, value) => *value,
            Datum::Variable(level) => self.chosen[*level],
            Datum::Next(datum) => (self.value(datum).min(3) + 1) % 3,
            Datum::Length(datum) => self.value(datum).min(3),
        }
    }

    fn quantify(&mut self, is_all: bool, sort: Sort, body: impl Fn(&mut Self) -> u8) -> u8 {
        sort.values().fold(all_if(is_all), |whole, value| {
            self.chosen.push(value);
            let one = body(self);
            self.chosen.pop();
            if is_all { whole & one } else { whole | one }
        })
    }
}

fn all_if(truth: bool) -> u8 {
    if truth { ALL } else { 0 }
}

fn connect(connective: Connective, a: u8, b: u8) -> u8 {
    match connective {
        Connective::And => a & b,
        Connective::Or => a | b,
        Connective::Implies => ALL & !a | b,
    }
}

fn unite(a: Relation, b: Relation) -> Relation {
    std::array::from_fn(|state| a[state] | b[state])
}

fn compose(a: Relation, b: Relation) -> Relation {
    a.map(|between| {
        (0..STATES).filter(|one| between >> one & 1 == 1).fold(0, |to, one| to | b[one])
    })
}

fn closure(once: Relation) -> Relation {
    let identity = std::array::from_fn(|state| 1 << state);
    (0..STATES).fold(identity, |so_far, _| unite(so_far, compose(so_far, once)))
}
