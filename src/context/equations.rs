//! Building kinds, terms and equations.
//!
//! Kinds are inferred as terms are built, so the call that makes a term ill kinded is the one that
//! fails.

use super::{Action, ActionSet, Context, Kind, Term, Variable};
use crate::control::error::Result;
use crate::model::{
    ActionSetId, AnnotationId, Definition, Fixpoint, Label, Model, Term as Node, TermId, VariableId,
};

impl Context {
    /// The kind `o` of propositions.
    pub fn prop_kind(&self) -> Kind {
        Kind(self.system_stamp.seal(AnnotationId::PROP.0))
    }

    /// The kind `argument -> result`.
    pub fn arrow_kind(&mut self, argument: Kind, result: Kind) -> Result<Kind> {
        let (argument, result) = (self.kind_id(argument)?, self.kind_id(result)?);
        let arrow = self.model.annotations.arrow(argument, result)?;
        Ok(Kind(self.system_stamp.seal(arrow.0)))
    }

    /// The equation of this name, declared if it is new. Terms can use it at once, and it must be
    /// [defined](Self::define) before a check. Without a `kind`, its kind is inferred.
    pub fn declare(&mut self, name: &str, kind: Option<Kind>) -> Result<Variable> {
        let kind = kind.map(|kind| self.kind_id(kind)).transpose()?;
        let variable = self.model.formula.global(name)?;
        self.annotated(variable, kind)
    }

    /// A new variable for [`lambda`](Self::lambda), [`mu`](Self::mu) or [`nu`](Self::nu) to bind.
    ///
    /// The name is only for display. A variable may be bound many times, always at one kind; an
    /// occurrence belongs to the nearest binder. Without a `kind`, its kind is inferred.
    pub fn variable(&mut self, name: &str, kind: Option<Kind>) -> Result<Variable> {
        let kind = kind.map(|kind| self.kind_id(kind)).transpose()?;
        let variable = self.model.formula.local(name)?;
        self.annotated(variable, kind)
    }

    /// Adds the equation `name = body`. Earlier equations are outer. The first is the property,
    /// and must have kind `o`.
    pub fn define(&mut self, name: Variable, fixpoint: Fixpoint, body: Term) -> Result<()> {
        let (variable, body) = (self.variable_id(name)?, self.term_id(body)?);
        self.model.formula.define(Definition { variable, fixpoint, body })?;
        self.edit().formula.may_share = true;
        Ok(())
    }

    /// Adds the equation `name parameters = body`, which is `name = λparameters. body`.
    pub fn define_function(
        &mut self,
        name: Variable,
        parameters: &[Variable],
        fixpoint: Fixpoint,
        body: Term,
    ) -> Result<()> {
        let function =
            parameters.iter().rev().try_fold(body, |body, &one| self.lambda(one, body))?;
        self.define(name, fixpoint, function)
    }

    /// The equation of this name, if one is declared.
    pub fn find_equation(&self, name: &str) -> Option<Variable> {
        self.model.formula.find_global(name).map(|id| Variable(self.formula_stamp.seal(id.0)))
    }

    /// The name of an equation or a variable.
    pub fn variable_name(&self, variable: Variable) -> Result<&str> {
        Ok(self.model.formula.name(self.variable_id(variable)?))
    }

    /// `true` or `false`.
    pub fn constant(&mut self, value: bool) -> Result<Term> {
        self.add(if value { Node::True } else { Node::False })
    }

    /// An occurrence of an equation's name or of a variable.
    pub fn var(&mut self, variable: Variable) -> Result<Term> {
        self.add(Node::Variable(self.variable_id(variable)?))
    }

    /// `left ∨ right`.
    pub fn or(&mut self, left: Term, right: Term) -> Result<Term> {
        self.add(Node::Or(self.term_id(left)?, self.term_id(right)?))
    }

    /// `left ∧ right`.
    pub fn and(&mut self, left: Term, right: Term) -> Result<Term> {
        self.add(Node::And(self.term_id(left)?, self.term_id(right)?))
    }

    /// `⟨action⟩body`: some transition with this action leads to a state where `body` holds.
    pub fn diamond(&mut self, action: Action, body: Term) -> Result<Term> {
        self.add(Node::Diamond(Label::One(self.action_id(action)?), self.term_id(body)?))
    }

    /// `[action]body`: every transition with this action leads to a state where `body` holds.
    pub fn boxed(&mut self, action: Action, body: Term) -> Result<Term> {
        self.add(Node::Box(Label::One(self.action_id(action)?), self.term_id(body)?))
    }

    /// The set of exactly these actions.
    pub fn action_set(&mut self, actions: &[Action]) -> Result<ActionSet> {
        self.new_action_set(actions, false)
    }

    /// The set of all actions but these, including any added later. With none, it is every action.
    pub fn action_set_except(&mut self, actions: &[Action]) -> Result<ActionSet> {
        self.new_action_set(actions, true)
    }

    /// As [`diamond`](Self::diamond), over the transitions with any action in the set.
    pub fn diamond_over(&mut self, actions: ActionSet, body: Term) -> Result<Term> {
        self.add(Node::Diamond(self.label(actions)?, self.term_id(body)?))
    }

    /// As [`boxed`](Self::boxed), over the transitions with any action in the set.
    pub fn boxed_over(&mut self, actions: ActionSet, body: Term) -> Result<Term> {
        self.add(Node::Box(self.label(actions)?, self.term_id(body)?))
    }

    /// The application `function argument`.
    pub fn apply(&mut self, function: Term, argument: Term) -> Result<Term> {
        self.add(Node::Apply(self.term_id(function)?, self.term_id(argument)?))
    }

    /// `λvariable. body`.
    pub fn lambda(&mut self, variable: Variable, body: Term) -> Result<Term> {
        self.add(Node::Lambda(self.variable_id(variable)?, self.term_id(body)?))
    }

    /// The least fixpoint `μvariable. body`, inner to the equation that holds it.
    pub fn mu(&mut self, variable: Variable, body: Term) -> Result<Term> {
        self.add(Node::Fix(Fixpoint::Least, self.variable_id(variable)?, self.term_id(body)?))
    }

    /// The greatest fixpoint `νvariable. body`, inner to the equation that holds it.
    pub fn nu(&mut self, variable: Variable, body: Term) -> Result<Term> {
        self.add(Node::Fix(Fixpoint::Greatest, self.variable_id(variable)?, self.term_id(body)?))
    }

    /// Attaches a number to a term, in place of any earlier one. Explanations hand it back.
    pub fn set_tag(&mut self, term: Term, tag: i64) -> Result<()> {
        let term = self.term_id(term)?;
        self.model.formula.set_tag(term, tag);
        Ok(())
    }

    /// The number attached to a term, if any.
    pub fn tag(&self, term: Term) -> Result<Option<i64>> {
        Ok(self.model.formula.tag(self.term_id(term)?))
    }

    pub(super) fn add(&mut self, node: Node) -> Result<Term> {
        let id = self.model.formula.add(node)?;
        Ok(Term(self.formula_stamp.seal(id.0)))
    }

    fn annotated(&mut self, variable: VariableId, kind: Option<AnnotationId>) -> Result<Variable> {
        if let Some(kind) = kind {
            let Model { formula, annotations, .. } = &mut self.model;
            formula.annotate(variable, annotations, kind)?;
        }
        Ok(Variable(self.formula_stamp.seal(variable.0)))
    }

    fn new_action_set(&mut self, actions: &[Action], complemented: bool) -> Result<ActionSet> {
        let listed = actions.iter().map(|&action| self.action_id(action)).collect::<Result<_>>()?;
        let set = self.model.formula.action_set(listed, complemented)?;
        Ok(ActionSet(self.formula_stamp.seal(set.0)))
    }

    pub(super) fn label(&self, set: ActionSet) -> Result<Label> {
        let count = self.model.formula.action_sets().len();
        Ok(Label::Set(ActionSetId(self.formula_stamp.open(set.0, count, "action set")?)))
    }

    fn kind_id(&self, kind: Kind) -> Result<AnnotationId> {
        self.system_stamp.open(kind.0, self.model.annotations.len(), "kind").map(AnnotationId)
    }

    fn variable_id(&self, variable: Variable) -> Result<VariableId> {
        let count = self.model.formula.variable_count();
        self.formula_stamp.open(variable.0, count, "variable").map(VariableId)
    }

    pub(super) fn term_id(&self, term: Term) -> Result<TermId> {
        self.formula_stamp.open(term.0, self.model.formula.term_count(), "term").map(TermId)
    }
}
