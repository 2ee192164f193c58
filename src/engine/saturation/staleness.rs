//! Which nodes must be derived again, and since when.
//!
//! Invariant: the equation of a stale node is on the agenda.

use super::agenda::Agenda;
use super::typings::Time;
use crate::collections::digraph::Digraph;
use crate::collections::ids::IdVec;
use crate::control::{Budget, Charged, Stop};
use crate::engine::problem::Problem;
use crate::engine::state_set::StateSet;
use crate::lower::{EquationId, NodeId, Op, ParameterId};

/// Where one node lies, and whether its typings are up to date.
#[derive(Clone, Copy, Default)]
pub(super) struct Status {
    equation: EquationId,
    /// The body is its own parent.
    parent: NodeId,
    pub(super) is_stale: bool,
    /// When it was last derived, or 0 if all its typings must be derived anew.
    pub(super) derived: Time,
    /// Whether it has dropped a derivation that a further set of argument types could allow.
    pub(super) has_pruned: bool,
    /// Whether it is a bare parameter that is an operand of an application. Such a node is never
    /// derived: the sets of types of the parameter go straight on to where the node flows.
    forwards: bool,
}

pub(super) struct Staleness<'a> {
    pub(super) agenda: Agenda,
    nodes: IdVec<NodeId, Status>,
    /// From equations, and from parameters, to the demanded nodes that apply them.
    calls_of: Digraph,
    uses_of: Digraph,
    /// For each equation, when one of its parameters last got a new set of types, counting only parameters
    /// that have had several sets. Types that could not be assumed together may be from then on.
    regrouped: IdVec<EquationId, Time>,
    /// The equations that [`review`](Self::review) has marked.
    needs_review: IdVec<EquationId, bool>,
    now: Time,
    budget: &'a Budget<'a>,
}

impl<'a> Staleness<'a> {
    /// At first every demanded node is stale.
    pub(super) fn new<S: StateSet>(
        Problem { setting, side, .. }: Problem<'_, S>,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Stop> {
        let program = side.program;
        let is_demanded = |node: NodeId| setting.demand.of_node(node).is_some();
        let mut nodes = IdVec::filled(Status::default(), program.nodes.len()).charged(budget)?;
        for equation in program.equations.ids() {
            for node in program.equations[equation].nodes.ids() {
                budget.step(4)?;
                nodes[node] = Status {
                    equation,
                    parent: node,
                    is_stale: is_demanded(node),
                    ..Status::default()
                };
                let applies = matches!(program.nodes[node].op, Op::Call(_) | Op::Parameter(_));
                for &operand in program.operands(node) {
                    let status = &mut nodes[operand];
                    status.parent = node;
                    status.forwards = applies && program.bare_parameter(operand).is_some();
                    status.is_stale &= !status.forwards;
                }
            }
        }
        let demanded = || program.nodes.ids().filter(|&node| is_demanded(node));
        let call = |node: NodeId| match program.nodes[node].op {
            Op::Call(callee) => Some((callee.0, node.0)),
            _ => None,
        };
        let use_of_parameter = |node: NodeId| {
            let Op::Parameter(position) = program.nodes[node].op else { return None };
            Some((program.equations[nodes[node].equation].parameter(position as usize).0, node.0))
        };
        let (equations, parameters) = (program.equations.len(), program.parameters.len());
        Ok(Self {
            agenda: Agenda::new(setting.nesting, &side.levels).charged(budget)?,
            calls_of: Digraph::from_edges(equations, || demanded().filter_map(call), budget)?,
            uses_of: Digraph::from_edges(
                parameters,
                || demanded().filter_map(use_of_parameter),
                budget,
            )?,
            nodes,
            regrouped: IdVec::filled(0, equations).charged(budget)?,
            needs_review: IdVec::filled(false, equations).charged(budget)?,
            now: 1,
            budget,
        })
    }

    pub(super) fn now(&self) -> Time {
        self.now
    }

    /// Moves the clock on, so that all that follows counts as newer.
    pub(super) fn tick(&mut self) -> Time {
        self.now += 1;
        self.now
    }

    pub(super) fn of(&self, node: NodeId) -> Status {
        self.nodes[node]
    }

    /// Whether the sets of types of some parameter have changed since `node` was derived, in a way
    /// that may let old typings combine anew.
    pub(super) fn is_regrouped(&self, node: NodeId) -> bool {
        self.regrouped[self.nodes[node].equation] > self.nodes[node].derived
    }

    /// `node` is up to date now. If it `has_grown`, its parent no longer is.
    pub(super) fn note_derived(&mut self, node: NodeId, has_grown: bool, has_pruned: bool) {
        let parent = self.nodes[node].parent;
        self.nodes[parent].is_stale |= has_grown;
        let status = &mut self.nodes[node];
        (status.is_stale, status.derived, status.has_pruned) = (false, self.now, has_pruned);
    }

    /// The equations whose bodies mention `callee`, perhaps more than once.
    pub(super) fn callers(&self, callee: EquationId) -> impl Iterator<Item = EquationId> {
        self.calls_of.targets(callee.0).iter().map(|&node| self.nodes[NodeId(node)].equation)
    }

    /// Makes the applications of `callee` stale, after its bindings have changed. With `has_shrunk` a
    /// binding is gone, so they and the nodes around them must be derived from scratch.
    pub(super) fn notify_callers(&mut self, callee: EquationId, has_shrunk: bool) {
        for index in 0..self.calls_of.targets(callee.0).len() {
            let node = NodeId(self.calls_of.targets(callee.0)[index]);
            self.make_stale(node);
            if has_shrunk {
                self.for_enclosing(node, |status| (status.is_stale, status.derived) = (true, 0));
            }
        }
    }

    /// Makes the nodes that use `parameter` stale, after it has got a new set of types. `has_choices`
    /// says that it has had several sets. `forward` is called with each operand that just hands the
    /// parameter on.
    pub(super) fn notify_users(
        &mut self,
        parameter: ParameterId,
        has_choices: bool,
        mut forward: impl FnMut(NodeId),
    ) {
        for index in 0..self.uses_of.targets(parameter.0).len() {
            let mut user = NodeId(self.uses_of.targets(parameter.0)[index]);
            if self.nodes[user].forwards {
                forward(user);
                user = self.nodes[user].parent;
            }
            self.make_stale(user);
            if has_choices {
                self.regrouped[self.nodes[user].equation] = self.now;
                self.for_enclosing(user, |status| status.is_stale = true);
            }
        }
    }

    /// Puts `equation` on the agenda, to have all typings of its body turned into bindings, and not
    /// only the new ones.
    pub(super) fn review(&mut self, equation: EquationId) {
        self.needs_review[equation] = true;
        self.agenda.add(equation);
    }

    /// Takes the first equation off the agenda, and says whether it was marked for review.
    pub(super) fn finish(&mut self, equation: EquationId) -> bool {
        self.agenda.remove_first();
        std::mem::take(&mut self.needs_review[equation])
    }

    fn make_stale(&mut self, node: NodeId) {
        self.budget.count(4);
        self.nodes[node].is_stale = true;
        self.agenda.add(self.nodes[node].equation);
    }

    /// Applies `change` to `node` and to every node around it, up to the body.
    fn for_enclosing(&mut self, mut node: NodeId, change: impl Fn(&mut Status)) {
        change(&mut self.nodes[node]);
        while self.nodes[node].parent != node {
            node = self.nodes[node].parent;
            change(&mut self.nodes[node]);
        }
    }
}
