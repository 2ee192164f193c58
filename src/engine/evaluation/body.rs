//! Evaluates the body of one call, and makes the tables of the closures in it.
//!
//! Arguments are evaluated only when a callee or a table asks for them. A result is exact on the
//! node's demanded states, and arbitrary elsewhere.

use smallvec::SmallVec;

use super::calls::CallId;
use super::values::{
    Argument, Arguments, EntriesId, Entry, Meaning, PositionsId, TableId, TupleId, Value,
};
use super::{Abort, Evaluation, tune};
use crate::engine::state_set::StateSet;
use crate::lower::{ClassId, EquationId, NodeId, Op};

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) call: CallId,
    /// `argument_values[memo + node]`, wrapping, holds the value of an argument node.
    pub(super) memo: usize,
    /// How many evaluations of nodes enclose this one on the native stack.
    pub(super) nesting: u32,
}

/// The arguments that a probe adds to a closure's own.
#[derive(Default)]
struct Probe {
    tuple: TupleId,
    /// Those that the closure looked at.
    read: Arguments,
    /// Those that it wanted, but the tuple leaves out.
    lacking: SmallVec<[u32; 4]>,
}

impl<S: StateSet> Evaluation<'_, S> {
    pub(super) fn proposition(&mut self, mut frame: Frame, node: NodeId) -> Result<S, Abort> {
        let (program, setting) = (self.program, self.problem.setting);
        let Some(demand) = setting.demand.of_node(node) else { return Ok(setting.goal.cleared()) };
        self.budget.step(2 * demand.cost())?;
        frame.nesting += 1;
        match program.nodes[node].op {
            Op::Or => self.junction(frame, node, demand, |open, value| open.subtract(value)).map(
                |mut refuted| {
                    refuted.combine(demand, |refuted, all| all & !refuted);
                    refuted
                },
            ),
            Op::And => self.junction(frame, node, demand, |open, value| open.intersect(value)),
            Op::Diamond(label) => {
                let holds = self.proposition(frame, program.operands(node)[0])?;
                Ok(self.modalities.sources(node, label, holds)?)
            }
            Op::Box(label) => {
                let operand = program.operands(node)[0];
                let mut fails = self.proposition(frame, operand)?;
                fails.combine(setting.demand.of_node(operand).unwrap_or(demand), |holds, all| {
                    all & !holds
                });
                let mut result = self.modalities.sources(node, label, fails)?;
                result.combine(demand, |fails, all| all & !fails);
                Ok(result)
            }
            Op::Call(_) | Op::Parameter(_) => self.application(frame, node, &mut Probe::default()),
        }
    }

    /// The demanded states that no operand settles. Once none is left, the rest are not looked at.
    fn junction(
        &mut self,
        frame: Frame,
        node: NodeId,
        demand: &S,
        settle: impl Fn(&mut S, &S),
    ) -> Result<S, Abort> {
        let (mut open, mut blocked) = (demand.clone(), false);
        for &operand in self.program.operands(node) {
            match self.proposition(frame, operand) {
                Ok(value) => settle(&mut open, &value),
                // Going on gathers all unknown parameters for one split.
                Err(Abort::Blocked) => blocked = true,
                Err(abort) => return Err(abort),
            }
            if open.is_empty() {
                return Ok(open);
            }
        }
        if blocked { Err(Abort::Blocked) } else { Ok(open) }
    }

    fn application(&mut self, frame: Frame, node: NodeId, probe: &mut Probe) -> Result<S, Abort> {
        let head = match self.program.nodes[node].op {
            Op::Call(callee) => Meaning::Named(callee),
            Op::Parameter(position) => self.parameter(frame, position)?.meaning(),
            _ => unreachable!("a connective is not applied"),
        };
        match head {
            Meaning::Set(set) => Ok(self.values.set(set)),
            Meaning::Named(callee) => self.call(frame, node, callee, probe),
            Meaning::Table(table) => {
                let (class, inspected) =
                    (self.values.tables[table].class, self.values.tables[table].inspected);
                let classes = self.program.arguments(class);
                let arguments =
                    self.answers(frame, node, probe, inspected, |position| classes[position])?;
                let tuple = self.values.tuples.intern(&arguments, self.budget);
                let (result, is_new) = self.values.probe(table, tuple);
                if is_new {
                    self.probe_added(table);
                }
                Ok(self.values.set(result))
            }
        }
    }

    /// Walks down the callee's decision tree to a call that needs no further argument.
    fn call(
        &mut self,
        frame: Frame,
        node: NodeId,
        callee: EquationId,
        probe: &mut Probe,
    ) -> Result<S, Abort> {
        let program = self.program;
        let mut call = self.root_call(callee);
        loop {
            if self.calls.all[call].split.is_none() {
                self.refresh(call, frame.nesting)?;
            }
            let Some(asked) = self.calls.all[call].split else {
                self.record_read(frame.call, node, call);
                return Ok(self.calls.all[call].states.clone());
            };
            let answers = self.answers(frame, node, probe, asked, |position| {
                program.parameter_class(callee, position)
            })?;
            let problem = self.problem;
            call = self.calls.child(
                call,
                &answers,
                || problem.first_approximation(callee),
                self.budget,
            );
        }
    }

    /// The arguments at `positions`: first the node's operands, then the probe's.
    #[inline]
    fn answers(
        &mut self,
        frame: Frame,
        node: NodeId,
        probe: &mut Probe,
        positions: PositionsId,
        class_at: impl Fn(usize) -> ClassId,
    ) -> Result<SmallVec<[Argument; 8]>, Abort> {
        let operands = self.program.operands(node);
        let count = self.values.positions.get(positions).len();
        self.budget.step(4 + count)?;
        let (mut answers, mut failure) = (SmallVec::with_capacity(count), None);
        for index in 0..count {
            let position = self.values.positions.get(positions)[index];
            let answer = match operands.get(position as usize) {
                Some(&operand) => match self.program.bare_parameter(operand) {
                    Some(own) => self.parameter(frame, own),
                    None => self.argument(frame, operand, class_at(position as usize)),
                },
                None => self.probed(probe, position - operands.len() as u32),
            };
            match answer {
                Ok(value) => answers.push((position, value)),
                Err(abort @ (Abort::Blocked | Abort::Unprobed)) => {
                    failure = failure.or(Some(abort))
                }
                Err(abort) => return Err(abort),
            }
        }
        failure.map_or(Ok(answers), Err)
    }

    #[inline]
    fn parameter(&mut self, frame: Frame, position: u32) -> Result<Value, Abort> {
        let value = self.calls.arguments(frame.call)[position as usize];
        if value == Value::UNKNOWN {
            self.asked.push(position);
            return Err(Abort::Blocked);
        }
        Ok(value)
    }

    #[inline]
    fn probed(&self, probe: &mut Probe, position: u32) -> Result<Value, Abort> {
        let Some(value) = self.values.argument(probe.tuple, position) else {
            probe.lacking.push(position);
            return Err(Abort::Unprobed);
        };
        probe.read.push((position, value));
        Ok(value)
    }

    /// The value of an argument, worked out at most once in each evaluation of the body.
    fn argument(&mut self, mut frame: Frame, node: NodeId, class: ClassId) -> Result<Value, Abort> {
        let slot = frame.memo.wrapping_add(node.0 as usize);
        match self.argument_values[slot] {
            Value::UNKNOWN => {}
            Value::BLOCKED => return Err(Abort::Blocked),
            known => return Ok(known),
        }
        frame.nesting += 1;
        let program = self.program;
        let demand = self.problem.setting.demand.of_class(program, class);
        let meaning = match program.nodes[node].op {
            _ if program.classes[class].order == 0 => {
                self.proposition(frame, node).map(|mut states| {
                    states.intersect(demand);
                    Meaning::Set(self.values.intern_set(&states))
                })
            }
            Op::Call(callee) if program.operands(node).is_empty() && self.is_named(callee) => {
                Ok(Meaning::Named(callee))
            }
            _ => self.tabulate(frame, node, class, demand).map(Meaning::Table),
        };
        self.argument_values[slot] = meaning.map_or(Value::BLOCKED, Value::new);
        meaning.map(Value::new)
    }

    /// An equation that calls no other lies on no cycle, so it can be called from wherever its name
    /// gets to without disturbing the order of fixpoints.
    pub(super) fn is_named(&self, equation: EquationId) -> bool {
        self.problem.setting.nesting.calls.targets(equation.0).is_empty()
    }

    /// Grows a table from nothing until the closure agrees with it at all its probes. Closures that
    /// behave alike take the same walk, and so share one value.
    fn tabulate(
        &mut self,
        frame: Frame,
        node: NodeId,
        class: ClassId,
        demand: &S,
    ) -> Result<TableId, Abort> {
        let mut table = self.values.table(class, PositionsId(0), EntriesId(0));
        if self.program.arguments(class).len() <= tune("EAGER", 0) {
            let all: Vec<u32> = (0..self.program.arguments(class).len() as u32).collect();
            table = self.values.extend(table, &[], &all);
        }
        let mut found: SmallVec<[Entry; 4]> = SmallVec::new();
        let mut probe = Probe::default();
        loop {
            let mut next = 0;
            while let Some(&(tuple, known)) = self.values.tables[table].probes.get(next) {
                next += 1;
                probe.tuple = tuple;
                probe.read.clear();
                let mut states = match self.application(frame, node, &mut probe) {
                    Err(Abort::Unprobed) => continue,
                    result => result?,
                };
                states.intersect(demand);
                if !self.values.covers(known, &states) {
                    // The result holds for all tuples that agree on what the closure looked at.
                    probe.read.retain(|&mut (_, value)| !self.values.is_bottom(value));
                    probe.read.sort_unstable();
                    found.push((
                        self.values.tuples.intern(&probe.read, self.budget),
                        self.values.intern_set(&states),
                    ));
                }
            }
            if found.is_empty() && probe.lacking.is_empty() {
                self.record_builder(frame.call, table);
                return Ok(table);
            }
            table = self.values.extend(table, &found, &probe.lacking);
            found.clear();
            probe.lacking.clear();
        }
    }
}
