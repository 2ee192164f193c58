//! Prints a model as `.hes`.
//!
//! Reading the text back gives the same states in the same order, and equations that lambda
//! lifting turns into the same program. So a certificate for the one holds for the other.

mod kinds;
mod outline;
mod renaming;
mod system;

use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use self::outline::{Named, Outline, Piece};
use self::renaming::Renaming;
use super::hes;
use crate::control::Budget;
use crate::control::error::{Error, Result};
use crate::expand::Expansion;
use crate::model::{ActionSetId, Fixpoint, Formula, Label, Lts, Model, Sharing, VariableId};
use crate::text::{Name, Source};

/// A model that is known to be printable.
pub(crate) struct Writer<'a> {
    lts: &'a Lts,
    formula: &'a Formula,
    /// See [`Expansion::unmatched`].
    unmatched: Option<&'a FxHashMap<ActionSetId, String>>,
    sharing: Sharing,
    renaming: Renaming,
    /// The variables whose kinds are printed although the user did not write them.
    annotated: FxHashSet<VariableId>,
}

impl<'a> Writer<'a> {
    /// `expansion` is that of the model, for [`Purpose::Writing`](crate::expand::Purpose::Writing).
    pub(crate) fn new(
        model: &'a Model,
        expansion: Option<&'a Expansion>,
        budget: &Budget<'_>,
    ) -> Result<Self> {
        let formula = expansion.map_or(&model.formula, |expansion| &expansion.formula);
        let (lts, unmatched) = (&model.lts, expansion.map(|expansion| &expansion.unmatched));
        let sharing = Sharing::of(formula, budget)?;
        let mut outline = Outline::new(formula, &sharing);
        let renaming = renaming::rename(formula, &sharing, &mut outline)?;
        let is_plain_tree = !formula.may_share && outline.terms == formula.term_count();
        let mut writer =
            Self { lts, formula, unmatched, sharing, renaming, annotated: FxHashSet::default() };
        if !is_plain_tree {
            let (mut text, mut reread) = (Vec::new(), Model::default());
            writer.equations(&mut text).expect("a vector accepts all bytes");
            // The user never sees this text, so a limit that it meets has no place.
            hes::load(&Source::decode(&text, budget)?, &mut reread, budget)
                .map_err(|error| Error::new(error.kind(), error.message()))?;
            writer.annotated = kinds::lost(formula, &writer.sharing, &reread.formula);
            for &variable in &writer.annotated {
                kinds::require_printable(formula.kinds(), formula.variable(variable).kind)?;
            }
        }
        Ok(writer)
    }

    /// Leaves out a section that would be empty, unless both would.
    pub(crate) fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let has_equations = !self.formula.definitions().is_empty();
        if has_equations {
            self.equations(out)?;
        }
        if !has_equations || self.lts.exists() {
            system::write(self.lts, out)?;
        }
        Ok(())
    }

    fn equations(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "%HES")?;
        Outline::new(self.formula, &self.sharing).try_for_each(|piece| match piece {
            Piece::Text(text) => out.write_all(text.as_bytes()),
            Piece::Mention(named) => write!(out, "{}", self.name(named)),
            Piece::Define(named, fixpoint) => {
                self.introduce(named, out)?;
                write!(out, " =_{} ", keyword(Some(fixpoint)))
            }
            Piece::Bind(fixpoint, variable) => {
                write!(out, "{} ", keyword(fixpoint))?;
                self.introduce(Named::Variable(variable), out)?;
                out.write_all(b". ")
            }
            Piece::Unbind(_) => Ok(()),
            Piece::Label(label) => self.label(label, out),
        })
    }

    fn name(&self, named: Named) -> Name<'_> {
        Name::new(match named {
            Named::Shared(position) => &self.sharing.terms[position].name,
            Named::Variable(variable) => match self.renaming.get(&variable) {
                Some(new) => new,
                None => self.formula.name(variable),
            },
        })
    }

    /// A name, with its kind if that is to be printed.
    fn introduce(&self, named: Named, out: &mut impl Write) -> io::Result<()> {
        write!(out, "{}", self.name(named))?;
        let Named::Variable(id) = named else { return Ok(()) };
        let variable = self.formula.variable(id);
        if variable.annotation.is_some() || self.annotated.contains(&id) {
            out.write_all(b" : ")?;
            kinds::spell(self.formula.kinds(), variable.kind)
                .try_for_each(|text| out.write_all(text.as_bytes()))?;
        }
        Ok(())
    }

    /// A set is sorted by name, so that its text does not depend on the order of the sections.
    fn label(&self, label: Label, out: &mut impl Write) -> io::Result<()> {
        let set = match label {
            Label::One(action) => {
                return write!(out, "{}", Name::or_number(self.lts.action_name(action)));
            }
            Label::Set(set) => match self.unmatched.and_then(|texts| texts.get(&set)) {
                Some(text) => return out.write_all(text.as_bytes()),
                None => &self.formula.action_sets()[set],
            },
        };
        if set.listed.is_empty() {
            return out.write_all(if set.complemented { b"*" } else { b"!*" });
        }
        let mut names: Vec<&str> =
            set.listed.iter().map(|&action| self.lts.action_name(action)).collect();
        names.sort_unstable();
        let mut before = if set.complemented { "!" } else { "" };
        names.into_iter().try_for_each(|name| {
            write!(out, "{}{}", std::mem::replace(&mut before, ", "), Name::or_number(name))
        })
    }
}

fn keyword(fixpoint: Option<Fixpoint>) -> &'static str {
    match fixpoint {
        None => "\\lambda",
        Some(Fixpoint::Least) => "\\mu",
        Some(Fixpoint::Greatest) => "\\nu",
    }
}
