//! The paper's normal form: equations `F x1 … xn = body` whose bodies have no binder.

use crate::collections::ids::{Id, IdVec, Span, define_id};
use crate::control::footprint;
use crate::model::{Fixpoint, Label, VariableId};

define_id! {
    /// Equations with smaller ids are outer. The first is the property.
    EquationId;
    /// A node's operands have smaller ids than the node, and no node has two parents.
    NodeId;
    ParameterId;
    /// A kind, told apart from equal kinds that no value can pass to or from.
    ClassId;
    /// A *tag* is a number that is attached to a term, and that explanations hand back.
    TagId;
}

impl EquationId {
    pub(crate) const PROPERTY: Self = Self(0);
}

/// No node is deeper than this below its body, so code may recurse over a body.
pub(crate) const BODY_DEPTH: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    /// Of any number of operands; `false` has none.
    Or,
    /// Of any number of operands; `true` has none.
    And,
    Diamond(Label),
    Box(Label),
    /// An equation applied to the operands. Only an operand of an application can be a partial application.
    Call(EquationId),
    /// The parameter at this position of the node's equation, applied to the operands.
    Parameter(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) op: Op,
    pub(super) operands: Span,
}

/// What an equation stands for in the user's formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// One of the user's equations.
    User(VariableId),
    /// The shared term at this position of [`crate::model::Sharing`].
    Shared(u32),
    /// An inline `μ` or `ν` that binds this variable.
    Fixpoint(VariableId),
    /// An inner `λ`.
    Lambda,
    /// A subterm that lay deeper than [`BODY_DEPTH`].
    Deep,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Equation {
    pub(crate) origin: Origin,
    /// `None` if the equation only names a subterm. Its polarity cannot matter, since every cycle
    /// through it also passes an equation that is outer to it.
    pub(crate) fixpoint: Option<Fixpoint>,
    /// The user's or shared equation that this one was lifted from, or else itself.
    pub(crate) owner: EquationId,
    /// First the variables that it captures from outer binders, outermost first, then those that its
    /// own `λ`s bind, then those that eta expansion adds.
    pub(crate) parameters: Span,
    /// How many of the parameters are captured variables.
    pub(crate) captured: u32,
    /// All its nodes. The last is the body.
    pub(crate) nodes: Span,
}

impl Equation {
    #[inline]
    pub(crate) fn body(&self) -> NodeId {
        NodeId(self.nodes.start + self.nodes.len - 1)
    }

    #[inline]
    pub(crate) fn arity(&self) -> usize {
        self.parameters.len()
    }

    /// The *slot* of the parameter at `position`: how many parameters follow it. The same function
    /// turns a slot back into a position.
    #[inline]
    pub(crate) fn slot(&self, position: u32) -> u32 {
        self.parameters.len - 1 - position
    }

    #[inline]
    pub(crate) fn parameter(&self, position: usize) -> ParameterId {
        ParameterId(self.parameters.start + position as u32)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter {
    pub(crate) class: ClassId,
    /// `None` if eta expansion added it.
    pub(crate) variable: Option<VariableId>,
}

/// The kind `a1 -> … -> an -> o`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Class {
    pub(super) arguments: Span,
    /// The class of the final `o`, which is the class itself if there are no arguments.
    pub(crate) result: ClassId,
    pub(crate) order: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub(crate) equations: IdVec<EquationId, Equation>,
    pub(crate) parameters: IdVec<ParameterId, Parameter>,
    pub(crate) nodes: IdVec<NodeId, Node>,
    pub(crate) classes: IdVec<ClassId, Class>,
    pub(super) operands: Vec<NodeId>,
    pub(super) class_arguments: Vec<ClassId>,
    /// Linked lists of tags. Several terms can become one node, so each tag comes with that of the
    /// next such term outwards.
    pub(super) tags: IdVec<TagId, (i64, Option<TagId>)>,
    /// The innermost tag of each node that has any, sorted by node.
    pub(super) node_tags: Vec<(NodeId, TagId)>,
}

footprint!(Program {
    equations,
    parameters,
    nodes,
    classes,
    operands,
    class_arguments,
    tags,
    node_tags
});

impl Program {
    /// A program with the same classes, and nothing else yet.
    pub(crate) fn with_classes_only(&self) -> Self {
        Self {
            classes: self.classes.clone(),
            class_arguments: self.class_arguments.clone(),
            ..Self::default()
        }
    }

    #[inline]
    pub(crate) fn add_node(&mut self, op: Op, operands: &[NodeId]) -> NodeId {
        let operands = Span::append(&mut self.operands, operands.iter().copied());
        self.nodes.push(Node { op, operands })
    }

    /// Gives the newest node its tags, innermost first.
    pub(crate) fn add_tags(&mut self, node: NodeId, tags: &[i64]) {
        let innermost =
            tags.iter().rev().fold(None, |outer, &tag| Some(self.tags.push((tag, outer))));
        self.node_tags.extend(innermost.map(|tag| (node, tag)));
    }

    #[inline]
    pub(crate) fn operands(&self, node: NodeId) -> &[NodeId] {
        &self.operands[self.nodes[node].operands.range()]
    }

    /// If `node` is a *bare parameter*, one that is applied to nothing, the position of that parameter.
    #[inline]
    pub(crate) fn bare_parameter(&self, node: NodeId) -> Option<u32> {
        match self.nodes[node] {
            Node { op: Op::Parameter(position), operands } if operands.len == 0 => Some(position),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn arguments(&self, class: ClassId) -> &[ClassId] {
        &self.class_arguments[self.classes[class].arguments.range()]
    }

    #[inline]
    pub(crate) fn parameter_class(&self, equation: EquationId, position: usize) -> ClassId {
        self.parameters[self.equations[equation].parameter(position)].class
    }

    /// `G`, if `equation` is an *alias* `F x1 … xn = G x1 … xn`.
    pub(crate) fn alias(&self, equation: EquationId) -> Option<EquationId> {
        let equation = &self.equations[equation];
        let (Op::Call(callee), operands) =
            (self.nodes[equation.body()].op, self.operands(equation.body()))
        else {
            return None;
        };
        let is_handed_on = |(&operand, position)| self.bare_parameter(operand) == Some(position);
        (operands.len() == equation.arity() && operands.iter().zip(0..).all(is_handed_on))
            .then_some(callee)
    }

    pub(crate) fn order(&self, equation: EquationId) -> u32 {
        let orders = self.equations[equation].parameters.ids::<ParameterId>();
        orders.map(|id| self.classes[self.parameters[id].class].order + 1).max().unwrap_or(0)
    }

    /// The tags of the terms that `node` stands for, innermost first. An operand of a flattened
    /// `∨` or `∧` also carries those of the inner `∨` or `∧` terms around it.
    pub(crate) fn tags(&self, node: NodeId) -> impl Iterator<Item = i64> {
        let found = self.node_tags.binary_search_by_key(&node.index(), |(node, _)| node.index());
        let innermost = found.ok().map(|position| self.node_tags[position].1);
        std::iter::successors(innermost, |&tag| self.tags[tag].1).map(|tag| self.tags[tag].0)
    }

    pub(crate) fn dual(&self) -> Self {
        let mut dual = self.clone();
        dual.dualize();
        dual
    }

    /// Turns the program into its De Morgan dual, which holds exactly where it did not. Ids stay.
    pub(crate) fn dualize(&mut self) {
        for equation in self.equations.iter_mut() {
            equation.fixpoint = equation.fixpoint.map(Fixpoint::dual);
        }
        for node in self.nodes.iter_mut() {
            node.op = match node.op {
                Op::Or => Op::And,
                Op::And => Op::Or,
                Op::Diamond(label) => Op::Box(label),
                Op::Box(label) => Op::Diamond(label),
                call => call,
            };
        }
    }
}
