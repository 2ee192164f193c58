//! The equations and their terms. Every term that exists is well kinded.

use rustc_hash::FxHashMap;

use super::annotations::{AnnotationId, Annotations};
use super::derived::{DerivedMark, DerivedParts, VariableId};
use super::kinds::{Clash, KindId, Shape, Unifier, UnifierMark};
use super::label_values::ActionId;
use super::labels::{ActionSet, ActionSetId, Label};
use super::terms::{Derived, Entry, Fixpoint, Term, TermArena, TermId};
use crate::collections::ids::{Id, IdVec, define_id};
use crate::collections::names::{NameList, NameTable};
use crate::collections::roll_back::RollBack;
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Bytes, Footprint, footprint, limits};

define_id! {
    /// An equation's name, numbered by first mention.
    GlobalId;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    pub(crate) kind: KindId,
    pub(crate) annotation: Option<AnnotationId>,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// For `λ`, `μ` or `ν` to bind. An occurrence belongs to the nearest binder of this variable.
    Local,
    /// An equation that has no definition yet.
    Declared,
    /// The equation at this position.
    Defined(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Definition {
    pub(crate) variable: VariableId,
    pub(crate) fixpoint: Fixpoint,
    pub(crate) body: TermId,
}

/// How a formula was written, and so how it is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Notation {
    #[default]
    Hes,
    Mcf,
}

#[derive(Clone, Default)]
pub(crate) struct Formula {
    terms: TermArena,
    kinds: Unifier,
    variables: IdVec<VariableId, Variable>,
    /// Variables below this index predate the open transaction.
    protected_variables: usize,
    /// The former contents of those variables, one entry for each change, oldest first.
    overwritten: Vec<(VariableId, Variable)>,
    variable_names: NameList,
    global_names: NameTable<GlobalId>,
    globals: IdVec<GlobalId, VariableId>,
    /// Outermost first. The first is the property.
    definitions: Vec<Definition>,
    action_sets: IdVec<ActionSetId, ActionSet>,
    /// The bytes that the lists in `action_sets` take in all.
    listed_actions: Bytes,
    tags: FxHashMap<TermId, i64>,
    /// Whether a term with parts may be used more than once. The API, expansion and the translation of a
    /// scheme with several priorities can cause that, but reading HFL text cannot.
    pub(crate) may_share: bool,
    pub(crate) derived: DerivedParts,
    has_derived_terms: bool,
    /// The notation of the first equation. All others are in that of `.hes`.
    pub(crate) notation: Notation,
}

footprint!(Formula {
    terms,
    kinds,
    variables,
    variable_names,
    global_names,
    globals,
    definitions,
    action_sets,
    listed_actions,
    tags,
    derived
});

/// The state of a [`Formula`] at the start of a transaction, to roll back to.
#[derive(Clone, Copy)]
pub(super) struct FormulaMark {
    terms: usize,
    kinds: UnifierMark,
    variables: usize,
    globals: usize,
    definitions: usize,
    action_sets: usize,
    derived: DerivedMark,
    has_derived_terms: bool,
}

impl Formula {
    /// A new variable for a binder. Its name is only for display.
    #[inline]
    pub(crate) fn local(&mut self, name: &str) -> Result<VariableId> {
        self.new_variable(name, Role::Local)
    }

    /// The equation of this name, declared on first mention.
    #[inline]
    pub(crate) fn global(&mut self, name: &str) -> Result<VariableId> {
        if let Some(known) = self.find_global(name) {
            return Ok(known);
        }
        let variable = self.new_variable(name, Role::Declared)?;
        self.global_names.intern(name)?;
        self.globals.push(variable);
        Ok(variable)
    }

    #[inline]
    fn new_variable(&mut self, name: &str, role: Role) -> Result<VariableId> {
        self.variable_names.push(name)?;
        let kind = self.kinds.fresh(Shape::Open);
        Ok(self.variables.push(Variable { kind, annotation: None, role }))
    }

    pub(crate) fn find_global(&self, name: &str) -> Option<VariableId> {
        self.global_names.find(name).map(|global| self.globals[global])
    }

    /// Fixes the kind of `variable`, or changes nothing.
    pub(crate) fn annotate(
        &mut self,
        variable: VariableId,
        annotations: &Annotations,
        annotation: AnnotationId,
    ) -> Result<()> {
        limits::room_for("kinds", self.kinds.len())?;
        let written = self.kinds.instantiate(annotations, annotation);
        let used = self.variables[variable].kind;
        self.kinds.unify(used, written).map_err(|clash| {
            let subject = format!("`{}` is declared with", self.name(variable));
            self.mismatch(clash, &subject, written, "it is used with", used)
        })?;
        self.variable_mut(variable).annotation = Some(annotation);
        Ok(())
    }

    pub(crate) fn action_set(
        &mut self,
        mut listed: Vec<ActionId>,
        complemented: bool,
    ) -> Result<ActionSetId> {
        limits::room_for("action sets", self.action_sets.len())?;
        listed.sort_unstable();
        listed.dedup();
        self.listed_actions.0 += listed.footprint();
        Ok(self.action_sets.push(ActionSet { listed: listed.into(), complemented }))
    }

    /// Adds a term and infers its kind, or changes nothing.
    #[inline]
    pub(crate) fn add(&mut self, term: Term) -> Result<TermId> {
        limits::room_for("terms", self.terms.len())?;
        let kind = match term {
            Term::Variable(variable) => self.variables[variable].kind,
            Term::Apply(function, argument) => self.application_kind(function, argument)?,
            Term::Lambda(variable, body) => {
                self.require_local(variable)?;
                self.kinds.fresh(Shape::Arrow(self.variables[variable].kind, self.kind(body)))
            }
            Term::Fix(_, variable, body) => {
                self.require_local(variable)?;
                self.equate(variable, body)?;
                self.kind(body)
            }
            Term::Derived(Derived::Given(_, fixpoint)) => {
                self.has_derived_terms = true;
                self.kind(fixpoint)
            }
            _ => self.connective_kind(term)?,
        };
        Ok(self.terms.push(Entry { term, kind }))
    }

    fn connective_kind(&mut self, term: Term) -> Result<KindId> {
        let is_function =
            |&part: &TermId| matches!(self.kinds.shape(self.kind(part)), Shape::Arrow(..));
        if let Some(part) = term.parts().find(is_function) {
            let subject = match term {
                Term::Or(..) => "an operand of a disjunction",
                Term::And(..) => "an operand of a conjunction",
                Term::Derived(Derived::Not(_)) => "the operand of a negation",
                Term::Derived(Derived::Implies(..)) => "an operand of an implication",
                _ => "the operand of a modality",
            };
            return Err(self.not_a_proposition(subject, self.kind(part)));
        }
        for part in term.parts() {
            self.kinds.require_prop(self.kind(part)).expect("no operand is a function");
        }
        self.has_derived_terms |= matches!(term, Term::Derived(_));
        Ok(self.kinds.fresh(Shape::Prop))
    }

    #[inline]
    fn application_kind(&mut self, function: TermId, argument: TermId) -> Result<KindId> {
        let (function, given) = (self.kind(function), self.kind(argument));
        if let Shape::Arrow(wanted, result) = self.kinds.shape(function) {
            self.kinds.unify(wanted, given).map_err(|clash| {
                self.mismatch(clash, "the argument has", given, "the function expects", wanted)
            })?;
            return Ok(result);
        }
        let result = self.kinds.fresh(Shape::Open);
        let needed = self.kinds.fresh(Shape::Arrow(given, result));
        self.kinds.unify(function, needed).map_err(|clash| {
            self.mismatch(clash, "what is applied has", function, "the argument calls for", needed)
        })?;
        Ok(result)
    }

    /// Appends the equation `variable = body`, inner to those before it, or changes nothing.
    pub(crate) fn define(&mut self, definition: Definition) -> Result<()> {
        let Definition { variable, body, .. } = definition;
        let name = self.name(variable);
        match self.variables[variable].role {
            Role::Declared => {}
            Role::Defined(_) => {
                return Err(Error::new(
                    ErrorKind::DefinedTwice,
                    format!("`{name}` is defined twice"),
                ));
            }
            Role::Local => {
                let message = format!("`{name}` is a variable for a binder, not an equation");
                return Err(Error::new(ErrorKind::InvalidArgument, message));
            }
        }
        let is_property = self.definitions.is_empty();
        for kind in [self.kind(body), self.variables[variable].kind] {
            if is_property && matches!(self.kinds.shape(kind), Shape::Arrow(..)) {
                let subject = format!("the first equation is the property, so `{name}`");
                return Err(self.not_a_proposition(&subject, kind));
            }
        }
        self.equate(variable, body)?;
        if is_property {
            self.kinds.require_prop(self.kind(body)).expect("neither side is a function");
        }
        self.variable_mut(variable).role = Role::Defined(self.definitions.len() as u32);
        self.definitions.push(definition);
        Ok(())
    }

    /// Gives each equation another body of the same kind.
    pub(crate) fn replace_bodies(&mut self, new: impl Fn(TermId) -> TermId) {
        self.definitions.iter_mut().for_each(|definition| definition.body = new(definition.body));
    }

    fn equate(&mut self, variable: VariableId, body: TermId) -> Result<()> {
        let (used, defined) = (self.variables[variable].kind, self.kind(body));
        self.kinds.unify(used, defined).map_err(|clash| {
            let subject = format!("the body of `{}` has", self.name(variable));
            self.mismatch(clash, &subject, defined, "it is declared or used with", used)
        })
    }

    fn require_local(&self, variable: VariableId) -> Result<()> {
        if self.variables[variable].role == Role::Local {
            return Ok(());
        }
        let message = format!("`{}` is an equation, so no binder can bind it", self.name(variable));
        Err(Error::new(ErrorKind::InvalidArgument, message))
    }

    #[cold]
    fn not_a_proposition(&self, subject: &str, kind: KindId) -> Error {
        let kind = self.kinds.describe(kind);
        Error::new(
            ErrorKind::IllKinded,
            format!("{subject} must have kind `o`, but has kind `{kind}`"),
        )
    }

    #[cold]
    fn mismatch(&self, clash: Clash, one: &str, a: KindId, other: &str, b: KindId) -> Error {
        let (a, b) = (self.kinds.describe(a), self.kinds.describe(b));
        let cycle = if clash == Clash::Cycle { ", and a kind cannot contain itself" } else { "" };
        Error::new(ErrorKind::IllKinded, format!("{one} kind `{a}`, but {other} kind `{b}`{cycle}"))
    }

    /// Until the transaction ends, lets kinds contain themselves, which makes inference linear.
    /// The caller must ask [`Self::has_cyclic_kind`] at its end, and fail if so.
    pub(crate) fn defer_cycle_checks(&mut self) {
        self.kinds.cycles_deferred = true;
    }

    pub(crate) fn has_cyclic_kind(&self) -> bool {
        self.kinds.has_cycle()
    }

    /// The equations that are declared but not defined, in order of first mention.
    pub(crate) fn undefined(&self) -> impl Iterator<Item = VariableId> {
        self.globals.iter().copied().filter(|&global| self.variables[global].role == Role::Declared)
    }

    #[inline]
    pub(crate) fn term(&self, id: TermId) -> Term {
        self.terms.get(id).term
    }

    #[inline]
    pub(crate) fn kind(&self, id: TermId) -> KindId {
        self.terms.get(id).kind
    }

    pub(crate) fn has_derived_terms(&self) -> bool {
        self.has_derived_terms
    }

    pub(crate) fn term_count(&self) -> usize {
        self.terms.len()
    }

    pub(crate) fn kinds(&self) -> &Unifier {
        &self.kinds
    }

    #[inline]
    pub(crate) fn variable(&self, id: VariableId) -> Variable {
        self.variables[id]
    }

    /// Every change to a variable goes through here, so that a transaction can take it back.
    #[inline]
    fn variable_mut(&mut self, id: VariableId) -> &mut Variable {
        if id.index() < self.protected_variables {
            self.overwritten.push((id, self.variables[id]));
        }
        &mut self.variables[id]
    }

    pub(crate) fn variable_count(&self) -> usize {
        self.variables.len()
    }

    pub(crate) fn name(&self, variable: VariableId) -> &str {
        self.variable_names.get(variable.index())
    }

    pub(crate) fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    pub(crate) fn action_sets(&self) -> &IdVec<ActionSetId, ActionSet> {
        &self.action_sets
    }

    /// The actions that `label` lists, sorted, and whether it admits all but those.
    pub(crate) fn listed<'a>(&'a self, label: &'a Label) -> (&'a [ActionId], bool) {
        match label {
            Label::One(action) => (std::slice::from_ref(action), false),
            Label::Set(set) => {
                (&self.action_sets[*set].listed, self.action_sets[*set].complemented)
            }
        }
    }

    pub(crate) fn set_tag(&mut self, term: TermId, tag: i64) {
        self.tags.insert(term, tag);
    }

    #[inline]
    pub(crate) fn tag(&self, term: TermId) -> Option<i64> {
        if self.tags.is_empty() { None } else { self.tags.get(&term).copied() }
    }

    pub(super) fn begin(&mut self) -> FormulaMark {
        self.protected_variables = self.variables.len();
        FormulaMark {
            terms: self.terms.len(),
            kinds: self.kinds.begin(),
            variables: self.variables.len(),
            globals: self.globals.len(),
            definitions: self.definitions.len(),
            action_sets: self.action_sets.len(),
            derived: self.derived.mark(),
            has_derived_terms: self.has_derived_terms,
        }
    }

    pub(super) fn roll_back(&mut self, mark: FormulaMark) {
        for (id, variable) in self.overwritten.drain(..).rev() {
            self.variables[id] = variable;
        }
        self.terms.truncate(mark.terms);
        self.kinds.roll_back(mark.kinds);
        self.variables.roll_back(mark.variables);
        self.variable_names.truncate(mark.variables);
        self.globals.roll_back(mark.globals);
        self.global_names.truncate(mark.globals);
        self.definitions.roll_back(mark.definitions);
        let dropped = self.action_sets.iter().skip(mark.action_sets);
        self.listed_actions.0 -= dropped.map(|set| set.listed.footprint()).sum::<usize>();
        self.action_sets.roll_back(mark.action_sets);
        self.derived.roll_back(mark.derived);
        self.has_derived_terms = mark.has_derived_terms;
        self.tags.retain(|term, _| term.index() < mark.terms);
    }

    pub(super) fn end(&mut self) {
        self.kinds.end();
        self.overwritten.clear();
        self.protected_variables = 0;
    }
}
