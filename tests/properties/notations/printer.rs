//! A formula as text, in each notation.

use super::formula::{Action, Condition, Connective, Datum, Formula, Regular, Sort};

pub const DECLARATIONS: &str = "sort D = struct d0 | d1 | d2;
map next: D -> D; next: Nat -> Nat; zeros: Nat -> List(Nat);
var n: Nat;
eqn next(d0) = d1; next(d1) = d2; next(d2) = d0; next(n) = (min(n, 3) + 1) mod 3;
    zeros(n) = if(n == 0, [], 0 |> zeros(Int2Nat(n - 1)));
";

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Mcf,
    Hes,
    /// `.hes` in which a function of a function applies each modality.
    Functions,
    /// The next two mean something else. This is `.hes` with exact names in place of patterns.
    ExactNames,
    /// It has no data, and one action in each modality.
    Hflmc,
}

pub fn formula(formula: &Formula, notation: Notation) -> String {
    Printer { notation, variables: 0, fixpoints: 0 }.formula(formula)
}

/// The whole text for a property, with `more` equations.
pub fn property(formula: &str, notation: Notation, more: &str) -> String {
    match notation {
        Notation::Mcf => format!("{DECLARATIONS}form {formula};"),
        Notation::Hflmc => format!("%HES S =v {formula}.\n{more}"),
        Notation::Functions => {
            format!("%DATA {DECLARATIONS}%HES S = {formula}; Apply f x = f x;\n{more}")
        }
        _ => format!("%HES S = {formula};\n{more}\n%DATA {DECLARATIONS}"),
    }
}

struct Printer {
    notation: Notation,
    variables: usize,
    fixpoints: usize,
}

impl Printer {
    fn formula(&mut self, formula: &Formula) -> String {
        match formula {
            Formula::Constant(truth) => self.keyword(&truth.to_string()),
            Formula::Variable(level, datum) => {
                format!(
                    "X{level}{}",
                    datum.as_ref().map_or(String::new(), |one| self.data(datum_text(one)))
                )
            }
            Formula::Val(condition) => self.condition(condition),
            Formula::Not(operand) => {
                format!("({}{})", self.either("!", r"\lnot "), self.formula(operand))
            }
            Formula::Binary(connective, a, b) => {
                format!(
                    "({} {} {})",
                    self.formula(a),
                    self.connective(*connective),
                    self.formula(b)
                )
            }
            Formula::Modal(is_box, paths, body) => {
                let (paths, body) = (self.regular(paths), self.formula(body));
                let paths = if self.notation == Notation::Hflmc { "a" } else { &paths };
                let modality = if *is_box { format!("[{paths}]") } else { format!("<{paths}>") };
                match self.notation {
                    Notation::Functions => format!(r"(Apply (\lambda k. {modality}k) {body})"),
                    _ => modality + &body,
                }
            }
            Formula::Quantified(is_all, sort, body) => {
                self.quantified(*is_all, *sort, |inner| inner.formula(body))
            }
            Formula::Fixpoint(is_greatest, parameter, body) => {
                let outer = self.variables;
                let typed = |(sort, first): &(Sort, Datum)| {
                    self.data(format!("x{outer}: {} = {}", name(*sort), datum_text(first)))
                };
                let parameters = parameter.as_ref().map_or(String::new(), typed);
                (self.fixpoints, self.variables) =
                    (self.fixpoints + 1, outer + parameter.iter().count());
                let body = self.formula(body);
                (self.fixpoints, self.variables) = (self.fixpoints - 1, outer);
                let binder = self.keyword(if *is_greatest { "nu" } else { "mu" });
                format!("({binder} X{}{parameters}. {body})", self.fixpoints)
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
            Action::Label(actions) => {
                let spell = |(name, datum): &(&str, Option<Datum>)| match datum {
                    Some(datum @ Datum::Length(_)) if self.notation != Notation::Mcf => {
                        format!("{name}({{{}}})", datum_text(datum))
                    }
                    Some(datum) => format!("{name}({})", datum_text(datum)),
                    None => name.to_string(),
                };
                let mut spelled: Vec<_> = actions.iter().map(spell).collect();
                let fewest = if matches!(self.notation, Notation::Hes | Notation::Functions) {
                    2
                } else {
                    1
                };
                spelled.resize(spelled.len().max(fewest), "tau".to_owned());
                spelled.join(" | ")
            }
            Action::Val(condition) => self.condition(condition),
            Action::Not(operand) => format!("!{}", self.action(operand)),
            Action::Binary(connective, a, b) => {
                format!("({} {} {})", self.action(a), self.connective(*connective), self.action(b))
            }
            Action::Quantified(is_all, sort, body) => {
                self.quantified(*is_all, *sort, |inner| inner.action(body))
            }
        }
    }

    fn quantified(
        &mut self,
        is_all: bool,
        sort: Sort,
        body: impl Fn(&mut Self) -> String,
    ) -> String {
        self.variables += 1;
        let body = body(self);
        self.variables -= 1;
        let quantifier = self.keyword(if is_all { "forall" } else { "exists" });
        match self.notation {
            Notation::Hflmc => body,
            _ => format!("({quantifier} x{}: {}. {body})", self.variables, name(sort)),
        }
    }

    fn condition(&self, condition: &Condition) -> String {
        let text = match condition {
            _ if self.notation == Notation::Hflmc => return "true".to_owned(),
            Condition::Equal(a, b) => format!("{} == {}", datum_text(a), datum_text(b)),
            Condition::Less(a, b) => format!("{} < {}", datum_text(a), datum_text(b)),
            Condition::Among(a, [b, c]) => {
                format!("{} in {{{}, {}}}", datum_text(a), datum_text(b), datum_text(c))
            }
        };
        format!("{}{}", self.either("val", ""), self.data(text))
    }

    fn data(&self, text: String) -> String {
        match self.notation {
            Notation::Mcf => format!("({text})"),
            Notation::Hflmc => String::new(),
            _ => format!("{{{text}}}"),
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
        format!("{}{word}", if self.notation == Notation::Mcf { "" } else { r"\" })
    }

    fn either(&self, others: &'static str, hes: &'static str) -> &'static str {
        if matches!(self.notation, Notation::Mcf | Notation::Hflmc) { others } else { hes }
    }
}

fn name(sort: Sort) -> &'static str {
    if sort == Sort::D { "D" } else { "Nat" }
}

fn datum_text(datum: &Datum) -> String {
    match datum {
        Datum::Value(Sort::D, value) => format!("d{value}"),
        Datum::Value(Sort::Nat, value) => value.to_string(),
        Datum::Variable(level) => format!("x{level}"),
        Datum::Next(datum) => format!("next({})", datum_text(datum)),
        Datum::Length(datum) => format!("#zeros(min({}, 3))", datum_text(datum)),
    }
}
