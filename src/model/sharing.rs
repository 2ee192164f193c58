//! Names for the terms that are used more than once.
//!
//! Both the writer and lambda lifting read a formula as a tree. So that neither expands a shared
//! term, each such term stands as an extra equation over its free variables, after all the user's.
//! Its polarity cannot matter: these equations form no cycle among themselves, so any cycle through
//! one also passes an equation of the user's, which is outer to it.
//!
//! Certificates mention these equations, so the choice and the names are part of their format.

use rustc_hash::FxHashMap;

use super::{Formula, Role, Term, TermId, VariableId};
use crate::collections::ids::{Id, IdVec};
use crate::control::error::Result;
use crate::control::{Budget, Charged, ChargedMap, limits};

/// A shared term of at most this many nodes and no binder is simply repeated.
const LARGEST_REPEATED: u32 = 16;

pub(crate) struct SharedTerm {
    pub(crate) term: TermId,
    /// Differs from the name of every other equation.
    pub(crate) name: String,
    /// The free variables other than equations, in the order they were made.
    pub(crate) parameters: Vec<VariableId>,
}

#[derive(Default)]
pub(crate) struct Sharing {
    /// Parts come before the terms that hold them.
    pub(crate) terms: Vec<SharedTerm>,
    positions: FxHashMap<TermId, usize>,
}

impl Sharing {
    pub(crate) fn of(formula: &Formula, budget: &Budget<'_>) -> Result<Self> {
        let mut sharing = Self::default();
        if !formula.may_share {
            return Ok(sharing);
        }

        let uses = count_uses(formula, budget)?;
        let mut sizes: IdVec<TermId, u32> = IdVec::filled(0, uses.len());
        let mut binders: IdVec<VariableId, u32> = IdVec::filled(0, formula.variable_count());
        budget.reserve(&(&uses, &sizes, &binders))?;
        let (mut serial, mut all_parameters) = (0, 0);
        for id in uses.ids().filter(|&id| uses[id] > 0) {
            budget.step(2)?;
            let term = formula.term(id);
            let own = if matches!(term, Term::Lambda(..) | Term::Fix(..)) { u32::MAX } else { 1 };
            sizes[id] = term.parts().fold(own, |size, part| size.saturating_add(sizes[part]));
            if uses[id] == 1 || sizes[id] <= LARGEST_REPEATED {
                continue;
            }
            let parameters = sharing.free_variables(formula, id, &mut binders, budget)?;
            all_parameters += parameters.len();
            if all_parameters > limits::LIFTED_ITEMS {
                let what = "the number of free variables in shared terms";
                return Err(limits::exceeded(what, limits::LIFTED_ITEMS));
            }
            let name = unused_name(formula, &mut serial);
            budget.charge(&(&name, &parameters));
            sharing.positions.insert_charged(id, sharing.terms.len(), budget);
            sharing.terms.push_charged(SharedTerm { term: id, name, parameters }, budget);
        }
        Ok(sharing)
    }

    /// Where `term` stands in `terms`, if it is shared.
    #[inline]
    pub(crate) fn position(&self, term: TermId) -> Option<usize> {
        if self.terms.is_empty() { None } else { self.positions.get(&term).copied() }
    }

    /// The free variables of `root`, sorted. `binders` is scratch space that counts the enclosing binders
    /// of each variable, and is all zero before and after.
    fn free_variables(
        &self,
        formula: &Formula,
        root: TermId,
        binders: &mut IdVec<VariableId, u32>,
        budget: &Budget<'_>,
    ) -> Result<Vec<VariableId>> {
        enum Task {
            Visit(TermId),
            Unbind(VariableId),
        }
        let mut free = Vec::new();
        let mut tasks = vec![Task::Visit(root)];
        while let Some(task) = tasks.pop() {
            budget.step(1)?;
            let id = match task {
                Task::Visit(id) => id,
                Task::Unbind(variable) => {
                    binders[variable] -= 1;
                    continue;
                }
            };
            if let Some(position) = self.position(id) {
                let parameters = &self.terms[position].parameters;
                budget.count(parameters.len());
                free.extend(parameters.iter().filter(|&&variable| binders[variable] == 0));
                continue;
            }
            let term = formula.term(id);
            match term {
                Term::Variable(variable)
                    if binders[variable] == 0 && formula.variable(variable).role == Role::Local =>
                {
                    free.push(variable);
                }
                Term::Lambda(variable, _) | Term::Fix(_, variable, _) => {
                    binders[variable] += 1;
                    tasks.push(Task::Unbind(variable));
                }
                _ => {}
            }
            tasks.extend(term.parts().map(Task::Visit));
        }
        free.sort_unstable();
        free.dedup();
        Ok(free)
    }
}

/// How often the equations use each term, counting each parent once: 0, 1, or 2 for more.
fn count_uses(formula: &Formula, budget: &Budget<'_>) -> Result<IdVec<TermId, u8>> {
    let mut uses: IdVec<TermId, u8> = IdVec::filled(0, formula.term_count());
    for definition in formula.definitions() {
        uses[definition.body] = (uses[definition.body] + 1).min(2);
    }
    for id in (0..formula.term_count()).rev().map(TermId::new) {
        budget.step(1)?;
        if uses[id] > 0 {
            for part in formula.term(id).parts() {
                uses[part] = (uses[part] + 1).min(2);
            }
        }
    }
    Ok(uses)
}

fn unused_name(formula: &Formula, serial: &mut usize) -> String {
    loop {
        *serial += 1;
        let name = format!("Shared#{serial}");
        if formula.find_global(&name).is_none() {
            return name;
        }
    }
}
