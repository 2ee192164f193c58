//! Looks for a reason near the initial state, before the whole of a large game is built.
//!
//! The board is cut off at a horizon, beyond which one player loses. If that player wins nonetheless, no
//! play under the winning strategy comes to the horizon. So the strategy wins the whole game too.

use super::board::Horizon;
use super::forward::Forward;
use super::linearity::Linear;
use super::pauses::Work;
use crate::control::{Budget, Phase, Run, Stop, begin_turn};
use crate::engine::solver::Decision;
use crate::game::Player;
use crate::model::StateId;

pub(in crate::engine) fn glance(
    linear @ (task, _): Linear<'_>,
    run: &Run<'_>,
) -> Result<Option<Decision<Vec<StateId>>>, Stop> {
    let (tuning, states) = (&run.options().tuning.game, task.graph.state_count());
    if task.question.all_states || states < tuning.fewest_glanced_states {
        return Ok(None);
    }
    for loser in [Player::Odd, Player::Even] {
        let budget = run.budget(Phase::Solving);
        let horizon = Horizon::new(states / tuning.glance_share, loser);
        // Summaries can be costly even on a few positions.
        begin_turn(tuning.glance_steps_per_item * task.size(), &budget);
        match decide_within(linear, horizon, &budget) {
            Ok(decision) if decision.holds.is_empty() == (loser == Player::Odd) => {
                return Ok(Some(decision));
            }
            Ok(_) => {}
            Err(Stop::TurnOver | Stop::OUT_OF_MEMORY) => break,
            Err(stop) => return Err(stop),
        }
    }
    Ok(None)
}

fn decide_within<'a>(
    linear: Linear<'a>,
    horizon: Horizon,
    budget: &'a Budget<'a>,
) -> Result<Decision<Vec<StateId>>, Stop> {
    budget.iterations.begin()?;
    let mut game = Forward::begin(linear, budget)?;
    game.board.horizon = Some(horizon);
    while game.advance()? {}
    game.finish()
}
