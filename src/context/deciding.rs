//! From a model to the engines' answer: directly, or for a formula with data through its instances.

use super::outcome::Statistics;
use crate::control::error::Result;
use crate::control::{Budget, Engine, Phase, Run};
use crate::engine::{self, Answer};
use crate::evidence::{Data, Evidence};
use crate::expand::Reading;
use crate::instances::{self, Emitted, Fixed, Search};
use crate::lower::{Lowered, Names, Nesting, NormalForm};
use crate::model::{Model, Stamp, Verdict};

/// An answer, with the program that it is about.
pub(super) struct Solved {
    pub(super) answer: Answer,
    lowered: Lowered,
    /// What the engines took in place of `lowered`.
    fixed: Option<Fixed>,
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
        let Self { answer, lowered, fixed, data } = self;
        let Some(grounds) = answer.grounds else { return Ok(None) };
        // Copying the names cannot be stopped, so that no limit takes the verdict away now.
        let (names, verdict) =
            (Names::new(model, &lowered.equations, false)?, Verdict::of(answer.holds));
        let instance_names = fixed.as_ref().map(|fixed| fixed.names(lowered.program(), &names));
        let fixed = fixed.zip(instance_names.transpose()?);
        Ok(Some(Evidence::new(
            (lowered, data, names),
            fixed,
            grounds,
            verdict,
            (stamp, run.steps()),
        )))
    }
}

/// The inner error is a line on the data that have no end, so that the verdict is unknown. The evidence of
/// a scheme is read off its translation as that is, so no argument is fixed if the model `is_scheme`.
pub(super) fn decide(
    (model, is_scheme): (&Model, bool),
    reading: Reading,
    budget: &Budget<'_>,
    statistics: &mut Statistics,
) -> Result<Result<Solved, String>> {
    model.require_complete()?;
    let (run, template) =
        (budget.run(), Lowered::of(NormalForm::new(model, reading, budget)?, model, budget)?);
    let may_fix = run.options().engine == Engine::Auto && !is_scheme;
    let Some(expansion) = template.equations.as_template() else {
        let (answer, fixed) = solve(model, &template, may_fix, budget, statistics)?;
        return Ok(Ok(Solved { answer, lowered: template, fixed, data: None }));
    };
    // With all states, the last program for "satisfied" waits here until the one for the other verdict agrees.
    let mut at_least = None;
    let attempt = |Emitted { program, action_sets, instances }, prover: Option<Verdict>| {
        let budget = &run.budget(Phase::Lowering);
        let lowered =
            Lowered::of(template.equations.with_program(program, action_sets), model, budget)?;
        let (answer, fixed) = solve(model, &lowered, may_fix, budget, statistics)?;
        let found = (answer, lowered, fixed, instances);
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
        |((answer, lowered, fixed, of_equation), instances)| {
            let afresh = engine::postponed(run.options().engine);
            Solved { answer, lowered, fixed, data: Some(Data { instances, of_equation, afresh }) }
        },
    ))
}

fn solve(
    model: &Model,
    lowered: &Lowered,
    may_fix: bool,
    budget: &Budget<'_>,
    statistics: &mut Statistics,
) -> Result<(Answer, Option<Fixed>)> {
    let (run, nesting) = (budget.run(), Nesting::new(lowered.program(), budget)?);
    let names = || lowered.equations.names(model, run.options().unique_names, budget);
    let log_names = (run.options().log_level() >= 1).then(names).transpose()?;
    statistics.equations = lowered.program().equations.len();
    statistics.size = lowered.program().nodes.len();
    statistics.order = nesting.order as usize;
    statistics.alternations = nesting.alternations();

    let (source, graph) = (lowered.program(), &lowered.graph);
    let fixed = may_fix.then(|| instances::choose_and_fix((source, graph), &nesting, budget));
    let fixed = fixed.transpose()?.flatten();
    let (program, nesting, log_names) = match &fixed {
        None => (source, nesting, log_names),
        Some(fixed) => {
            let log_names = log_names.map(|names| fixed.names(source, &names)).transpose()?;
            (&fixed.program, Nesting::new(&fixed.program, budget)?, log_names)
        }
    };
    statistics.fixed_parameters = fixed.as_ref().map_or(0, |fixed| fixed.origins.fixed.len());
    statistics.lowering_time = run.elapsed() - statistics.solving_time;

    budget.set_phase(Phase::Solving);
    let answer =
        engine::solve((program, graph, lowered.initial), &nesting, log_names.as_ref(), budget);
    statistics.solving_time = run.elapsed() - statistics.lowering_time;
    Ok((answer?, fixed))
}
