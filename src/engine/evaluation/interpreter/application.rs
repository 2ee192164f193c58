//! Applies a value to arguments, and evaluates only the arguments that it needs.

use smallvec::SmallVec;

use super::{Abort, Cursor, Interpreter};
use crate::engine::evaluation::calls::CallId;
use crate::engine::evaluation::links::{LinkId, Site, Status, Target};
use crate::engine::evaluation::probes::ProbeId;
use crate::engine::evaluation::values::{Argument, Meaning, PositionsId, TupleId, Value};
use crate::engine::state_set::StateSet;
use crate::lower::{ClassId, NodeId};

/// Where the arguments of an application come from.
pub(super) enum Source<'p> {
    Operands(NodeId),
    /// A closure's own arguments, then those of one probe.
    Probe(&'p mut Probing),
}

/// The arguments that a probe adds to a closure's own.
#[derive(Default)]
pub(super) struct Probing {
    pub(super) tuple: TupleId,
    /// Those that the closure looked at.
    pub(super) read: SmallVec<[Argument; 4]>,
    /// The positions that it wanted, but the tuple leaves out.
    pub(super) lacking: SmallVec<[u32; 4]>,
}

impl<S: StateSet> Interpreter<'_, S> {
    /// The value on `scope` of `head` applied to the operands of `node`, which are all it takes.
    pub(super) fn application(
        &mut self,
        cursor: Cursor,
        node: NodeId,
        head: Value,
        scope: &S,
    ) -> Result<S, Abort> {
        let link = self.network.links.find_or_add(cursor.call, Site::from(node), &self.given);
        let demand = self.given.demand.of_node(node).expect("the node is evaluated");
        let asked = &self.network.links[link].asked;
        let wanted =
            if scope.is_subset(asked) { scope } else { self.given.widened(asked, scope, demand) };
        let target = match self.follow(cursor, link, wanted)? {
            Some(target) => target,
            None => self.resolve(cursor, link, head, &mut Source::Operands(node), wanted)?,
        };
        Ok(self.result(target, scope))
    }

    #[inline]
    pub(super) fn result(&self, target: Target, scope: &S) -> S {
        match target {
            Target::Call(call) => self.network.result(call, scope),
            Target::Probe(probe) => self.values.set(self.probes.get(probe).result).within(scope),
        }
    }

    /// Asks the target of a fresh link at `scope`. `None` if the link is not fresh, or does not stay
    /// so: its target must then be worked out again.
    #[inline]
    pub(super) fn follow(
        &mut self,
        cursor: Cursor,
        id: LinkId,
        scope: &S,
    ) -> Result<Option<Target>, Abort> {
        let link = &self.network.links[id];
        let (Status::Fresh, Some(target)) = (link.status, link.target) else { return Ok(None) };
        match target {
            Target::Call(call) => self.refresh(call, scope, cursor)?,
            Target::Probe(probe) => self.ask_probe(probe, scope),
        }
        // The evaluation may have split the call, or changed an argument.
        if self.network.links[id].status != Status::Fresh {
            return Ok(None);
        }
        self.network.widen_link(id, scope);
        Ok(Some(target))
    }

    /// Works out the arguments of a full application, and asks what it comes to at `scope`.
    pub(super) fn resolve(
        &mut self,
        cursor: Cursor,
        link: LinkId,
        head: Value,
        source: &mut Source<'_>,
        scope: &S,
    ) -> Result<Target, Abort> {
        self.network.widen_link(link, scope);
        let asked = self.network.links[link].asked.clone();
        self.resolving(link, |this| match head.meaning() {
            Meaning::Named(callee) => {
                let root = this.body_root(callee);
                this.descend(cursor, (root, head), source, &asked).map(Target::Call)
            }
            Meaning::Table(table) => {
                let first = this.fetch(cursor, head, this.values.table(table).inspected, source)?;
                let tuple = this.values.tuples.intern(&this.answers[first..], this.given.budget);
                this.answers.truncate(first);
                let probe = this.probes.find_or_add(
                    (table, tuple),
                    cursor.depth,
                    &mut this.values,
                    &this.given,
                );
                this.ask_probe(probe, &asked);
                Ok(Target::Probe(probe))
            }
            Meaning::Set(_) => unreachable!("a proposition takes no argument"),
        })
    }

    /// Connects a link to the target that `find` gives. If `find` fails, the link is left stale.
    #[inline]
    pub(super) fn resolving(
        &mut self,
        link: LinkId,
        find: impl FnOnce(&mut Self) -> Result<Target, Abort>,
    ) -> Result<Target, Abort> {
        self.network.links.set_status(link, Status::Resolving);
        let found = find(self);
        match found {
            Ok(target) => self.network.connect(link, target),
            Err(_) => self.network.make_stale(link),
        }
        found
    }

    #[inline]
    fn ask_probe(&mut self, probe: ProbeId, states: &S) {
        if let Some(holders) = self.probes.ask(probe, states, &self.values, &self.given) {
            self.levels.pending.note_new_argument();
            self.given.budget.count(2 * holders.len());
            holders.into_iter().for_each(|holder| self.network.agenda.make_dirty(holder));
        }
    }

    /// Walks down a decision tree to a call that needs no further argument at `states`.
    #[inline]
    pub(super) fn descend(
        &mut self,
        cursor: Cursor,
        (mut call, head): (CallId, Value),
        source: &mut Source<'_>,
        states: &S,
    ) -> Result<CallId, Abort> {
        loop {
            if self.network.calls[call].split.is_none() {
                self.refresh(call, states, cursor)?;
            }
            let Some(branch) = self.network.calls[call].split else { return Ok(call) };
            let first = self.fetch(cursor, head, self.network.calls.question(branch), source)?;
            let answers = &self.answers[first..];
            let child = self.network.calls.child((call, branch), answers, self.given.budget);
            self.answers.truncate(first);
            call = self.network.admit(child);
        }
    }

    /// Pushes the arguments of `head` at `positions` on `self.answers`, and returns the index of the
    /// first. If it fails, it pushes nothing.
    #[inline]
    fn fetch(
        &mut self,
        cursor: Cursor,
        head: Value,
        positions: PositionsId,
        source: &mut Source<'_>,
    ) -> Result<usize, Abort> {
        let (program, positions) = (self.given.program, self.values.positions.get(positions));
        self.given.budget.step(4 + positions.len())?;
        // Most arguments are the caller's own, handed on, so those are copied first.
        let (own, first) = (self.network.calls.arguments(cursor.call), self.answers.len());
        match source {
            Source::Operands(node) => {
                let operands = program.operands(*node);
                self.answers.extend(positions.iter().map(|&position| {
                    let handed_on = program.bare_parameter(operands[position as usize]);
                    (position, handed_on.map_or(Value::UNKNOWN, |from| own[from as usize]))
                }));
            }
            Source::Probe(_) => self.answers.extend(positions.iter().map(|&position| {
                (position, own.get(position as usize).copied().unwrap_or(Value::UNKNOWN))
            })),
        }
        let completed = self.complete_answers(cursor, head, first, source);
        completed.map(|()| first).inspect_err(|_| self.answers.truncate(first))
    }

    /// Works out those of `self.answers[first..]` that are still unknown.
    #[inline]
    fn complete_answers(
        &mut self,
        cursor: Cursor,
        head: Value,
        first: usize,
        source: &mut Source<'_>,
    ) -> Result<(), Abort> {
        let (program, mut outcome) = (self.given.program, Ok(()));
        for index in first..self.answers.len() {
            let (position, Value::UNKNOWN) = self.answers[index] else { continue };
            let answer = match source {
                Source::Operands(node) => {
                    let operand = program.operands(*node)[position as usize];
                    match program.bare_parameter(operand) {
                        Some(own) => self.own_argument(cursor.call, own),
                        None => self.operand(cursor, operand, self.argument_class(head, position)),
                    }
                }
                Source::Probe(probing) => self.probe_argument(cursor.call, probing, position),
            };
            match answer {
                Ok(value) => self.answers[index].1 = value,
                // The other arguments are still tried, so that one split covers all the unknown ones.
                Err(Abort::Blocked) => outcome = Err(Abort::Blocked),
                Err(Abort::Unprobed) => outcome = outcome.and(Err(Abort::Unprobed)),
                Err(abort) => return Err(abort),
            }
        }
        outcome
    }

    /// An argument of `call`. If the call does not know it, notes the position for a split and aborts.
    #[inline]
    pub(super) fn own_argument(&mut self, call: CallId, position: u32) -> Result<Value, Abort> {
        self.network.calls.arguments(call)[position as usize].known().ok_or_else(|| {
            self.unknown.push(position);
            Abort::Blocked
        })
    }

    /// The argument at `position` of a closure's head: first come the closure's own, then the probe's.
    #[inline]
    fn probe_argument(
        &mut self,
        closure: CallId,
        probing: &mut Probing,
        position: u32,
    ) -> Result<Value, Abort> {
        let captured = self.network.calls.arguments(closure).len() as u32;
        let Some(position) = position.checked_sub(captured) else {
            return self.own_argument(closure, position);
        };
        let Some(value) = self.values.argument(probing.tuple, position) else {
            probing.lacking.push(position);
            return Err(Abort::Unprobed);
        };
        probing.read.push((position, value));
        Ok(value)
    }

    #[inline]
    fn argument_class(&self, head: Value, position: u32) -> ClassId {
        let program = self.given.program;
        match head.meaning() {
            Meaning::Named(equation) => program.parameter_class(equation, position as usize),
            Meaning::Table(table) => {
                program.arguments(self.values.table(table).class)[position as usize]
            }
            Meaning::Set(_) => unreachable!("a proposition takes no argument"),
        }
    }
}
