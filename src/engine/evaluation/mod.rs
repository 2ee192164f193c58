//! The evaluation engine: the semantics, computed only at the arguments and states that the goal
//! asks for. docs/evaluation.md says why it is sound and complete.
//!
//! | Part | Owns |
//! |---|---|
//! | [`values`], [`probes`] | arguments, and what each table has been applied to |
//! | [`calls`], [`links`] | results, and who reads whom |
//! | [`agenda`], [`deferred`], [`liveness`] | what is evaluated next, later, or not at all |
//! | [`network`] | the parts in the two rows above, and how a change travels between calls |
//! | [`levels`] | the nested iteration |
//! | [`interpreter`] | the evaluation of one call |
//! | [`journal`], [`record`] | what happened when, from which [`proof`] makes a strategy |

mod agenda;
mod calls;
mod claims;
mod deferred;
mod export;
mod given;
mod guide;
mod history;
mod impact;
mod interpreter;
mod journal;
mod levels;
mod links;
mod liveness;
mod log;
mod modalities;
mod network;
mod probes;
mod proof;
mod record;
mod switches;
mod values;

pub(super) use self::agenda::Order;

use std::sync::Arc;

use self::calls::CallId;
use self::given::Given;
use self::interpreter::Interpreter;
use self::record::Record;
use super::problem::Problem;
use super::solver::{Decision, Solver};
use super::state_set::StateSet;
use super::task::Wanted;
use crate::control::{Budget, Stop, uninterrupted};
use crate::lower::EquationId;

pub(super) struct Evaluation<'a, S> {
    problem: Problem<'a, S>,
    order: Order,
    budget: &'a Budget<'a>,
    /// Made at the first turn. When the run ends it is taken apart, and the `Record` gets what evidence
    /// needs.
    interpreter: Option<Interpreter<'a, S>>,
}

impl<'a, S: StateSet> Evaluation<'a, S> {
    pub(super) fn new(problem: Problem<'a, S>, order: Order, budget: &'a Budget<'a>) -> Self {
        Self { problem, order, budget, interpreter: None }
    }
}

impl<S: StateSet> Solver<S> for Evaluation<'_, S> {
    fn resume(&mut self) -> Result<Decision<S>, Stop> {
        let (problem, budget) = (self.problem, self.budget);
        let (given, setting) = (Given::new(problem, budget), problem.setting);
        let interpreter = match &mut self.interpreter {
            Some(interpreter) => interpreter,
            none => none.insert(uninterrupted(budget, || {
                Interpreter::new(given, self.order, setting.wanted != Wanted::Verdict)
            })?),
        };
        let (property, holds) = run(interpreter, &setting.goal_states)?;
        log::write(problem, &interpreter.values, &interpreter.network);
        let facts = interpreter.network.calls.ids().len();
        let Interpreter { values, probes, network, .. } =
            self.interpreter.take().expect("it has run");
        let record = network.journal.map(|journal| Record {
            values,
            probes,
            calls: network.calls,
            links: network.links,
            journal,
            bodies: Arc::clone(&setting.bodies),
            levels: problem.side.levels.clone(),
            property,
            holds: holds.contains(setting.initial),
        });
        Ok(Decision {
            engine: "evaluation",
            method: match self.order {
                Order::DepthFirst => "depth first",
                Order::ShallowFirst => "shallow first",
            },
            holds: problem.for_user(holds),
            iterations: budget.iterations.done(),
            facts,
            grounds: record.map(|record| guide::grounds(record, budget.held())),
        })
    }
}

/// The call of the property, and the states of `goal` at which it holds.
fn run<S: StateSet>(interpreter: &mut Interpreter<'_, S>, goal: &S) -> Result<(CallId, S), Stop> {
    let given = interpreter.given;
    loop {
        let property = interpreter.body_root(EquationId::PROPERTY);
        let network = &mut interpreter.network;
        if network.calls[property].asked.is_empty() {
            network.begin_with(property, goal);
        }
        // With one level every result is a lower bound at all times.
        if !given.is_nested && goal.is_subset(&network.calls[property].moved) {
            return Ok((property, goal.clone()));
        }
        given.budget.step(1)?;
        if let Some(call) = network.next_call(property)? {
            interpreter.run(call)?;
        } else if !interpreter.levels.advance(network) {
            debug_assert!(network.agenda.is_settled(), "the live calls satisfy their equations");
            let holds = network.result(property, goal).and(goal);
            if holds == *goal || !interpreter.levels.pending.may_be_too_low() {
                return Ok((property, holds));
            }
            interpreter.start_over();
        }
    }
}
