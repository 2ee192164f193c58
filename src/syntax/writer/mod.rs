//! Prints a model as `.hes`.
//!
//! Reading the text back gives the same states in the same order, and equations that lambda
//! lifting turns into the same program. So a certificate for the one holds for the other. A formula that
//! depends on data is printed as it was written.

mod kinds;
mod outline;
mod renaming;
mod system;

use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use self::outline::{Item, Named, Outline};
use self::renaming::Renaming;
use super::hes;
use crate::control::Budget;
use crate::control::error::{Error, Result};
use crate::data::Syntax;
use crate::data::syntax::Quotation;
use crate::expand::{Expansion, Piece, Printer};
use crate::model::{
    ActionFormula, ActionFormulaId, ActionSetId, DataListId, Formula, Label, Lts, Model, Notation,
    Sharing, VariableId,
};
use crate::text::{Name, Pen, Source, Tightness};

/// A model that is known to be printable.
pub(crate) struct Writer<'a> {
    lts: &'a Lts,
    /// The one that is printed: the plain one, unless that still depends on data.
    formula: &'a Formula,
    written: &'a Formula,
    /// See [`Plain::unmatched`](crate::expand::Plain::unmatched).
    unmatched: Option<&'a FxHashMap<ActionSetId, ActionFormulaId>>,
    /// If the formula is printed with its data, the declarations of those.
    declarations: Option<&'a Syntax>,
    marks_patterns: bool,
    sharing: Sharing,
    renaming: Renaming,
    /// The variables whose kinds are printed although the user did not write them.
    annotated: FxHashSet<VariableId>,
}

impl<'a> Writer<'a> {
    /// `expansion` is that of the model.
    pub(crate) fn new(
        model: &'a Model,
        expansion: Option<&'a Expansion>,
        budget: &Budget<'_>,
    ) -> Result<Self> {
        let (lts, written) = (&model.lts, &model.formula);
        let with_data = expansion.filter(|expansion| keeps_data(model, expansion));
        let plain = expansion.filter(|_| with_data.is_none()).map(|expansion| &expansion.plain);
        let formula = plain.map_or(written, |plain| &plain.formula);
        let sharing = Sharing::of(formula, budget)?;
        let mut outline = Outline::new(formula, &sharing);
        let renaming = renaming::rename(formula, &sharing, &mut outline)?;
        let is_plain_tree = !formula.may_share && outline.terms == formula.term_count();
        let mut writer = Self {
            lts,
            formula,
            written,
            unmatched: plain.map(|plain| &plain.unmatched),
            declarations: with_data.map(|expansion| &expansion.setting.specification.syntax),
            marks_patterns: with_data
                .is_some_and(|expansion| expansion.setting.has_disguised_label(lts)),
            sharing,
            renaming,
            annotated: FxHashSet::default(),
        };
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
        if let Some(syntax) = self.declarations.filter(|syntax| !syntax.sections.is_empty()) {
            writeln!(out, "%DATA")?;
            for &section in &syntax.sections {
                let mut quotation = Quotation::default();
                quotation.push_extent(syntax, section);
                writeln!(out, "{}", quotation.text)?;
            }
        }
        if has_equations {
            self.equations(out)?;
        }
        if !has_equations || self.lts.exists() {
            let internal = if self.declarations.is_some() { &self.lts.internal[..] } else { &[] };
            system::write(self.lts, internal, out)?;
        }
        Ok(())
    }

    fn equations(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "%HES")?;
        Outline::new(self.formula, &self.sharing).try_for_each(|item| match item {
            Item::Define(named, fixpoint) => {
                self.introduce(named, None, out)?;
                write!(out, " =_{}", Notation::Hes.binder(Some(fixpoint)))
            }
            Item::Shared(position) => write!(out, "{}", self.name(Named::Shared(position))),
            Item::Piece(Piece::Text(text)) => out.write_all(text.as_bytes()),
            Item::Piece(Piece::Mention(id)) => write!(out, "{}", self.name(Named::Variable(id))),
            Item::Piece(Piece::Bind(id, list)) => self.introduce(Named::Variable(id), list, out),
            Item::Piece(Piece::Unbind(_)) => Ok(()),
            Item::Piece(Piece::Label(label)) => self.label(label, out),
            Item::Piece(piece) => self.print(out, |printer| printer.piece(piece)),
        })
    }

    fn print(&self, out: &mut impl Write, print: impl FnOnce(&mut Printer<'_>)) -> io::Result<()> {
        let mut printer = Printer::new(self.written, self.lts, Notation::Hes);
        printer.marks_patterns = self.marks_patterns;
        out.write_all(printer.whole(print).as_bytes())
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

    /// A name, with its data parameters, and with its kind if that is to be printed.
    fn introduce(
        &self,
        named: Named,
        initial: Option<DataListId>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        write!(out, "{}", self.name(named))?;
        let Named::Variable(id) = named else { return Ok(()) };
        if self.declarations.is_some() {
            self.print(out, |printer| printer.parameters(id, initial))?;
        }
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
        let name = |action| self.lts.action_name(action);
        let set = match label {
            Label::One(action) => return write!(out, "{}", Name::or_number(name(action))),
            Label::Set(set) => set,
        };
        self.print(out, |printer| match self.unmatched.and_then(|texts| texts.get(&set)) {
            Some(&step) => printer.piece(Piece::Actions(step, Tightness::Binder)),
            None => {
                let (listed, complemented) = self.formula.listed(&label);
                let mut names: Vec<&str> = listed.iter().copied().map(name).collect();
                names.sort_unstable();
                printer.actions(names.into_iter().map(Name::or_number), complemented);
            }
        })
    }
}

/// Whether the plain formula would not do: it still depends on data, or might once the labels are known.
fn keeps_data(model: &Model, expansion: &Expansion) -> bool {
    let (parts, syntax) = (&model.formula.derived, &expansion.setting.specification.syntax);
    let has_condition =
        |formula: &ActionFormula| formula.any(&|part| matches!(part, ActionFormula::Val(_)));
    let has_data = || {
        syntax.variables.len() + syntax.sections.len() > 0
            || parts.actions().iter().any(has_condition)
    };
    !expansion.plain.sites.is_empty() || !model.lts.exists() && has_data()
}
