//! Types as text: a line `F : type` for a non-terminal's first type, and an indented line for each further
//! one.

use std::fmt::{self, Formatter};

use super::{Type, Types};
use crate::hors::Written;

impl fmt::Display for Types {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for non_terminal in self.non_terminals() {
            for (index, &ty) in non_terminal.types.iter().enumerate() {
                if index == 0 {
                    write!(f, "{} : ", Written(non_terminal.name))?
                } else {
                    f.write_str("    ")?
                }
                self.write_type(ty, f)?;
                f.write_str("\n")?;
            }
        }
        Ok(())
    }
}

impl Types {
    fn at(&self, index: usize) -> Type<'_> {
        self.get(index).expect("the index is from the table")
    }

    /// The recursion is bounded by the order of the type.
    fn write_type(&self, mut index: usize, f: &mut Formatter<'_>) -> fmt::Result {
        loop {
            let (argument, result) = match self.at(index) {
                Type::State(name) => return write!(f, "{}", Written(name)),
                Type::Numeral(value) => return write!(f, "{value}"),
                Type::Arrow { argument, result } => (argument, result),
            };
            for (position, &member) in argument.iter().enumerate() {
                let [open, close] =
                    if let Type::Arrow { .. } = self.at(member) { ["(", ")"] } else { ["", ""] };
                write!(f, "{}{open}", if position == 0 { "" } else { " /\\ " })?;
                self.write_type(member, f)?;
                f.write_str(close)?;
            }
            f.write_str(if argument.is_empty() { "Top -> " } else { " -> " })?;
            index = result;
        }
    }

    /// About how long the text is. Shared parts can make it exponentially longer than the table.
    pub(super) fn text_length(&self) -> usize {
        const PUNCTUATION: usize = 8;
        let mut lengths: Vec<usize> = Vec::new();
        let total = |lengths: &[usize], types: &[usize]| {
            types.iter().fold(PUNCTUATION, |sum, &ty| {
                sum.saturating_add(lengths[ty]).saturating_add(PUNCTUATION)
            })
        };
        for index in 0..self.type_count() {
            lengths.push(match self.at(index) {
                Type::State(name) => name.len(),
                Type::Numeral(_) => 1,
                Type::Arrow { argument, result } => {
                    total(&lengths, argument).saturating_add(lengths[result])
                }
            });
        }
        self.non_terminals().map(|one| total(&lengths, one.types)).fold(0, usize::saturating_add)
    }
}
