//! The meaning of a formula, straight from its definition. A set of states is a word of bits, and a
//! regular formula is a relation.

use super::formula::{Action, Connective, Formula, Regular, VALUES};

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
    chosen: Vec<&'static str>,
    fixpoints: Vec<u8>,
}

impl<'a> Evaluator<'a> {
    pub fn new(transitions: &'a [Transition]) -> Self {
        Self { transitions, chosen: Vec::new(), fixpoints: Vec::new() }
    }

    pub fn states(&mut self, formula: &Formula) -> u8 {
        match formula {
            Formula::Constant(truth) => all_if(*truth),
            Formula::Variable(level) => self.fixpoints[*level],
            Formula::Equal(a, b) => all_if(a.value(&self.chosen) == b.value(&self.chosen)),
            Formula::Not(operand) => ALL & !self.states(operand),
            Formula::Binary(connective, a, b) => {
                connect(*connective, self.states(a), self.states(b))
            }
            Formula::Modal(is_box, regular, body) => {
                let (relation, after) = (self.relation(regular), self.states(body));
                let holds = |to: u8| if *is_box { to & !after == 0 } else { to & after != 0 };
                (0..STATES).filter(|&state| holds(relation[state])).map(|state| 1 << state).sum()
            }
            Formula::Quantified(is_all, body) => self.quantify(*is_all, |inner| inner.states(body)),
            Formula::Fixpoint(is_greatest, body) => {
                let mut guess = all_if(*is_greatest);
                for _ in 0..=STATES {
                    self.fixpoints.push(guess);
                    guess = self.states(body);
                    self.fixpoints.pop();
                }
                guess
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
                let spell = |(name, datum): &(&str, Option<super::formula::Datum>)| match datum {
                    Some(datum) => format!("{name}({})", datum.value(&self.chosen)),
                    None => name.to_string(),
                };
                let mut wanted: Vec<_> = actions.iter().map(spell).collect();
                wanted.sort();
                all_if(wanted == label)
            }
            Action::Equal(a, b) => all_if(a.value(&self.chosen) == b.value(&self.chosen)),
            Action::Not(operand) => ALL & !self.admits(operand, label),
            Action::Binary(connective, a, b) => {
                connect(*connective, self.admits(a, label), self.admits(b, label))
            }
            Action::Quantified(is_all, body) => {
                self.quantify(*is_all, |inner| inner.admits(body, label))
            }
        }
    }

    fn quantify(&mut self, is_all: bool, body: impl Fn(&mut Self) -> u8) -> u8 {
        VALUES.into_iter().fold(all_if(is_all), |whole, value| {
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
