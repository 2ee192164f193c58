//! Prepares a problem for saturation and evaluation, and chooses the side that they work on.

use std::sync::Arc;

use super::bodies::Bodies;
use super::demand::Demand;
use super::log::Log;
use super::portfolio::{self, Plan};
use super::problem::{Problem, Setting, Side};
use super::state_set::{Narrow, StateSet, Wide};
use super::transitions::Transitions;
use super::{Answer, Question};
use crate::control::{Budget, Stop};
use crate::lower::{Graph, Names, Nesting, Program, used_parameters};
use crate::model::Fixpoint;

pub(super) fn solve(
    (program, graph): (&Program, &Graph),
    nesting: &Nesting,
    question: Question,
    plan: Plan,
    names: Option<&Names>,
    budget: &Budget<'_>,
) -> Result<Answer, Stop> {
    let log = names.map(|names| Log::new(budget.run().options(), names));
    let is_narrow = graph.state_count() <= budget.tuning().sets.most_narrow_states;
    let solve = if is_narrow { solve_with::<Narrow> } else { solve_with::<Wide> };
    let answer = solve((program, graph), nesting, question, plan, log.as_ref(), budget);
    log.inspect(Log::flush);
    answer
}

fn solve_with<S: StateSet>(
    (program, graph): (&Program, &Graph),
    nesting: &Nesting,
    Question { initial, all_states, wanted }: Question,
    plan: Plan,
    log: Option<&Log<'_>>,
    budget: &Budget<'_>,
) -> Result<Answer, Stop> {
    let mut goal = S::empty(graph.state_count());
    graph.states().filter(|_| all_states).chain([initial]).for_each(|state| goal.insert(state));
    let used = used_parameters(program, &nesting.reachable, budget)?;
    let transitions = Transitions::new(graph, budget)?;
    let bodies = Arc::new(Bodies::new(program, nesting, budget)?);
    let demand = Demand::new((program, &transitions), &used, &goal, budget)?;
    let dual = budget.holding(program.dual())?;
    budget.poll()?;
    let memory = budget.run().memory();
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
    let decision = portfolio::solve(problem, plan, budget.run())?;
    Ok(Answer {
        holds: decision.holds.contains(initial),
        satisfying_states: all_states.then(|| decision.holds.states().collect()),
        grounds: decision.grounds,
        engine: decision.engine,
        iterations: decision.iterations,
        facts: decision.facts,
    })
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
