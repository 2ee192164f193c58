//! Which labels an action formula admits, and whether a condition on data holds.
//!
//! A data variable is *open* while no quantifier has chosen a value for it.

use std::borrow::Cow;

use super::domains::{Domains, actions_in, for_each_place};
use super::labels::Labels;
use crate::collections::ids::IdVec;
use crate::control::error::Result;
use crate::control::{Budget, limits};
use crate::model::label_text::take_apart;
use crate::model::{ActionId, DataVariableId, Expression, INTERNAL_ACTION, Model, Quantifier};

/// The value of each data variable whose quantifier has chosen one.
pub(super) type Assignment<'a> = IdVec<DataVariableId, Option<&'a str>>;

/// `None` if it depends on a variable that has no value.
type Truth = Option<bool>;

/// The label that an action formula is tried on.
#[derive(Clone, Copy)]
struct Trial {
    /// `None` stands for any label that the formula does not speak of.
    label: Option<ActionId>,
    /// Whether quantifiers try their values one by one. If not, they leave their variables open, which is
    /// fast but may give no answer.
    enumerates: bool,
}

pub(super) struct Matcher<'a> {
    model: &'a Model,
    labels: &'a Labels,
    domains: &'a Domains,
    budget: &'a Budget<'a>,
    pub(super) assignment: Assignment<'a>,
    /// How many values the quantifiers of an action formula have tried on the current label.
    tries: usize,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(
        model: &'a Model,
        labels: &'a Labels,
        domains: &'a Domains,
        budget: &'a Budget<'a>,
    ) -> Self {
        let assignment = IdVec::filled(None, model.formula.derived.variables.len());
        Self { model, labels, domains, budget, assignment, tries: 0 }
    }

    pub(super) fn domain(&self, variable: DataVariableId) -> &'a [Box<str>] {
        self.domains.values(self.model.formula.derived.variables[variable].sort)
    }

    /// Whether a condition holds. Its free variables must have values.
    pub(super) fn holds(&mut self, condition: &Expression) -> Result<bool> {
        self.admits(condition, None)
    }

    /// The labels that `formula` admits: the listed ones, or with `true` all but those.
    pub(super) fn admitted(&mut self, formula: &Expression) -> Result<(Vec<ActionId>, bool)> {
        let mut mentioned = Vec::new();
        formula.for_each(&mut |part| match part {
            Expression::Exact(label) => {
                mentioned.extend(self.model.formula.listed(label).0);
                mentioned.extend(self.labels.internal());
            }
            Expression::Pattern(actions) => mentioned.extend(self.candidates(actions)),
            _ => {}
        });
        self.budget.step(mentioned.len())?;
        mentioned.sort_unstable();
        mentioned.dedup();
        let (admits_others, mut exceptions) = (self.admits(formula, None)?, Vec::new());
        for label in mentioned {
            if self.admits(formula, Some(label))? != admits_others {
                exceptions.push(label);
            }
        }
        Ok((exceptions, admits_others))
    }

    /// Whether some label fits the pattern, for any values of the variables that have none.
    pub(super) fn matches_any(&self, actions: &[Expression]) -> Result<bool> {
        for &label in self.candidates(actions) {
            if self.matches(actions, label)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn admits(&mut self, formula: &Expression, label: Option<ActionId>) -> Result<bool> {
        self.tries = 0;
        let truth = self.truth(formula, Trial { label, enumerates: true })?;
        Ok(truth.expect("every variable has a value, or a quantifier that gives it one"))
    }

    /// A superset of the labels that the pattern matches.
    fn candidates(&self, actions: &[Expression]) -> &'a [ActionId] {
        let Some(first @ Expression::Named(name, _)) = actions.first() else {
            return self.labels.internal();
        };
        match self.value(first) {
            Some(action) => self.labels.with_action(&action),
            None => self.labels.with_name(name),
        }
    }

    fn truth(&mut self, formula: &Expression, trial: Trial) -> Result<Truth> {
        self.budget.step(2)?;
        Ok(match formula {
            Expression::Not(operand) => self.truth(operand, trial)?.map(|truth| !truth),
            Expression::Junction(junction, operands) => {
                let mut whole = Some(!junction.decisive());
                for operand in operands {
                    whole = join(*junction, whole, self.truth(operand, trial)?);
                }
                whole
            }
            Expression::Implies(sides) => {
                let unless = self.truth(&sides[0], trial)?.map(|truth| !truth);
                join(Quantifier::Exists, unless, self.truth(&sides[1], trial)?)
            }
            Expression::Quantified(quantifier, variable, body) => {
                self.quantified(*quantifier, *variable, body, trial)?
            }
            Expression::Exact(exact) => {
                let (listed, complemented) = self.model.formula.listed(exact);
                let lists = |action| listed.binary_search(&action).is_ok();
                let lists_tau = || self.model.lts.find_action(INTERNAL_ACTION).is_some_and(lists);
                let is_listed = |one| lists(one) || self.labels.is_internal(one) && lists_tau();
                Some(trial.label.is_some_and(is_listed) != complemented)
            }
            Expression::Pattern(actions) => match trial.label {
                Some(label) if self.matches(actions, label)? => {
                    (!formula.any(&|part| self.is_open(part))).then_some(true)
                }
                _ => Some(false),
            },
            Expression::Val(condition) => self.condition(condition),
            condition => self.condition(condition),
        })
    }

    fn is_open(&self, datum: &Expression) -> bool {
        matches!(datum, Expression::Variable(variable) if self.assignment[*variable].is_none())
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        variable: DataVariableId,
        body: &Expression,
        trial: Trial,
    ) -> Result<Truth> {
        let (domain, decisive) = (self.domain(variable), quantifier.decisive());
        if domain.is_empty() {
            return Ok(Some(!decisive));
        }
        let for_any_value = self.truth(body, Trial { enumerates: false, ..trial })?;
        if for_any_value.is_some() || !trial.enumerates {
            return Ok(for_any_value);
        }
        let mut whole = Some(!decisive);
        for position in self.telling_values(variable, body, trial.label) {
            self.tries += 1;
            if self.tries > limits::EXPANDED_TERMS {
                let what = "the number of values that an action formula tries on one label";
                return Err(limits::exceeded(what, limits::EXPANDED_TERMS));
            }
            self.assignment[variable] = Some(&domain[position]);
            whole = join(quantifier, whole, self.truth(body, trial)?);
            if whole == Some(decisive) {
                break;
            }
        }
        self.assignment[variable] = None;
        Ok(whole)
    }

    /// The positions of the values of `variable` that need trying.
    ///
    /// If the variable occurs only as an argument in patterns, then all values that the label does not
    /// have in those places make the same patterns fail. So it is enough to try one of them.
    fn telling_values(
        &self,
        variable: DataVariableId,
        body: &Expression,
        label: Option<ActionId>,
    ) -> Vec<usize> {
        let mut all = 0..self.domain(variable).len();
        if is_computed_with(variable, body) {
            self.budget.count(all.len());
            return all.collect();
        }
        let (sort, mut telling) = (self.model.formula.derived.variables[variable].sort, Vec::new());
        for action in actions_in(body) {
            for text in label.map_or(&[][..], |label| self.labels.actions(label)) {
                for_each_place(action, text, &mut |found, value| {
                    if found == variable {
                        telling.extend(self.domains.position(sort, value));
                    }
                });
            }
        }
        telling.sort_unstable();
        telling.dedup();
        let other = all.find(|position| telling.binary_search(position).is_err());
        telling.extend(other);
        telling
    }

    /// Whether the label's actions can be paired off with the pattern's. An open variable fits anything.
    fn matches(&self, actions: &[Expression], label: ActionId) -> Result<bool> {
        let texts = self.labels.actions(label);
        if actions.len() != texts.len() {
            return Ok(false);
        }
        match (actions, texts) {
            ([], []) => return Ok(self.labels.is_internal(label)),
            ([action], [text]) => return Ok(self.fits(action, text)),
            _ => {}
        }
        let mut partners = vec![None; texts.len()];
        for action in actions {
            self.budget.step(texts.len())?;
            if !self.pair_off(action, texts, &mut partners, &mut vec![false; texts.len()]) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Pairs `action` with one of `texts`, moving earlier actions to other texts if need be. This is the
    /// search for an augmenting path in a bipartite matching.
    fn pair_off<'e>(
        &self,
        action: &'e Expression,
        texts: &[Box<str>],
        partners: &mut [Option<&'e Expression>],
        tried: &mut [bool],
    ) -> bool {
        for (position, text) in texts.iter().enumerate() {
            if !tried[position] && self.fits(action, text) {
                tried[position] = true;
                let partner = partners[position];
                if partner.is_none_or(|partner| self.pair_off(partner, texts, partners, tried)) {
                    partners[position] = Some(action);
                    return true;
                }
            }
        }
        false
    }

    fn fits(&self, datum: &Expression, text: &str) -> bool {
        self.budget.count(text.len());
        match datum {
            Expression::Named(name, data) if !data.is_empty() => {
                let (found, mut arguments) = take_apart(text);
                let fits_next = |one| arguments.next().is_some_and(|text| self.fits(one, text));
                **name == *found && data.iter().all(fits_next) && arguments.next().is_none()
            }
            _ => self.value(datum).is_none_or(|value| value == text),
        }
    }

    /// A datum as a label would spell it, unless it has a wildcard or depends on an open variable.
    fn value<'e>(&self, datum: &'e Expression) -> Option<Cow<'e, str>>
    where
        'a: 'e,
    {
        Some(match datum {
            Expression::Wildcard => return None,
            Expression::Variable(variable) => self.assignment[*variable]?.into(),
            Expression::Named(name, data) if data.is_empty() => Cow::Borrowed(name),
            Expression::Named(name, data) => {
                let values: Option<Vec<_>> = data.iter().map(|one| self.value(one)).collect();
                format!("{name}({})", values?.join(",")).into()
            }
            condition => if self.condition(condition)? { "true" } else { "false" }.into(),
        })
    }

    fn condition(&self, condition: &Expression) -> Truth {
        self.budget.count(2);
        match condition {
            Expression::Constant(truth) => Some(*truth),
            Expression::Not(operand) => self.condition(operand).map(|truth| !truth),
            Expression::Junction(junction, operands) => {
                let mut whole = Some(!junction.decisive());
                for operand in operands {
                    whole = join(*junction, whole, self.condition(operand));
                }
                whole
            }
            Expression::Implies(sides) => {
                let unless = self.condition(&sides[0]).map(|truth| !truth);
                join(Quantifier::Exists, unless, self.condition(&sides[1]))
            }
            Expression::Equal(wanted, sides) => {
                Some((self.value(&sides[0])? == self.value(&sides[1])?) == *wanted)
            }
            Expression::Variable(variable) => Some(self.assignment[*variable]? == "true"),
            _ => unreachable!("the reader lets nothing else stand as a condition"),
        }
    }
}

/// A disjunction or a conjunction, which one known operand can settle.
fn join(junction: Quantifier, left: Truth, right: Truth) -> Truth {
    let decisive = Some(junction.decisive());
    if left == decisive || right == decisive { decisive } else { left.and(right) }
}

/// Whether `variable` stands in a condition on data, and not just as an argument.
fn is_computed_with(variable: DataVariableId, formula: &Expression) -> bool {
    let is_it = |part: &Expression| matches!(part, Expression::Variable(one) if *one == variable);
    let computes = |datum: &Expression| {
        !matches!(datum, Expression::Named(..) | Expression::Variable(_)) && datum.any(&is_it)
    };
    formula.any(&|part| match part {
        Expression::Val(condition) => condition.any(&is_it),
        Expression::Named(_, data) => data.iter().any(computes),
        _ => false,
    })
}
