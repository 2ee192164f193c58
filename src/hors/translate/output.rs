//! The model under construction. Every addition goes through here, to be counted against the budget and
//! the size limit.

use std::borrow::Cow;

use super::ranks::Ranks;
use crate::collections::ids::{Id, Span};
use crate::control::error::Result;
use crate::control::{Budget, Gauge, limits};
use crate::model::{
    ActionId, Definition, Fixpoint, Model, StateId, Term, TermId, Transition, VariableId,
};

/// The copies for priorities, and `_case` at a function kind, can outgrow the scheme. A translation
/// may have this many terms and variables, and [`GROWTH`] for each item of the scheme.
const EXTRA_ITEMS: usize = 1 << 22;
const GROWTH: usize = 64;

pub(super) struct Output<'a> {
    pub(super) model: &'a mut Model,
    pub(super) budget: &'a Budget<'a>,
    gauge: Gauge<'a>,
    items: usize,
    most_items: usize,
    /// The term for each variable. One serves all occurrences, since it has no parts.
    occurrences: Vec<Option<TermId>>,
}

impl<'a> Output<'a> {
    pub(super) fn new(model: &'a mut Model, scheme_size: usize, budget: &'a Budget<'a>) -> Self {
        let most_items = scheme_size.saturating_mul(GROWTH).saturating_add(EXTRA_ITEMS);
        Self {
            model,
            budget,
            gauge: Gauge::new(budget),
            items: 0,
            most_items,
            occurrences: Vec::new(),
        }
    }

    #[inline]
    fn count(&mut self) -> Result<()> {
        self.items += 1;
        if self.items > self.most_items {
            return Err(limits::exceeded("the size of the scheme's translation", self.most_items));
        }
        self.step(4)
    }

    /// Counts work, and now and then measures the model.
    #[inline]
    pub(super) fn step(&mut self, steps: usize) -> Result<()> {
        Ok(self.gauge.step(steps, &(&*self.model, &self.occurrences))?)
    }

    #[inline]
    pub(super) fn add(&mut self, term: Term) -> Result<TermId> {
        self.count()?;
        self.model.formula.add(term)
    }

    pub(super) fn constant(&mut self, value: bool) -> Result<TermId> {
        self.add(if value { Term::True } else { Term::False })
    }

    #[inline]
    pub(super) fn occurrence(&mut self, variable: VariableId) -> Result<TermId> {
        if let Some(&Some(known)) = self.occurrences.get(variable.index()) {
            return Ok(known);
        }
        let term = self.add(Term::Variable(variable))?;
        self.occurrences.resize(self.model.formula.variable_count(), None);
        self.occurrences[variable.index()] = Some(term);
        Ok(term)
    }

    pub(super) fn global(&mut self, name: &str) -> Result<VariableId> {
        self.count()?;
        self.model.formula.global(name)
    }

    #[inline]
    pub(super) fn local(&mut self, name: &str) -> Result<VariableId> {
        self.count()?;
        self.model.formula.local(name)
    }

    /// The variables `prefix0`, `prefix1` and so on.
    pub(super) fn numbered_locals(&mut self, prefix: char, count: usize) -> Result<Span> {
        let first = self.next_variable();
        for number in 0..count {
            self.local(&format!("{prefix}{number}"))?;
        }
        Ok(Span::new(first, self.next_variable()))
    }

    /// Variables are numbered in the order they are made.
    pub(super) fn next_variable(&self) -> usize {
        self.model.formula.variable_count()
    }

    #[inline]
    pub(super) fn lambdas(&mut self, variables: Span, body: TermId) -> Result<TermId> {
        variables
            .ids()
            .rev()
            .try_fold(body, |body, variable| self.add(Term::Lambda(variable, body)))
    }

    pub(super) fn apply(&mut self, function: TermId, variables: Span) -> Result<TermId> {
        variables.ids().try_fold(function, |function, variable| {
            let argument = self.occurrence(variable)?;
            self.add(Term::Apply(function, argument))
        })
    }

    pub(super) fn define(
        &mut self,
        variable: VariableId,
        fixpoint: Fixpoint,
        body: TermId,
    ) -> Result<()> {
        self.model.formula.define(Definition { variable, fixpoint, body })
    }

    pub(super) fn action(&mut self, name: &str) -> Result<ActionId> {
        self.count()?;
        self.model.lts.action(name)
    }

    #[inline]
    pub(super) fn edge(
        &mut self,
        source: StateId,
        action: ActionId,
        target: StateId,
    ) -> Result<()> {
        self.step(1)?;
        self.model.lts.edit()?.add_transition(Transition { source, action, target })
    }
}

/// The name of the copy of `name` for a rank.
#[inline]
pub(super) fn copy_name<'a>(name: &'a str, ranks: &Ranks, rank: usize) -> Cow<'a, str> {
    match ranks.count() {
        1 => Cow::Borrowed(name),
        _ => Cow::Owned(format!("{name}#{}", ranks.priority(rank))),
    }
}
