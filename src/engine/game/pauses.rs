//! Lets a turn end only between two pieces of the game's work.

use super::linearity::Linear;
use crate::control::{Budget, Stop, uninterrupted};
use crate::engine::solver::{Decision, Solver};
use crate::model::StateId;

/// About how many steps pass between two chances to end a turn.
const STEPS_PER_PAUSE: u64 = 4096;

/// Work that a failure can leave half changed.
pub(super) trait Work<'a>: Sized {
    fn begin(linear: Linear<'a>, budget: &'a Budget<'a>) -> Result<Self, Stop>;

    /// Does a piece. False if there is none left.
    fn advance(&mut self) -> Result<bool, Stop>;

    fn finish(self) -> Result<Decision<Vec<StateId>>, Stop>;
}

pub(super) struct WithPauses<'a, W> {
    linear: Linear<'a>,
    budget: &'a Budget<'a>,
    /// The work so far. A failure within a piece discards it.
    work: Option<W>,
}

impl<'a, W: Work<'a>> WithPauses<'a, W> {
    pub(super) fn new(linear: Linear<'a>, budget: &'a Budget<'a>) -> Self {
        Self { linear, budget, work: None }
    }

    /// `None` at a pause.
    fn work_a_while(&mut self) -> Result<Option<Decision<Vec<StateId>>>, Stop> {
        let budget = self.budget;
        let mut work = match self.work.take() {
            Some(work) => work,
            None => budget.iterations.begin().and_then(|()| W::begin(self.linear, budget))?,
        };
        let pause = budget.steps() + STEPS_PER_PAUSE;
        while budget.steps() < pause {
            if !work.advance()? {
                return work.finish().map(Some);
            }
        }
        self.work = Some(work);
        Ok(None)
    }
}

impl<'a, W: Work<'a>> Solver<Vec<StateId>> for WithPauses<'a, W> {
    fn resume(&mut self) -> Result<Decision<Vec<StateId>>, Stop> {
        let budget = self.budget;
        if self.work.is_none() {
            budget.release_all();
        }
        loop {
            budget.poll()?;
            if let Some(decision) = uninterrupted(budget, || self.work_a_while())? {
                return Ok(decision);
            }
        }
    }
}
