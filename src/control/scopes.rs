//! Ways to run a piece of work whose memory or whose result need not last.

use super::{Budget, Bytes, Stop};

/// Runs `work`, and releases the memory that it charges.
pub(crate) fn scratch<T>(budget: &Budget<'_>, work: impl FnOnce() -> T) -> T {
    let before = budget.held();
    let result = work();
    go_back_to(before, budget);
    result
}

/// Runs work whose result is not essential. If it gives `None` or runs out of memory, the memory
/// that it charged is released and the result is `None`.
pub(crate) fn optional<T>(
    budget: &Budget<'_>,
    work: impl FnOnce() -> Result<Option<T>, Stop>,
) -> Result<Option<T>, Stop> {
    let before = budget.held();
    match work() {
        Ok(None) | Err(Stop::OUT_OF_MEMORY) => {
            go_back_to(before, budget);
            Ok(None)
        }
        result => result,
    }
}

/// Runs `work`, but gives up with `None` once all budgets of the run together have taken `steps` more.
pub(crate) fn within_steps<T>(
    steps: u64,
    budget: &Budget<'_>,
    work: impl FnOnce() -> Result<T, Stop>,
) -> Result<Option<T>, Stop> {
    let run = budget.run();
    budget.publish();
    run.cut_off_at(Some(run.steps().saturating_add(steps)));
    budget.poll_soon();
    let result = work();
    run.cut_off_at(None);
    if let Err(Stop::CutOff) = result { Ok(None) } else { result.map(Some) }
}

fn go_back_to(held: Bytes, budget: &Budget<'_>) {
    budget.release(&budget.held());
    budget.charge(&held);
}
