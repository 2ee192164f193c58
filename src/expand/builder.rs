//! Makes the pieces of the plain formula, the result of expansion. For explanations, it also records how
//! the user wrote each piece, in a [`Wording`].

use rustc_hash::FxHashMap;

use super::equations::{Equations, Rank};
use super::matching::{Admission, Matcher};
use super::printer::Printer;
use super::scope::{Meaning, Scope};
use super::sites::Site;
use super::wording::Wording;
use crate::control::error::Result;
use crate::control::{Budget, Charged, ChargedMap};
use crate::data::syntax::Quotation;
use crate::data::{DataVariableId, ExpressionId};
use crate::model::{
    ActionFormula, ActionFormulaId, ActionSetId, Fixpoint, Formula, Label, Model, Notation,
    Quantifier, Term, TermId, VariableId,
};
use crate::text::Tightness;

/// The key under which the set of actions of a modality is remembered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Matched {
    Plain(Label),
    /// An action formula without free variables.
    Step(ActionFormulaId),
}

/// The plain formula, and what is known about its terms.
pub(crate) struct Plain {
    pub(crate) formula: Formula,
    /// Present if an explanation may be asked for.
    pub(crate) wording: Option<Wording>,
    /// The terms that depend on data, by their tags.
    pub(crate) sites: FxHashMap<i64, Site>,
    /// Without a system, patterns cannot be matched. An action formula that has one gets an empty set as a
    /// placeholder, and this gives the formula for that set.
    pub(crate) unmatched: FxHashMap<ActionSetId, ActionFormulaId>,
}

pub(super) struct Builder<'a> {
    pub(super) model: &'a Model,
    /// The model's formula, with its quantifiers moved inwards.
    pub(super) written: &'a Formula,
    pub(super) equations: Equations<'a>,
    pub(super) matcher: Matcher<'a>,
    pub(super) scope: Scope,
    /// The position of the user's equation that is being expanded; none for a shared term.
    pub(super) owner: Option<usize>,
    /// It gives sites their tags, also where it records no text.
    wording: Wording,
    explains: bool,
    sites: FxHashMap<i64, Site>,
    matched: FxHashMap<Matched, Label>,
    unmatched: FxHashMap<ActionSetId, ActionFormulaId>,
    budget: &'a Budget<'a>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        (model, written): (&'a Model, &'a Formula),
        matcher: Matcher<'a>,
        explains: bool,
        budget: &'a Budget<'a>,
    ) -> Self {
        Self {
            model,
            written,
            equations: Equations::new(written, budget),
            matcher,
            scope: Scope::new(written.variable_count()),
            owner: None,
            wording: Wording::default(),
            explains,
            sites: FxHashMap::default(),
            matched: FxHashMap::default(),
            unmatched: FxHashMap::default(),
            budget,
        }
    }

    pub(super) fn finish(mut self) -> Result<Plain> {
        let Model { formula, lts, .. } = self.model;
        let is_nameless = formula.notation == Notation::Mcf && formula.definitions().len() == 1;
        if is_nameless && self.explains {
            let body = formula.definitions()[0].body;
            let printer = Printer::new(formula, lts, Notation::Mcf);
            self.wording.set_property(
                &printer.signed(false, |printer, needed| printer.term(body, needed)),
            )?;
        }
        Ok(Plain {
            formula: self.equations.finish(is_nameless && self.sites.is_empty())?,
            wording: self.explains.then_some(self.wording),
            sites: self.sites,
            unmatched: self.unmatched,
        })
    }

    /// A subformula as the user wrote it, or `None` if no [`Wording`] is being recorded.
    pub(super) fn text(
        &self,
        negated: bool,
        print: impl FnOnce(&mut Printer<'_>, Tightness),
    ) -> Option<Quotation> {
        let notation = if self.owner == Some(0) { self.written.notation } else { Notation::Hes };
        self.explains
            .then(|| Printer::new(self.written, &self.model.lts, notation).signed(negated, print))
    }

    pub(super) fn set_text(&mut self, term: TermId, text: Option<&Quotation>) -> Result<()> {
        if self.explains {
            let formula = &mut self.equations.formula;
            self.wording
                .change_charged(self.budget, |wording| wording.set_text(formula, term, text))?;
            self.budget.step(2)?;
        }
        Ok(())
    }

    /// Hands the user's tag of `written` on to `term`.
    pub(super) fn keep_tag(&mut self, written: TermId, term: TermId) {
        if let Some(tag) = self.written.tag(written).filter(|_| self.explains) {
            self.wording.add_tag(&mut self.equations.formula, term, tag);
        }
    }

    /// Records what the user calls an equation. `owner` is the position of the user's equation in which it
    /// is written.
    pub(super) fn name_equation(
        &mut self,
        equation: VariableId,
        name: Option<&Quotation>,
        owner: Option<usize>,
    ) -> Result<()> {
        let (written, Some(name)) = (self.written, name) else { return Ok(()) };
        let owner = owner.filter(|&owner| owner > 0 || written.notation == Notation::Hes);
        let owner = owner.map(|owner| written.name(written.definitions()[owner].variable));
        self.wording
            .change_charged(self.budget, |wording| wording.name_equation(equation, name, owner))
    }

    /// Declares an equation for a subformula. It takes the variables of all enclosing `λ`s as parameters.
    pub(super) fn declare_inner(
        &mut self,
        stem: &str,
        name: Option<&Quotation>,
    ) -> Result<Meaning> {
        let variable = self.equations.declare(stem)?;
        self.name_equation(variable, name, self.owner)?;
        Ok(Meaning { variable, captured: self.scope.parameters().len() })
    }

    pub(super) fn define_inner(
        &mut self,
        Meaning { variable, captured }: Meaning,
        fixpoint: Fixpoint,
        body: TermId,
    ) -> Result<()> {
        let parameters = &self.scope.parameters()[..captured];
        self.equations.define((Rank::Inner(variable), variable, fixpoint), parameters, body)
    }

    pub(super) fn mention(&mut self, meaning: Meaning) -> Result<TermId> {
        self.equations.call(meaning.variable, &self.scope.parameters()[..meaning.captured])
    }

    /// Makes `term` a site.
    pub(super) fn mark(&mut self, term: TermId, site: Site) -> TermId {
        let tag = self.wording.tag(&mut self.equations.formula, term);
        self.sites.insert_charged(tag, site, self.budget);
        term
    }

    /// A modality without actions, as the place for a site.
    pub(super) fn marked_modality(
        &mut self,
        kind: Quantifier,
        site: Site,
        operand: TermId,
    ) -> Result<TermId> {
        let none = self.equations.formula.action_set(Vec::new(), false)?;
        let term = self.equations.add(kind.modality(Label::Set(none), operand))?;
        Ok(self.mark(term, site))
    }

    /// A condition on data, or with `negated` its negation. It is a constant if its value is known now.
    pub(super) fn condition(&mut self, condition: ExpressionId, negated: bool) -> Result<TermId> {
        let has_value = self.are_bound(self.written.derived.data.free_variables(condition));
        let value = has_value.then(|| self.matcher.evaluator.truth(condition)).transpose()?;
        let truth = value.and_then(|value| value.negated_if(negated).truth());
        let term =
            self.equations.add(if truth == Some(false) { Term::False } else { Term::True })?;
        Ok(if truth.is_some() {
            term
        } else {
            self.mark(term, Site::Condition(condition, negated))
        })
    }

    fn are_bound(&self, variables: impl IntoIterator<Item = DataVariableId>) -> bool {
        let bindings = &self.matcher.evaluator.bindings;
        variables.into_iter().all(|variable| bindings.iter().any(|bound| bound.0 == variable))
    }

    /// The actions of a modality that is not regular. A `tau` among them stands for all internal labels.
    pub(super) fn plain_label(&mut self, label: Label) -> Result<Label> {
        if matches!(label, Label::One(_)) && self.model.lts.internal.is_empty() {
            return Ok(label);
        }
        if let Some(&known) = self.matched.get(&Matched::Plain(label)) {
            return Ok(known);
        }
        let admission = self.matcher.admission(&ActionFormula::Exact(label))?;
        self.label(&admission, Some(Matched::Plain(label)))
    }

    /// The modality over a single-transition part of a regular formula.
    pub(super) fn step(
        &mut self,
        kind: Quantifier,
        step: ActionFormulaId,
        operand: TermId,
    ) -> Result<TermId> {
        match self.step_label(step)? {
            Some(label) => self.equations.add(kind.modality(label, operand)),
            None => self.marked_modality(kind, Site::Step(step), operand),
        }
    }

    /// `None` if the actions are not known now.
    fn step_label(&mut self, step: ActionFormulaId) -> Result<Option<Label>> {
        if let Some(&known) = self.matched.get(&Matched::Step(step)) {
            return Ok(Some(known));
        }
        let formula = &self.written.derived.actions()[step];
        let free = formula.free_variables(&self.written.derived.data);
        let key = free.is_empty().then_some(Matched::Step(step));
        if !self.are_bound(free) {
            return Ok(None);
        }
        if !self.model.lts.exists()
            && formula.any(&|part| matches!(part, ActionFormula::Pattern(_)))
        {
            let set = self.equations.formula.action_set(Vec::new(), false)?;
            self.unmatched.insert_charged(set, step, self.budget);
            return Ok(Some(Label::Set(set)));
        }
        let admission = self.matcher.admission(formula)?;
        admission.is_certain().then(|| self.label(&admission, key)).transpose()
    }

    fn label(&mut self, admission: &Admission, key: Option<Matched>) -> Result<Label> {
        let label = match admission.listed(false) {
            (listed, false) if listed.len() == 1 => Label::One(listed[0]),
            (listed, complemented) => {
                Label::Set(self.equations.formula.action_set(listed, complemented)?)
            }
        };
        key.inspect(|&key| _ = self.matched.insert_charged(key, label, self.budget));
        Ok(label)
    }
}
