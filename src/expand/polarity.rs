//! Checks that negation leaves every function and every recursion monotone.
//!
//! A bound variable must stand under an even number of negations below its binder, and every cycle
//! of equations must pass an even number. Then each name can be replaced by itself or by its
//! De Morgan dual, and no negation is left.

use crate::collections::digraph::{ComponentFinder, Digraph};
use crate::collections::ids::IdVec;
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Budget, Charged, limits};
use crate::model::{Derived, Formula, Role, Sharing, Term, TermId, VariableId};
use crate::text::clipped;

/// A variable, and whether it stands under an odd number of negations.
pub(super) type Signed = (VariableId, bool);

/// Adds to an error the place in the source of a term, which is a negation or an implication.
type Locate<'a> = &'a dyn Fn(Error, TermId) -> Error;

pub(crate) fn require_monotone(
    formula: &Formula,
    locate: Locate<'_>,
    budget: &Budget<'_>,
) -> Result<()> {
    free_variables(formula, &Sharing::of(formula, budget)?, locate, budget).map(drop)
}

/// As [`require_monotone`], and lists the free variables of each shared term.
pub(super) fn free_variables(
    formula: &Formula,
    sharing: &Sharing,
    locate: Locate<'_>,
    budget: &Budget<'_>,
) -> Result<Vec<Vec<Signed>>> {
    let binders = IdVec::filled(None, formula.variable_count());
    let mut walk =
        Walk { formula, sharing, locate, budget, binders, free: Vec::new(), calls: Vec::new() };
    let bodies = formula.definitions().iter().map(|definition| definition.body);
    for body in sharing.terms.iter().map(|shared| shared.term).chain(bodies) {
        walk.body(body)?;
    }
    walk.require_even_cycles()?;
    walk.free.truncate(sharing.terms.len());
    Ok(walk.free)
}

/// The negations above a subterm.
#[derive(Clone, Copy, Default)]
struct Sign {
    is_odd: bool,
    /// The innermost negation or implication that negates the subterm, for error messages.
    nearest: Option<TermId>,
}

/// A mention of one body in another. The bodies of shared terms are numbered first, then those of
/// equations.
struct Call {
    caller: usize,
    callee: usize,
    sign: Sign,
}

enum Task {
    Visit(TermId, Sign),
    Unbind(VariableId, Option<bool>),
}

struct Walk<'a> {
    formula: &'a Formula,
    sharing: &'a Sharing,
    locate: Locate<'a>,
    budget: &'a Budget<'a>,
    /// Whether the nearest binder of each variable is under an odd number of negations.
    binders: IdVec<VariableId, Option<bool>>,
    /// The free variables of each body that has been walked.
    free: Vec<Vec<Signed>>,
    calls: Vec<Call>,
}

impl Walk<'_> {
    fn body(&mut self, root: TermId) -> Result<()> {
        let (caller, shared_count) = (self.free.len(), self.sharing.terms.len());
        let (mut free, mut tasks) = (Vec::new(), vec![Task::Visit(root, Sign::default())]);
        while let Some(task) = tasks.pop() {
            self.budget.step(2)?;
            let (id, sign) = match task {
                Task::Visit(id, sign) => (id, sign),
                Task::Unbind(variable, outer) => {
                    self.binders[variable] = outer;
                    continue;
                }
            };
            if let Some(callee) = self.sharing.position(id).filter(|&callee| callee != caller) {
                self.calls.push(Call { caller, callee, sign });
                self.budget.step(self.free[callee].len())?;
                for &(variable, is_odd) in &self.free[callee] {
                    let sign = Sign { is_odd: sign.is_odd != is_odd, ..sign };
                    free.extend(self.occurrence(variable, sign)?);
                }
                continue;
            }
            let negated = Sign { is_odd: !sign.is_odd, nearest: Some(id) };
            match self.formula.term(id) {
                Term::Variable(variable) => match self.formula.variable(variable).role {
                    Role::Local => free.extend(self.occurrence(variable, sign)?),
                    Role::Defined(position) => {
                        let callee = shared_count + position as usize;
                        self.calls.push(Call { caller, callee, sign });
                    }
                    Role::Declared => {}
                },
                Term::Lambda(variable, body) | Term::Fix(_, variable, body) => {
                    let outer = self.binders[variable].replace(sign.is_odd);
                    tasks.extend([Task::Unbind(variable, outer), Task::Visit(body, sign)]);
                }
                Term::Derived(Derived::Not(operand)) => tasks.push(Task::Visit(operand, negated)),
                Term::Derived(Derived::Implies(premise, conclusion)) => {
                    tasks.extend([Task::Visit(conclusion, sign), Task::Visit(premise, negated)]);
                }
                term => tasks.extend(term.parts().rev().map(|part| Task::Visit(part, sign))),
            }
        }
        free.sort_unstable();
        free.dedup();
        self.budget.charge(&free);
        self.free.push_charged(free, self.budget);
        Ok(())
    }

    /// Returns an occurrence of a variable if it is free. Fails if it is bound, with an odd number of
    /// negations between it and its binder.
    fn occurrence(&self, variable: VariableId, sign: Sign) -> Result<Option<Signed>> {
        match self.binders[variable] {
            None => Ok(Some((variable, sign.is_odd))),
            Some(is_odd) if is_odd == sign.is_odd => Ok(None),
            Some(_) => Err(self.refusal(variable, "stands below its binder", sign)),
        }
    }

    /// Fails if a cycle of mentions passes an odd number of negations. In a graph of all bodies and their
    /// duals, that puts a body and its dual in one strongly connected component.
    fn require_even_cycles(&self) -> Result<()> {
        if !self.calls.iter().any(|call| call.sign.is_odd) {
            return Ok(());
        }
        limits::room_for("equations and their duals", 2 * self.free.len())?;
        let vertex = |body: usize, is_dual: bool| 2 * body as u32 + u32::from(is_dual);
        let both = |&Call { caller, callee, sign }: &Call| {
            [false, true].map(|dual| (vertex(caller, dual), vertex(callee, dual != sign.is_odd)))
        };
        let count = 2 * self.free.len();
        let graph = Digraph::from_edges(count, || self.calls.iter().flat_map(both), self.budget)?;
        let components = ComponentFinder::number_all(&graph, self.budget)?;
        let component = |body, is_dual| components[vertex(body, is_dual) as usize];
        let is_on_odd_cycle = |&&Call { caller, callee, .. }: &&Call| {
            [component(caller, true), component(callee, false)] == [component(caller, false); 2]
        };
        let mut culprits = self.calls.iter().filter(is_on_odd_cycle);
        let Some(odd) = culprits.clone().find(|call| call.sign.is_odd) else { return Ok(()) };
        let equation = |call: &Call| call.callee.checked_sub(self.sharing.terms.len());
        let position = equation(odd).or_else(|| culprits.find_map(equation)).unwrap_or(0);
        let variable = self.formula.definitions()[position].variable;
        Err(self.refusal(variable, "depends on itself", odd.sign))
    }

    #[cold]
    fn refusal(&self, variable: VariableId, relation: &str, sign: Sign) -> Error {
        let message = format!(
            "`{}` {relation} under an odd number of negations, so the formula is not monotone; \
             the left side of an implication counts as negated",
            clipped(self.formula.name(variable))
        );
        let error = Error::new(ErrorKind::IllKinded, message);
        match sign.nearest {
            Some(negation) => (self.locate)(error, negation),
            None => error,
        }
    }
}
