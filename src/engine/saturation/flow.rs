//! The paper's `Flow'`: which arguments can be bound to which parameters, by 0-CFA.
//!
//! Only nodes that are asked at some state take part, and only parameters that are used.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::control::{Budget, StopReason};
use crate::digraph::Digraph;
use crate::ids::IdVec;
use crate::lower::{EquationId, NodeId, Op, ParameterId, Program};

/// A partial application, known by the parameter that its next argument goes to.
type Closure = ParameterId;

#[derive(Clone, Default)]
struct Variable {
    /// The closures that have been passed on along `forwards` and `applications`.
    closures: SmallVec<[Closure; 4]>,
    /// Parameters that receive this one applied to so many arguments.
    forwards: SmallVec<[(ParameterId, u32); 2]>,
    /// Nodes that apply this one to at least one argument.
    applications: SmallVec<[(EquationId, NodeId); 2]>,
}

struct Analysis<'a> {
    program: &'a Program,
    used: &'a IdVec<ParameterId, bool>,
    is_live: &'a dyn Fn(NodeId) -> bool,
    budget: &'a Budget<'a>,
    variables: IdVec<ParameterId, Variable>,
    known: FxHashSet<(ParameterId, Closure)>,
    pending: Vec<(ParameterId, Closure)>,
    flows: Vec<(u32, u32)>,
}

/// A graph from argument nodes to parameters.
pub(super) fn analyse(
    program: &Program,
    used: &IdVec<ParameterId, bool>,
    is_live: &dyn Fn(NodeId) -> bool,
    budget: &Budget<'_>,
) -> Result<Digraph, StopReason> {
    budget.reserve(program.parameters.len() * size_of::<Variable>())?;
    let variables = IdVec::filled(Variable::default(), program.parameters.len());
    let (known, pending, flows) = Default::default();
    let mut analysis =
        Analysis { program, used, is_live, budget, variables, known, pending, flows };
    for id in program.equations.ids() {
        let equation = &program.equations[id];
        for node in
            equation.nodes.ids().filter(|&node| !program.operands(node).is_empty() && is_live(node))
        {
            match program.nodes[node].op {
                Op::Call(callee) => {
                    analysis.bind(id, node, program.equations[callee].parameter(0))?
                }
                Op::Parameter(position) => {
                    analysis.variables[equation.parameter(position as usize)]
                        .applications
                        .push((id, node));
                }
                _ => {}
            }
        }
    }
    while let Some((parameter, closure)) = analysis.pending.pop() {
        analysis.pass_on(parameter, closure)?;
    }
    Digraph::from_edges(program.nodes.len(), || analysis.flows.iter().copied(), budget)
}

impl Analysis<'_> {
    fn pass_on(&mut self, parameter: ParameterId, closure: Closure) -> Result<(), StopReason> {
        self.variables[parameter].closures.push(closure);
        for index in 0..self.variables[parameter].forwards.len() {
            let (target, applied) = self.variables[parameter].forwards[index];
            self.add_closure(target, ParameterId(closure.0 + applied))?;
        }
        for index in 0..self.variables[parameter].applications.len() {
            let (equation, node) = self.variables[parameter].applications[index];
            self.bind(equation, node, closure)?;
        }
        Ok(())
    }

    /// The operands of `node` flow to the parameters from `first` on.
    fn bind(
        &mut self,
        equation: EquationId,
        node: NodeId,
        first: ParameterId,
    ) -> Result<(), StopReason> {
        let program = self.program;
        for (target, &argument) in (first.0..).map(ParameterId).zip(program.operands(node)) {
            self.budget.step(4)?;
            if !self.used[target] || !(self.is_live)(argument) {
                continue;
            }
            self.budget.charge(16);
            self.flows.push((argument.0, target.0));
            if program.classes[program.parameters[target].class].order == 0 {
                continue;
            }
            let applied = program.operands(argument).len() as u32;
            match program.nodes[argument].op {
                Op::Call(callee) => {
                    self.add_closure(target, program.equations[callee].parameter(applied as usize))?
                }
                Op::Parameter(position) => {
                    let source = program.equations[equation].parameter(position as usize);
                    self.variables[source].forwards.push((target, applied));
                    for index in 0..self.variables[source].closures.len() {
                        let closure = self.variables[source].closures[index];
                        self.add_closure(target, ParameterId(closure.0 + applied))?;
                    }
                }
                _ => unreachable!("a function is an application"),
            }
        }
        Ok(())
    }

    fn add_closure(&mut self, parameter: ParameterId, closure: Closure) -> Result<(), StopReason> {
        if self.known.insert((parameter, closure)) {
            self.budget.charge(20);
            self.pending.push((parameter, closure));
        }
        self.budget.step(4)
    }
}
