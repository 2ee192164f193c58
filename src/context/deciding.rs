//! From a model to the engines' answer: directly, or for a formula with data through its instances.

use super::outcome::Statistics;
use crate::control::error::Result;
use crate::control::{Budget, Phase, Run};
use crate::engine::{self, Answer};
use crate::evidence::{Data, Evidence};
use crate::expand::Reading;
use crate::instances::{Emitted, Search};
use crate::lower::{Lowered, Names, Nesting, NormalForm};
use crate::model::{Model, Stamp, Verdict};

/// An answer, with the program that it is about.
pub(super) struct Solved {
    pub(super) answer: Answer,
    lowered: Lowered,
    data: Option<Data>,
}

impl Solved {
    /// `None` unless it was asked for.
    pub(super) fn into_evidence(
        self,
        model: &Model,
        stamp: Stamp,
        run: &Run<'_>,
    ) -> Result<Option<Evidence>> {
        let Self { answer, lowered, data } = self;
        let Some(grounds) = answer.grounds else { return Ok(None) };
        // Copying the names cannot be stopped, so that no limit takes the verdict away now.
        let (names, verdict) =
            (Names::new(model, &lowered.equations, false)?, Verdict::of(answer.holds));
        Ok(Some(Evidence::new((lowered, data), names, grounds, verdict, (stamp, run.steps()))))
    }
}

/// The inner error is a line on the data that have no end, so that the verdict is unknown.
pub(super) fn decide(
    model: &Model,
    reading: Reading,
    budget: &Budget<'_>,
    statistics: &mut Statistics,
) -> Result<Result<Solved, String>> {
    model.require_complete()?;
    let (run, template) =
        (budget.run(), Lowered::of(NormalForm::new(model, reading, budget)?, model, budget)?);
    let Some(expansion) = template.equations.as_template() else {
        let answer = solve(model, &template, budget, statistics)?;
        return Ok(Ok(Solved { answer, lowered: template, data: None }));
    };
    // With all states, the last program for "satisfied" waits here until the one for the other verdict agrees.
    let mut at_least = None;
    let attempt = |Emitted { program, action_sets, instances }, prover: Option<Verdict>| {
        let budget = &run.budget(Phase::Lowering);
        let lowered =
            Lowered::of(template.equations.with_program(program, action_sets), model, budget)?;
        let found = (solve(model, &lowered, budget, statistics)?, lowered, instances);
        Ok(match (prover, &found.0.satisfying_states) {
            (None, _) => Some(found),
            (Some(prover), None) => (Verdict::of(found.0.holds) == prover).then_some(found),
            (Some(Verdict::Satisfied), _) => at_least.replace(found).and(None),
            (Some(Verdict::Unsatisfied), at_most) => {
                let agreeing =
                    at_least.take().filter(|lower| lower.0.satisfying_states == *at_most);
                agreeing.map(|lower| if lower.0.holds { lower } else { found })
            }
        })
    };
    Ok(Search::run(model, (&template, expansion), budget, attempt)?.map(
        |((answer, lowered, of_equation), instances)| {
            let afresh = engine::postponed(run.options().engine);
            Solved { answer, lowered, data: Some(Data { instances, of_equation, afresh }) }
        },
    ))
}

fn solve(
    model: &Model,
    lowered: &Lowered,
    budget: &Budget<'_>,
    statistics: &mut Statistics,
) -> Result<Answer> {
    let (run, nesting) = (budget.run(), Nesting::new(lowered.program(), budget)?);
    let names = || lowered.equations.names(model, run.options().unique_names, budget);
    let log_names = (run.options().log_level() >= 1).then(names).transpose()?;
    statistics.equations = lowered.program().equations.len();
    statistics.size = lowered.program().nodes.len();
    statistics.order = nesting.order as usize;
    statistics.alternations = nesting.alternations();
    statistics.lowering_time = run.elapsed() - statistics.solving_time;

    budget.set_phase(Phase::Solving);
    let answer = engine::solve(lowered, &nesting, log_names.as_ref(), budget);
    statistics.solving_time = run.elapsed() - statistics.lowering_time;
    Ok(answer?)
}
