//! Makes the pieces of the plain formula, the result of expansion. For explanations, it also records how
//! the user wrote each piece, in a [`Wording`].

use rustc_hash::FxHashMap;

use super::equations::{Equations, Rank};
use super::matching::Matcher;
use super::printer::Printer;
use super::scope::{Meaning, Scope};
use super::{Expansion, Purpose, Wording};
use crate::control::Budget;
use crate::control::error::{Error, ErrorKind, Result};
use crate::model::{
    ActionSetId, Expression, ExpressionId, Fixpoint, Label, Model, Notation, TermId, VariableId,
};
use crate::text::Tightness;

/// The key under which the set of actions of a modality is remembered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Matched {
    Plain(Label),
    /// An action formula that does not depend on the value of an enclosing quantifier.
    Step(ExpressionId),
}

pub(super) struct Builder<'a> {
    pub(super) model: &'a Model,
    pub(super) equations: Equations<'a>,
    pub(super) matcher: Matcher<'a>,
    pub(super) scope: Scope,
    /// The position of the user's equation that is being expanded; none for a shared term.
    pub(super) owner: Option<usize>,
    wording: Option<Wording>,
    matched: FxHashMap<Matched, Label>,
    /// Becomes [`Expansion::unmatched`]. It is `Some` only if there is no system to match against.
    unmatched: Option<FxHashMap<ActionSetId, String>>,
    budget: &'a Budget<'a>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        model: &'a Model,
        matcher: Matcher<'a>,
        purpose: Purpose,
        budget: &'a Budget<'a>,
    ) -> Self {
        Self {
            model,
            equations: Equations::new(&model.formula, budget),
            matcher,
            scope: Scope::new(model.formula.variable_count()),
            owner: None,
            wording: (purpose == Purpose::Explaining).then(Wording::default),
            matched: FxHashMap::default(),
            unmatched: (!model.lts.exists()).then(FxHashMap::default),
            budget,
        }
    }

    pub(super) fn finish(mut self) -> Result<Expansion> {
        let written = &self.model.formula;
        let is_nameless = written.notation == Notation::Mcf && written.definitions().len() == 1;
        if is_nameless {
            let body = written.definitions()[0].body;
            self.owner = Some(0);
            let text = self.text(false, |printer, needed| printer.term(body, needed));
            if let (Some(wording), Some(text)) = (&mut self.wording, text) {
                wording.set_property(&text)?;
            }
        }
        let formula = self.equations.finish(is_nameless)?;
        Ok(Expansion {
            formula,
            wording: self.wording,
            unmatched: self.unmatched.unwrap_or_default(),
        })
    }

    /// A subformula as the user wrote it, or `None` if no [`Wording`] is being recorded.
    pub(super) fn text(
        &self,
        negated: bool,
        print: impl FnOnce(&mut Printer<'_>, Tightness),
    ) -> Option<String> {
        self.wording.as_ref()?;
        let notation =
            if self.owner == Some(0) { self.model.formula.notation } else { Notation::Hes };
        Some(Printer::new(self.model, &self.matcher.assignment, notation).signed(negated, print))
    }

    pub(super) fn set_text(&mut self, term: TermId, text: Option<&str>) -> Result<()> {
        let Some(wording) = &mut self.wording else { return Ok(()) };
        self.budget
            .change(wording, |wording| wording.set_text(&mut self.equations.formula, term, text))?;
        Ok(self.budget.step(2)?)
    }

    /// Hands the user's tag of `written` on to `term`.
    pub(super) fn keep_tag(&mut self, written: TermId, term: TermId) {
        if let (Some(wording), Some(tag)) = (&mut self.wording, self.model.formula.tag(written)) {
            wording.add_tag(&mut self.equations.formula, term, tag);
        }
    }

    /// Records what the user calls an equation. `owner` is the position of the user's equation in which it
    /// is written.
    pub(super) fn name_equation(
        &mut self,
        equation: VariableId,
        name: Option<&str>,
        owner: Option<usize>,
    ) -> Result<()> {
        let (Some(wording), Some(name)) = (&mut self.wording, name) else { return Ok(()) };
        let written = &self.model.formula;
        let owner = owner.filter(|&owner| owner > 0 || written.notation == Notation::Hes);
        let owner = owner.map(|owner| written.name(written.definitions()[owner].variable));
        self.budget.change(wording, |wording| wording.name_equation(equation, name, owner))
    }

    /// Declares an equation for a subformula. It takes the variables of all enclosing `λ`s as parameters.
    pub(super) fn declare_inner(&mut self, stem: &str, name: Option<&str>) -> Result<Meaning> {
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

    /// The actions of a modality that is not regular. A `tau` among them stands for all internal labels.
    pub(super) fn plain_label(&mut self, label: Label) -> Result<Label> {
        match label {
            Label::One(_) if self.model.lts.internal.is_empty() => Ok(label),
            _ => self.remembered(Matched::Plain(label), &Expression::Exact(label)),
        }
    }

    /// The actions of a single-transition part of a regular modality.
    pub(super) fn step_label(&mut self, step: ExpressionId) -> Result<Label> {
        let formula = &self.model.formula.derived.expressions()[step];
        let assignment = &self.matcher.assignment;
        let is_chosen = |part: &Expression| match part {
            Expression::Variable(variable) => assignment[*variable].is_some(),
            _ => false,
        };
        if !self.matched.contains_key(&Matched::Step(step)) && formula.any(&is_chosen) {
            return self.label(formula);
        }
        self.remembered(Matched::Step(step), formula)
    }

    fn remembered(&mut self, key: Matched, formula: &Expression) -> Result<Label> {
        if let Some(&known) = self.matched.get(&key) {
            return Ok(known);
        }
        let label = self.label(formula)?;
        self.budget.insert(&mut self.matched, key, label);
        Ok(label)
    }

    fn label(&mut self, formula: &Expression) -> Result<Label> {
        let plain = &mut self.equations.formula;
        let has_pattern = || formula.any(&|part| matches!(part, Expression::Pattern(_)));
        if let Some(unmatched) = self.unmatched.as_mut().filter(|_| has_pattern()) {
            if formula.any(&needs_mcf) {
                return Err(needs_system());
            }
            let text =
                Printer::new(self.model, &self.matcher.assignment, Notation::Hes).whole(formula);
            let set = plain.action_set(Vec::new(), false)?;
            self.budget.reserve(&text)?;
            unmatched.insert(set, text);
            return Ok(Label::Set(set));
        }
        match self.matcher.admitted(formula)? {
            (listed, false) if listed.len() == 1 => Ok(Label::One(listed[0])),
            (listed, complemented) => plain.action_set(listed, complemented).map(Label::Set),
        }
    }
}

/// Whether `.hes` has no way to write this part of an action formula.
fn needs_mcf(part: &Expression) -> bool {
    let is_plain =
        |datum: &Expression| matches!(datum, Expression::Named(..)) || datum.parts().is_empty();
    match part {
        Expression::Val(_) | Expression::Quantified(..) => true,
        Expression::Named(_, data) => !data.iter().all(is_plain),
        _ => false,
    }
}

pub(super) fn needs_system() -> Error {
    let message = "the data of this formula can be written out only for the labels of a given \
                   transition system: add one (--lts)";
    Error::new(ErrorKind::Incomplete, message)
}
