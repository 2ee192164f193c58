//! The result of expansion while it is built: its terms, and the names and the order of its equations.

use crate::control::error::Result;
use crate::control::{Budget, Gauge, limits};
use crate::model::{Definition, Fixpoint, Formula, Term, TermId, VariableId};

/// The size limit allows this many terms for each written subformula and each part of a regular formula.
/// None needs more, unless it is expanded several times.
const TERMS_PER_WRITTEN: usize = 16;

/// Where an equation comes from. Those that compare as less are outer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Rank {
    /// The user's equation at this position, or with `true` its dual. No cycle passes through both, so
    /// their order does not matter.
    User(usize, bool),
    /// The shared term at this position, or with `true` its dual.
    Shared(usize, bool),
    /// A subformula. It is declared before those within it, so it is outer to them.
    Inner(VariableId),
}

pub(super) struct Equations<'a> {
    pub(super) formula: Formula,
    written: &'a Formula,
    budget: &'a Budget<'a>,
    /// Inner equations are finished before outer ones, so all wait here to be sorted by rank.
    finished: Vec<(Rank, Definition)>,
    /// The last number that was used to make a name unique.
    serial: usize,
    most_terms: usize,
    gauge: Gauge<'a>,
}

impl<'a> Equations<'a> {
    pub(super) fn new(written: &'a Formula, budget: &'a Budget<'a>) -> Self {
        let mut formula = Formula::default();
        // The kinds are those of `written`, which have no cycle.
        formula.defer_cycle_checks();
        formula.may_share = true;
        let size = written.term_count() + written.derived.regulars().len();
        let most_terms = limits::EXPANDED_TERMS + TERMS_PER_WRITTEN * size;
        Self {
            formula,
            written,
            budget,
            finished: Vec::new(),
            serial: 0,
            most_terms,
            gauge: Gauge::new(budget),
        }
    }

    pub(super) fn add(&mut self, term: Term) -> Result<TermId> {
        if self.formula.term_count() >= self.most_terms {
            let what = "the number of subformulas that expansion adds";
            return Err(limits::exceeded(what, limits::EXPANDED_TERMS));
        }
        self.gauge.step(4, &(&self.formula, &self.finished))?;
        self.formula.add(term)
    }

    /// A new equation, whose name is `stem` or else begins with it.
    pub(super) fn declare(&mut self, stem: &str) -> Result<VariableId> {
        let mut name = stem.to_owned();
        while [self.written, &self.formula].iter().any(|one| one.find_global(&name).is_some()) {
            self.serial += 1;
            name = format!("{stem}#{}", self.serial);
        }
        self.formula.global(&name)
    }

    /// `variable` applied to `arguments`.
    pub(super) fn call(
        &mut self,
        variable: VariableId,
        arguments: &[VariableId],
    ) -> Result<TermId> {
        let head = self.add(Term::Variable(variable))?;
        arguments.iter().try_fold(head, |function, &argument| {
            let argument = self.add(Term::Variable(argument))?;
            self.add(Term::Apply(function, argument))
        })
    }

    /// The equation `variable parameters = body`.
    pub(super) fn define(
        &mut self,
        (rank, variable, fixpoint): (Rank, VariableId, Fixpoint),
        parameters: &[VariableId],
        body: TermId,
    ) -> Result<()> {
        let abstracted = |body, &parameter| self.add(Term::Lambda(parameter, body));
        let body = parameters.iter().rev().try_fold(body, abstracted)?;
        self.finished.push((rank, Definition { variable, fixpoint, body }));
        Ok(())
    }

    /// Defines the equations, outermost first.
    ///
    /// With `has_nameless_property`, nothing mentions the first equation. If its body is just the name of
    /// another, that other equation replaces it as the property.
    pub(super) fn finish(mut self, has_nameless_property: bool) -> Result<Formula> {
        self.finished.sort_unstable_by_key(|&(rank, _)| rank);
        let body = self
            .finished
            .first()
            .filter(|_| has_nameless_property)
            .map(|first| self.formula.term(first.1.body));
        let is_called = |(_, one): &(Rank, Definition)| body == Some(Term::Variable(one.variable));
        if let Some(position) = self.finished.iter().position(is_called) {
            self.finished[0] = self.finished.remove(position);
        }
        for &(_, definition) in &self.finished {
            self.budget.step(4)?;
            self.formula.define(definition)?;
        }
        self.gauge.keep(&self.formula)?;
        Ok(self.formula)
    }
}
