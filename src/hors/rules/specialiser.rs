//! Specialises the scheme to the winner's strategy, so that it generates only the rejected part of the
//! tree.
//!
//! A [`Claim`] says that a term is rejected from a state, given certain arguments. A [`Thread`] follows
//! the strategy's reason for one claim. Each rule gets a copy for each set of claims that are made of one
//! call of it.
//!
//! All the threads at one place of the tree rewrite the same term, so they come to the same head and
//! can be followed together. A node then has the children that any of them needs.
//!
//! A copy may use one argument under several sets of claims, and has a separate parameter, a *slot*, for
//! each. All functions with the same claims must take the same slots, so they share an [`Interface`].
//! Whenever one of them needs a new slot, every application of that interface gets another argument. There
//! are finitely many claims, so this ends.

use rustc_hash::FxHashMap;

use super::threads::{ArgumentsId, BinderId, Claim, Closure, Machine, Reached, Thread, Variable};
use crate::collections::ids::{IdVec, define_id};
use crate::control::{Bytes, Charged, ChargedMap, Footprint, Stop};
use crate::hors::grammar::TerminalId;
use crate::lower::EquationId;
use crate::strategy::Handover;

define_id! {
    InterfaceId;
    /// A term comes before its arguments.
    DraftId;
}

/// `(index, position, claim)`: for the interface's claim at `index` to hold, the argument at `position`
/// must meet `claim`.
type Need = (u32, u32, Claim);

/// The slots that all functions with one set of claims take, and the terms that apply such a function.
#[derive(Default)]
struct Interface {
    slots: Vec<Vec<Need>>,
    applications: Vec<Application>,
    /// If the claims are about an equation, the copy of its rule for them.
    rule: Option<BinderId>,
}

struct Application {
    term: DraftId,
    /// For each thread, the index of its claim, and its arguments.
    threads: Vec<(u32, ArgumentsId)>,
}

/// The head of a term of a [`Draft`].
#[derive(Clone, Copy)]
pub(super) enum Form {
    Ignored,
    Stuck,
    Terminal(TerminalId),
    Rule(BinderId),
    Slot(BinderId, u32),
    /// An anonymous function.
    Function(BinderId),
}

pub(super) struct DraftTerm {
    pub(super) form: Form,
    pub(super) arguments: Vec<DraftId>,
    /// The innermost binder around it.
    pub(super) within: BinderId,
}

/// A copy of a rule, or an anonymous function.
pub(super) struct Binder {
    pub(super) body: DraftId,
    pub(super) slots: u32,
    /// The equation of the rule that it is, or that it lies in.
    pub(super) equation: EquationId,
    /// The binder around an anonymous function.
    pub(super) outer: Option<BinderId>,
    interface: InterfaceId,
}

/// Rules that still have anonymous functions. The first binder is the start symbol.
#[derive(Default)]
pub(super) struct Draft {
    pub(super) terms: IdVec<DraftId, DraftTerm>,
    pub(super) binders: IdVec<BinderId, Binder>,
}

struct Specialiser<'a> {
    machine: Machine<'a>,
    draft: Draft,
    interfaces: IdVec<InterfaceId, Interface>,
    interface_ids: FxHashMap<Vec<Claim>, InterfaceId>,
    slot_ids: FxHashMap<(InterfaceId, Vec<Need>), u32>,
    /// The terms whose head has yet to be worked out, with their threads. For a term that is a function,
    /// the threads have no arguments yet.
    waiting: Vec<(DraftId, Vec<Thread>)>,
}

pub(super) fn specialise(mut machine: Machine<'_>) -> Result<Draft, Stop> {
    let root = machine.root()?;
    let (draft, interfaces, interface_ids, slot_ids, waiting) = Default::default();
    let mut specialiser =
        Specialiser { machine, draft, interfaces, interface_ids, slot_ids, waiting };
    specialiser.rule(EquationId::PROPERTY, vec![root])?;
    while let Some((term, mut threads)) = specialiser.waiting.pop() {
        threads.sort_unstable();
        threads.dedup();
        specialiser.draft.terms[term].form = specialiser.work_out(term, threads)?;
    }
    let Specialiser { mut draft, interfaces, .. } = specialiser;
    draft
        .binders
        .iter_mut()
        .for_each(|binder| binder.slots = interfaces[binder.interface].slots.len() as u32);
    Ok(draft)
}

impl Specialiser<'_> {
    fn work_out(&mut self, term: DraftId, mut threads: Vec<Thread>) -> Result<Form, Stop> {
        let within = self.draft.terms[term].within;
        if threads[0].claim.0 != Handover::Nothing && threads[0].arguments == ArgumentsId(0) {
            return self.function(within, threads);
        }
        let heads = threads.iter_mut().map(|thread| self.machine.run(thread));
        let heads: Vec<Reached> = heads.collect::<Result<_, _>>()?;
        if let Reached::Variable(_) = heads[0] {
            let variables = heads
                .iter()
                .map(|&head| if let Reached::Variable(one) = head { Some(one) } else { None });
            let form = self
                .slot(&variables.collect::<Option<Vec<_>>>().ok_or(Stop::UNJUSTIFIED)?, &threads)?;
            return self.apply(term, &threads).map(|()| form);
        }
        match heads[0] {
            first if heads.iter().any(|&head| head != first) => Err(Stop::UNJUSTIFIED),
            Reached::Terminal(terminal) => {
                let mut children = vec![Vec::new(); self.machine.arity(terminal)];
                threads
                    .iter()
                    .try_for_each(|&thread| self.machine.descend(thread, &mut children))?;
                children.into_iter().try_for_each(|child| self.add_argument(term, child))?;
                Ok(Form::Terminal(terminal))
            }
            Reached::Equation(equation) => {
                let rule = self.rule(equation, claims(&threads))?;
                self.apply(term, &threads).map(|()| Form::Rule(rule))
            }
            _ => Ok(Form::Stuck),
        }
    }

    /// Works out a term that is a function. If it is just a parameter that is handed on, it becomes a
    /// slot. Otherwise it becomes an anonymous function that takes its interface's slots.
    fn function(&mut self, within: BinderId, mut threads: Vec<Thread>) -> Result<Form, Stop> {
        let handed_on = threads.iter().map(|thread| {
            if let Closure::Variable(one) = thread.closure { Some(one) } else { None }
        });
        if let Some(variables) = handed_on.collect::<Option<Vec<_>>>() {
            return self.slot(&variables, &threads);
        }
        let (claims, binder) = (claims(&threads), self.draft.binders.next_id());
        for thread in &mut threads {
            thread.arguments = self.machine.variables(binder, index_of(thread.claim, &claims));
        }
        let (interface, equation) = (self.interface(claims), self.draft.binders[within].equation);
        let body = self.add_term(binder, threads)?;
        Ok(Form::Function(self.draft.binders.push(Binder {
            body,
            slots: 0,
            equation,
            outer: Some(within),
            interface,
        })))
    }

    /// The copy of a rule for these claims, which is made on first use.
    fn rule(&mut self, equation: EquationId, claims: Vec<Claim>) -> Result<BinderId, Stop> {
        let (interface, binder) = (self.interface(claims.clone()), self.draft.binders.next_id());
        if let Some(known) = self.interfaces[interface].rule {
            return Ok(known);
        }
        let mut threads = Vec::new();
        for (claim, index) in claims.into_iter().zip(0..) {
            let variables = self.machine.variables(binder, index);
            threads.push(self.machine.body(claim, variables)?);
        }
        let body = self.add_term(binder, threads)?;
        self.interfaces[interface].rule = Some(binder);
        Ok(self.draft.binders.push(Binder { body, slots: 0, equation, outer: None, interface }))
    }

    /// The slot for a term whose head is a parameter. `variables` has the one that each thread reached. If
    /// the slot is new, every application of its interface gets an argument for it.
    fn slot(&mut self, variables: &[Variable], threads: &[Thread]) -> Result<Form, Stop> {
        let binder = variables[0].binder;
        if variables.iter().any(|variable| variable.binder != binder) {
            return Err(Stop::UNJUSTIFIED);
        }
        let need = |(variable, thread): (&Variable, &Thread)| {
            (variable.claim, variable.position, thread.claim)
        };
        let mut needs: Vec<Need> = variables.iter().zip(threads).map(need).collect();
        needs.sort_unstable();
        needs.dedup();
        let id = self.draft.binders[binder].interface;
        let count = self.interfaces[id].slots.len();
        let slot = *self
            .slot_ids
            .entry_charged((id, needs.clone()), self.machine.budget(), || count as u32);
        if slot as usize == count {
            // The needs are counted twice, because `slot_ids` holds a copy.
            self.machine.budget().reserve(&(&needs, &needs))?;
            self.interfaces[id].slots.push_charged(needs, self.machine.budget());
            (0..self.interfaces[id].applications.len())
                .try_for_each(|application| self.supply(id, application, count))?;
        }
        Ok(Form::Slot(binder, slot))
    }

    /// Records `term` as an application of the interface for the threads' claims. It gets an argument for
    /// each slot now, and for each slot that is added later.
    fn apply(&mut self, term: DraftId, threads: &[Thread]) -> Result<(), Stop> {
        let claims = claims(threads);
        let threads: Vec<_> = threads
            .iter()
            .map(|thread| (index_of(thread.claim, &claims), thread.arguments))
            .collect();
        self.machine.budget().reserve(&threads)?;
        let id = self.interface(claims);
        let application = self.interfaces[id].applications.len();
        self.interfaces[id]
            .applications
            .push_charged(Application { term, threads }, self.machine.budget());
        (0..self.interfaces[id].slots.len()).try_for_each(|slot| self.supply(id, application, slot))
    }

    /// Gives one application of an interface its argument for one slot.
    fn supply(&mut self, id: InterfaceId, application: usize, slot: usize) -> Result<(), Stop> {
        let (Application { term, threads }, mut supplied) =
            (&self.interfaces[id].applications[application], Vec::new());
        for &(index, position, claim) in &self.interfaces[id].slots[slot] {
            for &(_, arguments) in threads.iter().filter(|&&(own, _)| own == index) {
                let closure = self.machine.argument(arguments, position)?;
                supplied.push(Thread { closure, claim, arguments: ArgumentsId(0) });
            }
        }
        self.add_argument(*term, supplied)
    }

    fn add_argument(&mut self, term: DraftId, threads: Vec<Thread>) -> Result<(), Stop> {
        let argument = self.add_term(self.draft.terms[term].within, threads)?;
        self.draft.terms[term].arguments.push(argument);
        Ok(())
    }

    /// Adds a term and queues it to be worked out. With no thread it does not matter, and stays `Ignored`.
    fn add_term(&mut self, within: BinderId, threads: Vec<Thread>) -> Result<DraftId, Stop> {
        self.machine.budget().reserve(&threads)?;
        let term = self.draft.terms.push_charged(
            DraftTerm { form: Form::Ignored, arguments: Vec::new(), within },
            self.machine.budget(),
        );
        self.waiting.extend((!threads.is_empty()).then_some((term, threads)));
        Ok(term)
    }

    fn interface(&mut self, claims: Vec<Claim>) -> InterfaceId {
        let (budget, key) = (self.machine.budget(), Bytes(claims.footprint()));
        *self.interface_ids.entry_charged(claims, budget, || {
            budget.charge(&key);
            self.interfaces.push_charged(Interface::default(), budget)
        })
    }
}

fn claims(threads: &[Thread]) -> Vec<Claim> {
    let mut claims: Vec<Claim> = threads.iter().map(|thread| thread.claim).collect();
    claims.sort_unstable();
    claims.dedup();
    claims
}

fn index_of(claim: Claim, sorted: &[Claim]) -> u32 {
    sorted.partition_point(|&other| other < claim) as u32
}
