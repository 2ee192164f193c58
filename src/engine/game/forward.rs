//! The game from the goal on: builds the board and the summaries, and solves the parity game.

use std::sync::Arc;

use parking_lot::Mutex;

use super::board::Board;
use super::guide::GameGuide;
use super::linearity::Linear;
use super::pauses::Work;
use super::solved::Solved;
use super::strategy;
use super::summaries::Summaries;
use crate::control::{Budget, Stop};
use crate::engine::solver::Decision;
use crate::engine::task::{Question, Task, Wanted};
use crate::game::Player;
use crate::lower::EquationId;
use crate::model::StateId;
use crate::strategy::{Arena, Grounds, SharedGuide};

pub(super) struct Forward<'a> {
    pub(super) board: Board<'a>,
    summaries: Summaries,
    /// The position of the property at each state that is asked for.
    roots: Vec<u32>,
}

impl<'a> Work<'a> for Forward<'a> {
    fn begin((task, linearity): Linear<'a>, budget: &'a Budget<'a>) -> Result<Self, Stop> {
        let Task { program, graph, nesting, question } = task;
        let Question { initial, all_states, wanted } = question;
        // A strategy needs a binding for every equation that a play passes, aliases too.
        let is_brief = wanted == Wanted::Verdict;
        let mut board = Board::new((program, graph), (nesting, linearity), is_brief, budget)?;
        let property = program.equations[EquationId::PROPERTY].body();
        let mut root = |state| board.numbering.number((property, state), budget);
        let first = root(initial);
        let roots = if all_states { graph.states().map(root).collect() } else { vec![first] };
        Ok(Self { board, summaries: Summaries::new(!is_brief), roots })
    }

    fn advance(&mut self) -> Result<bool, Stop> {
        self.summaries.advance(&mut self.board)
    }

    fn finish(self) -> Result<Decision<Vec<StateId>>, Stop> {
        let Self { board, summaries, roots } = self;
        let (calls, history) = summaries.into_parts();
        let Board { mut game, numbering, bodies, folder, linearity, budget, .. } = board;
        let positions = numbering.into_positions();
        if !calls.is_empty() {
            game = calls.with_returns(game, budget)?;
        }
        let solution = game.solve(budget)?;
        let won = roots.into_iter().filter(|&root| solution.winner(root) == Player::Even);
        let holds = won.map(|root| positions[root as usize].1).collect();
        let (facts, has_functions) = (game.len(), linearity.has_functions());
        let grounds = history.map(|history| {
            let (linearity, guards) = (linearity.clone(), folder.guards);
            let solved =
                Arc::new(Solved { game, solution, positions, bodies, linearity, calls, history });
            let guide = (!has_functions).then(|| {
                Arc::new(Mutex::new(GameGuide::new(Arc::clone(&solved), guards))) as SharedGuide
            });
            let prove = move |arena: Arena<'_>| strategy::of(&solved, arena).map(Arc::new);
            Grounds { guide, prove: Box::new(prove), bytes: budget.held() }
        });
        let method = if has_functions { "summaries" } else { "order 0" };
        let iterations = budget.iterations.done();
        Ok(Decision { engine: "game", method, holds, iterations, facts, grounds })
    }
}
