//! The evaluation engine: the semantics, computed only at the arguments that the goal asks for.
//!
//! docs/algorithms.md says why it is sound and complete. This file runs calls until none is dirty.

mod agenda;
mod body;
mod calls;
mod dependencies;
mod levels;
mod modalities;
mod typing;
mod values;

use rustc_hash::FxHashSet;

use self::agenda::Agenda;
use self::body::Frame;
use self::calls::{CallId, Calls};
use self::levels::Levels;
use self::modalities::Modalities;
use self::values::{Value, Values};
use super::problem::Problem;
use super::state_set::StateSet;
use super::tune;
use super::turns::{Finding, Solver};
use crate::control::{Budget, StopReason};
use crate::lower::{EquationId, NodeId, Program};

/// Past this many nested nodes on the native stack, a call waits on the heap instead.
const MOST_NESTING: u32 = 64;

/// After this many splits a call takes all the arguments it can use. Each split evaluates the body
/// again, and a body that has asked so often has little left to share.
const MOST_SPLITS: u8 = 3;

/// Why the evaluation of a node ended without a value.
#[derive(Clone, Copy)]
enum Abort {
    /// It needs arguments that its call does not know. They are in `asked`.
    Blocked,
    /// A closure needs arguments that the probe leaves out.
    Unprobed,
    TooDeep,
    Stopped(StopReason),
}

impl From<StopReason> for Abort {
    fn from(reason: StopReason) -> Self {
        Self::Stopped(reason)
    }
}

pub(super) struct Evaluation<'a, S> {
    problem: Problem<'a, S>,
    program: &'a Program,
    budget: &'a Budget<'a>,
    values: Values<'a, S>,
    calls: Calls<S>,
    modalities: Modalities<'a, S>,
    levels: Levels<S>,
    agenda: Agenda,
    property: CallId,
    /// Active calls that were put off, each waiting for the one after it.
    suspended: Vec<CallId>,
    /// A stack of the unknown parameters that the running bodies have asked for.
    asked: Vec<u32>,
    /// A stack of the running bodies' values of argument nodes.
    argument_values: Vec<Value>,
    collections: u32,
    /// The live calls, and the calls taken from the agenda since they were counted.
    live: usize,
    reruns: usize,
    /// Every `(reader, node, call)` there has been, if a strategy is wanted.
    read_history: Option<FxHashSet<(CallId, NodeId, CallId)>>,
}

impl<'a, S: StateSet> Evaluation<'a, S> {
    pub(super) fn new(problem: Problem<'a, S>, budget: &'a Budget<'a>) -> Self {
        let program = problem.side.program;
        let mut evaluation = Self {
            problem,
            program,
            budget,
            values: Values::new(problem.setting.goal.cleared(), budget),
            calls: Calls::new(program.equations.len()),
            modalities: Modalities::new(problem.setting.graph, budget),
            levels: Levels::default(),
            agenda: Agenda::default(),
            property: CallId(0),
            suspended: Vec::new(),
            asked: Vec::new(),
            argument_values: Vec::new(),
            collections: 0,
            live: 0,
            reruns: 0,
            read_history: problem.setting.evidence.then(FxHashSet::default),
        };
        evaluation.property = evaluation.root_call(EquationId::PROPERTY);
        evaluation.collect();
        evaluation
    }

    /// Runs until the property's value is exact on the goal.
    fn run(&mut self) -> Result<(), StopReason> {
        loop {
            let goal_holds =
                self.problem.setting.goal.is_subset(&self.calls.all[self.property].states);
            // With one level every value is a lower bound at all times.
            if goal_holds && self.problem.side.top_level == 0 {
                return Ok(());
            }
            self.budget.step(1)?;
            if let Some(call) = self.suspended.pop().or_else(|| self.next_dirty()) {
                let waiting = self.suspended.len();
                let result = self.evaluate(call, 0);
                self.suspended[waiting..].reverse();
                if let Err(Abort::Stopped(reason)) = result {
                    return Err(reason);
                }
            } else if self.agenda.has_next_sweep() {
                self.budget.next_iteration()?;
                self.agenda.begin_sweep();
            } else if !self.advance_levels() {
                if goal_holds || !self.levels.may_be_too_low() {
                    return Ok(());
                }
                self.start_over();
            }
        }
    }

    fn next_dirty(&mut self) -> Option<CallId> {
        // Finding the live calls costs little beside running a good part of them again.
        if self.reruns > 16 + self.live / tune("GC", 4) {
            self.collect();
        }
        while let Some(id) = self.agenda.pop() {
            let call = &mut self.calls.all[id];
            call.queued = false;
            if call.dirty && call.seen == self.collections {
                self.reruns += 1;
                return Some(id);
            }
        }
        None
    }

    #[inline]
    fn root_call(&mut self, equation: EquationId) -> CallId {
        self.calls.root(equation).unwrap_or_else(|| {
            let arity = self.program.equations[equation].arity();
            let root = self.calls.add_root(
                equation,
                arity,
                self.problem.first_approximation(equation),
                self.budget,
            );
            if tune("SPLITS", 3) == 0
                && self.program.equations[equation]
                    .parameters
                    .ids()
                    .any(|p| self.problem.setting.used[p])
            {
                self.calls.all[root].dirty = false;
                self.split(root, self.asked.len());
            }
            root
        })
    }

    /// Brings a call that is about to be read up to date, unless that is under way.
    #[inline]
    fn refresh(&mut self, id: CallId, nesting: u32) -> Result<(), Abort> {
        let call = &mut self.calls.all[id];
        if call.dirty && !call.active {
            call.reads.clear();
            call.active = true;
            self.revive(id);
            return self.evaluate(id, nesting);
        }
        if call.seen != self.collections {
            self.revive(id);
        }
        Ok(())
    }

    /// Evaluates a call until it is clean or split. If that is cut short, the call is suspended.
    fn evaluate(&mut self, call: CallId, nesting: u32) -> Result<(), Abort> {
        self.calls.all[call].active = true;
        let mut result = if nesting < MOST_NESTING { Ok(()) } else { Err(Abort::TooDeep) };
        while result.is_ok() && self.calls.all[call].dirty {
            result = self.evaluate_once(call, nesting);
        }
        match result {
            Ok(()) => self.calls.all[call].active = false,
            Err(_) => {
                self.calls.all[call].dirty = true;
                self.suspended.push(call);
            }
        }
        result
    }

    fn evaluate_once(&mut self, id: CallId, nesting: u32) -> Result<(), Abort> {
        let call = &mut self.calls.all[id];
        call.dirty = false;
        call.reads.clear();
        let equation = &self.program.equations[call.equation];
        let demand = self.problem.setting.demand.of_equation(call.equation);
        let (asked, memo) = (self.asked.len(), self.argument_values.len());
        self.budget.count(8 + equation.nodes.len() / 8);
        self.argument_values.resize(memo + equation.nodes.len(), Value::UNKNOWN);
        let frame = Frame {
            call: id,
            memo: memo.wrapping_sub(equation.nodes.start as usize),
            nesting: nesting + 1,
        };
        let result = self.proposition(frame, equation.body());
        self.argument_values.truncate(memo);
        let outcome = match result {
            Ok(mut states) => {
                states.intersect(demand);
                self.update(id, states);
                Ok(())
            }
            Err(Abort::Blocked) => {
                self.split(id, asked);
                Ok(())
            }
            Err(abort) => Err(abort),
        };
        self.asked.truncate(asked);
        outcome
    }

    /// Makes a call a branch on the parameters in `asked[first..]`.
    fn split(&mut self, id: CallId, first: usize) {
        let mut positions = self.asked.split_off(first);
        if self.calls.all[id].depth as usize >= tune("SPLITS", MOST_SPLITS as usize) {
            let parameters = self.program.equations[self.calls.all[id].equation].parameters.ids();
            let unknown = self.calls.arguments(id).iter().map(|&value| value == Value::UNKNOWN);
            let wanted = parameters
                .zip(unknown)
                .map(|(parameter, unknown)| unknown && self.problem.setting.used[parameter]);
            positions.extend(
                (0..).zip(wanted).filter_map(|(position, wanted)| wanted.then_some(position)),
            );
        }
        positions.sort_unstable();
        positions.dedup();
        let call = &mut self.calls.all[id];
        call.split = Some(self.values.positions.intern(&positions, self.budget));
        call.dirty = false;
        call.reads.clear();
        let level = self.problem.side.levels[call.equation];
        if level > 0 && !call.readers.is_empty() {
            self.levels.abandon(id, level);
        }
        self.notify_readers(id);
    }
}

impl<S: StateSet> Solver<S> for Evaluation<'_, S> {
    fn resume(&mut self) -> Result<Finding<S>, StopReason> {
        self.modalities.prepare()?;
        self.run()?;
        let strategy = self.problem.setting.evidence.then(|| self.strategy()).transpose()?;
        let holds = self.calls.all[self.property].states.clone();
        Ok(Finding {
            engine: "evaluation",
            holds: self.problem.for_user(holds),
            facts: self.calls.all.len(),
            strategy,
        })
    }
}
