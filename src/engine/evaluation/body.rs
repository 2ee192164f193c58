//! Evaluates the body of one call.
//!
//! Arguments are evaluated only when a callee or a table asks for them. A result is exact on the
//! node's demanded states, and arbitrary elsewhere.

use super::application::Source;
use super::calls::CallId;
use super::values::{Meaning, Value};
use super::{Abort, Evaluation};
use crate::engine::state_set::StateSet;
use crate::lower::{ClassId, EquationId, NodeId, Op};

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) call: CallId,
    /// `argument_values[memo + node]`, wrapping, holds the value of an argument node.
    memo: usize,
    /// How many evaluations of nodes and calls enclose this one on the native stack.
    pub(super) nesting: u32,
}

impl<S: StateSet> Evaluation<'_, S> {
    pub(super) fn evaluate_body(
        &mut self,
        call: CallId,
        id: EquationId,
        nesting: u32,
    ) -> Result<(), Abort> {
        let (equation, memo) = (&self.program.equations[id], self.argument_values.len());
        self.calls.all[call].reads.clear();
        self.budget.count(8 + equation.nodes.len() / 8);
        self.argument_values.resize(memo + equation.nodes.len(), Value::UNKNOWN);
        let frame = Frame { call, memo: memo.wrapping_sub(equation.nodes.start as usize), nesting };
        let result = self.proposition(frame, equation.body());
        self.argument_values.truncate(memo);
        let mut states = result?;
        states.intersect(self.problem.setting.demand.of_equation(id));
        self.update(call, id, states);
        Ok(())
    }

    fn proposition(&mut self, mut frame: Frame, node: NodeId) -> Result<S, Abort> {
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
            Op::Call(_) | Op::Parameter(_) => {
                let head = self.head(frame, node)?;
                self.apply(head, &mut Source::Operands(frame, node))
            }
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

    #[inline]
    fn head(&mut self, frame: Frame, node: NodeId) -> Result<Value, Abort> {
        match self.program.nodes[node].op {
            Op::Call(callee) => Ok(Value::new(Meaning::Named(callee))),
            Op::Parameter(position) => self.own_argument(frame.call, position),
            _ => unreachable!("a connective is not applied"),
        }
    }

    /// The value of an argument, worked out at most once in each evaluation of the body.
    pub(super) fn operand(
        &mut self,
        mut frame: Frame,
        node: NodeId,
        class: ClassId,
    ) -> Result<Value, Abort> {
        let slot = frame.memo.wrapping_add(node.0 as usize);
        match self.argument_values[slot] {
            Value::UNKNOWN => {}
            Value::BLOCKED => return Err(Abort::Blocked),
            known => return Ok(known),
        }
        frame.nesting += 1;
        let program = self.program;
        let value = match program.nodes[node].op {
            _ if program.classes[class].order == 0 => {
                self.proposition(frame, node).map(|mut states| {
                    states.intersect(self.problem.setting.demand.of_class(program, class));
                    Value::new(Meaning::Set(self.values.intern_set(&states)))
                })
            }
            Op::Call(callee) if program.operands(node).is_empty() && self.is_named(callee) => {
                self.head(frame, node)
            }
            _ => self.head(frame, node).and_then(|head| self.closure(head, class, frame, node)),
        };
        self.argument_values[slot] = value.unwrap_or(Value::BLOCKED);
        value
    }

    /// An equation that calls no other lies on no cycle, so it can be called from wherever its name
    /// gets to without disturbing the order of fixpoints.
    pub(super) fn is_named(&self, equation: EquationId) -> bool {
        self.problem.setting.nesting.calls.targets(equation.0).is_empty()
    }
}
