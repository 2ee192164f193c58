//! Prepares a problem for saturation and evaluation, and chooses the side that they work on.

use std::sync::Arc;

use super::bodies::Bodies;
use super::demand::Demand;
use super::game::Linearity;
use super::log::Log;
use super::portfolio::{self, Begun, Plan};
use super::problem::{Problem, Setting, Side};
use super::solver::Decision;
use super::state_set::{Narrow, StateSet, Wide};
use super::task::{Question, Task};
use super::transitions::Transitions;
use crate::control::{Budget, Charged, Stop};
use crate::lower::used_parameters;
use crate::model::{Fixpoint, StateId};

/// With `linearity`, the game can take part. It takes `begun` once the analyses are made. The states in the decision are in increasing order.
pub(super) fn solve(
    task: Task<'_>,
    (linearity, begun): (Option<&Linearity>, &mut Option<Begun<'_>>),
    plan: Plan,
    log: Option<&Log<'_>>,
    budget: &Budget<'_>,
) -> Result<Decision<Vec<StateId>>, Stop> {
    let is_narrow = task.graph.state_count() <= budget.tuning().sets.most_narrow_states;
    let solve = if is_narrow { solve_with::<Narrow> } else { solve_with::<Wide> };
    let decision = solve(task, (linearity, begun), plan, log, budget);
    log.inspect(|log| log.flush());
    decision
}

fn solve_with<S: StateSet>(
    task: Task<'_>,
    (linearity, begun): (Option<&Linearity>, &mut Option<Begun<'_>>),
    plan: Plan,
    log: Option<&Log<'_>>,
    budget: &Budget<'_>,
) -> Result<Decision<Vec<StateId>>, Stop> {
    let Task { program, graph, nesting, question: Question { initial, all_states, wanted } } = task;
    let mut goal = S::empty(graph.state_count());
    graph.states().filter(|_| all_states).chain([initial]).for_each(|state| goal.insert(state));
    let used = used_parameters(program, &nesting.reachable, budget)?;
    let transitions = Transitions::new(graph, budget)?;
    let bodies = Arc::new(Bodies::new(program, nesting, budget)?);
    let demand = Demand::new((program, &transitions), &used, &goal, budget)?;
    let dual = program.dual().charged(budget)?;
    budget.poll()?;
    let memory =
        budget.run().memory() - begun.as_ref().map_or(0, |begun| begun.budget.published_memory());
    let setting = Setting {
        graph,
        initial,
        goal_states: goal,
        nesting,
        used,
        transitions,
        demand,
        bodies,
        wanted,
        memory,
        log,
    };

    let [primal, dual] = [(program, false), (&dual, true)].map(|(program, is_dual)| {
        let levels = nesting.levels(is_dual);
        Side { program, top_level: levels.iter().copied().max().unwrap_or(0), levels, is_dual }
    });
    let mut problem = Problem { setting: &setting, side: &primal, other_side: &dual };
    if difficulty(&dual) < difficulty(&primal) {
        problem = problem.opposite();
    }
    let game = linearity.map(|linearity| (task, linearity));
    let decision = portfolio::solve(problem, (game, begun.take()), plan, budget.run())?;
    Ok(decision.map(|holds| holds.states().collect()))
}

/// The engines work on the side for which this is lower. Each level is another nested iteration, and
/// with a single least fixpoint an engine can stop early. On a tie, the side with fewer `ν` equations
/// is taken: it searches for a failure, which tends to need fewer types.
fn difficulty(side: &Side<'_>) -> (u32, usize) {
    let equations = side.program.equations.iter();
    (
        side.top_level,
        equations.filter(|equation| equation.fixpoint == Some(Fixpoint::Greatest)).count(),
    )
}
