//! Chooses the guide that an explanation follows.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use parking_lot::Mutex;

use super::choice::StrategyGuide;
use crate::control::{Budget, Stop};
use crate::evidence::Evidence;
use crate::strategy::SharedGuide;

pub(super) struct Guidance {
    pub(super) guide: SharedGuide,
}

// What a guide remembers is only ever added to, so a panic leaves nothing half changed.
impl UnwindSafe for Guidance {}
impl RefUnwindSafe for Guidance {}

impl Guidance {
    /// A whole strategy knows which arguments a play never comes to, and so shows more loops. But
    /// the first nodes must not wait for a large one.
    pub(super) fn choose(evidence: &Evidence, budget: &Budget<'_>) -> Result<Self, Stop> {
        let by_strategy = || {
            let guide = StrategyGuide::new(
                Arc::clone(&evidence.problem),
                evidence.strategy(budget)?,
                budget,
            )?;
            Ok::<SharedGuide, _>(Arc::new(Mutex::new(guide)))
        };
        let guide = match &evidence.grounds.guide {
            None => by_strategy()?,
            Some(stepwise) => {
                let allowance = budget.tuning().evidence.strategy_allowance;
                budget.trial(allowance, by_strategy)?.unwrap_or_else(|| Arc::clone(stepwise))
            }
        };
        Ok(Self { guide })
    }
}
