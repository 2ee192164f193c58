//! Subformulas with the arguments that their parameters stand for. In explanations, such a pair is called
//! a *closure*, and its list of arguments is its *substitution*.
//!
//! A closure keeps only the arguments that it can use, and equal closures get one id. So an
//! unfolding that comes back to the same formula with the same arguments is seen to loop.

use smallvec::SmallVec;

use crate::collections::ids::{IdVec, Span, define_id};
use crate::collections::shards::{Digest, Registry};
use crate::control::{Budget, Charged};
use crate::lower::{NodeId, Op, Program};
use crate::model::StateId;
use crate::strategy::{FrameId, Subgoal};

define_id! {
    ClosureId;
}

/// Positions of parameters with their arguments, sorted.
pub(super) type Substitution = SmallVec<[(u32, ClosureId); 8]>;

/// A node of a body, with its arguments. `frame` is the guide's number for that body and for what it
/// assumes there of the parameters. Each argument meets those assumptions.
#[derive(Clone, Copy)]
struct Closure {
    frame: FrameId,
    node: NodeId,
    substitution: Span,
}

#[derive(Default)]
pub(super) struct Closures {
    closures: IdVec<ClosureId, Closure>,
    substitutions: Vec<(u32, ClosureId)>,
    registry: Registry<ClosureId>,
}

impl Closures {
    pub(super) fn subgoal(&self, id: ClosureId, state: StateId) -> Subgoal {
        let Closure { frame, node, .. } = self.closures[id];
        Subgoal { frame, node, state }
    }

    pub(super) fn intern(
        &mut self,
        (frame, node): (FrameId, NodeId),
        substitution: &[(u32, ClosureId)],
        budget: &Budget<'_>,
    ) -> ClosureId {
        let key = (frame, node, substitution);
        let digest = Digest::of(key);
        let is_same = |id: ClosureId| {
            (self.closures[id].frame, self.closures[id].node, self.substitution(id)) == key
        };
        if let Some(known) = self.registry.find(digest, is_same) {
            return known;
        }
        let substitution = self
            .substitutions
            .change_charged(budget, |all| Span::append(all, substitution.iter().copied()));
        let id = self.closures.push_charged(Closure { frame, node, substitution }, budget);
        self.registry.insert(digest, id, budget);
        id
    }

    /// The same formula in another frame.
    pub(super) fn in_frame(
        &mut self,
        id: ClosureId,
        frame: FrameId,
        budget: &Budget<'_>,
    ) -> ClosureId {
        let substitution = Substitution::from_slice(self.substitution(id));
        self.intern((frame, self.closures[id].node), &substitution, budget)
    }

    /// What the parameter at `position` stands for, unless it is never used.
    pub(super) fn argument(&self, id: ClosureId, position: u32) -> Option<ClosureId> {
        let substitution = self.substitution(id);
        let found = substitution.binary_search_by_key(&position, |&(position, _)| position);
        found.ok().map(|found| substitution[found].1)
    }

    /// The closure of `node`, a subformula of the node of `whole`. It keeps those arguments of `whole`
    /// that `node` mentions.
    pub(super) fn part(
        &mut self,
        program: &Program,
        whole: ClosureId,
        (frame, node): (FrameId, NodeId),
        budget: &Budget<'_>,
    ) -> ClosureId {
        let mut substitution = Substitution::new();
        if self.closures[whole].substitution.len > 0 {
            let mut waiting: SmallVec<[NodeId; 16]> = SmallVec::from_slice(&[node]);
            while let Some(inner) = waiting.pop() {
                budget.count(2);
                if let Op::Parameter(position) = program.nodes[inner].op {
                    substitution
                        .extend(self.argument(whole, position).map(|used| (position, used)));
                }
                waiting.extend_from_slice(program.operands(inner));
            }
            substitution.sort_unstable();
            substitution.dedup();
        }
        self.intern((frame, node), &substitution, budget)
    }

    fn substitution(&self, id: ClosureId) -> &[(u32, ClosureId)] {
        &self.substitutions[self.closures[id].substitution.range()]
    }
}
