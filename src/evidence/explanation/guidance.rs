//! Chooses the guide that an explanation follows.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use parking_lot::Mutex;

use super::fewest::FewestTransitions;
use crate::control::{Budget, Stop};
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
    /// The shortest explanation, if that is found with about the work of the check.
    pub(super) fn shortest(evidence: &Evidence, budget: &Budget<'_>) -> Result<Self, Stop> {
        let steps = budget.tuning().evidence.explanation_floor + evidence.search_steps(budget);
        match budget
            .optional(|| FewestTransitions::search(evidence.problem.arena(budget), steps))?
        {
            Some(found) => {
                Ok(Self { is_shortest: found.is_settled(), guide: Arc::new(Mutex::new(found)) })
            }
            None => Self::from_grounds(evidence, budget),
        }
    }

    /// A whole strategy knows which arguments a play never comes to, and so shows more loops. But
    /// the first nodes must not wait for a large one.
    pub(super) fn from_grounds(evidence: &Evidence, budget: &Budget<'_>) -> Result<Self, Stop> {
        let by_strategy =
            || Ok::<SharedGuide, _>(Arc::new(Mutex::new(evidence.whole_guide(budget)?)));
        let guide = match &evidence.grounds.guide {
            None => by_strategy()?,
            Some(stepwise) => {
                let allowance = budget.tuning().evidence.strategy_allowance;
                let small = budget.optional(|| budget.within(allowance, by_strategy))?;
                small.unwrap_or_else(|| Arc::clone(stepwise))
            }
        };
        Ok(Self { guide, is_shortest: false })
    }
}
