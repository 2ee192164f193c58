//! The declarations of each name, and the equations that compute it.

use rustc_hash::FxHashMap;

use super::sorts::{Constructor, Sort, Sorts};
use crate::collections::ids::IdVec;
use crate::control::error::Result;
use crate::control::{Budget, Charged, footprint};
use crate::data::syntax::{
    Builtin, DataVariableId, Declaration, ExpressionId, Form, ModelText, NameId, Syntax,
    WrittenSort,
};
use crate::data::values::{SortId, SymbolId, Value, Values, read_datum};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Constructor,
    Mapping,
    /// It gives the argument at this position of this constructor, which has this many.
    Projection {
        of: SymbolId,
        position: usize,
        arity: usize,
    },
    Recogniser {
        of: SymbolId,
        arity: usize,
    },
}

/// An equation, read from left to right.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    /// The arguments on the left. Those of `f(a)(b)` are `a` and `b`.
    pub(crate) patterns: Vec<ExpressionId>,
    pub(crate) condition: Option<ExpressionId>,
    pub(crate) right: ExpressionId,
}

#[derive(Clone, Debug)]
pub(crate) struct Meaning {
    pub(crate) symbol: SymbolId,
    pub(crate) builtin: Option<Builtin>,
    pub(crate) declarations: Vec<(SortId, Role)>,
    /// Whether the sorts of its arguments have to tell what it means.
    pub(crate) is_overloaded: bool,
    /// In the order in which they are tried.
    pub(crate) rules: Vec<Rule>,
    /// The sorts of the arguments, for each declaration as an action.
    pub(crate) actions: Vec<Vec<SortId>>,
    /// The value of CADP's `TRUE` or `FALSE`, if that is what it is.
    pub(crate) truth: Option<bool>,
}

#[derive(Clone)]
pub(crate) struct Specification {
    /// That of the formula, and then that of the models.
    pub(crate) syntax: Syntax,
    pub(crate) sorts: Sorts,
    pub(crate) meanings: IdVec<NameId, Meaning>,
    names: FxHashMap<SymbolId, NameId>,
    /// The equations that a model adds to an operator, such as `==` on a sort with `cons`.
    pub(crate) operator_rules: FxHashMap<Builtin, Vec<Rule>>,
    /// The value of each [`Form::Verbatim`].
    pub(crate) verbatim: FxHashMap<ExpressionId, Value>,
    /// Whether an expression stands in an equation and calls a mapping, so that it may recurse.
    pub(crate) may_recurse: IdVec<ExpressionId, bool>,
    /// What each variable for a set is compared with by `==` or `!=`.
    pub(crate) compared: FxHashMap<DataVariableId, Vec<ExpressionId>>,
    /// The sort of each variable.
    pub(crate) ranges: IdVec<DataVariableId, SortId>,
    /// Whether there is a model, so that a name which it does not declare is a mistake.
    pub(crate) has_model: bool,
}

footprint!(Specification { syntax, sorts, meanings, names, verbatim, ranges });

impl Specification {
    /// `values` has those of the labels. The sorts have no sizes yet.
    pub(crate) fn new(
        formula: &Syntax,
        models: &[ModelText],
        values: &mut Values,
        budget: &Budget<'_>,
    ) -> Result<Self> {
        let (mut syntax, has_model) = (formula.clone(), !models.is_empty());
        models.iter().try_for_each(|model| model.read_into(&mut syntax, budget))?;
        let sorts = Sorts::new(&syntax, has_model, budget)?;
        let meanings = syntax.names.names().map(|name| Meaning::new(name, values, budget));
        let meanings: IdVec<NameId, Meaning> = meanings.collect::<Result<_>>()?;
        let mut verbatim = FxHashMap::default();
        for id in syntax.expressions.ids().filter(|&id| syntax.form(id) == Form::Verbatim) {
            let text = syntax.text(syntax.expressions[id].extent);
            verbatim.insert(id, read_datum(text, values, budget)?);
        }
        let ranges = syntax.variables.iter().map(|one| one.sort.map(|sort| sorts.of(sort)));
        let mut specification = Self {
            names: meanings.ids().map(|name| (meanings[name].symbol, name)).collect(),
            ranges: ranges.map(|sort| sort.unwrap_or(SortId::ANY)).collect(),
            operator_rules: FxHashMap::default(),
            compared: FxHashMap::default(),
            may_recurse: IdVec::filled(false, syntax.expressions.len()),
            syntax: Syntax::default(),
            sorts,
            meanings,
            verbatim,
            has_model,
        };
        specification.declare_structures(&syntax, budget)?;
        for declaration in &syntax.declarations {
            budget.step(16)?;
            specification.declare(declaration, &syntax);
        }
        specification.syntax = syntax;
        specification.finish();
        specification.find_recursion();
        specification.find_comparisons();
        Ok(specification.charged(budget)?)
    }

    fn declare_structures(&mut self, syntax: &Syntax, budget: &Budget<'_>) -> Result<()> {
        for written in syntax.sorts.ids() {
            let WrittenSort::Structure(alternatives) = &syntax.sorts[written].0 else { continue };
            let sort = self.sorts.of(written);
            let is_repeat = *self.sorts.get(sort) != Sort::Structure(written);
            for alternative in alternatives.iter().filter(|_| !is_repeat) {
                budget.step(16 * (1 + alternative.fields.len()))?;
                let fields = alternative.fields.iter().map(|&(_, field)| self.sorts.of(field));
                let fields: Box<[SortId]> = fields.collect();
                let (of, arity) = (self.meanings[alternative.name].symbol, fields.len());
                let mut declare = |name: NameId, from: &[SortId], to: SortId, role: Role| {
                    let function = || Sort::Function(from.into(), to);
                    let whole = if from.is_empty() { to } else { self.sorts.intern(function()) };
                    self.meanings[name].declarations.push((whole, role));
                };
                declare(alternative.name, &fields, sort, Role::Constructor);
                for (position, &(projection, _)) in alternative.fields.iter().enumerate() {
                    let role = Role::Projection { of, position, arity };
                    projection.inspect(|&name| declare(name, &[sort], fields[position], role));
                }
                let role = Role::Recogniser { of, arity };
                alternative.recogniser.inspect(|&name| declare(name, &[sort], SortId::BOOL, role));
                self.sorts.entries[sort].constructors.push(Constructor { symbol: of, fields });
            }
        }
        Ok(())
    }

    fn declare(&mut self, declaration: &Declaration, syntax: &Syntax) {
        match *declaration {
            Declaration::Sort(..) => {}
            Declaration::Mapping(name, sort) => {
                self.meanings[name].declarations.push((self.sorts.of(sort), Role::Mapping));
            }
            Declaration::Constructor(name, sort) => {
                let (sort, meaning) = (self.sorts.of(sort), &mut self.meanings[name]);
                meaning.declarations.push((sort, Role::Constructor));
                let (fields, result) = self.sorts.signature(sort);
                let constructor = Constructor { symbol: meaning.symbol, fields: fields.into() };
                self.sorts.entries[result].constructors.push(constructor);
            }
            Declaration::Action(name, ref sorts) => {
                let sorts = sorts.iter().map(|&sort| self.sorts.of(sort)).collect();
                self.meanings[name].actions.push(sorts);
            }
            Declaration::Rule { condition, mut left, right } => {
                let mut patterns = Vec::new();
                while let (Form::Apply, [function, arguments @ ..]) =
                    (syntax.form(left), syntax.operands(left))
                {
                    patterns.extend(arguments.iter().rev());
                    left = *function;
                }
                patterns.extend(syntax.operands(left).iter().rev());
                patterns.reverse();
                let rules = match syntax.form(left) {
                    Form::Name(name) => &mut self.meanings[name].rules,
                    Form::Operator(builtin) => self.operator_rules.entry(builtin).or_default(),
                    // mCRL2 has no use for such an equation either.
                    _ => return,
                };
                rules.push(Rule { patterns, condition, right });
            }
        }
    }

    fn finish(&mut self) {
        // Where equations overlap, mCRL2 takes the one that looks at the fewest arguments.
        let syntax = &self.syntax;
        let is_variable =
            |&&pattern: &&ExpressionId| matches!(syntax.form(pattern), Form::Variable(_));
        let inspected = |rule: &Rule| match rule.condition {
            Some(_) => rule.patterns.len(),
            None => rule.patterns.len() - rule.patterns.iter().filter(is_variable).count(),
        };
        for meaning in self.meanings.iter_mut() {
            meaning.rules.sort_by_key(|rule| (rule.patterns.len(), inspected(rule)));
            if let [(first, _), others @ ..] = &meaning.declarations[..] {
                meaning.truth = None;
                meaning.is_overloaded =
                    meaning.builtin.is_some() || others.iter().any(|(other, _)| other != first);
            }
        }
        for entry in self.sorts.entries.iter_mut() {
            if matches!(entry.sort, Sort::Named(_)) && entry.constructors.is_empty() {
                entry.listed = Some(Vec::new());
            }
        }
    }

    fn find_comparisons(&mut self) {
        for id in self.syntax.expressions.ids() {
            let (Form::Operator(Builtin::Equal | Builtin::Unequal), &[a, b]) =
                (self.syntax.form(id), self.syntax.operands(id))
            else {
                continue;
            };
            for (one, other) in [(a, b), (b, a)] {
                let Form::Variable(variable) = self.syntax.form(one) else { continue };
                if matches!(self.sorts.get(self.ranges[variable]), Sort::Set(_)) {
                    self.compared.entry(variable).or_default().push(other);
                }
            }
        }
    }

    fn find_recursion(&mut self) {
        let rules = self.meanings.iter().map(|meaning| &meaning.rules);
        let rules = rules.chain(self.operator_rules.values()).flatten();
        let bodies = rules.flat_map(|rule| rule.condition.into_iter().chain([rule.right]));
        for id in bodies.flat_map(|body| self.syntax.within(body)) {
            let is_own = |(name, _): (NameId, _)| self.meanings[name].rules.is_empty();
            let calls = match self.syntax.form(id) {
                Form::Apply => !self.syntax.as_call(id).is_some_and(is_own),
                Form::Operator(builtin) => self.operator_rules.contains_key(&builtin),
                _ => false,
            };
            self.may_recurse[id] =
                calls || self.syntax.operands(id).iter().any(|&part| self.may_recurse[part]);
        }
    }

    /// The name of a symbol, if the texts mention it.
    pub(crate) fn name_of(&self, symbol: SymbolId) -> Option<NameId> {
        self.names.get(&symbol).copied()
    }

    pub(crate) fn meaning_of(&self, symbol: SymbolId) -> Option<&Meaning> {
        self.name_of(symbol).map(|name| &self.meanings[name])
    }

    /// The constructor and its arguments, if the expression only builds a value from those.
    pub(crate) fn as_construction(&self, id: ExpressionId) -> Option<(SymbolId, &[ExpressionId])> {
        let (name, arguments) = self.syntax.as_call(id)?;
        let (meaning, may_be_builtin) =
            (&self.meanings[name], !arguments.is_empty() && !self.is_word(id));
        meaning.only_builds(may_be_builtin).then_some((meaning.symbol, arguments))
    }

    /// Whether the expression is a [`Form::Word`] or applies one.
    pub(crate) fn is_word(&self, id: ExpressionId) -> bool {
        let head = self.syntax.operands(id).first().copied().unwrap_or(id);
        matches!(self.syntax.form(head), Form::Word(_))
    }
}

impl Meaning {
    /// Whether it is a constructor and nothing else.
    pub(crate) fn only_builds(&self, may_be_builtin: bool) -> bool {
        self.declarations.iter().all(|&(_, role)| role == Role::Constructor)
            && self.rules.is_empty()
            && self.truth.is_none()
            && !(may_be_builtin && self.builtin.is_some())
    }

    fn new(name: &str, values: &mut Values, budget: &Budget<'_>) -> Result<Self> {
        budget.step(16)?;
        let known_symbols = values.symbol_count();
        let symbol = values.symbol(name, budget)?;
        let is_in_labels = values.symbol_count() == known_symbols;
        Ok(Self {
            symbol,
            builtin: Builtin::named(name),
            declarations: Vec::new(),
            is_overloaded: false,
            rules: Vec::new(),
            actions: Vec::new(),
            truth: (matches!(name, "TRUE" | "FALSE") && !is_in_labels).then_some(name == "TRUE"),
        })
    }
}
