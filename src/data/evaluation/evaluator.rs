//! Computes expressions.
//!
//! Users' mappings recurse as deep as their data are long, and the stack is small. So an expression that lies
//! too deep is put off: it is computed from an empty stack and remembered, and the outer one starts again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::comparison::is_of_sort;
use super::mappings::{self, Operands, Results, Rewriter};
use super::narrowing::Narrowing;
use super::sets::{self, Applier};
use super::store::{Computed, Failure, Store};
use super::{builtins, holes, lists};
use crate::collections::ids::Span;
use crate::control::{Budget, ChargedMap, Stop};
use crate::data::specification::Specification;
use crate::data::syntax::{Binder, Builtin, DataVariableId, ExpressionId, Form};
use crate::data::values::{Fault, Head, Value, Values};

/// How many expressions may be under way on the stack.
const DEEPEST: usize = 32;

/// With this many expressions put off at once, the rewriting is taken to have no end.
const MOST_PUT_OFF: usize = 1 << 16;

/// A comprehension that needs more cases is kept as a predicate.
const MOST_CASES_OF_A_SET: usize = 1 << 12;

pub(crate) struct Evaluator<'a> {
    pub(crate) store: Store<'a>,
    /// The values of the variables in scope. The last one for a variable counts.
    pub(crate) bindings: Vec<(DataVariableId, Value)>,
    results: Results,
    /// The values of the closures that were put off, and of comprehensions.
    closures: FxHashMap<Value, Value>,
    depth: usize,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(
        specification: &'a Specification,
        values: Values,
        budget: &'a Budget<'a>,
    ) -> Self {
        let (bindings, results, closures) = Default::default();
        Self {
            store: Store { values, specification, budget },
            bindings,
            results,
            closures,
            depth: 0,
        }
    }

    /// The value of an expression under the bindings. If it has none, that is a fault.
    #[inline]
    pub(crate) fn value(&mut self, id: ExpressionId) -> Result<Value, Stop> {
        match self.compute(id) {
            Ok(value) => Ok(value),
            Err(failure) => self.recover(id, failure),
        }
    }

    /// The truth value of a condition.
    pub(crate) fn truth(&mut self, id: ExpressionId) -> Result<Value, Stop> {
        let value = self.value(id)?;
        let truth = self.as_truth(value);
        self.blaming(id, truth)
    }

    /// Values that together stand for all of a variable's sort. Sets of numbers cannot be split later, so those
    /// that the formula compares the variable with stand apart from the start.
    pub(crate) fn first_values(&mut self, variable: DataVariableId) -> Result<Vec<Value>, Stop> {
        let (specification, sort) =
            (self.store.specification, self.store.specification.ranges[variable]);
        let Some(hole) = holes::any(&mut self.store, sort) else { return Ok(Vec::new()) };
        let (is_endless, mut named) =
            (specification.sorts.entries[sort].size.is_none(), Vec::new());
        for &other in
            specification.compared.get(&variable).filter(|_| is_endless).into_iter().flatten()
        {
            if specification.syntax.free_variables(other).all(|free| self.bound(free).is_some()) {
                let value = self.value(other)?;
                let is_member = is_of_sort(&mut self.store, value, sort);
                let is_new = self.store.values.is_definite(value) && !named.contains(&value);
                named.extend(
                    (self.blaming(other, is_member)? == Value::TRUE && is_new).then_some(value),
                );
            }
        }
        Ok(holes::apart_from(&mut self.store, hole, named))
    }

    /// The result of an operation on values, where a fault is that of the expression `id`.
    pub(crate) fn blaming(&mut self, id: ExpressionId, result: Computed) -> Result<Value, Stop> {
        result.or_else(|failure| self.recover(id, failure))
    }

    #[cold]
    fn recover(&mut self, id: ExpressionId, mut failure: Failure) -> Result<Value, Stop> {
        let (mut put_off, mut seen) = (Vec::new(), FxHashSet::default());
        loop {
            match failure {
                Failure::Stop(stop) => return Err(stop),
                Failure::Fault(fault) => return Ok(self.capture(Head::Fault(fault, id), id)),
                Failure::Deep(closure) if seen.insert(closure) && put_off.len() < MOST_PUT_OFF => {
                    put_off.push(closure);
                }
                Failure::Deep(_) => return Ok(self.capture(Head::Fault(Fault::Loops, id), id)),
            }
            failure = loop {
                let Some(&closure) = put_off.last() else {
                    match self.compute(id) {
                        Ok(value) => return Ok(value),
                        Err(failure) => break failure,
                    }
                };
                match self.within(closure, Self::compute) {
                    Ok(value) => self.closures.insert_charged(closure, value, self.store.budget),
                    Err(failure) => break failure,
                };
                seen.remove(&closure);
                put_off.pop();
            };
        }
    }

    pub(crate) fn bound(&self, variable: DataVariableId) -> Option<Value> {
        self.bindings.iter().rev().find(|bound| bound.0 == variable).map(|bound| bound.1)
    }

    /// A value whose parts are those of the free variables of the expression.
    fn capture(&mut self, head: Head, id: ExpressionId) -> Value {
        let variables = self.store.specification.syntax.captured(id, self.store.budget);
        let parts: Operands =
            variables.iter().map(|&one| self.bound(one).unwrap_or(Value::NIL)).collect();
        self.store.make(head, &parts)
    }

    /// Runs `work` on the expression of a closure, with the values that it has captured.
    fn within(
        &mut self,
        closure: Value,
        work: impl FnOnce(&mut Self, ExpressionId) -> Computed,
    ) -> Computed {
        let Head::Closure(id) = self.store.values.head(closure) else {
            return Err(Fault::Stuck.into());
        };
        let variables = self.store.specification.syntax.captured(id, self.store.budget);
        let base = self.bindings.len();
        self.bindings
            .extend(variables.into_iter().zip(self.store.values.parts(closure).iter().copied()));
        let result = work(self, id);
        self.bindings.truncate(base);
        result
    }

    #[inline]
    fn compute(&mut self, id: ExpressionId) -> Computed {
        self.store.step(3)?;
        match self.store.specification.syntax.form(id) {
            Form::Truth(truth) => Ok(Value::of(truth)),
            Form::Number(number) => Ok(self.store.number(number)),
            Form::Variable(variable) => Ok(self.bound(variable).ok_or(Fault::Undeclared)?),
            _ => self.compound(id),
        }
    }

    fn compound(&mut self, id: ExpressionId) -> Computed {
        if self.depth >= DEEPEST {
            let closure = self.capture(Head::Closure(id), id);
            return self.closures.get(&closure).copied().ok_or(Failure::Deep(closure));
        }
        let base = self.bindings.len();
        self.depth += 1;
        let result = self.by_form(id);
        self.depth -= 1;
        self.bindings.truncate(base);
        match result {
            Err(Failure::Fault(fault)) => Ok(self.capture(Head::Fault(fault, id), id)),
            result => result,
        }
    }

    fn by_form(&mut self, id: ExpressionId) -> Computed {
        let specification = self.store.specification;
        let (form, operands) = (specification.syntax.form(id), specification.syntax.operands(id));
        if let Some((name, arguments)) = specification.syntax.as_call(id) {
            let (meaning, is_word) = (&specification.meanings[name], specification.is_word(id));
            if let (Some(Builtin::If), false, &[condition, then, otherwise]) =
                (meaning.builtin, is_word, arguments)
            {
                let truth = self.condition(condition)?;
                return truth
                    .truth()
                    .map_or(Ok(truth), |is_so| self.compute(if is_so { then } else { otherwise }));
            }
            let arguments = self.all(arguments)?;
            return mappings::call(self, name, &arguments, is_word);
        }
        match form {
            Form::Operator(builtin @ (Builtin::And | Builtin::Or | Builtin::Implies)) => {
                self.connective(builtin, operands[0], operands[1])
            }
            Form::Binder(Binder::Lambda, _) => Ok(self.capture(Head::Closure(id), id)),
            Form::Binder(Binder::Comprehension, variables) => self.comprehension(id, variables),
            Form::Binder(Binder::Where, variables) => {
                let values = self.all(&operands[1..])?;
                self.bindings.extend(variables.ids().zip(values));
                self.compute(operands[0])
            }
            Form::Binder(binder, variables) => {
                self.quantified(id, variables, binder == Binder::Exists)
            }
            // A set cannot hold unknown elements, but they can still be compared one by one.
            Form::Operator(Builtin::In) if specification.syntax.form(operands[1]) == Form::Set => {
                let sought = self.compute(operands[0])?;
                let elements = self.all(specification.syntax.operands(operands[1]))?;
                lists::is_among(&mut self.store, &elements, sought)
            }
            Form::Verbatim => Ok(specification.verbatim[&id]),
            _ => self.all(operands).and_then(|operands| self.on_values(form, &operands)),
        }
    }

    fn all(&mut self, operands: &[ExpressionId]) -> Computed<Operands> {
        let mut values = Operands::new();
        for &operand in operands {
            values.push(self.compute(operand)?);
        }
        Ok(values)
    }

    fn on_values(&mut self, form: Form, operands: &[Value]) -> Computed {
        match (form, operands) {
            (Form::Operator(Builtin::Unequal), _) => {
                Ok(self.operator(Builtin::Equal, operands)?.negated_if(true))
            }
            (Form::Operator(Builtin::Greater), &[a, b]) => self.operator(Builtin::Less, &[b, a]),
            (Form::Operator(Builtin::AtLeast), &[a, b]) => self.operator(Builtin::AtMost, &[b, a]),
            (Form::Operator(builtin), _) => self.operator(builtin, operands),
            (Form::Apply, _) => self.apply(operands[0], &operands[1..]),
            (Form::List, _) => {
                Ok(self.store.values.list(operands, Value::NIL, self.store.budget)?)
            }
            (Form::Set, _) => sets::listed(&mut self.store, operands),
            (Form::Update, &[function, argument, result]) => {
                sets::update(&mut self.store, [function, argument, result])
            }
            (Form::Bag, _) => Err(Fault::Bags.into()),
            _ => Err(Fault::Stuck.into()),
        }
    }

    fn operator(&mut self, builtin: Builtin, operands: &[Value]) -> Computed {
        let rules = &self.store.specification.operator_rules;
        let is_users =
            |&operand: &Value| matches!(self.store.values.head(operand), Head::Construct(_));
        if let Some(rules) = rules.get(&builtin).filter(|_| operands.iter().any(is_users)) {
            if let Some(result) = mappings::rewrite(self, rules, operands, (true, false))? {
                return Ok(result);
            }
        }
        builtins::compute(self, builtin, operands)
    }

    fn condition(&mut self, id: ExpressionId) -> Computed {
        let value = self.compute(id)?;
        self.as_truth(value)
    }

    fn as_truth(&mut self, value: Value) -> Computed {
        if value.truth().is_some() { Ok(value) } else { lists::lacking(&mut self.store, value) }
    }

    fn connective(
        &mut self,
        builtin: Builtin,
        left: ExpressionId,
        right: ExpressionId,
    ) -> Computed {
        let decisive = builtin != Builtin::And;
        let left = self.condition(left)?.negated_if(builtin == Builtin::Implies);
        // A doubt on the left may hide what ends a recursion on the right.
        if left
            .truth()
            .map_or(self.store.specification.may_recurse[right], |truth| truth == decisive)
        {
            return Ok(left);
        }
        let right = self.condition(right)?;
        Ok(self.store.join(decisive, left, right))
    }

    fn quantified(&mut self, id: ExpressionId, variables: Span, decisive: bool) -> Computed {
        let owner = self.capture(Head::Closure(id), id);
        let mut narrowing = Narrowing::new(&mut self.store, variables.ids(), owner);
        while let Some(case) = narrowing.next() {
            let truth = self.body(id, &case).and_then(|value| self.as_truth(value))?;
            match truth.truth() {
                None => narrowing.refine(&mut self.store, &case, truth)?,
                Some(known) if known == decisive => return Ok(truth),
                Some(_) => {}
            }
        }
        let settled = (!narrowing.is_endless).then_some(Value::of(!decisive));
        Ok(narrowing.doubt.or(settled).ok_or(Fault::Endless(DataVariableId(variables.start)))?)
    }

    /// The value of the body of a binder, where its variables have these values.
    fn body(&mut self, binder: ExpressionId, values: &[Value]) -> Computed {
        let (syntax, base) = (&self.store.specification.syntax, self.bindings.len());
        let (Form::Binder(_, variables), &[body]) = (syntax.form(binder), syntax.operands(binder))
        else {
            return Err(Fault::Stuck.into());
        };
        if variables.len() != values.len() {
            return Err(Fault::Stuck.into());
        }
        self.bindings.extend(variables.ids().zip(values.iter().copied()));
        let result = self.compute(body);
        self.bindings.truncate(base);
        result
    }

    /// A finite set is listed, so that it has one id however it was made.
    fn comprehension(&mut self, id: ExpressionId, variable: Span) -> Computed {
        let predicate = self.capture(Head::Closure(id), id);
        if let Some(known) =
            self.closures.get(&predicate).copied().or_else(|| self.store.doubt_of(&[predicate]))
        {
            return Ok(known);
        }
        let (mut narrowing, mut elements) =
            (Narrowing::new(&mut self.store, variable.ids(), predicate), Vec::new());
        narrowing.cases_left = MOST_CASES_OF_A_SET;
        while let Some(case) = narrowing.next().filter(|_| !narrowing.is_endless) {
            let truth = self.body(id, &case)?;
            match (truth, holes::of(&self.store, &case).first()) {
                (Value::FALSE, _) => {}
                (Value::TRUE, None) => elements.push(case[0]),
                (Value::TRUE, Some(&hole)) if holes::size(&self.store, hole).is_none() => {
                    narrowing.is_endless = true
                }
                (Value::TRUE, Some(&hole)) => narrowing.refine(&mut self.store, &case, hole)?,
                _ if self.store.values.is_unknown(truth) => {
                    narrowing.refine(&mut self.store, &case, truth)?
                }
                _ => return Err(Fault::Bags.into()),
            }
        }
        let set = match narrowing.is_endless || narrowing.doubt.is_some() {
            true => self.store.make(Head::Set, &[predicate]),
            false => sets::listed(&mut self.store, &elements)?,
        };
        self.closures.insert_charged(predicate, set, self.store.budget);
        Ok(set)
    }

    fn apply(&mut self, function: Value, arguments: &[Value]) -> Computed {
        let parts = self.store.values.parts(function);
        match (self.store.values.head(function), arguments) {
            (Head::Function(name), _) => {
                mappings::call(self, name, &[parts, arguments].concat(), false)
            }
            (Head::Closure(_), _) => {
                self.within(function, |evaluator, id| evaluator.body(id, arguments))
            }
            (Head::Update, &[argument]) => {
                let otherwise = parts[0];
                let listed = sets::look_up(&mut self.store, function, argument)?;
                listed.map_or_else(|| self.apply(otherwise, arguments), Ok)
            }
            // A label gives a mapping by its name.
            (Head::Construct(symbol), _) if parts.is_empty() => {
                let name = self.store.specification.name_of(symbol).ok_or(Fault::Stuck)?;
                mappings::call(self, name, arguments, false)
            }
            _ => sets::unusable(&mut self.store, function),
        }
    }

    /// As [`apply`](Self::apply), where one function can lead to the next without any expression between.
    fn apply_in_turn(&mut self, function: Value, arguments: &[Value]) -> Computed {
        if self.depth >= 2 * DEEPEST {
            return Err(Fault::Loops.into());
        }
        self.depth += 1;
        let result = match self.store.values.head(function) {
            Head::Combined(builtin) => self.combined(builtin, function, arguments[0]),
            _ => self.apply(function, arguments),
        };
        self.depth -= 1;
        result
    }

    fn combined(&mut self, connective: Builtin, predicate: Value, argument: Value) -> Computed {
        let first = self.test(self.store.values.parts(predicate)[0], argument)?;
        let Some(&second) = self.store.values.parts(predicate).get(1) else {
            return Ok(first.negated_if(true));
        };
        let second = self.test(second, argument)?;
        Ok(self.store.join(connective == Builtin::Or, first, second))
    }
}

impl<'a> Applier<'a> for Evaluator<'a> {
    fn store(&mut self) -> &mut Store<'a> {
        &mut self.store
    }

    fn test(&mut self, predicate: Value, argument: Value) -> Computed {
        let value = self.apply_in_turn(predicate, &[argument])?;
        self.as_truth(value)
    }
}

impl<'a> Rewriter<'a> for Evaluator<'a> {
    fn parts(&mut self) -> (&mut Store<'a>, &mut Vec<(DataVariableId, Value)>, &mut Results) {
        (&mut self.store, &mut self.bindings, &mut self.results)
    }

    fn side(&mut self, id: ExpressionId, further: &[Value]) -> Computed {
        let value = self.compute(id)?;
        if further.is_empty() { Ok(value) } else { self.apply_in_turn(value, further) }
    }

    fn holds(&mut self, condition: ExpressionId) -> Computed {
        self.condition(condition)
    }
}
