//! The evaluation engine: the semantics, computed only at the arguments that the goal asks for.
//!
//! docs/algorithms.md says why it is sound and complete. This file runs calls until none is dirty.

mod application;
mod body;
mod calls;
mod closure;
mod dependencies;
mod levels;
mod log;
mod modalities;
mod trace;
mod typing;
mod values;

use smallvec::SmallVec;

use self::calls::{CallId, Calls, Work};
use self::levels::Levels;
use self::modalities::Modalities;
use self::trace::Trace;
use self::values::{Meaning, Value, Values};
use super::problem::Problem;
use super::solver::{Finding, Solver};
use super::state_set::StateSet;
use super::sweeps::Sweeps;
use crate::control::{Budget, Stop};
use crate::lower::{EquationId, Program};

/// Past this many nested nodes on the native stack, a call waits on the heap instead.
const MOST_NESTING: u32 = 48;

/// After this many splits a call takes all the arguments it can use. Each split evaluates the body
/// again, and a body that has asked so often has little left to share.
const MOST_SPLITS: u8 = 3;

/// See [`Evaluation::split_if_narrow`].
const MOST_EAGER_ARGUMENTS: usize = 8;

/// Why the evaluation of a node ended without a value.
#[derive(Clone, Copy)]
enum Abort {
    /// It needs arguments that its call does not know. They are in `asked`.
    Blocked,
    /// A closure needs arguments that the probe leaves out.
    Unprobed,
    TooDeep,
    Stopped(Stop),
}

impl From<Stop> for Abort {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

pub(super) struct Evaluation<'a, S> {
    problem: Problem<'a, S>,
    program: &'a Program,
    budget: &'a Budget<'a>,
    values: Values<'a, S>,
    calls: Calls<'a, S>,
    modalities: Modalities<'a, S>,
    levels: Levels<S>,
    /// Dirty calls. Callees tend to be newer than their callers, and so come first.
    agenda: Sweeps<CallId>,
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
    /// Present if a strategy is wanted.
    trace: Option<Trace<S>>,
}

impl<'a, S: StateSet> Evaluation<'a, S> {
    pub(super) fn new(problem: Problem<'a, S>, budget: &'a Budget<'a>) -> Self {
        let program = problem.side.program;
        let mut evaluation = Self {
            problem,
            program,
            budget,
            values: Values::new(problem.setting.goal.cleared(), program, budget),
            calls: Calls::new(program.equations.len(), budget),
            modalities: Modalities::new(problem.setting.graph, budget),
            levels: Levels::default(),
            agenda: Sweeps::default(),
            property: CallId(0),
            suspended: Vec::new(),
            asked: Vec::new(),
            argument_values: Vec::new(),
            collections: 0,
            live: 0,
            reruns: 0,
            trace: problem.setting.evidence.then(Trace::default),
        };
        evaluation.property = evaluation.body_root(EquationId::PROPERTY);
        evaluation.collect();
        evaluation
    }

    /// Runs until the property's value is exact on the goal.
    fn run(&mut self) -> Result<(), Stop> {
        loop {
            let goal_holds =
                self.problem.setting.goal.is_subset(self.calls.all[self.property].states());
            // With one level every value is a lower bound at all times.
            if goal_holds && self.problem.side.top_level == 0 {
                return Ok(());
            }
            self.budget.step(1)?;
            if let Some(call) = self.suspended.pop().or_else(|| self.next_dirty()) {
                let waiting = self.suspended.len();
                let result = self.evaluate(call, 0);
                self.suspended[waiting..].reverse();
                if let Err(Abort::Stopped(stop)) = result {
                    return Err(stop);
                }
            } else if !self.agenda.begin_next(self.budget)? && !self.advance_levels() {
                if goal_holds || !self.levels.proposals.may_be_too_low() {
                    return Ok(());
                }
                self.start_over();
            }
        }
    }

    fn next_dirty(&mut self) -> Option<CallId> {
        // Finding the live calls costs little beside running a good part of them again.
        if self.reruns > 16 + self.live / 4 {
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

    /// Brings a call that is about to be read up to date, unless that is under way.
    #[inline]
    fn refresh(&mut self, id: CallId, nesting: u32) -> Result<(), Abort> {
        let call = &mut self.calls.all[id];
        if call.dirty && !call.active {
            if !matches!(call.work, Work::Closure { checked: 1.., .. }) {
                call.reads.clear();
            }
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
        let asked = self.asked.len();
        self.calls.all[id].dirty = false;
        let mut result = match self.calls.all[id].work {
            Work::Body { equation, .. } => self.evaluate_body(id, equation, nesting + 1),
            Work::Closure { head, table, checked } => {
                self.evaluate_closure(id, head, table, checked, nesting + 2)
            }
        };
        if let Err(Abort::Blocked) = result {
            self.split(id, asked);
            result = Ok(());
        }
        self.asked.truncate(asked);
        result
    }

    /// Makes a call a branch on the arguments in `asked[first..]`.
    fn split(&mut self, id: CallId, first: usize) {
        let mut positions: SmallVec<[u32; 16]> = self.asked.drain(first..).collect();
        if self.calls.all[id].depth >= MOST_SPLITS {
            positions.extend(self.wanted_arguments(id));
        }
        positions.sort_unstable();
        positions.dedup();
        let level = self.level(id);
        self.calls.split(id, self.values.positions.intern(&positions, self.budget));
        let call = &mut self.calls.all[id];
        call.dirty = false;
        call.reads.clear();
        if level > 0 && !call.readers.is_empty() {
            self.levels.abandon(id, level);
        }
        self.notify_readers(id);
    }

    /// A call with few arguments takes them all at once. Sharing could save little there, and
    /// finding out what it asks for would mean evaluating it again.
    fn split_if_narrow(&mut self, root: CallId) {
        let (first, wanted): (_, SmallVec<[u32; 8]>) =
            (self.asked.len(), self.wanted_arguments(root).collect());
        if (1..=MOST_EAGER_ARGUMENTS).contains(&wanted.len()) {
            self.asked.extend(wanted);
            self.split(root, first);
        }
    }

    /// The unknown arguments that a call could ever ask for.
    fn wanted_arguments(&self, id: CallId) -> impl Iterator<Item = u32> {
        let head = match self.calls.all[id].work {
            Work::Body { equation, .. } => Meaning::Named(equation),
            Work::Closure { head, .. } => head.meaning(),
        };
        let is_used = move |position: &u32| match head {
            Meaning::Named(equation) => {
                self.problem.setting.used
                    [self.program.equations[equation].parameter(*position as usize)]
            }
            Meaning::Table(table) => self
                .values
                .positions
                .get(self.values.tables[table].inspected)
                .binary_search(position)
                .is_ok(),
            Meaning::Set(_) => false,
        };
        let arguments = self.calls.arguments(id).iter().zip(0..);
        arguments
            .filter_map(|(&value, position)| (value == Value::UNKNOWN).then_some(position))
            .filter(is_used)
    }
}

impl<S: StateSet> Solver<S> for Evaluation<'_, S> {
    fn resume(&mut self) -> Result<Finding<S>, Stop> {
        self.modalities.prepare()?;
        self.run()?;
        let strategy = self.problem.setting.evidence.then(|| self.strategy()).transpose()?;
        self.log();
        let holds = self.calls.all[self.property].states().clone();
        Ok(Finding {
            engine: "evaluation",
            holds: self.problem.for_user(holds),
            iterations: self.budget.iterations(),
            facts: self.calls.all.len(),
            strategy,
        })
    }
}
