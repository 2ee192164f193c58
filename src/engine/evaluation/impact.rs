//! Where a change to one application can show in the body around it.
//!
//! The states are carried backwards through the modalities above the application. Naming too many
//! states only costs time, since they are evaluated again.

use super::calls::{CallId, Calls};
use super::given::Given;
use super::links::{LinkId, Links};
use super::values::{Meaning, Value};
use crate::engine::bodies::Occurrence;
use crate::engine::state_set::StateSet;
use crate::lower::{EquationId, NodeId, Op};

pub(super) enum Impact<S> {
    None,
    /// The body may change at these states.
    Body(Affected<S>),
    /// An argument of this application may change.
    Argument(LinkId),
}

pub(super) struct Affected<S> {
    pub(super) states: S,
    /// Whether the way up has only `∨` and `<a>`, so that the body holds at `states` if the node does.
    pub(super) is_decisive: bool,
}

/// Follows a change upwards in the body of one call.
pub(super) struct Ascent<'a, S> {
    pub(super) given: &'a Given<'a, S>,
    pub(super) calls: &'a Calls<S>,
    pub(super) links: &'a Links<S>,
    pub(super) call: CallId,
}

impl<S: StateSet> Ascent<'_, S> {
    /// What a change to the value of `node` at `states` leads to.
    #[inline]
    pub(super) fn from(&self, mut node: NodeId, states: S) -> Impact<S> {
        let Given { program, bodies, budget, .. } = self.given;
        let mut affected = Affected { states, is_decisive: true };
        while let Some(parent) = bodies.parent(node) {
            budget.count(2);
            let is_felt = match program.nodes[parent].op {
                Op::Call(_) | Op::Parameter(_) => match self.inlined_at(parent) {
                    Some(leaf) => self.through_leaf(leaf, (parent, node), &mut affected),
                    // An application that was never evaluated has used no argument.
                    None => {
                        let link = self.links.find(self.call, parent.into());
                        return link.map_or(Impact::None, Impact::Argument);
                    }
                },
                _ => self.through_connective(parent, &mut affected),
            };
            if !is_felt {
                return Impact::None;
            }
            node = parent;
        }
        Impact::Body(affected)
    }

    /// The leaf that is inlined at the application `node`, if any.
    #[inline]
    fn inlined_at(&self, node: NodeId) -> Option<EquationId> {
        let head = match self.given.program.nodes[node].op {
            Op::Call(callee) => Value::new(Meaning::Named(callee)),
            Op::Parameter(position) => {
                self.calls.arguments(self.call)[position as usize].known()?
            }
            _ => return None,
        };
        let Meaning::Named(leaf) = head.meaning() else { return None };
        self.given.bodies.inlines(self.given.program, leaf, node).then_some(leaf)
    }

    /// Carries `affected` from an operand up through the body of an inlined leaf. False if no state is
    /// left.
    fn through_leaf(
        &self,
        leaf: EquationId,
        (application, operand): (NodeId, NodeId),
        affected: &mut Affected<S>,
    ) -> bool {
        let Given { program, bodies, .. } = self.given;
        let position = program.operands(application).iter().position(|&other| other == operand);
        let position = position.expect("a node is an operand of its parent");
        match bodies.occurrence(program.equations[leaf].parameter(position)) {
            Occurrence::Never => false,
            Occurrence::Once(node) => {
                let mut ancestors =
                    std::iter::successors(bodies.parent(node), |&node| bodies.parent(node));
                ancestors.all(|ancestor| self.through_connective(ancestor, affected))
            }
            Occurrence::Often => {
                (affected.states, affected.is_decisive) = (self.demand(application), false);
                true
            }
        }
    }

    /// Carries `affected` from an operand up to the connective or modality `node`. False if no state is
    /// left.
    #[inline]
    fn through_connective(&self, node: NodeId, affected: &mut Affected<S>) -> bool {
        let op = self.given.program.nodes[node].op;
        affected.is_decisive &= matches!(op, Op::Or | Op::Diamond(_));
        let (Op::Diamond(label) | Op::Box(label)) = op else {
            return true;
        };
        // Past this many transitions, it is cheaper to evaluate the whole call again.
        let most = || {
            self.given.fewest_bulk_states
                + self.calls[self.call].asked.count() / self.given.tuning.impact_share
        };
        let exact =
            self.given.transitions.predecessors(label, &affected.states, most, self.given.budget);
        affected.is_decisive &= exact.is_some();
        affected.states = exact.unwrap_or_else(|| self.demand(node));
        !affected.states.is_empty()
    }

    fn demand(&self, node: NodeId) -> S {
        self.given.demand.of_node(node).cloned().unwrap_or_else(|| self.given.no_states())
    }
}
