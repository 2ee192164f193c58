//! Checks the sorts of a formula's data. A model is not checked: mCRL2 has done that.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::meanings::Specification;
use super::signatures::{self, is_open};
use super::sorts::{Sort, Sorts};
use crate::control::error::{Error, ErrorKind, Lack, Result};
use crate::control::{Budget, ChargedMap, limits};
use crate::data::syntax::{Binder, Builtin, DataVariableId, ExpressionId, Form, NameId, Numbers};
use crate::data::values::{SortId, SymbolId};
use crate::text::clipped;

/// The sorts that an expression can have. Only overloading gives more than one.
type Readings = SmallVec<[SortId; 2]>;

/// How a message about a missing declaration ends.
pub(crate) const NEEDS_MODEL: &str = "give the model that declares it";

/// What the labels tell about undeclared names.
pub(crate) struct InLabels {
    /// Each with its number of arguments.
    pub(crate) constructors: FxHashSet<(SymbolId, usize)>,
    /// The sorts for which they hold only numbers.
    pub(crate) numeric: FxHashSet<SortId>,
}

pub(crate) struct Checker<'a> {
    specification: &'a Specification,
    /// Those of the specification, and more such as `List(Pos)`.
    sorts: Sorts,
    /// `None` if the labels are not known yet.
    pub(crate) labels: Option<InLabels>,
    readings: FxHashMap<ExpressionId, Readings>,
    budget: &'a Budget<'a>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(specification: &'a Specification, budget: &'a Budget<'a>) -> Self {
        let (sorts, readings) = (specification.sorts.clone(), FxHashMap::default());
        Self { specification, sorts, labels: None, readings, budget }
    }

    pub(crate) fn require_condition(&mut self, condition: ExpressionId) -> Result<()> {
        self.infer(condition)?;
        let is_number = |&sort: &SortId| matches!(self.sorts.get(sort), Sort::Number(_));
        if self.readings[&condition].iter().all(is_number) {
            let message = "quantities are not supported: a formula holds or fails, and has no \
                           numeric value";
            return Err(self.error(ErrorKind::Unsupported, condition, message.to_owned()));
        }
        self.require(condition, SortId::BOOL)
    }

    pub(crate) fn require_value(&mut self, value: ExpressionId, of: DataVariableId) -> Result<()> {
        self.infer(value)?;
        self.require(value, self.specification.ranges[of])
    }

    /// With `must_be_declared`, some `act` must fit it.
    pub(crate) fn require_action(
        &mut self,
        action: ExpressionId,
        must_be_declared: bool,
    ) -> Result<()> {
        let Some((name, arguments)) = self.specification.syntax.as_call(action) else {
            return Ok(());
        };
        arguments.iter().try_for_each(|&argument| self.infer(argument))?;
        let declared = &self.specification.meanings[name].actions;
        if !must_be_declared || declared.iter().any(|sorts| self.accepts(sorts, arguments)) {
            return Ok(());
        }
        let name = clipped(self.specification.syntax.names.name(name));
        if declared.is_empty() {
            let message = format!("the model declares no action `{name}`");
            return Err(self.error(ErrorKind::Undefined, action, message));
        }
        let declared: Vec<&[SortId]> = declared.iter().map(Vec::as_slice).collect();
        Err(self.refuse_arguments(action, arguments, &declared))
    }

    fn require(&self, datum: ExpressionId, wanted: SortId) -> Result<()> {
        if self.may_be(datum, wanted) {
            return Ok(());
        }
        let (given, wanted) = (self.name(self.readings[&datum][0]), self.name(wanted));
        let hint = match (&*given, &*wanted) {
            ("Int", "Nat" | "Pos") | ("Nat", "Pos") => format!("; `{given}2{wanted}` converts it"),
            _ => String::new(),
        };
        let message = format!("expected the sort {wanted}, but this has the sort {given}{hint}");
        Err(self.misfit(datum, &[datum], message))
    }

    fn may_be(&self, datum: ExpressionId, wanted: SortId) -> bool {
        self.readings[&datum].iter().any(|&given| self.sorts.fits(given, wanted))
    }

    fn accepts(&self, sorts: &[SortId], arguments: &[ExpressionId]) -> bool {
        sorts.len() == arguments.len()
            && arguments.iter().zip(sorts).all(|(&argument, &sort)| self.may_be(argument, sort))
    }

    fn infer(&mut self, whole: ExpressionId) -> Result<()> {
        let syntax = &self.specification.syntax;
        // These get no sort of their own: a name that is applied, and what `Either` holds.
        let mut skipped = FxHashSet::default();
        for id in syntax.within(whole) {
            match (syntax.form(id), syntax.operands(id)) {
                (Form::Apply, [head, ..]) if syntax.as_call(id).is_some() => {
                    _ = skipped.insert(*head)
                }
                (Form::Either, [value, _]) if !self.specification.has_model => {
                    skipped.extend(syntax.within(*value));
                }
                _ => {}
            }
        }
        for id in syntax.within(whole).filter(|id| !skipped.contains(id)) {
            self.budget.step(16 + syntax.operands(id).len())?;
            let mut readings = self.readings_of(id)?;
            readings.sort_unstable();
            readings.dedup();
            if readings.iter().any(|&sort| self.sorts.depth(sort) > limits::EXPRESSION_DEPTH) {
                readings = smallvec![SortId::ANY];
            }
            self.readings.insert_charged(id, readings, self.budget);
        }
        Ok(())
    }

    fn readings_of(&mut self, id: ExpressionId) -> Result<Readings> {
        let Specification { syntax, ranges, .. } = self.specification;
        let operands = syntax.operands(id);
        if let Some((name, arguments)) = syntax.as_call(id) {
            return self.call(id, name, arguments);
        }
        Ok(smallvec![match syntax.form(id) {
            Form::Truth(_) => SortId::BOOL,
            Form::Number(number) => {
                SortId::of_numbers(if number > 0 { Numbers::Pos } else { Numbers::Nat })
            }
            Form::Variable(variable) => ranges[variable],
            Form::Operator(builtin) => return self.builtin(id, builtin, operands),
            Form::Apply =>
                return self.application(id, self.readings[&operands[0]].clone(), &operands[1..]),
            Form::List => return self.container(id, Sort::List, operands.iter()),
            Form::Set => return self.container(id, Sort::Set, operands.iter()),
            Form::Bag => return self.container(id, Sort::Bag, operands.iter().step_by(2)),
            Form::Update | Form::Binder(Binder::Where, _) => {
                return Ok(self.readings[&operands[0]].clone());
            }
            Form::Binder(Binder::Lambda, variables) => {
                let from: Box<[SortId]> =
                    variables.ids().map(|variable| ranges[variable]).collect();
                let results = self.readings[&operands[0]].clone().into_iter();
                return Ok(results
                    .map(|to| self.sorts.intern(Sort::Function(from.clone(), to)))
                    .collect());
            }
            Form::Binder(Binder::Comprehension, variables) => {
                let is_set = self.may_be(operands[0], SortId::BOOL);
                let container = if is_set { Sort::Set } else { Sort::Bag };
                self.sorts.intern(container(ranges[DataVariableId(variables.start)]))
            }
            Form::Binder(..) => self.require(operands[0], SortId::BOOL).map(|()| SortId::BOOL)?,
            Form::Verbatim => self.verbatim(id).map(|()| SortId::ANY)?,
            Form::Wildcard | Form::Either | Form::Name(_) | Form::Word(_) => SortId::ANY,
        }])
    }

    /// Text that is matched as it stands must not look as if it were computed.
    fn verbatim(&self, id: ExpressionId) -> Result<()> {
        let Specification { syntax, meanings, .. } = self.specification;
        let text = syntax.text(syntax.expressions[id].extent);
        let mut words = text.split(|next: char| !next.is_alphanumeric() && !"_'".contains(next));
        let is_mapping =
            |word| syntax.names.find(word).is_some_and(|name| !meanings[name].rules.is_empty());
        if !text.starts_with(['{', '"']) && words.any(is_mapping) {
            let message = "to have this computed, put it in braces".to_owned();
            return Err(self.error(ErrorKind::Syntax, id, message));
        }
        Ok(())
    }

    fn call(
        &mut self,
        id: ExpressionId,
        name: NameId,
        arguments: &[ExpressionId],
    ) -> Result<Readings> {
        let (specification, is_word) = (self.specification, self.specification.is_word(id));
        let meaning = &specification.meanings[name];
        let declared: Readings = meaning.declarations.iter().map(|&(sort, _)| sort).collect();
        let builtin = meaning.builtin.filter(|_| !is_word);
        match (builtin, meaning.truth) {
            (Some(builtin), _) if builtin.arity() == arguments.len() => {
                let mut results = self.builtin_results(builtin, arguments)?;
                results.extend(self.results(&declared, arguments));
                return match (results.is_empty(), declared.is_empty()) {
                    (false, _) => Ok(results),
                    (true, true) => self.builtin(id, builtin, arguments),
                    (true, false) => self.application(id, declared, arguments),
                };
            }
            _ if !declared.is_empty() => return self.application(id, declared, arguments),
            (Some(builtin), _) if !arguments.is_empty() => {
                let message = format!("this function takes {} argument(s)", builtin.arity());
                return Err(self.error(ErrorKind::IllKinded, id, message));
            }
            (_, Some(_)) if arguments.is_empty() => return Ok(smallvec![SortId::BOOL]),
            _ if is_word || builtin.is_some() && specification.has_model => {
                return Ok(smallvec![SortId::ANY]);
            }
            _ => {}
        }
        let name = clipped(specification.syntax.names.name(name));
        let is_in_no_label = |InLabels { constructors, .. }: &InLabels| {
            !arguments.is_empty() && !constructors.contains(&(meaning.symbol, arguments.len()))
        };
        let undefined = |message| self.error(ErrorKind::Undefined, id, message);
        if specification.has_model {
            Err(undefined(format!("the model does not declare `{name}`")))
        } else if self.labels.as_ref().is_some_and(is_in_no_label) {
            let message = format!("`{name}` is not declared, and no label has it; {NEEDS_MODEL}");
            Err(undefined(message).lacking(Lack::Model))
        } else {
            Ok(smallvec![SortId::UNDECLARED])
        }
    }

    /// `heads` are the readings of what is applied. Without arguments they stay as they are.
    fn application(
        &self,
        id: ExpressionId,
        heads: Readings,
        arguments: &[ExpressionId],
    ) -> Result<Readings> {
        if arguments.is_empty() {
            return Ok(heads);
        }
        let results = self.results(&heads, arguments);
        if results.is_empty() {
            let declared: Vec<&[SortId]> =
                heads.iter().map(|&head| self.sorts.signature(head).0).collect();
            return Err(self.refuse_arguments(id, arguments, &declared));
        }
        Ok(results)
    }

    fn results(&self, heads: &[SortId], arguments: &[ExpressionId]) -> Readings {
        let result = |&head: &SortId| match self.sorts.signature(head) {
            _ if is_open(head, &self.sorts) => Some(SortId::ANY),
            (from, to) => self.accepts(from, arguments).then_some(to),
        };
        heads.iter().filter_map(result).collect()
    }

    fn builtin(
        &mut self,
        id: ExpressionId,
        builtin: Builtin,
        operands: &[ExpressionId],
    ) -> Result<Readings> {
        let results = self.builtin_results(builtin, operands)?;
        if results.is_empty() {
            let given: Vec<SortId> = operands.iter().map(|one| self.readings[one][0]).collect();
            return Err(self.misfit(
                id,
                operands,
                format!("this is not defined for {}", self.names(&given)),
            ));
        }
        Ok(results)
    }

    fn builtin_results(&mut self, builtin: Builtin, operands: &[ExpressionId]) -> Result<Readings> {
        let mut choices: Vec<SmallVec<[SortId; 3]>> = vec![SmallVec::new()];
        for operand in operands {
            let longer = |&sort: &SortId| {
                choices.iter().map(move |choice| choice.iter().copied().chain([sort]).collect())
            };
            self.budget.step(choices.len() * self.readings[operand].len())?;
            choices = self.readings[operand].iter().flat_map(longer).collect();
        }
        choices.retain(|choice| !self.takes_name_for_number(choice));
        Ok(choices
            .iter()
            .filter_map(|choice| signatures::result(builtin, choice, &mut self.sorts))
            .collect())
    }

    /// Whether an undeclared name meets a variable for which labels hold only numbers.
    fn takes_name_for_number(&self, operands: &[SortId]) -> bool {
        let Some(InLabels { numeric, .. }) = &self.labels else { return false };
        operands.iter().any(|&sort| self.is_of_names(sort))
            && operands.iter().any(|sort| numeric.contains(sort))
    }

    fn is_of_names(&self, sort: SortId) -> bool {
        let names = SortId::UNDECLARED;
        sort == names || [Sort::List(names), Sort::Set(names)].contains(self.sorts.get(sort))
    }

    fn container<'e>(
        &mut self,
        id: ExpressionId,
        container: fn(SortId) -> Sort,
        elements: impl Iterator<Item = &'e ExpressionId>,
    ) -> Result<Readings> {
        let mut common: Readings = smallvec![SortId::ANY];
        for element in elements {
            let own = &self.readings[element];
            let pairs = common.iter().flat_map(|&one| own.iter().map(move |&other| (one, other)));
            common = pairs.filter_map(|(one, other)| self.sorts.join(one, other)).collect();
            common.sort_unstable();
            common.dedup();
            if common.is_empty() {
                let message = "this element has another sort than those before it".to_owned();
                return Err(self.misfit(*element, self.specification.syntax.operands(id), message));
            }
        }
        Ok(common.into_iter().map(|element| self.sorts.intern(container(element))).collect())
    }

    #[cold]
    fn refuse_arguments(
        &self,
        id: ExpressionId,
        arguments: &[ExpressionId],
        declared: &[&[SortId]],
    ) -> Error {
        let mut of_this_arity = declared.iter().filter(|sorts| sorts.len() == arguments.len());
        if let (Some(only), None) = (of_this_arity.next(), of_this_arity.next()) {
            let mut pairs = arguments.iter().zip(*only);
            if let Err(error) = pairs.try_for_each(|(&one, &sort)| self.require(one, sort)) {
                return error;
            }
        }
        let given: Vec<SortId> = arguments.iter().map(|one| self.readings[one][0]).collect();
        let declared: Vec<String> =
            declared.iter().take(4).map(|sorts| self.names(sorts)).collect();
        let message = format!(
            "this is declared with {}, but has {}",
            declared.join(", or "),
            self.names(&given)
        );
        self.misfit(id, arguments, message)
    }

    /// An error of sorts at `id`, unless one of the `parts` is to blame for being undeclared.
    #[cold]
    fn misfit(&self, id: ExpressionId, parts: &[ExpressionId], message: String) -> Error {
        let Specification { syntax, .. } = self.specification;
        let has = |id: &ExpressionId, test: &dyn Fn(SortId) -> bool| {
            self.readings.get(id).is_some_and(|readings| test(readings[0]))
        };
        let suspects = parts.iter().filter(|part| has(part, &|sort| self.is_of_names(sort)));
        let mut within = suspects.flat_map(|&part| syntax.within(part).rev());
        let is_undeclared = |part: &ExpressionId| has(part, &|sort| sort == SortId::UNDECLARED);
        let culprit = within.find(|part| is_undeclared(part) && syntax.as_call(*part).is_some());
        match culprit.and_then(|culprit| Some((culprit, syntax.as_call(culprit)?.0))) {
            None => self.error(ErrorKind::IllKinded, id, message),
            Some((culprit, name)) => {
                let name = clipped(syntax.names.name(name));
                let message = format!(
                    "`{name}` is not declared, and cannot be a constructor here; {NEEDS_MODEL}"
                );
                self.error(ErrorKind::Undefined, culprit, message).lacking(Lack::Model)
            }
        }
    }

    fn name(&self, sort: SortId) -> String {
        self.sorts.name(sort, &self.specification.syntax)
    }

    fn names(&self, sorts: &[SortId]) -> String {
        let names: Vec<String> = sorts.iter().take(8).map(|&sort| self.name(sort)).collect();
        if names.is_empty() { "no argument".to_owned() } else { names.join(" # ") }
    }

    fn error(&self, kind: ErrorKind, id: ExpressionId, message: String) -> Error {
        let syntax = &self.specification.syntax;
        syntax.error(kind, syntax.expressions[id].extent, message)
    }
}
