//! The engines, and the choice among them.

mod demand;
mod evaluation;
mod log;
mod order_zero;
mod portfolio;
mod problem;
mod saturation;
mod solver;
mod state_set;
mod typability;

use self::demand::Demand;
use self::log::Log;
use self::problem::{Problem, Setting, Side};
use self::state_set::{Narrow, StateSet, Wide};
use crate::control::{Budget, Engine, StopReason};
use crate::lower::{Graph, Lowered, Names, Nesting, Program, used_parameters};
use crate::model::{Fixpoint, StateId};
use crate::strategy::Strategy;

/// What an engine is asked.
#[derive(Clone, Copy)]
struct Question {
    initial: StateId,
    all_states: bool,
    evidence: bool,
}

/// What an engine found.
pub(crate) struct Answer {
    /// Whether the property holds at the initial state.
    pub(crate) holds: bool,
    /// In increasing order, if asked for.
    pub(crate) satisfying_states: Option<Vec<StateId>>,
    /// The winner's, if asked for.
    pub(crate) strategy: Option<Strategy>,
    pub(crate) engine: &'static str,
    pub(crate) iterations: u64,
    pub(crate) facts: usize,
}

/// Decides a problem as the options of `budget` say. `names` are for the log.
pub(crate) fn solve(
    lowered: &Lowered,
    nesting: &Nesting,
    names: Option<&Names>,
    budget: &Budget<'_>,
) -> Result<Answer, StopReason> {
    let Lowered { program, graph, initial, .. } = lowered;
    let options = budget.run().options();
    let mut question =
        Question { initial: *initial, all_states: options.all_states, evidence: options.evidence };
    let mut log = Log::new(options, names);
    if let Some(log) = &log {
        log.normal_form(program, graph, &nesting.levels(false));
        log.flush(options);
    }
    if options.engine == Engine::Auto && nesting.order(program) == 0 {
        return order_zero::solve((program, graph), &nesting.levels(false), question, budget);
    }
    // Unreachable states are never asked about, so dropping them matters only if sets get narrower.
    let is_narrow = state_set::fits_narrow(graph.state_count());
    let part = if is_narrow || options.all_states {
        None
    } else {
        graph.reachable_part(*initial, budget)?
    };
    let (graph, former) =
        part.as_ref().map_or((graph, None), |(part, former)| (part, Some(former.as_slice())));
    if former.is_some() {
        question.initial = StateId(0);
    }
    log.iter_mut().for_each(|log| log.former_states = former);
    let solve = if state_set::fits_narrow(graph.state_count()) {
        solve_with::<Narrow>
    } else {
        solve_with::<Wide>
    };
    let answer = solve((program, graph), nesting, question, log.as_ref(), budget);
    log.inspect(|log| log.flush(options));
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
    log: Option<&Log<'_>>,
    budget: &Budget<'_>,
) -> Result<Answer, StopReason> {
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
    let finding = portfolio::solve(problem, budget.run())?;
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
