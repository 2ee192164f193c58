//! Applies a value to arguments, fetching only those that it asks for.

use smallvec::SmallVec;

use super::body::Frame;
use super::calls::{CallId, Work};
use super::closure::Probe;
use super::trace::{Site, Target};
use super::values::{Argument, Entry, Meaning, PositionsId, TableId, Value};
use super::{Abort, Evaluation};
use crate::engine::state_set::StateSet;
use crate::lower::{ClassId, EquationId, NodeId};

/// Where the arguments of an application come from.
pub(super) enum Source<'p> {
    Operands(Frame, NodeId),
    /// A closure's own arguments, then those of one probe.
    Probe(&'p mut Probe),
}

impl Source<'_> {
    /// The call that applies something, where it does, and how deep that is on the native stack.
    #[inline]
    fn place(&self) -> (CallId, Site, u32) {
        match self {
            Self::Operands(frame, node) => (frame.call, Site::Node(*node), frame.nesting),
            Self::Probe(probe) => (probe.closure, Site::Probe(probe.tuple), probe.nesting),
        }
    }
}

impl<S: StateSet> Evaluation<'_, S> {
    pub(super) fn apply(&mut self, head: Value, source: &mut Source<'_>) -> Result<S, Abort> {
        let (target, states) = match head.meaning() {
            Meaning::Set(set) => return Ok(self.values.set(set)),
            Meaning::Named(callee) => {
                let root = self.body_root(callee);
                let call = self.descend(root, head, source)?;
                (Target::Call(call), self.calls.all[call].states().clone())
            }
            Meaning::Table(table) => {
                let entry = self.apply_table(table, source)?;
                (Target::Probe(table, entry), self.values.set(entry.1))
            }
        };
        let (reader, site, _) = source.place();
        self.trace_read((reader, site, target), &states);
        Ok(states)
    }

    #[inline(never)]
    fn apply_table(&mut self, table: TableId, source: &mut Source<'_>) -> Result<Entry, Abort> {
        let mut arguments = SmallVec::new();
        let (head, inspected) =
            (Value::new(Meaning::Table(table)), self.values.tables[table].inspected);
        self.fetch(head, inspected, source, &mut arguments)?;
        let tuple = self.values.tuples.intern(&arguments, self.budget);
        let (result, is_new) = self.values.probe(table, tuple);
        if is_new {
            self.probe_added(table);
        }
        Ok((tuple, result))
    }

    #[inline]
    pub(super) fn body_root(&mut self, equation: EquationId) -> CallId {
        self.calls.body_root(equation).unwrap_or_else(|| {
            let work = Work::Body { equation, states: self.problem.first_approximation(equation) };
            let root = self.calls.add_root(work, self.program.equations[equation].arity(), None);
            self.split_if_narrow(root);
            root
        })
    }

    /// Walks down a decision tree to a call that needs no further argument, and reads it.
    #[inline]
    pub(super) fn descend(
        &mut self,
        mut call: CallId,
        head: Value,
        source: &mut Source<'_>,
    ) -> Result<CallId, Abort> {
        let (reader, _, nesting) = source.place();
        let mut answers = SmallVec::new();
        loop {
            if self.calls.all[call].split.is_none() {
                self.refresh(call, nesting)?;
            }
            let Some(branch) = self.calls.all[call].split else {
                self.record_read(reader, call);
                return Ok(call);
            };
            self.fetch(head, self.calls.asked(branch), source, &mut answers)?;
            let (problem, values) = (self.problem, &mut self.values);
            call =
                self.calls.child((call, branch), &answers, |work| work.restarted(problem, values));
        }
    }

    /// Sets `answers` to the arguments of `head` at `positions`.
    #[inline]
    fn fetch(
        &mut self,
        head: Value,
        positions: PositionsId,
        source: &mut Source<'_>,
        answers: &mut SmallVec<[Argument; 16]>,
    ) -> Result<(), Abort> {
        let (program, positions) = (self.program, self.values.positions.get(positions));
        self.budget.step(4 + positions.len())?;
        // Most arguments are the caller's own, handed on, so those are copied first.
        let own = self.calls.arguments(source.place().0);
        answers.clear();
        match source {
            Source::Operands(_, node) => {
                let operands = program.operands(*node);
                let handed_on = |position: u32| program.bare_parameter(operands[position as usize]);
                answers.extend(positions.iter().map(|&position| {
                    (
                        position,
                        handed_on(position).map_or(Value::UNKNOWN, |from| own[from as usize]),
                    )
                }));
            }
            Source::Probe(_) => {
                answers.extend(positions.iter().map(|&position| {
                    (position, own.get(position as usize).copied().unwrap_or(Value::UNKNOWN))
                }));
            }
        }
        let mut outcome = Ok(());
        for (position, value) in answers.iter_mut().filter(|answer| answer.1 == Value::UNKNOWN) {
            let position = *position;
            let answer = match source {
                Source::Operands(frame, node) => {
                    let operand = self.program.operands(*node)[position as usize];
                    match self.program.bare_parameter(operand) {
                        Some(own) => self.own_argument(frame.call, own),
                        None => self.operand(*frame, operand, self.argument_class(head, position)),
                    }
                }
                Source::Probe(probe) => self.probe_argument(probe, position),
            };
            match answer {
                Ok(answer) => *value = answer,
                // Going on gathers all that is unknown for one split.
                Err(Abort::Blocked) => outcome = Err(Abort::Blocked),
                Err(Abort::Unprobed) => outcome = outcome.and(Err(Abort::Unprobed)),
                Err(abort) => return Err(abort),
            }
        }
        outcome
    }

    #[inline]
    pub(super) fn own_argument(&mut self, call: CallId, position: u32) -> Result<Value, Abort> {
        let value = self.calls.arguments(call)[position as usize];
        if value == Value::UNKNOWN {
            self.asked.push(position);
            return Err(Abort::Blocked);
        }
        Ok(value)
    }

    #[inline]
    fn argument_class(&self, head: Value, position: u32) -> ClassId {
        match head.meaning() {
            Meaning::Named(equation) => self.program.parameter_class(equation, position as usize),
            Meaning::Table(table) => {
                self.program.arguments(self.values.tables[table].class)[position as usize]
            }
            Meaning::Set(_) => unreachable!("a proposition takes no argument"),
        }
    }
}
