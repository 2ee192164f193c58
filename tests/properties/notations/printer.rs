//! A formula as `.mcf` or as `.hes`. The second has no data, so quantifiers are written out for it.

use super::formula::{Action, Connective, Datum, Formula, Regular, VALUES};

pub struct Printer {
    is_mcf: bool,
    /// The value of each data variable, which only `.hes` uses.
    chosen: Vec<&'static str>,
    fixpoints: usize,
}

pub fn mcf(formula: &Formula) -> String {
    let text = Printer { is_mcf: true, chosen: Vec::new(), fixpoints: 0 }.formula(formula);
    format!("sort D = struct {};\nform {text};", VALUES.join(" | "))
}

pub fn hes(formula: &Formula) -> String {
    format!(
        "%HES S = {}",
        Printer { is_mcf: false, chosen: Vec::new(), fixpoints: 0 }.formula(formula)
    )
}

impl Printer {
    fn formula(&mut self, formula: &Formula) -> String {
        match formula {
            Formula::Constant(truth) => self.keyword(&truth.to_string()),
            Formula::Variable(level) => format!("X{level}"),
            Formula::Equal(a, b) => self.equal(*a, *b),
            Formula::Not(operand) => {
                format!("{}{}", self.either("!", r"\lnot "), self.formula(operand))
            }
            Formula::Binary(connective, a, b) => {
                format!(
                    "({} {} {})",
                    self.formula(a),
                    self.connective(*connective),
                    self.formula(b)
                )
            }
            Formula::Modal(true, paths, body) => {
                format!("[{}]{}", self.regular(paths), self.formula(body))
            }
            Formula::Modal(_, paths, body) => {
                format!("<{}>{}", self.regular(paths), self.formula(body))
            }
            Formula::Quantified(is_all, body) => {
                self.quantified(*is_all, |inner| inner.formula(body))
            }
            Formula::Fixpoint(is_greatest, body) => {
                self.fixpoints += 1;
                let body = self.formula(body);
                self.fixpoints -= 1;
                let binder = self.keyword(if *is_greatest { "nu" } else { "mu" });
                format!("({binder} X{}. {body})", self.fixpoints)
            }
        }
    }

    fn regular(&mut self, regular: &Regular) -> String {
        match regular {
            Regular::Step(action) => self.action(action),
            Regular::Sequence(a, b) => format!("({} . {})", self.regular(a), self.regular(b)),
            Regular::Choice(a, b) => format!("({} + {})", self.regular(a), self.regular(b)),
            Regular::Star(once) => format!("{}*", self.regular(once)),
            Regular::Plus(once) => format!("{}+", self.regular(once)),
        }
    }

    fn action(&mut self, action: &Action) -> String {
        match action {
            Action::Constant(truth) => self.keyword(&truth.to_string()),
            Action::Label(actions) if actions.is_empty() => "tau".to_owned(),
            Action::Label(actions) => {
                let spell = |&(name, datum): &(&str, Option<Datum>)| match datum {
                    Some(datum) => format!("{name}({})", self.datum(datum)),
                    None => name.to_owned(),
                };
                actions.iter().map(spell).collect::<Vec<_>>().join(" | ")
            }
            Action::Equal(a, b) => self.equal(*a, *b),
            Action::Not(operand) => format!("!{}", self.action(operand)),
            Action::Binary(connective, a, b) => {
                format!("({} {} {})", self.action(a), self.connective(*connective), self.action(b))
            }
            Action::Quantified(is_all, body) => {
                self.quantified(*is_all, |inner| inner.action(body))
            }
        }
    }

    fn quantified(&mut self, is_all: bool, body: impl Fn(&mut Self) -> String) -> String {
        let bodies = VALUES.map(|value| {
            self.chosen.push(value);
            let text = body(self);
            self.chosen.pop();
            text
        });
        if self.is_mcf {
            let quantifier = if is_all { "forall" } else { "exists" };
            format!("({quantifier} x{}: D. {})", self.chosen.len(), bodies[0])
        } else {
            format!("({})", bodies.join(if is_all { r" \land " } else { r" \lor " }))
        }
    }

    fn equal(&self, a: Datum, b: Datum) -> String {
        let (a, b) = (self.datum(a), self.datum(b));
        if self.is_mcf { format!("val({a} == {b})") } else { format!(r"\{}", a == b) }
    }

    fn datum(&self, datum: Datum) -> String {
        match datum {
            Datum::Variable(level) if self.is_mcf => format!("x{level}"),
            _ => datum.value(&self.chosen).to_owned(),
        }
    }

    fn connective(&self, connective: Connective) -> &'static str {
        match connective {
            Connective::And => self.either("&&", r"\land"),
            Connective::Or => self.either("||", r"\lor"),
            Connective::Implies => self.either("=>", r"\Rightarrow"),
        }
    }

    fn keyword(&self, word: &str) -> String {
        format!("{}{word}", self.either("", r"\"))
    }

    fn either(&self, mcf: &'static str, hes: &'static str) -> &'static str {
        if self.is_mcf { mcf } else { hes }
    }
}
