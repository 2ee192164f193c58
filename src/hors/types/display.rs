//! Types as text: a line `F : type` for a non-terminal's first type, and an indented line for each further
//! one.

use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashMap;

use super::{Stored, Type, Types};
use crate::collections::ids::Span;
use crate::hors::Written;

/// A text of up to about this many bytes has no abbreviations.
const LONGEST_PLAIN_TEXT: usize = 1 << 20;
/// Nor does a part of up to about this many get one.
const LONGEST_PLAIN_PART: usize = 64;
/// About the bytes between two parts.
const PUNCTUATION: usize = 4;

/// What can be abbreviated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Type(usize),
    Intersection(Span),
}

struct Text<'a> {
    types: &'a Types,
    /// The abbreviated parts, each after those in it.
    abbreviated: Vec<Part>,
    /// The number of each of these, from 1.
    numbers: FxHashMap<Part, usize>,
}

impl Display for Types {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Text::plain(self).fmt(f)
    }
}

impl Types {
    /// The text for a person to read. Past about a megabyte, each long type or intersection that repeats is
    /// written once, in a line `%1 = …` before its uses. Otherwise it is that of `Display`.
    pub fn abbreviated(&self) -> impl Display {
        let mut text = Text::plain(self);
        if self.text_length() > LONGEST_PLAIN_TEXT {
            let uses = self.uses();
            self.measure(|part, length| {
                let is_abbreviated =
                    length > LONGEST_PLAIN_PART && uses.get(&part).is_some_and(|&uses| uses > 1);
                if is_abbreviated {
                    text.abbreviated.push(part);
                    text.numbers.insert(part, text.abbreviated.len());
                }
                if is_abbreviated { PUNCTUATION } else { length }
            });
        }
        text
    }

    /// About how long the plain text is. Shared parts can make it exponentially longer than the table.
    pub(super) fn text_length(&self) -> usize {
        self.measure(|_, length| length)
    }

    /// About how long the lines of the non-terminals are. `at_use` gets each arrow and intersection after
    /// those in it, with its length, and gives the length of a use of it.
    fn measure(&self, mut at_use: impl FnMut(Part, usize) -> usize) -> usize {
        let (mut lengths, mut intersections) = (Vec::new(), FxHashMap::default());
        let total = |lengths: &[usize], types: &[usize]| {
            let add = |sum: usize, &ty: &usize| sum.saturating_add(lengths[ty]);
            types.iter().fold(PUNCTUATION * (1 + types.len()), add)
        };
        for (index, &ty) in self.table.types.iter().enumerate() {
            lengths.push(match (ty, self.at(index)) {
                (Stored::Arrow(argument, result), _) => {
                    let argument = *intersections.entry(argument).or_insert_with(|| {
                        at_use(
                            Part::Intersection(argument),
                            total(&lengths, self.members(argument)),
                        )
                    });
                    at_use(Part::Type(index), argument.saturating_add(lengths[result]))
                }
                (_, Type::State(name)) => name.len(),
                _ => 1,
            });
        }
        self.non_terminals().map(|one| total(&lengths, one.types)).fold(0, usize::saturating_add)
    }

    /// How often each part is mentioned, by non-terminals and by other parts.
    fn uses(&self) -> FxHashMap<Part, usize> {
        let mut uses = FxHashMap::default();
        let mut count = |part| *uses.entry(part).and_modify(|count| *count += 1).or_insert(1);
        for &ty in self.table.of_rules.iter().flatten() {
            count(Part::Type(ty));
        }
        for &ty in &self.table.types {
            let Stored::Arrow(argument, result) = ty else { continue };
            count(Part::Type(result));
            if count(Part::Intersection(argument)) == 1 {
                self.members(argument).iter().for_each(|&member| _ = count(Part::Type(member)));
            }
        }
        uses
    }

    fn at(&self, index: usize) -> Type<'_> {
        self.get(index).expect("the index is from the table")
    }

    fn members(&self, intersection: Span) -> &[usize] {
        &self.table.members[intersection.range()]
    }
}

impl Display for Text<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (&part, number) in self.abbreviated.iter().zip(1..) {
            write!(f, "%{number} = ")?;
            self.spell(part, f)?;
            f.write_str("\n")?;
        }
        for non_terminal in self.types.non_terminals() {
            for (index, &ty) in non_terminal.types.iter().enumerate() {
                if index == 0 {
                    write!(f, "{} : ", Written(non_terminal.name))?
                } else {
                    f.write_str("    ")?
                }
                self.mention(Part::Type(ty), f)?;
                f.write_str("\n")?;
            }
        }
        Ok(())
    }
}

impl<'a> Text<'a> {
    fn plain(types: &'a Types) -> Self {
        Self { types, abbreviated: Vec::new(), numbers: FxHashMap::default() }
    }

    fn mention(&self, part: Part, f: &mut Formatter<'_>) -> fmt::Result {
        match self.numbers.get(&part) {
            Some(number) => write!(f, "%{number}"),
            None => self.spell(part, f),
        }
    }

    /// The recursion is bounded by the order of the type.
    fn spell(&self, part: Part, f: &mut Formatter<'_>) -> fmt::Result {
        match part {
            Part::Type(index) => self.spell_type(index, f),
            Part::Intersection(members) => self.spell_intersection(self.types.members(members), f),
        }
    }

    fn spell_type(&self, mut index: usize, f: &mut Formatter<'_>) -> fmt::Result {
        while let Stored::Arrow(argument, result) = self.types.table.types[index] {
            self.mention(Part::Intersection(argument), f)?;
            f.write_str(" -> ")?;
            if self.numbers.contains_key(&Part::Type(result)) {
                return self.mention(Part::Type(result), f);
            }
            index = result;
        }
        match self.types.at(index) {
            Type::State(name) => write!(f, "{}", Written(name)),
            Type::Numeral(value) => write!(f, "{value}"),
            Type::Arrow { .. } => unreachable!("the arrows are written"),
        }
    }

    fn spell_intersection(&self, members: &[usize], f: &mut Formatter<'_>) -> fmt::Result {
        if members.is_empty() {
            return f.write_str("Top");
        }
        for (position, &member) in members.iter().enumerate() {
            let is_spelt_arrow = matches!(self.types.at(member), Type::Arrow { .. })
                && !self.numbers.contains_key(&Part::Type(member));
            let [open, close] = if is_spelt_arrow { ["(", ")"] } else { ["", ""] };
            write!(f, "{}{open}", if position == 0 { "" } else { " /\\ " })?;
            self.mention(Part::Type(member), f)?;
            f.write_str(close)?;
        }
        Ok(())
    }
}
