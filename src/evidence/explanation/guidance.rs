//! Chooses the guide that an explanation follows.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use parking_lot::Mutex;

use super::fewest::FewestTransitions;
use super::node::{ClaimId, Step};
use super::source::SourceGuide;
use super::unfolding::Unfolding;
use crate::collections::ids::Id;
use crate::control::{Budget, Stop, optional, within_steps};
use crate::evidence::Evidence;
use crate::strategy::SharedGuide;

pub(super) struct Guidance {
    pub(super) guide: SharedGuide,
    /// Whether the explanation is finite, and no finite one has fewer transitions.
    pub(super) is_shortest: bool,
}

// What a guide remembers is only ever added to, so a panic leaves nothing half changed.
impl UnwindSafe for Guidance {}
impl RefUnwindSafe for Guidance {}

impl Guidance {
    /// The guide to the shortest explanation, if a search finds that within a fixed number of steps plus a
    /// share of those of the check. Otherwise as [`Self::from_grounds`], unless a lasso is shorter.
    pub(super) fn shortest(evidence: &Evidence, budget: &Budget<'_>) -> Result<Self, Stop> {
        if budget.run().options().skips_shortest {
            return Self::from_grounds(evidence, budget);
        }
        let steps = budget.tuning().evidence.explanation_floor + evidence.search_steps(budget);
        match optional(budget, || FewestTransitions::search(evidence.problem.arena(budget), steps))?
        {
            Some(found) => {
                Ok(Self { is_shortest: found.is_settled(), guide: Arc::new(Mutex::new(found)) })
            }
            None => {
                let given = Self::from_grounds(evidence, budget)?;
                Ok(match optional(budget, || given.shorter_lasso(evidence, budget))? {
                    Some(lasso) => Self { guide: Arc::new(Mutex::new(lasso)), is_shortest: false },
                    None => given,
                })
            }
        }
    }

    /// Unfolds the start of this guide's explanation, and looks for a lasso around its states.
    fn shorter_lasso(
        &self,
        evidence: &Evidence,
        budget: &Budget<'_>,
    ) -> Result<Option<FewestTransitions>, Stop> {
        let steps = budget.tuning().evidence.lasso_floor + evidence.search_steps(budget) / 2;
        let (arena, deadline) = (evidence.problem.arena(budget), budget.steps() + steps / 4);
        let (mut unfolding, mut guide) = (Unfolding::new(arena.initial), self.guide.lock());
        let (mut unfolded, mut mentions, mut transitions) = (0, 1, 0);
        while unfolded < unfolding.claims.len() && budget.steps() < deadline {
            let parent = ClaimId::new(unfolded);
            let children = unfolding.children(arena, &mut *guide, parent)?.len();
            if matches!(unfolding.claims[parent].step, Step::OneTransition | Step::AllTransitions) {
                transitions += children as u64;
            }
            (unfolded, mentions) = (unfolded + 1, mentions + children);
        }
        let is_whole = unfolded == unfolding.claims.len();
        if is_whole && mentions == unfolded {
            // No claim was met twice, so it is finite.
            return Ok(None);
        }
        let states = unfolding.claims.iter().map(|claim| claim.state).collect();
        let most = if is_whole { transitions } else { u64::MAX };
        FewestTransitions::lasso(arena, &states, (most, steps - steps / 4))
    }

    /// Follows the engine's own reasons. A whole strategy is preferred: it knows which arguments are never
    /// used, and without those more nodes are equal, so more loops show. But if making one takes long, the
    /// engine's own guide is used where there is one, so that the first nodes come quickly.
    pub(super) fn from_grounds(evidence: &Evidence, budget: &Budget<'_>) -> Result<Self, Stop> {
        let by_strategy =
            || Ok::<SharedGuide, _>(Arc::new(Mutex::new(evidence.whole_guide(budget)?)));
        let guide = match &evidence.grounds.guide {
            None => by_strategy()?,
            Some(stepwise) => {
                let allowance = budget.tuning().evidence.strategy_allowance;
                let small = optional(budget, || within_steps(allowance, budget, by_strategy))?;
                small.unwrap_or_else(|| Arc::clone(stepwise))
            }
        };
        let Some(origins) = evidence.origins.clone() else {
            return Ok(Self { guide, is_shortest: false });
        };
        let guide = SourceGuide::new(guide, Arc::clone(&evidence.solved), origins);
        Ok(Self { guide: Arc::new(Mutex::new(guide)), is_shortest: false })
    }
}
