//! What evaluation knows of the equations before it runs. It is the same for a program and its dual.
//!
//! A *leaf* is an equation that calls no other. It lies on no cycle, so it can be called from
//! wherever its name gets to without disturbing the order of fixpoints. A small leaf whose parameters
//! are propositions is *inlined*: its body is evaluated in place of the call, and an operand only at
//! the states where the body asks for it. That is β-reduction, so the value is the same.

use crate::collections::ids::{IdVec, Span};
use crate::control::{Budget, Stop, footprint};
use crate::lower::{EquationId, Guarded, Guards, Nesting, NodeId, Op, ParameterId, Program};

/// The deepest body that is inlined. An operand is evaluated inside that body, so each inlined call
/// adds up to this many levels of recursion on the native stack.
const MOST_INLINED_DEPTH: usize = 5;

#[derive(Clone, Copy)]
enum Role {
    /// It calls some equation, so it is no leaf.
    Caller,
    /// A leaf that is not inlined.
    Leaf,
    /// A leaf that is inlined. The span is its part of `Bodies::repeated`.
    Inlined(Span),
}

/// Where a parameter of an inlined leaf occurs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Occurrence {
    Never,
    Once(NodeId),
    Often,
}

pub(super) struct Bodies {
    pub(super) guards: Guards,
    /// The node of which each node is an operand. The root of a body is its own parent.
    parents: IdVec<NodeId, NodeId>,
    roles: IdVec<EquationId, Role>,
    occurrences: IdVec<ParameterId, Occurrence>,
    /// For each inlined leaf in turn, the positions of the parameters that occur more than once in it.
    repeated: Vec<u32>,
}

footprint!(Bodies { parents, roles, occurrences });

impl Bodies {
    pub(super) fn new(
        program: &Program,
        nesting: &Nesting,
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        let mut bodies = Self {
            guards: Guards::new(program, Guarded::Junctions, budget)?,
            parents: program.nodes.ids().collect(),
            roles: IdVec::filled(Role::Caller, program.equations.len()),
            occurrences: IdVec::filled(Occurrence::Never, program.parameters.len()),
            repeated: Vec::new(),
        };
        budget.reserve(&bodies)?;
        for &id in &nesting.reachable {
            let equation = &program.equations[id];
            budget.step(equation.nodes.len())?;
            for node in equation.nodes.ids() {
                program.operands(node).iter().for_each(|&operand| bodies.parents[operand] = node);
            }
            if nesting.calls.targets(id.0).is_empty() {
                let most_nodes = budget.tuning().evaluation.inlined_nodes * (2 + equation.arity());
                let is_inlined = program.order(id) <= 1
                    && equation.nodes.len() <= most_nodes
                    && depth(program, equation.body()) <= MOST_INLINED_DEPTH;
                bodies.roles[id] =
                    if is_inlined { bodies.inlined(program, id) } else { Role::Leaf };
            }
        }
        Ok(bodies)
    }

    fn inlined(&mut self, program: &Program, id: EquationId) -> Role {
        let (equation, first) = (&program.equations[id], self.repeated.len());
        for node in equation.nodes.ids() {
            let Op::Parameter(position) = program.nodes[node].op else { continue };
            let occurrence = &mut self.occurrences[equation.parameter(position as usize)];
            if let Occurrence::Once(_) = occurrence {
                self.repeated.push(position);
            }
            *occurrence = match occurrence {
                Occurrence::Never => Occurrence::Once(node),
                _ => Occurrence::Often,
            };
        }
        Role::Inlined(Span::new(first, self.repeated.len()))
    }

    #[inline]
    pub(super) fn parent(&self, node: NodeId) -> Option<NodeId> {
        Some(self.parents[node]).filter(|&parent| parent != node)
    }

    #[inline]
    pub(super) fn is_leaf(&self, equation: EquationId) -> bool {
        !matches!(self.roles[equation], Role::Caller)
    }

    /// Whether `callee` is inlined where `node` applies it. An operand that the body would evaluate
    /// more than once must have no operands itself, or nested calls could take exponential time.
    #[inline]
    pub(super) fn inlines(&self, program: &Program, callee: EquationId, node: NodeId) -> bool {
        let Role::Inlined(repeated) = self.roles[callee] else { return false };
        let operands = program.operands(node);
        let is_atom = |&position: &u32| program.operands(operands[position as usize]).is_empty();
        operands.len() == program.equations[callee].arity()
            && self.repeated[repeated.range()].iter().all(is_atom)
    }

    pub(super) fn occurrence(&self, parameter: ParameterId) -> Occurrence {
        self.occurrences[parameter]
    }
}

fn depth(program: &Program, node: NodeId) -> usize {
    1 + program.operands(node).iter().map(|&operand| depth(program, operand)).max().unwrap_or(0)
}
