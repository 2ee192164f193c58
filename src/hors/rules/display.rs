//! Rules as text, in the notation that HorSatP writes and HorSat2 reads.

use std::fmt::{self, Formatter};

use super::{Rules, Symbol};
use crate::hors::Written;
use crate::hors::grammar::is_capitalised;
use crate::text::Name;

enum Piece {
    Text(&'static str),
    Term(usize),
}

impl fmt::Display for Rules {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let grammar = &self.scheme.grammar;
        let looks_like_parameter =
            |name: &str| name.strip_prefix('x').is_some_and(|rest| rest.parse::<usize>().is_ok());
        // No terminal begins with `_`.
        let is_taken =
            grammar.used_terminals().any(|id| looks_like_parameter(grammar.terminal_name(id)));
        let prefix = if is_taken { "_x" } else { "x" };
        for rule in self.rules() {
            f.write_str(rule.name)?;
            (1..=rule.parameters).try_for_each(|number| write!(f, " {prefix}{number}"))?;
            f.write_str(" -> ")?;
            self.write_term(rule.body, prefix, f)?;
            f.write_str(".\n")?;
        }
        Ok(())
    }
}

impl Rules {
    fn write_term(&self, term: usize, prefix: &str, f: &mut Formatter<'_>) -> fmt::Result {
        let mut pieces = vec![Piece::Term(term)];
        while let Some(piece) = pieces.pop() {
            let (head, arguments) = match piece {
                Piece::Term(term) => self.grammar.term(term),
                Piece::Text(text) => {
                    f.write_str(text)?;
                    continue;
                }
            };
            match head {
                Symbol::Terminal(id) => {
                    match self.scheme.grammar.terminal_name(id) {
                        // Bare, it would be taken for a non-terminal.
                        name if is_capitalised(name) => write!(f, "{}", Name::quoted(name))?,
                        name => write!(f, "{}", Written(name))?,
                    }
                }
                Symbol::NonTerminal(rule) => f.write_str(&self.grammar.rules[rule as usize].0)?,
                Symbol::Parameter(position) => write!(f, "{prefix}{}", position + 1)?,
                Symbol::Ignored => f.write_str("_")?,
            }
            for &argument in arguments.iter().rev() {
                let [after, before] =
                    if self.grammar.term(argument).1.is_empty() { ["", " "] } else { [")", " ("] };
                pieces.extend([Piece::Text(after), Piece::Term(argument), Piece::Text(before)]);
            }
        }
        Ok(())
    }
}
