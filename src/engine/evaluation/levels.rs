//! Nested fixpoints: when the calls above level 0 change, and what that undoes.

use rustc_hash::FxHashSet;

use super::Evaluation;
use super::calls::{CallId, Work};
use super::values::Values;
use crate::engine::problem::Problem;
use crate::engine::proposals::{self, Proposals};
use crate::engine::state_set::StateSet;
use crate::lower::{EquationId, Level, is_greatest};

pub(super) struct Levels<S> {
    pub(super) proposals: Proposals<CallId, S>,
    /// The calls above level 0 that this run has read. They stay live, because an inner iteration
    /// may have built on one before it moved on to other arguments.
    used: Vec<CallId>,
    /// Calls above level 0 that were split after they were read, so nothing will confirm them.
    abandoned: Vec<CallId>,
}

impl<S> Default for Levels<S> {
    fn default() -> Self {
        Self { proposals: Proposals::default(), used: Vec::new(), abandoned: Vec::new() }
    }
}

impl<S> Levels<S> {
    #[inline]
    pub(super) fn note_use(&mut self, call: CallId, level: Level) {
        if level > 0 {
            self.used.push(call);
        }
    }

    pub(super) fn take_used(&mut self) -> Vec<CallId> {
        std::mem::take(&mut self.used)
    }

    pub(super) fn abandon(&mut self, call: CallId, level: Level) {
        self.proposals.withdraw(level, call);
        self.abandoned.push(call);
    }
}

impl<S: StateSet> Evaluation<'_, S> {
    #[inline]
    pub(super) fn level(&self, call: CallId) -> Level {
        self.calls.all[call].body().map_or(0, |(equation, _)| self.problem.side.levels[equation])
    }

    /// Takes in the result of evaluating `call`.
    #[inline]
    pub(super) fn update(&mut self, call: CallId, equation: EquationId, mut result: S) {
        let (level, states) = (self.problem.side.levels[equation], self.calls.all[call].states());
        if is_greatest(level) {
            result.intersect(states)
        } else {
            result.unite(states)
        }
        match (level, result == *states) {
            (0, true) => {}
            (0, false) => self.set_states(call, result),
            (_, true) => drop(self.levels.proposals.withdraw(level, call)),
            (_, false) => drop(self.levels.proposals.propose(level, call, result)),
        }
    }

    /// Moves the nested iteration on when nothing is left to evaluate. False if it has ended.
    pub(super) fn advance_levels(&mut self) -> bool {
        if !self.levels.abandoned.is_empty() {
            let mut abandoned = std::mem::take(&mut self.levels.abandoned);
            abandoned.sort_unstable_by_key(|&call| self.level(call));
            while let Some(&last) = abandoned.last() {
                let level = self.level(last);
                let first = abandoned.partition_point(|&call| self.level(call) < level);
                self.restart_dependents(abandoned.split_off(first), level, |_| true);
            }
            return true;
        }
        let Some((level, proposed)) = self.levels.proposals.take_lowest() else { return false };
        let changed: Vec<CallId> = proposed.keys().copied().collect();
        for (call, states) in proposed {
            self.set_states(call, states);
        }
        self.restart_dependents(changed, level, |inner| proposals::restarts(level, inner));
        true
    }

    fn restart_dependents(
        &mut self,
        mut pending: Vec<CallId>,
        level: Level,
        restarts: impl Fn(Level) -> bool,
    ) {
        let mut reached = FxHashSet::default();
        while let Some(call) = pending.pop() {
            for reader in self.calls.all[call].readers.clone() {
                self.budget.count(4);
                let inner = self.level(reader);
                if inner < level && reached.insert(reader) {
                    pending.push(reader);
                    if restarts(inner) {
                        self.restart(reader);
                    }
                }
            }
        }
    }

    #[inline]
    fn set_states(&mut self, call: CallId, new: S) {
        if let Work::Body { states, .. } = &mut self.calls.all[call].work {
            *states = new;
        }
        self.notify_readers(call);
    }

    fn restart(&mut self, call: CallId) {
        let first = self.calls.all[call].work.restarted(self.problem, &mut self.values);
        let is_unchanged = match (&first, &self.calls.all[call].work) {
            (Work::Body { states: first, .. }, Work::Body { states, .. }) => first == states,
            (Work::Closure { table: first, .. }, Work::Closure { table, .. }) => first == table,
            _ => false,
        };
        if !is_unchanged {
            self.calls.all[call].work = first;
            self.levels.proposals.withdraw(self.level(call), call);
            self.make_dirty(call);
            self.notify_readers(call);
        }
    }

    /// Begins another run with the probes of this one.
    pub(super) fn start_over(&mut self) {
        self.levels = Levels::default();
        self.trace.iter_mut().for_each(|trace| trace.reads = Default::default());
        for call in self.calls.all.iter_mut() {
            self.budget.count(4);
            call.work = call.work.restarted(self.problem, &mut self.values);
            call.dirty = call.split.is_none();
            call.reads.clear();
            call.readers.clear();
        }
        self.collect();
    }
}

impl<S: StateSet> Work<S> {
    /// The same work at the start of its iteration.
    #[inline]
    pub(super) fn restarted(&self, problem: Problem<'_, S>, values: &mut Values<'_, S>) -> Self {
        match *self {
            Self::Body { equation, .. } => {
                Self::Body { equation, states: problem.first_approximation(equation) }
            }
            Self::Closure { head, table, .. } => Self::Closure {
                head,
                table: values.first_table(values.tables[table].class),
                checked: 0,
            },
        }
    }
}
