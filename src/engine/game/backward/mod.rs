//! The game from its end, for linear programs in which the chooser loses every infinite play.
//!
//! The chooser then wins only by leaving the opponent without a move. So the facts below are one least
//! fixpoint, which grows from the dead ends against the transitions, and looks only at states that can
//! lead to one. A fact says of a node at a state that the chooser
//!
//! - wins there whatever the parameters are, or
//! - can get from there to a parameter at some state, its *exit*.
//!
//! An exit is followed back only once there is a fact about an argument for its parameter at that state.
//! No other exit can help the chooser.

mod routes;
mod search;

use self::routes::Routes;
use self::search::Search;
use super::linearity::Linear;
use super::pauses::Work;
use crate::control::{Budget, Stop};
use crate::engine::solver::Decision;
use crate::engine::task::Task;
use crate::game::Player;
use crate::lower::Sources;
use crate::model::{Label, StateId};

pub(super) struct Backward<'a> {
    task: Task<'a>,
    chooser: Player,
    budget: &'a Budget<'a>,
    routes: Routes,
    sources: Sources,
    search: Search<'a>,
}

impl<'a> Work<'a> for Backward<'a> {
    fn begin((task, linearity): Linear<'a>, budget: &'a Budget<'a>) -> Result<Self, Stop> {
        let chooser = linearity.finite_chooser().ok_or(Stop::UNJUSTIFIED)?;
        let (routes, sources) = (Routes::new(task, chooser, budget)?, task.graph.sources(budget)?);
        let search = Search::new(task, linearity, chooser, budget);
        Ok(Self { task, chooser, budget, routes, sources, search })
    }

    fn advance(&mut self) -> Result<bool, Stop> {
        let (question, graph) = (self.task.question, self.task.graph);
        if !question.all_states && self.search.wins_property(question.initial) {
            return Ok(false);
        }
        let Some(node) = self.routes.dead_ends.pop() else {
            return self.search.advance(&self.routes);
        };
        let (routes, search) = (&self.routes, &mut self.search);
        let mut try_state = |state| search.try_dead_end(routes, node, state);
        match routes.arrival(node) {
            Some(action) => {
                for &source in self.sources.of(action) {
                    let mut edges = graph.successors(source, Label::One(action));
                    edges.try_for_each(|edge| try_state(edge.target))?;
                }
            }
            None => graph.states().try_for_each(try_state)?,
        }
        Ok(true)
    }

    fn finish(self) -> Result<Decision<Vec<StateId>>, Stop> {
        let Self { task: Task { graph, question, .. }, chooser, budget, search, .. } = self;
        let asked =
            graph.states().filter(|&state| question.all_states || state == question.initial);
        let holds = asked.filter(|&state| search.wins_property(state) == (chooser == Player::Even));
        Ok(Decision {
            engine: "game",
            method: "summaries backwards",
            holds: holds.collect(),
            iterations: budget.iterations.done(),
            facts: search.position_count(),
            grounds: None,
        })
    }
}
