//! A reader for well-formed schemes that shares no code with the library's.

use std::collections::HashMap;

#[derive(Clone, Debug)]
pub enum Term {
    Name(String),
    Numeral(u32),
    Apply(Box<Term>, Box<Term>),
    Case(Box<Term>, Vec<Term>),
    Function(Vec<String>, Box<Term>),
}

#[derive(Clone, Debug)]
pub enum Condition {
    Constant(bool),
    Child(usize, String),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
}

#[derive(Default)]
pub struct Scheme {
    pub rules: Vec<(String, Vec<String>, Term)>,
    /// `state terminal -> targets`, if the automaton is deterministic.
    pub targets: Vec<(String, String, Vec<String>)>,
    /// The transitions of any automaton.
    pub conditions: Vec<(String, String, Condition)>,
    pub arities: Vec<(String, u32)>,
    pub priorities: HashMap<String, u32>,
}

pub fn parse(text: &str) -> Scheme {
    let mut tokens = tokens(text);
    tokens.reverse();
    let (mut parser, mut scheme) = (Parser(tokens), Scheme::default());
    let mut section = String::new();
    while let Some(first) = parser.0.pop() {
        if first.starts_with('%') {
            section = first;
            continue;
        }
        let mut left = parser.names_up_to("->");
        parser.next();
        match section.as_str() {
            "%BEGING" | "%GRAMMAR" => scheme.rules.push((first, left, parser.term())),
            "%BEGINR" => scheme.arities.push((first, parser.number())),
            "%PRIORITY" => _ = scheme.priorities.insert(first, parser.number()),
            "%BEGINA" => {
                let targets = parser.names_up_to(".");
                let tests = (1..).zip(&targets).filter(|(_, state)| *state != "top");
                let all = tests.fold(Condition::Constant(true), |all, (child, state)| {
                    Condition::And(all.into(), Condition::Child(child, state.clone()).into())
                });
                scheme.conditions.push((first.clone(), left[0].clone(), all));
                scheme.targets.push((first, left.remove(0), targets));
            }
            _ => scheme.conditions.push((first, left.remove(0), parser.disjunction())),
        }
        assert_eq!(parser.next(), ".");
    }
    scheme
}

fn tokens(mut text: &str) -> Vec<String> {
    let (mut tokens, mut comments) = (Vec::new(), 0);
    while let Some(first) = text.chars().next() {
        let is_word = |c: char| c.is_alphanumeric() || "%_'".contains(c);
        let pairs = ["/*", "*/", "->", "/\\", "\\/"];
        let length = match pairs.iter().any(|pair| text.starts_with(pair)) {
            true => 2,
            false if is_word(first) => text.find(|c| !is_word(c)).unwrap_or(text.len()),
            false => first.len_utf8(),
        };
        match &text[..length] {
            "/*" => comments += 1,
            "*/" => comments -= 1,
            _ if comments > 0 || first.is_whitespace() => {}
            "=" => tokens.push("->".to_owned()),
            token => tokens.push(token.to_owned()),
        }
        text = &text[length..];
    }
    tokens
}

/// The tokens that are left, last first.
struct Parser(Vec<String>);

impl Parser {
    fn peek(&self) -> &str {
        self.0.last().unwrap()
    }

    fn next(&mut self) -> String {
        self.0.pop().unwrap()
    }

    fn take(&mut self, token: &str) -> bool {
        self.0.last().is_some_and(|next| next == token) && self.0.pop().is_some()
    }

    fn number(&mut self) -> u32 {
        self.next().parse().unwrap()
    }

    fn names_up_to(&mut self, end: &str) -> Vec<String> {
        std::iter::from_fn(|| (self.0.last()? != end).then(|| self.next())).collect()
    }

    fn term(&mut self) -> Term {
        let mut term = self.atom();
        while !matches!(self.peek(), "." | ")") {
            term = Term::Apply(term.into(), self.atom().into());
        }
        term
    }

    fn atom(&mut self) -> Term {
        let token = self.next();
        match token.as_str() {
            "(" => (self.term(), self.next()).0,
            "_fun" => {
                let parameters = self.names_up_to("->");
                self.next();
                Term::Function(parameters, self.term().into())
            }
            "_case" => {
                let count = self.number();
                Term::Case(self.atom().into(), (0..count).map(|_| self.atom()).collect())
            }
            _ => token.parse().map_or(Term::Name(token), Term::Numeral),
        }
    }

    fn disjunction(&mut self) -> Condition {
        let mut left = self.conjunction();
        while self.take("\\/") {
            left = Condition::Or(left.into(), self.conjunction().into());
        }
        left
    }

    fn conjunction(&mut self) -> Condition {
        let mut left = self.test();
        while self.take("/\\") {
            left = Condition::And(left.into(), self.test().into());
        }
        left
    }

    fn test(&mut self) -> Condition {
        if !self.take("(") {
            return Condition::Constant(matches!(self.next().as_str(), "true" | "tt"));
        }
        let inside = match self.peek().parse() {
            Ok(child) => Condition::Child(child, self.names_up_to(")").remove(2)),
            Err(_) => self.disjunction(),
        };
        self.next();
        inside
    }
}
