//! How the user wrote each part of the expanded formula, so that explanations can show that text.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::collections::ids::{Id, IdVec, define_id};
use crate::collections::names::NameList;
use crate::control::error::Result;
use crate::control::footprint;
use crate::data::DataVariableId;
use crate::data::syntax::Quotation;
use crate::model::{Formula, TermId, VariableId};

define_id! {
    RemarkId;
    TextId;
}

/// The user's text and tags for one term of the expanded formula.
#[derive(Clone, Debug, Default)]
struct Remark {
    text: Option<TextId>,
    /// The user's tags, innermost first. A negation has no term of its own, so there can be several.
    tags: SmallVec<[i64; 1]>,
}

/// The tag of a term of the expanded formula is the index of its [`Remark`] here. Lowering carries tags
/// over to the program's nodes, so each node can find its text. Only the lower 32 bits of a tag count here.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wording {
    texts: NameList,
    /// Where the data variables stand, for each text that has any.
    variables: FxHashMap<TextId, Vec<(Range<usize>, DataVariableId)>>,
    remarks: IdVec<RemarkId, Remark>,
    /// For each equation, what the user calls it, and the user's equation in which it is written.
    equations: FxHashMap<VariableId, (TextId, Option<TextId>)>,
    /// The text of the property, if it has no name, as in an `.mcf` text.
    property: Option<TextId>,
}

footprint!(Wording { texts, variables, remarks, equations });

impl Wording {
    fn store(&mut self, Quotation { text, variables }: &Quotation) -> Result<TextId> {
        let id = TextId::new(self.texts.push(text)?);
        self.variables.extend((!variables.is_empty()).then(|| (id, variables.clone())));
        Ok(id)
    }

    fn quotation(&self, id: TextId) -> Quotation {
        let variables = self.variables.get(&id).cloned().unwrap_or_default();
        Quotation { text: self.text(id).to_owned(), variables }
    }

    fn text(&self, id: TextId) -> &str {
        self.texts.get(id.index())
    }

    /// The tag of a term, which gets one if it has none.
    pub(super) fn tag(&mut self, formula: &mut Formula, term: TermId) -> i64 {
        let known = formula.tag(term).map(|tag| RemarkId(tag as u32));
        let id = known.unwrap_or_else(|| self.remarks.push(Remark::default()));
        formula.set_tag(term, i64::from(id.0));
        i64::from(id.0)
    }

    fn remark(&mut self, formula: &mut Formula, term: TermId) -> &mut Remark {
        let tag = self.tag(formula, term);
        &mut self.remarks[RemarkId(tag as u32)]
    }

    pub(super) fn set_text(
        &mut self,
        formula: &mut Formula,
        term: TermId,
        text: Option<&Quotation>,
    ) -> Result<()> {
        self.remark(formula, term).text = text.map(|text| self.store(text)).transpose()?;
        Ok(())
    }

    pub(super) fn add_tag(&mut self, formula: &mut Formula, term: TermId, tag: i64) {
        self.remark(formula, term).tags.push(tag);
    }

    pub(super) fn name_equation(
        &mut self,
        equation: VariableId,
        name: &Quotation,
        owner: Option<&str>,
    ) -> Result<()> {
        let texts = (self.store(name)?, owner.map(|owner| self.store(&owner.into())).transpose()?);
        self.equations.insert(equation, texts);
        Ok(())
    }

    pub(super) fn set_property(&mut self, text: &Quotation) -> Result<()> {
        self.property = Some(self.store(text)?);
        Ok(())
    }

    /// The text of the term with this tag.
    pub(crate) fn formula(&self, tag: i64) -> Option<Quotation> {
        self.remarks[RemarkId(tag as u32)].text.map(|text| self.quotation(text))
    }

    /// The user's tags of the term with this tag.
    pub(crate) fn tags(&self, tag: i64) -> &[i64] {
        &self.remarks[RemarkId(tag as u32)].tags
    }

    /// What the user calls an equation, and the user's equation in which it is written.
    pub(crate) fn equation(&self, equation: VariableId) -> (&str, Option<&str>) {
        let (name, owner) = self.equations[&equation];
        (self.text(name), owner.map(|owner| self.text(owner)))
    }

    /// What the user calls an equation, if that has places for data.
    pub(crate) fn instance(&self, equation: VariableId) -> Option<Quotation> {
        let (name, _) = self.equations[&equation];
        self.variables.contains_key(&name).then(|| self.quotation(name))
    }

    pub(crate) fn property(&self) -> Option<&str> {
        self.property.map(|text| self.text(text))
    }
}
