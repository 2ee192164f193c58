//! Which labels an action formula admits. This is the only way from a label to a match.
//!
//! The free variables of a formula have the values that the evaluator binds them to. Those may have holes, so
//! each answer is a truth value that may be a doubt.

use smallvec::SmallVec;

use super::labels::Labels;
use super::places::{constructed, for_each_place, without_value};
use super::setting::Setting;
use crate::control::{Budget, Stop, limits};
use crate::data::evaluation::{Narrowing, equal, is_of_sort};
use crate::data::syntax::Form;
use crate::data::values::{Fault, Head};
use crate::data::{DataVariableId, Evaluator, ExpressionId, Specification, Value};
use crate::model::{ActionFormula, ActionId, Formula, INTERNAL_ACTION, Label, Model, Quantifier};

type Result<T = Value> = std::result::Result<T, Stop>;

/// The truth of an action formula on every label.
pub(crate) struct Admission {
    /// Sorted by label.
    pub(crate) exceptions: Vec<(ActionId, Value)>,
    pub(crate) otherwise: Value,
}

impl Admission {
    pub(crate) fn truth(&self, label: ActionId) -> Value {
        let found = self.exceptions.binary_search_by_key(&label, |&(label, _)| label);
        found.map_or(self.otherwise, |position| self.exceptions[position].1)
    }

    pub(crate) fn is_certain(&self) -> bool {
        self.otherwise.truth().is_some()
            && self.exceptions.iter().all(|one| one.1.truth().is_some())
    }

    /// The labels that it admits: the listed ones, or with `true` all but those. A doubt counts as `in_doubt`.
    pub(crate) fn listed(&self, in_doubt: bool) -> (Vec<ActionId>, bool) {
        let admits = |truth: Value| truth.truth().unwrap_or(in_doubt);
        let differing =
            self.exceptions.iter().filter(|one| admits(one.1) != admits(self.otherwise));
        (differing.map(|one| one.0).collect(), admits(self.otherwise))
    }
}

pub(crate) struct Matcher<'a> {
    pub(crate) evaluator: Evaluator<'a>,
    specification: &'a Specification,
    labels: &'a Labels,
    formula: &'a Formula,
    tau: Option<ActionId>,
}

impl<'a> Matcher<'a> {
    pub(crate) fn new(model: &'a Model, setting: &'a Setting, budget: &'a Budget<'a>) -> Self {
        let Setting { specification, values, labels, .. } = setting;
        let evaluator = Evaluator::new(specification, values.clone(), budget);
        let tau = model.lts.find_action(INTERNAL_ACTION);
        Self { evaluator, specification, labels, formula: &model.formula, tau }
    }

    pub(crate) fn admission(&mut self, formula: &ActionFormula) -> Result<Admission> {
        let mut mentioned = SmallVec::<[ActionId; 4]>::new();
        self.mention(formula, &mut mentioned)?;
        self.evaluator.store.step(mentioned.len())?;
        mentioned.sort_unstable();
        mentioned.dedup();
        let (otherwise, mut exceptions) = (self.truth(formula, None)?, Vec::new());
        for label in mentioned {
            let truth = self.truth(formula, Some(label))?;
            exceptions.extend((truth != otherwise).then_some((label, truth)));
        }
        Ok(Admission { exceptions, otherwise })
    }

    /// Adds a superset of the labels that the formula can tell from the others.
    fn mention(
        &mut self,
        formula: &ActionFormula,
        mentioned: &mut SmallVec<[ActionId; 4]>,
    ) -> Result<()> {
        match formula {
            ActionFormula::Exact(label) => {
                mentioned.extend_from_slice(self.formula.listed(label).0);
                mentioned.extend_from_slice(&self.labels.hidden);
            }
            ActionFormula::Pattern(actions) => match actions.first() {
                Some(&first) => mentioned.extend_from_slice(self.candidates(first)?),
                None => mentioned.extend(self.labels.internal()),
            },
            _ => formula.parts().iter().try_for_each(|part| self.mention(part, mentioned))?,
        }
        Ok(())
    }

    /// A superset of the labels that have this action.
    fn candidates(&mut self, action: ExpressionId) -> Result<&'a [ActionId]> {
        let Some((name, arguments)) = self.specification.syntax.as_call(action) else {
            return Ok(&[]);
        };
        let (name, mut values) =
            (self.specification.meanings[name].symbol, SmallVec::<[Value; 4]>::new());
        for &argument in arguments {
            let value =
                self.has_value(argument).then(|| self.evaluator.value(argument)).transpose()?;
            match value.filter(|&value| self.evaluator.store.values.is_definite(value)) {
                Some(value) => values.push(value),
                None => return Ok(self.labels.all.with_name(name)),
            }
        }
        Ok(self.labels.all.with_action(name, &values))
    }

    /// Whether a part of a pattern stands for one value: it has no wildcard, and its variables are bound.
    fn has_value(&self, datum: ExpressionId) -> bool {
        let (syntax, bindings) = (&self.specification.syntax, &self.evaluator.bindings);
        self.evaluator.store.budget.count(syntax.within(datum).len());
        syntax.within(datum).all(|part| !matches!(syntax.form(part), Form::Wildcard | Form::Either))
            && syntax.free_variables(datum).all(|free| bindings.iter().any(|bound| bound.0 == free))
    }

    /// Whether some label fits the pattern, for some values of its variables, as far as a look can tell.
    pub(super) fn may_match(&mut self, actions: &[ExpressionId]) -> Result<bool> {
        let Some(&first) = actions.first() else {
            return Ok(self.labels.internal().next().is_some());
        };
        for &label in self.candidates(first)? {
            if self.pattern(actions, label, true)? != Value::FALSE {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `None` stands for any label that the formula does not speak of.
    pub(crate) fn truth(&mut self, formula: &ActionFormula, label: Option<ActionId>) -> Result {
        self.evaluator.store.step(2)?;
        Ok(match formula {
            ActionFormula::Constant(truth) => Value::of(*truth),
            ActionFormula::Not(operand) => self.truth(operand, label)?.negated_if(true),
            ActionFormula::Junction(junction, operands) => {
                let (decisive, mut whole) = (junction.decisive(), Value::of(!junction.decisive()));
                for operand in operands {
                    if whole != Value::of(decisive) {
                        let own = self.truth(operand, label)?;
                        whole = self.evaluator.store.join(decisive, whole, own);
                    }
                }
                whole
            }
            ActionFormula::Implies(sides) => {
                let (premise, conclusion) =
                    (self.truth(&sides[0], label)?, self.truth(&sides[1], label)?);
                self.evaluator.store.join(true, premise.negated_if(true), conclusion)
            }
            ActionFormula::Quantified(quantifier, variable, body) => {
                self.quantified((*quantifier, *variable), body, label)?
            }
            ActionFormula::Exact(exact) => Value::of(self.is_listed(*exact, label)),
            ActionFormula::Pattern(actions) => match label {
                Some(label) => self.pattern(actions, label, false)?,
                None => Value::FALSE,
            },
            ActionFormula::Val(condition) => self.evaluator.truth(*condition)?,
        })
    }

    /// The exact name `tau` also stands for the labels that were declared internal.
    fn is_listed(&self, exact: Label, label: Option<ActionId>) -> bool {
        let (listed, complemented) = self.formula.listed(&exact);
        let lists = |action| listed.binary_search(&action).is_ok();
        let is_hidden = |label| self.labels.hidden.binary_search(&label).is_ok();
        label.is_some_and(|one| lists(one) || is_hidden(one) && self.tau.is_some_and(lists))
            != complemented
    }

    /// The values of its sort that `label` has at the places of `variable`, sorted as they stand there.
    pub(crate) fn values_at_places(
        &mut self,
        formula: &ActionFormula,
        variable: DataVariableId,
        label: ActionId,
    ) -> Result<SmallVec<[Value; 2]>> {
        let (specification, store) = (self.specification, &mut self.evaluator.store);
        let mut found = SmallVec::<[(Value, ExpressionId); 2]>::new();
        let mut report = |part: ExpressionId, value: Value| {
            let is_new = found.iter().all(|&(known, _)| known != value);
            if specification.syntax.form(part) == Form::Variable(variable) && is_new {
                found.push((value, part));
            }
        };
        formula.for_each(&mut |part| {
            let ActionFormula::Pattern(actions) = part else { return };
            for &action in actions {
                for &own in self.labels.actions(label) {
                    store.budget.count(4);
                    for_each_place((action, own), (specification, &store.values), &mut report);
                }
            }
        });
        let mut values = SmallVec::new();
        for (value, place) in found {
            let is_member =
                is_of_sort(&mut self.evaluator.store, value, specification.ranges[variable]);
            values.extend(
                (self.evaluator.blaming(place, is_member)? == Value::TRUE).then_some(value),
            );
        }
        Ok(values)
    }

    /// It tries the values that the label has for the variable, and then if need be all others.
    fn quantified(
        &mut self,
        (quantifier, variable): (Quantifier, DataVariableId),
        body: &ActionFormula,
        label: Option<ActionId>,
    ) -> Result {
        let (decisive, mut whole) = (quantifier.decisive(), Value::of(!quantifier.decisive()));
        let in_label =
            label.map(|label| self.values_at_places(body, variable, label)).transpose()?;
        for value in in_label.unwrap_or_default() {
            let own = self.truth_with((variable, value), body, label)?;
            whole = self.evaluator.store.join(decisive, whole, own);
        }
        if whole == Value::of(decisive)
            || without_value(body, variable, self.specification) == Some(!decisive)
        {
            return Ok(whole);
        }
        let Evaluator { store, bindings, .. } = &mut self.evaluator;
        let mut around: Vec<Value> = bindings.iter().map(|&(_, value)| value).collect();
        around.push(store.number(variable.0.into()));
        let owner = store.values.list(&around, Value::NIL, store.budget)?;
        let mut narrowing = Narrowing::new(store, [variable].into_iter(), owner);
        while let Some(case) = narrowing.next() {
            let truth = self.truth_with((variable, case[0]), body, label)?;
            match truth.truth() {
                None => narrowing.refine(&mut self.evaluator.store, &case, truth)?,
                Some(known) if known == decisive => return Ok(truth),
                Some(_) => {}
            }
        }
        let mut site = None;
        body.for_each(&mut |part| site = site.or(part.data().first().copied()));
        match (narrowing.doubt, site.filter(|_| narrowing.is_endless)) {
            (Some(doubt), _) => Ok(doubt),
            (_, Some(site)) => self.evaluator.blaming(site, Err(Fault::Endless(variable).into())),
            _ => Ok(Value::of(!decisive)),
        }
    }

    fn truth_with(
        &mut self,
        binding: (DataVariableId, Value),
        formula: &ActionFormula,
        label: Option<ActionId>,
    ) -> Result {
        self.evaluator.bindings.push(binding);
        let truth = self.truth(formula, label);
        self.evaluator.bindings.pop();
        truth
    }

    /// Whether the label's actions can be paired off with the pattern's. With `is_lenient`, what has no value
    /// fits anything.
    fn pattern(&mut self, actions: &[ExpressionId], label: ActionId, is_lenient: bool) -> Result {
        let own = self.labels.actions(label);
        match (actions, own) {
            _ if actions.len() != own.len() => return Ok(Value::FALSE),
            ([], []) => return Ok(Value::of(self.labels.is_internal(label))),
            (&[action], &[own]) => return self.action(action, own, is_lenient),
            _ => {}
        }
        let mut fits = Vec::new();
        for &action in actions {
            own.iter().try_for_each(|&one| {
                self.action(action, one, is_lenient).map(|fit| fits.push(fit))
            })?;
        }
        self.evaluator.store.step(fits.len() * own.len())?;
        if can_pair_off(own.len(), |pair| fits[pair] == Value::TRUE) {
            return Ok(Value::TRUE);
        }
        let doubt = fits.iter().copied().find(|fit| fit.truth().is_none());
        let is_possible = |_: &Value| can_pair_off(own.len(), |pair| fits[pair] != Value::FALSE);
        Ok(doubt.filter(is_possible).unwrap_or(Value::FALSE))
    }

    fn action(&mut self, action: ExpressionId, own: Value, is_lenient: bool) -> Result {
        let Some((name, arguments)) = self.specification.syntax.as_call(action) else {
            return Ok(Value::FALSE);
        };
        let head = Head::Construct(self.specification.meanings[name].symbol);
        self.construction((head, arguments), own, (limits::EXPRESSION_DEPTH, is_lenient))
    }

    fn construction(
        &mut self,
        (head, arguments): (Head, &[ExpressionId]),
        value: Value,
        (room, is_lenient): (usize, bool),
    ) -> Result {
        let values = &self.labels.all.values;
        let mut whole =
            Value::of(values.head(value) == head && values.parts(value).len() == arguments.len());
        for (&argument, &part) in arguments.iter().zip(values.parts(value)) {
            if whole != Value::FALSE {
                let own = match constructed(argument, self.specification, room) {
                    Some(inner) => self.construction(inner, part, (room - 1, is_lenient))?,
                    None => self.datum(argument, part, is_lenient)?,
                };
                whole = self.evaluator.store.join(false, whole, own);
            }
        }
        Ok(whole)
    }

    fn datum(&mut self, datum: ExpressionId, value: Value, is_lenient: bool) -> Result {
        match (self.specification.syntax.form(datum), self.specification.syntax.operands(datum)) {
            (Form::Wildcard, _) => Ok(Value::TRUE),
            (Form::Either, &[one, other]) => {
                let (one, other) =
                    (self.datum(one, value, is_lenient)?, self.datum(other, value, is_lenient)?);
                Ok(self.evaluator.store.join(true, one, other))
            }
            _ if is_lenient && !self.has_value(datum) => Ok(Value::TRUE),
            _ => {
                let own = self.evaluator.value(datum)?;
                let is_equal = equal(&mut self.evaluator.store, own, value);
                self.evaluator.blaming(datum, is_equal)
            }
        }
    }
}

/// Whether `count` rows and `count` columns can be paired off, where `fits(row * count + column)`.
fn can_pair_off(count: usize, fits: impl Fn(usize) -> bool) -> bool {
    /// Finds a column for `row`, and moves earlier rows to other columns if need be.
    fn place(
        row: usize,
        fits: &impl Fn(usize) -> bool,
        partners: &mut [Option<usize>],
        tried: &mut [bool],
    ) -> bool {
        (0..tried.len()).any(|column| {
            let is_free = fits(row * tried.len() + column)
                && !std::mem::replace(&mut tried[column], true)
                && partners[column].is_none_or(|earlier| place(earlier, fits, partners, tried));
            if is_free {
                partners[column] = Some(row);
            }
            is_free
        })
    }
    let mut partners = vec![None; count];
    (0..count).all(|row| place(row, &fits, &mut partners, &mut vec![false; count]))
}
