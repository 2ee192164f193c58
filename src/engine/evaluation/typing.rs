//! Reads the tables as refinement types, so that the subgame can turn them into a strategy.
//!
//! If the property holds, a value has the types of its entries, which are lower bounds. If it fails,
//! the strategy is for the dual, and a value has a type for each state that it lacks at a probe.

use rustc_hash::FxHashMap;

use super::Evaluation;
use super::calls::CallId;
use super::values::{self, Meaning, Value};
use crate::control::{Phase, StopReason};
use crate::digraph::Digraph;
use crate::engine::state_set::StateSet;
use crate::engine::typability::{
    Candidates, Frame, FrameId, IntersectionId, Slot, Subgame, TupleId, Type, Types,
};
use crate::ids::IdVec;
use crate::lower::{ClassId, EquationId, NodeId};
use crate::model::StateId;
use crate::strategy::Strategy;

struct Typing<'a, S> {
    evaluation: &'a Evaluation<'a, S>,
    holds: bool,
    /// Every `(reader, node, call)` there has been, sorted.
    reads: Vec<(CallId, NodeId, CallId)>,
    /// The calls of each equation that can be passed by name, if their results can be trusted.
    named_calls: Digraph,
    frames: IdVec<CallId, Option<TupleId>>,
    intersections: FxHashMap<(Value, ClassId), IntersectionId>,
}

impl<S: StateSet> Evaluation<'_, S> {
    /// The winner's strategy, once the run has ended.
    pub(super) fn strategy(&mut self) -> Result<Strategy, StopReason> {
        let (setting, budget) = (self.problem.setting, self.budget);
        budget.begin_turn(u64::MAX);
        budget.set_phase(Phase::Certifying);
        let holds = self.calls.all[self.property].states().contains(setting.initial);
        let mut reads: Vec<_> = self.read_history.take().into_iter().flatten().collect();
        reads.sort_unstable();
        let named = self.trusted_named_calls(holds);
        let named_calls =
            Digraph::from_edges(self.program.equations.len(), || named.iter().copied(), budget)?;
        let frames = IdVec::filled(None, self.calls.all.len());
        let mut typing = Typing {
            evaluation: self,
            holds,
            reads,
            named_calls,
            frames,
            intersections: FxHashMap::default(),
        };
        let side = if holds { self.problem.side } else { self.problem.opposite().side };
        let (mut types, property) = (Types::new(budget), FrameId(self.property.0));
        let states = std::iter::once(setting.initial);
        Subgame::solve((side, setting.graph), &mut types, &mut typing, property, states, budget)?
            .strategy(setting.initial)
    }

    /// What a call holds at is always true, but what it lacks is known only if it is up to date.
    fn trusted_named_calls(&self, holds: bool) -> Vec<(u32, u32)> {
        let all = &self.calls.all;
        let is_outdated = |call: CallId| !holds && (all[call].dirty || all[call].split.is_some());
        let mut stale: IdVec<CallId, bool> = all.ids().map(is_outdated).collect();
        let mut pending: Vec<CallId> = all.ids().filter(|&call| stale[call]).collect();
        while let Some(call) = pending.pop() {
            let readers =
                all[call].readers.iter().filter(|&&reader| all[reader].reads.contains(&call));
            pending.extend(readers.filter(|&&reader| !std::mem::replace(&mut stale[reader], true)));
        }
        let equation = |call: CallId| {
            all[call]
                .body()
                .map(|(equation, _)| equation)
                .filter(|&equation| self.is_named(equation))
        };
        all.ids()
            .filter(|&call| !stale[call])
            .filter_map(|call| Some((equation(call)?.0, call.0)))
            .collect()
    }
}

impl<S: StateSet> Typing<'_, S> {
    /// The states of `demand` that count for the winner, given those in a result.
    fn winning(&self, mut result: S, demand: &S) -> S {
        let flip = if self.holds { 0 } else { u64::MAX };
        result.combine(demand, |result, demand| (result ^ flip) & demand);
        result
    }

    fn intersection(
        &mut self,
        value: Value,
        class: ClassId,
        types: &mut Types<'_>,
    ) -> IntersectionId {
        if let Some(&known) = self.intersections.get(&(value, class)) {
            return known;
        }
        let Evaluation { values, calls, program, problem, budget, .. } = self.evaluation;
        let mut results: Vec<(TupleId, S)> = Vec::new();
        let mut demand = problem.setting.demand.of_class(program, class).clone();
        match value.meaning() {
            Meaning::Set(set) => results.push((TupleId::NONE, values.set(set))),
            Meaning::Table(table) => {
                let table = &values.tables[table];
                for &(tuple, result) in
                    if self.holds { values.entries.get(table.entries) } else { &table.probes }
                {
                    results.push((self.tuple(tuple, class, types), values.set(result)));
                }
            }
            Meaning::Named(equation) => {
                demand.intersect(problem.setting.demand.of_equation(equation));
                for index in 0..self.named_calls.targets(equation.0).len() {
                    let call = CallId(self.named_calls.targets(equation.0)[index]);
                    results.push((
                        self.frame(FrameId(call.0), types).parameters,
                        calls.all[call].states().clone(),
                    ));
                }
            }
        }
        let mut members = Vec::new();
        for (arguments, result) in results {
            members.extend(
                self.winning(result, &demand).states().map(|state| Type { state, arguments }),
            );
        }
        members.sort_unstable();
        members.dedup();
        let intersection = types.intersection(&members);
        budget.charge(16);
        self.intersections.insert((value, class), intersection);
        intersection
    }

    fn tuple(&mut self, tuple: values::TupleId, class: ClassId, types: &mut Types<'_>) -> TupleId {
        let classes = self.evaluation.program.arguments(class);
        let arguments = self.evaluation.values.tuples.get(tuple).iter().copied();
        self.arguments(arguments, classes.len(), |position| classes[position], types)
    }

    fn arguments(
        &mut self,
        arguments: impl DoubleEndedIterator<Item = (u32, Value)>,
        arity: usize,
        class_at: impl Fn(usize) -> ClassId,
        types: &mut Types<'_>,
    ) -> TupleId {
        let mut slots = Vec::new();
        for (position, value) in arguments.rev() {
            let intersection = self.intersection(value, class_at(position as usize), types);
            if intersection != IntersectionId::TOP {
                slots.push((arity as Slot - 1 - position, intersection));
            }
        }
        types.tuple(&slots)
    }

    fn reads_at(&self, reader: CallId, node: NodeId) -> impl Iterator<Item = CallId> {
        let rest =
            &self.reads[self.reads.partition_point(|read| (read.0, read.1) < (reader, node))..];
        rest.iter().take_while(move |read| (read.0, read.1) == (reader, node)).map(|read| read.2)
    }

    /// Whether a call can have counted for the winner at `state`. Nested fixpoints move results both
    /// ways, so there the game has to find out.
    fn may_win(&self, call: CallId, state: StateId) -> bool {
        let call = &self.evaluation.calls.all[call];
        self.evaluation.problem.side.top_level > 0
            || call.states().contains(state) == self.holds
                && (self.holds || !call.dirty && call.split.is_none())
    }
}

impl<S: StateSet> Candidates for Typing<'_, S> {
    fn frame(&mut self, id: FrameId, types: &mut Types<'_>) -> Frame {
        let (call, Evaluation { calls, program, .. }) = (CallId(id.0), self.evaluation);
        let (equation, _) = calls.all[call].body().expect("only bodies are offered");
        let parameters = self.frames[call].unwrap_or_else(|| {
            let values = calls.arguments(call);
            let known = (0..values.len() as u32)
                .zip(values.iter().copied())
                .filter(|&(_, value)| value != Value::UNKNOWN);
            self.arguments(
                known,
                values.len(),
                |position| program.parameter_class(equation, position),
                types,
            )
        });
        self.frames[call] = Some(parameters);
        Frame { equation, parameters }
    }

    fn offer(
        &self,
        caller: FrameId,
        node: NodeId,
        callee: EquationId,
        state: StateId,
        frames: &mut Vec<FrameId>,
    ) {
        let calls = &self.evaluation.calls.all;
        let read = self.reads_at(CallId(caller.0), node).flat_map(|call| {
            // A closure stands for the calls that its probes led to.
            let is_body = calls[call].body().is_some();
            is_body
                .then_some(call)
                .into_iter()
                .chain(self.reads_at(call, NodeId(0)).filter(move |_| !is_body))
        });
        let is_name = self.evaluation.program.operands(node).is_empty();
        let named =
            self.named_calls.targets(callee.0).iter().filter(|_| is_name).map(|&call| CallId(call));
        frames.extend(
            read.chain(named).filter(|&call| self.may_win(call, state)).map(|call| FrameId(call.0)),
        );
    }
}
