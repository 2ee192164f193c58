//! Closed terms of a program: subformulas with arguments in place of all parameters. Equal ones have one
//! id.

use std::hash::Hasher;

use smallvec::SmallVec;

use crate::collections::ids::{IdVec, define_id};
use crate::collections::interner::Interner;
use crate::control::{Budget, Stop};
use crate::lower::{EquationId, NodeId, Op, ParameterId, Program, used_parameters};

define_id! {
    ClosedTermId;
}

/// Stands in for an argument that cannot matter, which makes more terms equal.
const UNUSED: ClosedTermId = ClosedTermId(0);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Head {
    /// An equation, applied to the term's arguments.
    Equation(EquationId),
    /// A connective or a modality. The term's one argument is the call in whose body the node stands,
    /// which gives the parameters their values.
    Connective(NodeId),
    /// No term, but only a list of arguments.
    Arguments,
}

type Parts = SmallVec<[ClosedTermId; 32]>;

pub(crate) struct Terms {
    /// Each term as a code for its head, and then its arguments. The codes number the equations first and
    /// then the nodes, with `u32::MAX` for [`Head::Arguments`].
    parts: Interner<ClosedTermId, ClosedTermId>,
    used: IdVec<ParameterId, bool>,
    equations: u32,
}

impl Terms {
    pub(crate) fn new(program: &Program, budget: &Budget<'_>) -> Result<Self, Stop> {
        let all: Vec<EquationId> = program.equations.ids().collect();
        let used = used_parameters(program, &all, budget)?;
        Ok(Self { parts: Interner::default(), used, equations: all.len() as u32 })
    }

    #[inline]
    pub(crate) fn head(&self, term: ClosedTermId) -> Head {
        match self.parts.get(term)[0].0 {
            u32::MAX => Head::Arguments,
            number if number < self.equations => Head::Equation(EquationId(number)),
            number => Head::Connective(NodeId(number - self.equations)),
        }
    }

    #[inline]
    pub(crate) fn arguments(&self, term: ClosedTermId) -> &[ClosedTermId] {
        &self.parts.get(term)[1..]
    }

    /// Hashes the heads of a term and of its arguments, down to the depth `levels`.
    pub(crate) fn hash_top(
        &self,
        term: ClosedTermId,
        levels: u32,
        hasher: &mut impl Hasher,
        budget: &Budget<'_>,
    ) {
        let Some((head, arguments)) = self.parts.get(term).split_first() else { return };
        budget.count(1);
        hasher.write_u32(head.0);
        if levels > 1 {
            arguments
                .iter()
                .for_each(|&argument| self.hash_top(argument, levels - 1, hasher, budget));
        }
    }

    pub(crate) fn is_used(&self, parameter: ParameterId) -> bool {
        self.used[parameter]
    }

    pub(crate) fn make(
        &mut self,
        program: &Program,
        head: Head,
        arguments: &[ClosedTermId],
        budget: &Budget<'_>,
    ) -> ClosedTermId {
        let mut parts = Parts::new();
        parts.push(ClosedTermId(match head {
            Head::Equation(equation) => equation.0,
            Head::Connective(node) => self.equations + node.0,
            Head::Arguments => u32::MAX,
        }));
        parts.extend_from_slice(arguments);
        self.intern(program, &mut parts, budget)
    }

    /// The body of `equation`, with the arguments of `call` in place of its parameters.
    #[inline]
    pub(crate) fn unfold(
        &mut self,
        program: &Program,
        equation: EquationId,
        call: ClosedTermId,
        budget: &Budget<'_>,
    ) -> ClosedTermId {
        self.instantiate(program, program.equations[equation].body(), call, budget)
    }

    /// `node` with the arguments of `call` in place of the parameters. The recursion is bounded by the
    /// depth of a body.
    pub(crate) fn instantiate(
        &mut self,
        program: &Program,
        node: NodeId,
        call: ClosedTermId,
        budget: &Budget<'_>,
    ) -> ClosedTermId {
        let mut parts = Parts::new();
        match program.nodes[node].op {
            Op::Call(callee) => parts.push(ClosedTermId(callee.0)),
            Op::Parameter(position) => {
                let argument = self.arguments(call)[position as usize];
                if argument == UNUSED || program.operands(node).is_empty() {
                    return argument;
                }
                parts.extend_from_slice(self.parts.get(argument));
            }
            _ => return self.make(program, Head::Connective(node), &[call], budget),
        }
        budget.count(8 + program.operands(node).len());
        for &operand in program.operands(node) {
            parts.push(match program.bare_parameter(operand) {
                Some(position) => self.arguments(call)[position as usize],
                None => self.instantiate(program, operand, call, budget),
            });
        }
        self.intern(program, &mut parts, budget)
    }

    fn intern(
        &mut self,
        program: &Program,
        parts: &mut [ClosedTermId],
        budget: &Budget<'_>,
    ) -> ClosedTermId {
        if parts[0].0 < self.equations {
            let parameters =
                program.equations[EquationId(parts[0].0)].parameters.ids::<ParameterId>();
            for (argument, parameter) in parts[1..].iter_mut().zip(parameters) {
                *argument = if self.used[parameter] { *argument } else { UNUSED };
            }
        }
        self.parts.intern(parts, budget)
    }
}
