//! Prepares a problem for saturation and evaluation, and chooses the side that they work on.

use super::demand::Demand;
use super::log::Log;
use super::portfolio::{self, Plan};
use super::problem::{Problem, Setting, Side};
use super::state_set::{self, Narrow, StateSet, Wide};
use super::{Answer, Question};
use crate::control::{Budget, Stop};
use crate::lower::{Graph, Names, Nesting, Program, used_parameters};
use crate::model::{Fixpoint, StateId};

pub(super) fn solve(
    (program, graph): (&Program, &Graph),
    nesting: &Nesting,
    mut question: Question,
    plan: Plan,
    names: Option<&Names>,
    budget: &Budget<'_>,
) -> Result<Answer, Stop> {
    // Unreachable states are never asked about, so dropping them matters only if sets get narrower.
    let keeps_all = state_set::fits_narrow(graph.state_count()) || question.all_states;
    let part = if keeps_all { None } else { graph.reachable_part(question.initial, budget)? };
    let (graph, former) =
        part.as_ref().map_or((graph, None), |(part, former)| (part, Some(former.as_slice())));
    if former.is_some() {
        question.initial = StateId(0);
    }
    let log = names.map(|names| Log::new(budget.run().options(), names, former));
    let solve = if state_set::fits_narrow(graph.state_count()) {
        solve_with::<Narrow>
    } else {
        solve_with::<Wide>
    };
    let answer = solve((program, graph), nesting, question, plan, log.as_ref(), budget);
    log.inspect(Log::flush);
    let mut answer = answer?;
    if let (Some(strategy), Some(former)) = (&mut answer.strategy, former) {
        strategy.rename_states(former);
    }
    Ok(answer)
}

fn solve_with<S: StateSet>(
    (program, graph): (&Program, &Graph),
    nesting: &Nesting,
    Question { initial, all_states, evidence }: Question,
    plan: Plan,
    log: Option<&Log<'_>>,
    budget: &Budget<'_>,
) -> Result<Answer, Stop> {
    let mut goal = S::empty(graph.state_count());
    graph.states().filter(|_| all_states).chain([initial]).for_each(|state| goal.insert(state));
    let used = used_parameters(program, &nesting.reachable, budget)?;
    let demand = Demand::new((program, graph), &used, &goal, budget)?;
    budget.charge(program.bytes());
    budget.poll()?;
    let memory = budget.run().memory();
    let setting = Setting { graph, initial, goal, nesting, used, demand, evidence, memory, log };
    let dual = program.dual();
    let [primal, dual] = [(program, false), (&dual, true)].map(|(program, is_dual)| {
        let levels = nesting.levels(is_dual);
        Side { program, top_level: levels.iter().copied().max().unwrap_or(0), levels, is_dual }
    });
    let mut problem = Problem { setting: &setting, side: &primal, other_side: &dual };
    if difficulty(&dual) < difficulty(&primal) {
        problem = problem.opposite();
    }
    let finding = portfolio::solve(problem, plan, budget.run())?;
    Ok(Answer {
        holds: finding.holds.contains(initial),
        satisfying_states: all_states.then(|| finding.holds.states().collect()),
        strategy: finding.strategy,
        engine: finding.engine,
        iterations: finding.iterations,
        facts: finding.facts,
    })
}

/// Each level is another nested iteration, and with a single least fixpoint an engine can stop
/// early. On a tie, the side with fewer `ν` looks for a failure, which tends to need fewer types.
fn difficulty(side: &Side<'_>) -> (u32, usize) {
    let equations = side.program.equations.iter();
    (
        side.top_level,
        equations.filter(|equation| equation.fixpoint == Some(Fixpoint::Greatest)).count(),
    )
}
