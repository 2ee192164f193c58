//! Witnesses and counterexamples: the strategy, played out on demand.

mod choice;
mod closures;
mod dot;
mod fewest;
mod formula;
mod guidance;
mod machine;
mod node;
mod source;
mod text;
mod trace;
mod unfolding;

pub use node::{Node, Step};
pub use trace::{Entry, Sequel, Trace};

use std::fmt;

use super::Evidence;
use crate::collections::ids::Id;
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Budget, Bytes, Footprint, Options, Phase, Run, Stop, require_room};
use crate::model::Verdict;
use crate::strategy::{Arena, Guide};
pub(super) use choice::StrategyGuide;
use guidance::Guidance;
use node::ClaimId;
use unfolding::Unfolding;

/// Why the property holds at the initial state, or why it fails there.
///
/// It is a graph of [`Node`]s that unfolds on demand, because it can be infinite, or finite but
/// longer than any machine could list. The same claim is always the same node, so a node that is
/// met again below itself is a loop. It borrows nothing from its context or its outcome.
pub struct Explanation {
    evidence: Evidence,
    unfolding: Unfolding,
    seeks_shortest: bool,
    /// Choosing the guide takes work, so it waits for the first call that has a budget.
    guidance: Option<Guidance>,
    /// The bytes that the unfolding and the guide have stored.
    bytes: usize,
}

impl Explanation {
    pub(super) fn new(evidence: Evidence, seeks_shortest: bool) -> Self {
        Self {
            unfolding: Unfolding::new(evidence.problem.initial),
            evidence,
            seeks_shortest,
            guidance: None,
            bytes: 0,
        }
    }

    /// `Satisfied` for a witness, and `Unsatisfied` for a counterexample.
    pub fn verdict(&self) -> Verdict {
        self.evidence.problem.verdict
    }

    /// The property at the initial state. Its id is 0.
    pub fn root(&self) -> Node {
        self.view(ClaimId::ROOT)
    }

    /// The node with this [id](Node::id), which must have been reached already.
    pub fn node(&self, id: usize) -> Result<Node> {
        Ok(self.view(self.claim_id(id)?))
    }

    /// The nodes on which the node with this id rests. The work does not grow with its depth.
    pub fn children(&mut self, id: usize, options: &Options) -> Result<Vec<Node>> {
        let parent = self.claim_id(id)?;
        self.within(options, |explanation, budget| explanation.unfold(parent.index(), budget))
    }

    /// The bytes that it holds, those shared with its outcome included.
    pub fn memory(&self) -> usize {
        self.evidence.footprint() + self.bytes
    }

    /// As [`children`](Self::children), under the caller's budget.
    pub(crate) fn unfold(&mut self, id: usize, budget: &Budget<'_>) -> Result<Vec<Node>> {
        let parent = self.claim_id(id)?;
        let children = self
            .guided(budget, |unfolding, arena, guide| unfolding.children(arena, guide, parent))?;
        require_room(&Bytes::of::<Node>(children.len()), budget)?;
        Ok(self.unfolding.listed(children).iter().map(|&child| self.view(child)).collect())
    }

    /// Runs `step` with the guide, which is chosen on first use, and counts the bytes that it stores.
    fn guided<T>(
        &mut self,
        budget: &Budget<'_>,
        step: impl FnOnce(&mut Unfolding, Arena<'_>, &mut dyn Guide) -> Result<T, Stop>,
    ) -> Result<T> {
        let before = budget.held();
        let guidance = match &mut self.guidance {
            Some(guidance) => guidance,
            none if self.seeks_shortest => none.insert(Guidance::shortest(&self.evidence, budget)?),
            none => none.insert(Guidance::from_grounds(&self.evidence, budget)?),
        };
        let result = step(
            &mut self.unfolding,
            self.evidence.problem.arena(budget),
            &mut *guidance.guide.lock(),
        );
        self.bytes += budget.held().0.saturating_sub(before.0);
        Ok(result?)
    }

    fn within<T>(
        &mut self,
        options: &Options,
        work: impl FnOnce(&mut Self, &Budget<'_>) -> Result<T>,
    ) -> Result<T> {
        let run = Run::new(options);
        let budget = run.budget(Phase::Explaining);
        budget.reserve(&Bytes(self.memory()))?;
        work(self, &budget)
    }

    fn view(&self, id: ClaimId) -> Node {
        Node::new(self.evidence.clone(), id, self.unfolding.claims[id].clone())
    }

    fn claim_id(&self, id: usize) -> Result<ClaimId> {
        if id < self.unfolding.claims.len() {
            return Ok(ClaimId::new(id));
        }
        Err(Error::new(ErrorKind::InvalidArgument, format!("the explanation has no node {id} yet")))
    }
}

impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Explanation")
            .field("verdict", &self.verdict())
            .field("nodes", &self.unfolding.claims.len())
            .finish_non_exhaustive()
    }
}
