//! Random well-kinded schemes as text, with every form of term and every class of automaton.

use fastrand::Rng;

use crate::{alternating, deterministic, parity};

const TERMINALS: [(&str, usize); 5] = [("c", 0), ("d", 0), ("a", 1), ("b", 1), ("br", 2)];

#[derive(Clone, PartialEq)]
enum Kind {
    Tree,
    Number,
    Arrow(Box<Kind>, Box<Kind>),
}

impl Kind {
    fn function(arguments: &[Self], result: Self) -> Self {
        arguments.iter().rev().fold(result, |to, from| Self::Arrow(from.clone().into(), to.into()))
    }

    /// The arguments after which it is `wanted`.
    fn arguments_until(&self, wanted: &Self) -> Option<Vec<Self>> {
        match self {
            _ if self == wanted => Some(Vec::new()),
            Self::Arrow(from, to) => {
                Some([vec![(**from).clone()], to.arguments_until(wanted)?].concat())
            }
            _ => None,
        }
    }
}

pub struct Generator {
    rng: Rng,
    /// What a term may mention, with what is bound last at the end.
    scope: Vec<(String, Kind)>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), scope: Vec::new() }
    }

    /// Rules for the start symbol `N0` and a few more. Half of the grammars have recursion.
    pub fn rules(&mut self) -> String {
        let mut heads = vec![("N0".to_owned(), Kind::Tree)];
        heads.extend((1..self.rng.usize(2..6)).map(|number| (format!("N{number}"), self.kind(3))));
        let is_recursive = self.rng.bool();
        let mut text = String::new();
        for (position, (name, kind)) in heads.iter().enumerate() {
            let terminal = |(name, arity): (&str, _)| {
                (name.to_owned(), Kind::function(&vec![Kind::Tree; arity], Kind::Tree))
            };
            self.scope = TERMINALS.map(terminal).into();
            self.scope.extend_from_slice(&heads[if is_recursive { 0 } else { position + 1 }..]);
            text += &format!("{name} {}.\n", self.abstraction(kind, 0, 3));
        }
        text + "Loop -> Loop.\nNoNumber -> NoNumber."
    }

    pub fn with_automaton(&mut self, rules: &str, class: u64) -> String {
        let states = self.rng.usize(1..4);
        let mut transitions = String::new();
        for state in 0..states {
            for (terminal, arity) in TERMINALS {
                if !transitions.is_empty() && self.rng.u8(..8) == 0 {
                    continue;
                }
                let right = match class {
                    0 => (0..arity).map(|_| self.target(states) + " ").collect(),
                    _ => self.condition(arity, states, 2),
                };
                transitions += &format!("q{state} {terminal} -> {right}.\n");
            }
        }
        match class {
            0 => deterministic(rules, &transitions),
            1 => alternating(rules, "a -> 1. br -> 2. c -> 0.", &transitions),
            _ => {
                let priority = |state| format!("q{state} -> {}.\n", self.rng.u8(..5));
                parity(rules, &transitions, &(0..states).map(priority).collect::<String>())
            }
        }
    }

    fn target(&mut self, states: usize) -> String {
        if self.rng.u8(..10) == 0 { "top".into() } else { format!("q{}", self.rng.usize(..states)) }
    }

    fn condition(&mut self, arity: usize, states: usize, depth: u32) -> String {
        match self.rng.u8(..12) {
            choice @ 0..4 if depth > 0 => {
                let [left, right] = [(); 2].map(|()| self.condition(arity, states, depth - 1));
                let joined = format!("{left} {} {right}", ["/\\", "\\/"][usize::from(choice % 2)]);
                if choice < 2 { format!("({joined})") } else { joined }
            }
            1.. if arity > 0 => {
                format!("({},q{})", self.rng.usize(1..=arity), self.rng.usize(..states))
            }
            _ => ["true", "tt", "true", "false", "ff"][self.rng.usize(..5)].to_owned(),
        }
    }

    fn kind(&mut self, order: u32) -> Kind {
        let count = if order == 0 { 0 } else { self.rng.usize(..3) };
        let arguments: Vec<Kind> = (0..count).map(|_| self.kind(order - 1)).collect();
        Kind::function(&arguments, if self.rng.u8(..5) == 0 { Kind::Number } else { Kind::Tree })
    }

    /// `x y -> t`, with at least `least` parameters and perhaps not all. Their names often shadow.
    fn abstraction(&mut self, mut kind: &Kind, least: usize, depth: u32) -> String {
        let (outer, mut text, mut count) = (self.scope.clone(), String::new(), 0);
        let offset = self.rng.usize(..3);
        while let Kind::Arrow(from, to) = kind {
            if count >= least && self.rng.u8(..4) == 0 {
                break;
            }

            let name = format!("x{}", offset + count);
            text += &format!("{name} ");
            self.scope.retain(|(other, _)| *other != name);
            self.scope.push((name, (**from).clone()));
            (kind, count) = (to, count + 1);
        }
        text += &format!("-> {}", self.term(kind, depth));
        self.scope = outer;
        text
    }

    fn term(&mut self, kind: &Kind, depth: u32) -> String {
        if depth > 0 && self.rng.u8(..8) == 0 {
            return self.case(kind, depth - 1);
        }
        let heads =
            self.scope.iter().filter_map(|(name, own)| Some((name, own.arguments_until(kind)?)));
        let heads: Vec<_> =
            heads.filter(|(_, arguments)| depth > 0 || arguments.is_empty()).collect();
        if heads.is_empty() || self.rng.u8(..8) == 0 && *kind != Kind::Tree {
            return match kind {
                Kind::Number if self.rng.u8(..12) == 0 => "NoNumber".to_owned(),
                Kind::Number if self.rng.u8(..20) == 0 => "37".to_owned(),
                Kind::Number => self.rng.u8(..2).to_string(),
                _ => format!("(_fun {})", self.abstraction(kind, 1, depth.saturating_sub(1))),
            };
        }
        if *kind == Kind::Tree && self.rng.u8(..30) == 0 {
            return "Loop".to_owned();
        }
        // The later of two draws favours parameters and calls over terminals.
        let choice = self.rng.usize(..heads.len()).max(self.rng.usize(..heads.len()));
        let (name, arguments) = (heads[choice].0.clone(), heads[choice].1.clone());
        let applied =
            arguments.iter().fold(name, |text, kind| text + " " + &self.term(kind, depth - 1));
        if arguments.is_empty() { applied } else { format!("({applied})") }
    }

    /// The numerals 2 and 35 can meet a `_case` that has no branch for them.
    fn case(&mut self, kind: &Kind, depth: u32) -> String {
        let width = [2, 2, 2, 3, 3, 36][self.rng.usize(..6)];
        let mut number = self.term(&Kind::Number, depth);
        if width > 2 && self.rng.bool() {
            number = format!("(_case 2 {number} {} {})", self.term(&Kind::Number, 0), width - 1);
        }
        let branches = (0..width).map(|branch| self.term(kind, if branch < 3 { depth } else { 0 }));
        format!("(_case {width} {number} {})", branches.collect::<Vec<_>>().join(" "))
    }
}
