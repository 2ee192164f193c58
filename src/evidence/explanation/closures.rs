//! Subformulas with the arguments that their parameters stand for. In explanations, such a pair is called
//! a *closure*, and its list of arguments is its *environment*.
//!
//! A closure keeps only the arguments that it can use, and equal closures get one id. So an
//! unfolding that comes back to the same formula with the same arguments is seen to loop.

use smallvec::SmallVec;

use crate::collections::ids::{IdVec, Span, define_id};
use crate::collections::shards::{Digest, Registry};
use crate::control::Budget;
use crate::lower::{NodeId, Op, Program};
use crate::model::StateId;
use crate::strategy::{Goal, ScopeId};

define_id! {
    ClosureId;
}

/// Positions of parameters with their arguments, sorted.
pub(super) type Environment = SmallVec<[(u32, ClosureId); 8]>;

/// A node of a body, with its arguments. `scope` is the guide's number for that body and for what it
/// assumes there of the parameters. Each argument meets those assumptions.
#[derive(Clone, Copy)]
struct Closure {
    scope: ScopeId,
    node: NodeId,
    environment: Span,
}

#[derive(Default)]
pub(super) struct Closures {
    closures: IdVec<ClosureId, Closure>,
    environments: Vec<(u32, ClosureId)>,
    registry: Registry<ClosureId>,
}

impl Closures {
    pub(super) fn goal(&self, id: ClosureId, state: StateId) -> Goal {
        let Closure { scope, node, .. } = self.closures[id];
        Goal { scope, node, state }
    }

    pub(super) fn intern(
        &mut self,
        (scope, node): (ScopeId, NodeId),
        environment: &[(u32, ClosureId)],
        budget: &Budget<'_>,
    ) -> ClosureId {
        let key = (scope, node, environment);
        let digest = Digest::of(key);
        let is_same = |id: ClosureId| {
            (self.closures[id].scope, self.closures[id].node, self.environment(id)) == key
        };
        if let Some(known) = self.registry.find(digest, is_same) {
            return known;
        }
        let environment = budget
            .change(&mut self.environments, |all| Span::append(all, environment.iter().copied()));
        let id = budget.push(&mut self.closures, Closure { scope, node, environment });
        self.registry.insert(digest, id, budget);
        id
    }

    /// What the parameter at `position` stands for, unless it is never used.
    pub(super) fn argument(&self, id: ClosureId, position: u32) -> Option<ClosureId> {
        let environment = self.environment(id);
        let found = environment.binary_search_by_key(&position, |&(position, _)| position);
        found.ok().map(|found| environment[found].1)
    }

    /// The closure of `node`, a subformula of the node of `whole`. It keeps those arguments of `whole`
    /// that `node` mentions.
    pub(super) fn part(
        &mut self,
        program: &Program,
        whole: ClosureId,
        (scope, node): (ScopeId, NodeId),
        budget: &Budget<'_>,
    ) -> ClosureId {
        let mut environment = Environment::new();
        if self.closures[whole].environment.len > 0 {
            let mut waiting: SmallVec<[NodeId; 16]> = SmallVec::from_slice(&[node]);
            while let Some(inner) = waiting.pop() {
                budget.count(2);
                if let Op::Parameter(position) = program.nodes[inner].op {
                    environment.extend(self.argument(whole, position).map(|used| (position, used)));
                }
                waiting.extend_from_slice(program.operands(inner));
            }
            environment.sort_unstable();
            environment.dedup();
        }
        self.intern((scope, node), &environment, budget)
    }

    fn environment(&self, id: ClosureId) -> &[(u32, ClosureId)] {
        &self.environments[self.closures[id].environment.range()]
    }
}
