//! Walks the written formula, and builds each subformula or, under a negation, its dual.
//!
//! Every inline fixpoint becomes an equation. So the equations of a regular modality can mention it
//! without a parameter, and a formula of order 0 stays of order 0.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::builder::{Builder, Plain};
use super::equations::Rank;
use super::inward::moved_inwards;
use super::matching::Matcher;
use super::paths::{self, Modality};
use super::polarity::{self, Signed};
use super::scope::Meaning;
use super::setting::{Reading, Setting, sort_by_text};
use super::sites::Site;
use crate::control::Budget;
use crate::control::error::{Error, ErrorKind, Result};
use crate::data::evaluation::holes;
use crate::data::syntax::Quotation;
use crate::data::{DataVariableId, Value};
use crate::model::{Derived, Fixpoint, Model, Quantifier, Role, Sharing, Term, TermId, VariableId};
use crate::text::clipped;

/// With `explains`, it records the user's words.
pub(super) fn run(
    model: &Model,
    setting: &Setting,
    (reading, explains): (Reading, bool),
    budget: &Budget<'_>,
) -> Result<Plain> {
    let writes_out = reading == Reading::Earlier;
    let moved = if writes_out {
        None
    } else {
        moved_inwards(&model.formula, &setting.specification, budget)?
    };
    let formula = moved.as_ref().unwrap_or(&model.formula);
    let sharing = Sharing::of(formula, budget)?;
    let free_variables = polarity::free_variables(formula, &sharing, &|error, _| error, budget)?;
    let matcher = Matcher::new(model, setting, budget);
    let mut expander = Expander {
        builder: Builder::new((model, formula), matcher, explains, budget),
        written_out: writes_out.then(|| (setting, FxHashMap::default())),
        sharing: &sharing,
        free_variables: &free_variables,
        equations: FxHashMap::default(),
        waiting: Vec::new(),
        tasks: Vec::new(),
        results: Vec::new(),
    };
    for position in 0..formula.definitions().len() {
        expander.equation(Rank::User(position, false))?;
    }
    expander.waiting.reverse();
    while let Some(rank) = expander.waiting.pop() {
        expander.define(rank)?;
    }
    expander.builder.finish()
}

enum Task {
    /// Expands a term, or with `true` its negation, and pushes the result on `results`.
    Visit(TermId, bool),
    /// Replaces the results for the term's parts by the result for the term.
    Combine(TermId, bool),
    /// Goes on with a quantifier that is written out, and has been for this many of its values.
    NextValue(TermId, bool, usize),
}

struct Expander<'a> {
    builder: Builder<'a>,
    /// Under [`Reading::Earlier`], the values of each variable whose quantifier has been met.
    written_out: Option<(&'a Setting, FxHashMap<DataVariableId, Vec<Value>>)>,
    sharing: &'a Sharing,
    free_variables: &'a [Vec<Signed>],
    /// The new equation for each of the user's equations and shared terms, and for each dual that is
    /// needed.
    equations: FxHashMap<Rank, VariableId>,
    /// The entries of `equations` that have no body yet.
    waiting: Vec<Rank>,
    tasks: Vec<Task>,
    results: Vec<TermId>,
}

impl Expander<'_> {
    fn equation(&mut self, rank: Rank) -> Result<VariableId> {
        if let Some(&known) = self.equations.get(&rank) {
            return Ok(known);
        }
        let written = self.builder.written;
        let builder = &mut self.builder;
        let name = |position: usize| written.name(written.definitions()[position].variable);
        let variable = match rank {
            Rank::User(position, false) => builder.equations.formula.global(name(position))?,
            Rank::User(position, true) => {
                builder.equations.declare(&format!("Not#{}", name(position)))?
            }
            _ => builder.equations.declare("Shared")?,
        };
        self.equations.insert(rank, variable);
        self.waiting.push(rank);
        Ok(variable)
    }

    fn define(&mut self, rank: Rank) -> Result<()> {
        let (written, variable) = (self.builder.written, self.equations[&rank]);
        match rank {
            Rank::User(position, negated) => {
                let definition = written.definitions()[position];
                self.builder.owner = Some(position);
                let name = self.instance_name(definition.variable);
                self.builder.name_equation(variable, name.as_ref(), Some(position))?;
                self.copy_kind(definition.variable, variable)?;
                let body = self.body(definition.body, negated)?;
                let head = (rank, variable, signed(definition.fixpoint, negated));
                self.builder.equations.define(head, &[], body)
            }
            Rank::Shared(position, negated) => {
                let (term, free) =
                    (self.sharing.terms[position].term, &self.free_variables[position]);
                self.builder.owner = None;
                let text = self.builder.text(negated, |printer, needed| printer.term(term, needed));
                self.builder.name_equation(variable, text.as_ref(), None)?;
                free.iter()
                    .try_for_each(|&(one, is_odd)| self.bind_parameter((one, is_odd != negated)))?;
                self.enter(term, negated)?;
                let body = self.run_tasks()?;
                let Builder { equations, scope, .. } = &mut self.builder;
                equations.define((rank, variable, Fixpoint::Greatest), scope.parameters(), body)?;
                free.iter().for_each(|_| scope.unbind());
                Ok(())
            }
            Rank::Inner(_) => unreachable!("a subformula is defined where it stands"),
        }
    }

    fn body(&mut self, term: TermId, negated: bool) -> Result<TermId> {
        self.tasks.push(Task::Visit(term, negated));
        self.run_tasks()
    }

    fn run_tasks(&mut self) -> Result<TermId> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Visit(id, negated) => match self.sharing.position(id) {
                    Some(position) => self.mention_shared(position, negated)?,
                    None => self.enter(id, negated)?,
                },
                Task::Combine(id, negated) => {
                    let term = self.combine(id, negated)?;
                    self.leave(id, negated, term)?;
                    self.builder.keep_tag(id, term);
                }
                Task::NextValue(id, negated, done) => self.next_value(id, negated, done)?,
            }
        }
        Ok(self.take())
    }

    fn enter(&mut self, id: TermId, negated: bool) -> Result<()> {
        let written = self.builder.written;
        self.tasks.push(Task::Combine(id, negated));
        match written.term(id) {
            Term::Derived(Derived::Not(operand)) => self.tasks.push(Task::Visit(operand, !negated)),
            Term::Derived(Derived::Implies(premise, conclusion)) => {
                self.tasks
                    .extend([Task::Visit(conclusion, negated), Task::Visit(premise, !negated)]);
            }
            Term::Derived(Derived::Quantified(..)) if self.written_out.is_some() => {
                self.tasks.push(Task::NextValue(id, negated, 0))
            }
            term => {
                if let Term::Lambda(variable, _) = term {
                    self.bind_parameter((variable, negated))?;
                } else if let Term::Fix(_, variable, _) = term {
                    let name = self.instance_name(variable);
                    let meaning =
                        self.builder.declare_inner(written.name(variable), name.as_ref())?;
                    self.builder.scope.bind((variable, negated), meaning);
                }
                self.tasks.extend(term.parts().rev().map(|part| Task::Visit(part, negated)));
            }
        }
        Ok(())
    }

    fn combine(&mut self, id: TermId, negated: bool) -> Result<TermId> {
        let written = self.builder.written;
        let (some, all) =
            (Quantifier::Exists.dual_if(negated), Quantifier::Forall.dual_if(negated));
        let term = match written.term(id) {
            Term::True => constant(!negated),
            Term::False => constant(negated),
            Term::Variable(variable) => {
                self.require_data(variable)?;
                return self.mention((variable, negated));
            }
            Term::Or(..) | Term::Derived(Derived::Implies(..)) => self.junction(some),
            Term::And(..) => self.junction(all),
            Term::Diamond(label, _) => some.modality(self.builder.plain_label(label)?, self.take()),
            Term::Box(label, _) => all.modality(self.builder.plain_label(label)?, self.take()),
            Term::Apply(..) => {
                let (argument, function) = (self.take(), self.take());
                // The program has one node for a whole application. Drop the text of the partial
                // application, so that the node is shown with that of the whole.
                if !matches!(self.builder.equations.formula.term(function), Term::Lambda(..)) {
                    self.builder.set_text(function, None)?;
                }
                Term::Apply(function, argument)
            }
            Term::Lambda(variable, _) => {
                Term::Lambda(self.unbind((variable, negated)).variable, self.take())
            }
            Term::Fix(fixpoint, variable, _) => {
                let (meaning, body) = (self.unbind((variable, negated)), self.take());
                self.builder.define_inner(meaning, signed(fixpoint, negated), body)?;
                return self.builder.mention(meaning);
            }
            Term::Derived(Derived::Quantified(quantifier, variable, _))
                if self.written_out.is_none() =>
            {
                let (site, body) = (Site::Quantifier(variable), self.take());
                return self.builder.marked_modality(quantifier.dual_if(negated), site, body);
            }
            Term::Derived(Derived::Not(_) | Derived::Quantified(..)) => return Ok(self.take()),
            Term::Derived(Derived::Given(list, fixpoint)) => {
                let (is_mention, call) =
                    (matches!(written.term(fixpoint), Term::Variable(_)), self.take());
                return Ok(self.builder.mark(call, Site::Call { list, is_mention }));
            }
            Term::Derived(Derived::Along(paths, regular, body)) => {
                let (modality, after) = (Modality { paths, regular, body, negated }, self.take());
                return paths::translate(&mut self.builder, modality, after);
            }
            Term::Derived(Derived::Val(condition)) => {
                return self.builder.condition(condition, negated);
            }
        };
        self.builder.equations.add(term)
    }

    /// Pushes `term` as the result for the written term `id`, and records its text.
    fn leave(&mut self, id: TermId, negated: bool, term: TermId) -> Result<()> {
        self.results.push(term);
        let written = self.builder.written;
        let text = match written.term(id) {
            // The operand was expanded with the opposite sign, so its text already says the same, and
            // without two negations in a row.
            Term::Derived(Derived::Not(_)) => return Ok(()),
            Term::Derived(Derived::Given(list, inner))
                if matches!(written.term(inner), Term::Variable(_)) =>
            {
                self.builder.text(negated, |printer, _| {
                    printer.instance(written.derived.lists[list].of, true)
                })
            }
            _ => self.builder.text(negated, |printer, needed| printer.term(id, needed)),
        };
        self.builder.set_text(term, text.as_ref())
    }

    fn next_value(&mut self, id: TermId, negated: bool, done: usize) -> Result<()> {
        let Term::Derived(Derived::Quantified(quantifier, variable, body)) =
            self.builder.written.term(id)
        else {
            unreachable!("only a quantifier has values");
        };
        let (quantifier, (value, count)) =
            (quantifier.dual_if(negated), self.value(variable, done)?);
        let whole = match done {
            0 if count == 0 => Some(constant(!quantifier.decisive())),
            0 | 1 => None,
            _ => Some(self.junction(quantifier)),
        };
        self.results.extend(whole.map(|term| self.builder.equations.add(term)).transpose()?);
        let bindings = &mut self.builder.matcher.evaluator.bindings;
        bindings.truncate(bindings.len() - usize::from(done > 0));
        if let Some(value) = value {
            bindings.push((variable, value));
            self.tasks.extend([Task::NextValue(id, negated, done + 1), Task::Visit(body, negated)]);
        }
        Ok(())
    }

    /// The value at `position` of a variable whose quantifier is written out, and how many it has.
    fn value(
        &mut self,
        variable: DataVariableId,
        position: usize,
    ) -> Result<(Option<Value>, usize)> {
        let Some((setting, known)) = &mut self.written_out else { return Ok((None, 0)) };
        let store = &mut self.builder.matcher.evaluator.store;
        if let Entry::Vacant(entry) = known.entry(variable) {
            let any = holes::any(store, setting.specification.ranges[variable]);
            let all = any.map(|any| holes::split(store, any, &[])).transpose()?;
            let mut values = all.flatten().unwrap_or_default();
            sort_by_text(
                &mut values,
                (&store.values, &setting.specification.syntax),
                store.budget,
            )?;
            entry.insert(values);
        }
        Ok((known[&variable].get(position).copied(), known[&variable].len()))
    }

    fn instance_name(&self, fixpoint: VariableId) -> Option<Quotation> {
        self.builder.text(false, |printer, _| printer.instance(fixpoint, false))
    }

    /// The readers see to it that a mention gives the data, but the API can make one that does not.
    fn require_data(&self, variable: VariableId) -> Result<()> {
        let written = self.builder.written;
        let is_given = |task: &Task| matches!(*task, Task::Combine(outer, _) if matches!(written.term(outer), Term::Derived(Derived::Given(..))));
        if written.derived.parameters_of(variable).len == 0
            || self.tasks.last().is_some_and(is_given)
        {
            return Ok(());
        }
        let message = format!(
            "`{}` has data parameters, so only a text can mention it",
            clipped(written.name(variable))
        );
        Err(Error::new(ErrorKind::IllKinded, message))
    }

    fn mention(&mut self, (variable, negated): Signed) -> Result<TermId> {
        let written = self.builder.written;
        let name = || clipped(written.name(variable));
        let meaning = match written.variable(variable).role {
            Role::Defined(position) => {
                let variable = self.equation(Rank::User(position as usize, negated))?;
                Ok(Meaning { variable, captured: 0 })
            }
            Role::Local => (self.builder.scope.meaning((variable, negated)))
                .ok_or_else(|| format!("no binder binds the variable `{}`", name())),
            Role::Declared => Err(format!("the equation `{}` is not defined", name())),
        };
        self.builder.mention(meaning.map_err(|message| Error::new(ErrorKind::Undefined, message))?)
    }

    fn mention_shared(&mut self, position: usize, negated: bool) -> Result<()> {
        let equation = self.equation(Rank::Shared(position, negated))?;
        let mut term = self.builder.equations.call(equation, &[])?;
        for &(variable, is_odd) in &self.free_variables[position] {
            let argument = self.mention((variable, is_odd != negated))?;
            term = self.builder.equations.add(Term::Apply(term, argument))?;
        }
        let id = self.sharing.terms[position].term;
        let text = self.builder.text(negated, |printer, needed| printer.term(id, needed));
        self.results.push(term);
        self.builder.set_text(term, text.as_ref())
    }

    fn bind_parameter(&mut self, signed: Signed) -> Result<()> {
        let name = self.builder.written.name(signed.0);
        let parameter = self.builder.equations.formula.local(name)?;
        self.builder.scope.bind_parameter(signed, parameter);
        self.copy_kind(signed.0, parameter)
    }

    /// Leaves the innermost binder, which is that of `signed`.
    fn unbind(&mut self, signed: Signed) -> Meaning {
        let meaning = self.builder.scope.meaning(signed);
        self.builder.scope.unbind();
        meaning.expect("the variable was bound on the way in")
    }

    fn copy_kind(&mut self, written: VariableId, plain: VariableId) -> Result<()> {
        let (formula, annotations) = (self.builder.written, &self.builder.model.annotations);
        let annotate = |kind| self.builder.equations.formula.annotate(plain, annotations, kind);
        formula.variable(written).annotation.map_or(Ok(()), annotate)
    }

    fn junction(&mut self, junction: Quantifier) -> Term {
        let right = self.take();
        junction.junction(self.take(), right)
    }

    fn take(&mut self) -> TermId {
        self.results.pop().expect("each part has left a result")
    }
}

fn constant(truth: bool) -> Term {
    if truth { Term::True } else { Term::False }
}

fn signed(fixpoint: Fixpoint, negated: bool) -> Fixpoint {
    if negated { fixpoint.dual() } else { fixpoint }
}
