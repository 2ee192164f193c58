//! Turns each anonymous function of a [`Draft`] into a rule that first takes the slots it captures.

use rustc_hash::FxHashMap;

use super::specialiser::{Draft, DraftId, Form};
use super::threads::BinderId;
use super::{Productions, Symbol};
use crate::collections::ids::IdVec;
use crate::control::{Budget, Charged, ChargedMap, Stop};
use crate::lower::Names;

/// A parameter in a [`Draft`]: its binder, which is a rule or an anonymous function, and its index there.
type Slot = (BinderId, u32);

/// Where the parameters of each rule stand.
#[derive(Default)]
struct Parameters {
    /// For each binder, the one whose rule holds its body. That is the binder itself, except for an
    /// anonymous function with no slot, which needs no rule of its own.
    hosts: IdVec<BinderId, BinderId>,
    /// The slots of outer binders that each rule takes before its own.
    captured: IdVec<BinderId, Vec<Slot>>,
    /// The index of each captured slot in `captured`.
    positions: FxHashMap<(BinderId, Slot), u32>,
}

impl Parameters {
    fn new(draft: &Draft, budget: &Budget<'_>) -> Result<Self, Stop> {
        let mut all = Self::default();
        for (binder, id) in draft.binders.iter().zip(draft.binders.ids()) {
            let outer = binder.outer.filter(|_| binder.slots == 0);
            all.hosts.push(outer.map_or(id, |outer| all.hosts[outer]));
            all.captured.push(Vec::new());
        }
        for term in draft.terms.iter() {
            let Form::Slot(owner, slot) = term.form else { continue };
            let mut host = all.hosts[term.within];
            while host != owner && !all.positions.contains_key(&(host, (owner, slot))) {
                budget.step(2)?;
                all.positions.insert_charged(
                    (host, (owner, slot)),
                    all.captured[host].len() as u32,
                    budget,
                );
                all.captured[host].push_charged((owner, slot), budget);
                host = all.hosts[draft.binders[host].outer.ok_or(Stop::UNJUSTIFIED)?];
            }
        }
        Ok(all)
    }

    fn symbol(&self, within: BinderId, (owner, slot): Slot) -> Symbol {
        let host = self.hosts[within];
        Symbol::Parameter(match self.positions.get(&(host, (owner, slot))) {
            Some(&position) => position,
            None => self.captured[host].len() as u32 + slot,
        })
    }
}

pub(super) fn lift(draft: &Draft, names: &Names, budget: &Budget<'_>) -> Result<Productions, Stop> {
    let parameters = Parameters::new(draft, budget)?;
    let rules: Vec<BinderId> =
        draft.binders.ids().filter(|&binder| parameters.hosts[binder] == binder).collect();
    let rule = |binder| Symbol::NonTerminal(rules.partition_point(|&other| other < binder) as u32);
    let (mut grammar, mut stuck) = (Productions::default(), None);
    let mut written: IdVec<DraftId, usize> = IdVec::filled(0, draft.terms.len());
    for id in draft.terms.ids().rev() {
        budget.step(2)?;
        let term = &draft.terms[id];
        let mut arguments: Vec<usize> =
            term.arguments.iter().map(|&argument| written[argument]).collect();
        let head = match term.form {
            Form::Ignored => Symbol::Ignored,
            Form::Stuck => *stuck.insert(Symbol::NonTerminal(rules.len() as u32)),
            Form::Terminal(terminal) => Symbol::Terminal(terminal),
            Form::Rule(binder) => rule(binder),
            Form::Slot(owner, slot) => parameters.symbol(term.within, (owner, slot)),
            Form::Function(binder) if parameters.hosts[binder] != binder => {
                written[id] = written[draft.binders[binder].body];
                continue;
            }
            Form::Function(binder) => {
                for &slot in &parameters.captured[binder] {
                    arguments.push(grammar.add_term(
                        parameters.symbol(term.within, slot),
                        [],
                        budget,
                    )?);
                }
                rule(binder)
            }
        };
        written[id] = grammar.add_term(head, arguments, budget)?;
    }
    for &id in &rules {
        let binder = &draft.binders[id];
        let origin = names.given(binder.equation).split('#').next().unwrap_or_default();
        let count = parameters.captured[id].len() + binder.slots as usize;
        grammar.add_rule(origin, count, written[binder.body], budget)?;
    }
    if let Some(stuck) = stuck {
        let body = grammar.add_term(stuck, [], budget)?;
        grammar.add_rule("Stuck", 0, body, budget)?;
    }
    Ok(grammar)
}
