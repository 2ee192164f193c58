//! The part of an explanation that has been reached. A call that fails leaves it consistent.

use smallvec::SmallVec;

use super::closures::{ClosureId, Closures};
use super::machine::Machine;
use super::node::{Arrival, Claim, ClaimId, Step};
use crate::collections::ids::{IdVec, Span};
use crate::collections::shards::{Digest, Registry};
use crate::control::{Charged, Stop};
use crate::lower::{EquationId, NodeId, Op};
use crate::model::StateId;
use crate::strategy::{Arena, Guide, Subgoal};

/// What makes two claims the same.
type Key = (ClosureId, StateId, Arrival);

/// The closure for the body of the property. It is the first to be made, so its id is 0.
const ROOT_BODY: ClosureId = ClosureId(0);

pub(super) struct Unfolding {
    pub(super) claims: IdVec<ClaimId, Claim>,
    /// Finds a claim by its [`Key`]. It has all claims but the root.
    known: Registry<ClaimId>,
    children: Vec<ClaimId>,
    closures: Closures,
}

impl Unfolding {
    pub(super) fn new(initial: StateId) -> Self {
        let root = Claim {
            start: ROOT_BODY,
            step: Step::Unfold,
            state: initial,
            arrival: Arrival::Body,
            place: None,
            callee: Some(EquationId::PROPERTY),
            tagged: SmallVec::new(),
            closure: ROOT_BODY,
            children: None,
        };
        let (claims, known) = ([root].into_iter().collect(), Registry::default());
        Self { claims, known, children: Vec::new(), closures: Closures::default() }
    }

    /// The children of `parent`, for [`listed`](Self::listed). The guide must always be the same.
    pub(super) fn children(
        &mut self,
        arena: Arena<'_>,
        guide: &mut dyn Guide,
        parent: ClaimId,
    ) -> Result<Span, Stop> {
        let Claim { step, state, closure, children, .. } = self.claims[parent];
        if let Some(children) = children {
            return Ok(children);
        }
        if parent == ClaimId::ROOT {
            let body = arena.program.equations[EquationId::PROPERTY].body();
            self.closures.intern((guide.root(arena)?, body), &[], arena.budget);
        }
        let subgoal = self.closures.subgoal(closure, state);
        let mut children: SmallVec<[ClaimId; 4]> = SmallVec::new();
        let only = match step {
            Step::Unfold | Step::Reduce => {
                children.push(self.claim(arena, guide, (closure, state, Arrival::Body))?);
                None
            }
            Step::OneOperand | Step::OneTransition => {
                let chosen = guide.choose(arena, subgoal)?;
                let found = parts(arena, subgoal).find(|&(node, state, _)| (node, state) == chosen);
                Some(found.ok_or(Stop::UNJUSTIFIED)?)
            }
            _ => None,
        };
        let has_all = matches!(step, Step::AllOperands | Step::AllTransitions);
        let mut last: Option<(NodeId, ClosureId)> = None;
        for (node, state, arrival) in
            has_all.then(|| parts(arena, subgoal)).into_iter().flatten().chain(only)
        {
            // All transitions lead to the same operand.
            let known = last.filter(|&(last, _)| last == node).map(|(_, inner)| inner);
            let inner = known.unwrap_or_else(|| {
                self.closures.part(arena.program, closure, (subgoal.frame, node), arena.budget)
            });
            last = Some((node, inner));
            children.push(self.claim(arena, guide, (inner, state, arrival))?);
        }
        let children =
            self.children.change_charged(arena.budget, |all| Span::append(all, children));
        Ok(*self.claims[parent].children.insert(children))
    }

    pub(super) fn listed(&self, children: Span) -> &[ClaimId] {
        &self.children[children.range()]
    }

    pub(super) fn subgoal(&self, id: ClaimId) -> Subgoal {
        self.closures.subgoal(self.claims[id].closure, self.claims[id].state)
    }

    fn claim(
        &mut self,
        arena: Arena<'_>,
        guide: &mut dyn Guide,
        key: Key,
    ) -> Result<ClaimId, Stop> {
        arena.budget.step(8)?;
        let digest = Digest::of(key);
        let has_key =
            |id| (self.claims[id].start, self.claims[id].state, self.claims[id].arrival) == key;
        if let Some(known) = self.known.find(digest, has_key) {
            return Ok(known);
        }
        let claim =
            Machine { arena, guide, closures: &mut self.closures }.run(key.0, key.1, key.2)?;
        arena.budget.charge(&claim.tagged);
        let id = self.claims.push_charged(claim, arena.budget);
        self.known.insert(digest, id, arena.budget);
        Ok(id)
    }
}

/// The operands of a connective or a modality, each with its state and how it is reached.
fn parts(arena: Arena<'_>, subgoal: Subgoal) -> impl Iterator<Item = (NodeId, StateId, Arrival)> {
    let operands = arena.program.operands(subgoal.node);
    let (here, edges) = match arena.program.nodes[subgoal.node].op {
        Op::Diamond(label) | Op::Box(label) => {
            (&[][..], Some(arena.graph.successors(subgoal.state, label)))
        }
        _ => (operands, None),
    };
    let here = here
        .iter()
        .zip(0..)
        .map(move |(&node, position)| (node, subgoal.state, Arrival::Operand(position)));
    here.chain(
        edges
            .into_iter()
            .flatten()
            .map(|edge| (operands[0], edge.target, Arrival::Transition(edge.action))),
    )
}
