//! The record of calls and probes that a strategy is made from.
//!
//! A least fixpoint is shown by the way it was reached, so every read of the run is recorded. But
//! when a single least fixpoint fails, the final results show that by themselves. Replaying just
//! what the property needs then leaves out all that was tried on the way.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{CallId, Work};
use super::values::{Entry, TableId, TupleId};
use super::{Abort, Evaluation};
use crate::control::{Budget, Stop};
use crate::engine::state_set::StateSet;
use crate::lower::NodeId;
use crate::shards::ShardedMap;

/// Where in a call something is applied.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Site {
    Node(NodeId),
    /// In a closure, for this probe.
    Probe(TupleId),
    /// In a closure, for any probe that added to its table.
    Entry,
}

/// What an application came to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Target {
    Call(CallId),
    Probe(TableId, Entry),
}

pub(super) type Read = (CallId, Site, Target);

/// The states that a read has given at least once, and every time.
pub(super) struct Results<S> {
    pub(super) ever: S,
    pub(super) always: S,
}

pub(super) struct Trace<S> {
    pub(super) reads: ShardedMap<Read, Results<S>>,
    pub(super) latest: Option<Target>,
    /// Set once the run has been replayed.
    pub(super) replayed: Option<Replayed>,
    /// What a replay has yet to follow.
    touched: Option<Vec<Target>>,
}

impl<S> Default for Trace<S> {
    fn default() -> Self {
        Self { reads: ShardedMap::default(), latest: None, replayed: None, touched: None }
    }
}

impl<S: StateSet> Trace<S> {
    fn add(&mut self, read: Read, states: &S, budget: &Budget<'_>) {
        let results = self.reads.get_or_insert_with(read, || {
            budget.charge(size_of::<(Read, Results<S>)>() + 2 * states.bytes());
            Results { ever: states.clone(), always: states.clone() }
        });
        results.ever.unite(states);
        results.always.intersect(states);
        self.latest = Some(read.2);
        self.touched.iter_mut().for_each(|touched| touched.push(read.2));
    }
}

/// What the property's failure rests on.
#[derive(Default)]
pub(super) struct Replayed {
    pub(super) calls: FxHashSet<CallId>,
    pub(super) probes: FxHashMap<TableId, Vec<Entry>>,
}

impl<S: StateSet> Evaluation<'_, S> {
    #[inline]
    pub(super) fn trace_read(&mut self, read: Read, states: &S) {
        if let Some(trace) = &mut self.trace {
            trace.add(read, states, self.budget);
        }
    }

    /// All live calls are clean, so evaluating one again reads what it read before and changes nothing.
    pub(super) fn replay(&mut self) -> Result<(), Stop> {
        self.trace =
            Some(Trace { touched: Some(vec![Target::Call(self.property)]), ..Trace::default() });
        let (mut needed, mut probed) = (Replayed::default(), FxHashSet::default());
        let mut closures: FxHashMap<TableId, Vec<CallId>> = FxHashMap::default();
        let demand = &self.problem.setting.demand;
        while let Some(next) = self.trace.as_mut().and_then(|trace| trace.touched.as_mut()?.pop()) {
            self.budget.step(4)?;
            let result = match next {
                Target::Call(call) if !needed.calls.insert(call) => Ok(()),
                Target::Call(call) => match self.calls.all[call].work {
                    Work::Body { equation, ref states }
                        if demand.of_equation(equation) == states =>
                    {
                        Ok(())
                    }
                    Work::Body { equation, .. } => self.evaluate_body(call, equation, 0),
                    Work::Closure { table, .. } => {
                        closures.entry(table).or_default().push(call);
                        let mut probes = needed.probes.get(&table).into_iter().flatten();
                        probes.try_for_each(|&(tuple, _)| self.replay_closure(call, tuple))
                    }
                },
                Target::Probe(table, entry) if probed.insert((table, entry)) => {
                    needed.probes.entry(table).or_default().push(entry);
                    closures
                        .get(&table)
                        .into_iter()
                        .flatten()
                        .try_for_each(|&call| self.replay_closure(call, entry.0))
                }
                Target::Probe(..) => Ok(()),
            };
            match result {
                Ok(()) => {}
                Err(Abort::Stopped(stop)) => return Err(stop),
                Err(_) => unreachable!("a clean call needs nothing new"),
            }
        }
        if let Some(trace) = &mut self.trace {
            (trace.touched, trace.replayed) = (None, Some(needed));
        }
        Ok(())
    }
}
