//! The paper's `Flow'`: which operands can be bound to which parameters.
//!
//! An application of an equation binds its operands to that equation's parameters. When a parameter
//! is applied, its operands go to every partial application of its class. That is coarser than 0-CFA,
//! which the paper allows, and avoids 0-CFA's quadratic cost on a chain that hands on ever more
//! closures. Only nodes with some demand take part, and only parameters that are used.

use rustc_hash::FxHashSet;

use crate::collections::digraph::Digraph;
use crate::collections::ids::IdVec;
use crate::control::{Budget, Charged, Gauge, Stop};
use crate::engine::problem::Problem;
use crate::engine::state_set::StateSet;
use crate::lower::{ClassId, EquationId, NodeId, Op, ParameterId, Program};

/// A partial application, known by the parameter that its next argument goes to.
type PartialApplication = ParameterId;

/// A graph from each operand to the parameters that it can be bound to.
pub(super) fn analyse<S: StateSet>(
    problem: Problem<'_, S>,
    budget: &Budget<'_>,
) -> Result<Digraph, Stop> {
    let (program, setting) = (problem.side.program, problem.setting);
    let is_demanded = |node: NodeId| setting.demand.of_node(node).is_some();
    let applications = || {
        let nodes = |id: &EquationId| {
            program.equations[*id].nodes.ids().map({
                let id = *id;
                move |node| (id, node)
            })
        };
        setting.nesting.reachable.iter().flat_map(nodes).filter(|&(_, node)| is_demanded(node))
    };
    let partial_applications = partial_applications(program, applications(), &is_demanded, budget)?;
    let (mut flows, mut gauge) = (Vec::new(), Gauge::new(budget));
    for (equation, node) in applications() {
        let operands = program.operands(node);
        let callees = match program.nodes[node].op {
            _ if operands.is_empty() => continue,
            Op::Call(callee) => &[program.equations[callee].parameter(0)][..],
            Op::Parameter(position) => {
                &partial_applications[program.parameter_class(equation, position as usize)]
            }
            _ => continue,
        };
        for first in callees {
            let bound = operands.iter().zip(first.0..);
            flows.extend(
                bound
                    .filter(|&(&operand, target)| {
                        setting.used[ParameterId(target)] && is_demanded(operand)
                    })
                    .map(|(operand, target)| (operand.0, target)),
            );
            gauge.step(operands.len(), &flows)?;
        }
    }
    Digraph::from_edges(program.nodes.len(), || flows.iter().copied(), budget)
}

/// The partial applications that values of each class can be.
fn partial_applications(
    program: &Program,
    nodes: impl Iterator<Item = (EquationId, NodeId)>,
    is_demanded: &impl Fn(NodeId) -> bool,
    budget: &Budget<'_>,
) -> Result<IdVec<ClassId, Vec<PartialApplication>>, Stop> {
    // For each class, the classes that its values have after a partial application, each with the
    // number of arguments applied.
    let mut residuals: IdVec<ClassId, Vec<(ClassId, u32)>> =
        IdVec::filled(Vec::new(), program.classes.len());
    let (mut pending, mut known_residuals) = (Vec::new(), FxHashSet::default());
    for (equation, node) in nodes {
        for (position, &argument) in program.operands(node).iter().enumerate() {
            budget.step(1)?;
            if program.bare_parameter(argument).is_some() || !is_demanded(argument) {
                continue;
            }
            let class = match program.nodes[node].op {
                Op::Call(callee) => program.parameter_class(callee, position),
                Op::Parameter(head) => {
                    program.arguments(program.parameter_class(equation, head as usize))[position]
                }
                _ => break,
            };
            let applied = program.operands(argument).len();
            match program.nodes[argument].op {
                _ if program.classes[class].order == 0 => {}
                Op::Call(callee) => {
                    pending.push((class, program.equations[callee].parameter(applied)))
                }
                Op::Parameter(head) => {
                    let head = program.parameter_class(equation, head as usize);
                    residuals[head].extend(
                        known_residuals.insert((head, class)).then_some((class, applied as u32)),
                    );
                }
                _ => unreachable!("a function is an application"),
            }
        }
    }
    let (mut partial_applications, mut known) =
        (IdVec::filled(Vec::new(), program.classes.len()), FxHashSet::default());
    budget.reserve(&partial_applications)?;
    let mut gauge = Gauge::new(budget);
    while let Some((class, closure)) = pending.pop() {
        gauge.step(1, &((&residuals, &known_residuals), &pending, &known))?;
        if known.insert((class, closure)) {
            partial_applications[class].push_charged(closure, budget);
            pending.extend(
                residuals[class]
                    .iter()
                    .map(|&(residual, applied)| (residual, ParameterId(closure.0 + applied))),
            );
        }
    }
    Ok(partial_applications)
}
