//! The μ-calculus and [linear](linearity) functions, as a parity game on states and subformulas.

mod backward;
mod board;
mod bodies;
mod calls;
mod conditions;
mod folding;
mod forward;
mod glance;
mod guide;
mod linearity;
mod numbering;
mod paths;
mod pauses;
mod reach;
mod solved;
mod strategy;
mod summaries;

pub(super) use self::glance::glance;
pub(super) use self::linearity::{Cause, Linear, Linearity, Obstacle};

use self::backward::Backward;
use self::forward::Forward;
use self::pauses::WithPauses;
use super::solver::Solver;
use crate::control::Budget;
use crate::model::StateId;

/// The end from which the game is explored.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forwards,
    /// Only for a program that has a [finite chooser](Linearity::finite_chooser).
    Backwards,
}

/// The states in its decision are in increasing order.
pub(super) type GameSolver<'a> = Box<dyn Solver<Vec<StateId>> + 'a>;

pub(super) fn solver<'a>(
    linear: Linear<'a>,
    direction: Direction,
    budget: &'a Budget<'a>,
) -> GameSolver<'a> {
    match direction {
        Direction::Forwards => Box::new(WithPauses::<Forward<'a>>::new(linear, budget)),
        Direction::Backwards => Box::new(WithPauses::<Backward<'a>>::new(linear, budget)),
    }
}
