//! Reads the tables as refinement types, so that the subgame can turn them into a strategy.
//!
//! If the property holds, a value has the types of its entries, which are lower bounds. If it fails,
//! the strategy is for the dual, and a value has a type for each state that it lacks at a probe.

use rustc_hash::FxHashMap;

use super::Evaluation;
use super::calls::CallId;
use super::trace::{Read, Replayed, Results, Site, Target};
use super::values::{self, Meaning, Value};
use crate::control::{Phase, Stop};
use crate::digraph::Digraph;
use crate::engine::state_set::StateSet;
use crate::engine::typability::{
    Applied, Candidates, Frame, FrameId, Head, IntersectionId, Query, Slot, Subgame, TupleId, Type,
    Types,
};
use crate::ids::IdVec;
use crate::lower::{ClassId, EquationId};
use crate::sorted::with_key;
use crate::strategy::Strategy;

struct Typing<'a, S> {
    evaluation: &'a Evaluation<'a, S>,
    holds: bool,
    replayed: Option<&'a Replayed>,
    /// From each call to its places in `reads`, sorted by site.
    reads_of: Digraph,
    reads: Vec<&'a (Read, Results<S>)>,
    /// The calls of each equation that can be passed by name, if their results can be trusted.
    named_calls: Digraph,
    frames: IdVec<CallId, Option<TupleId>>,
    intersections: FxHashMap<(Value, ClassId), IntersectionId>,
    tuples: FxHashMap<(values::TupleId, ClassId), TupleId>,
    /// What the argument types that have been handed out stand for.
    probes_of: FxHashMap<TupleId, Vec<values::TupleId>>,
    named_calls_of: FxHashMap<(EquationId, TupleId), Vec<CallId>>,
}

impl<S: StateSet> Evaluation<'_, S> {
    /// The winner's strategy, once the run has ended.
    pub(super) fn strategy(&mut self) -> Result<Strategy, Stop> {
        let (setting, budget) = (self.problem.setting, self.budget);
        budget.set_phase(Phase::Certifying);
        let holds = self.calls.all[self.property].states().contains(setting.initial);
        let side = if holds { self.problem.side } else { self.problem.opposite().side };
        budget.attempt(|| {
            if !holds && self.problem.side.top_level == 0 {
                self.replay()?;
            }
            let mut typing = Typing::new(self, holds)?;
            let (mut types, property) = (Types::new(budget), FrameId(self.property.0));
            let states = std::iter::once(setting.initial);
            Subgame::solve(
                (side, setting.graph),
                &mut types,
                &mut typing,
                property,
                states,
                budget,
            )?
            .strategy(setting.initial)
        })
    }

    /// What a call holds at is always true, but what it lacks is known only if it is up to date.
    fn outdated_calls(&self) -> Result<IdVec<CallId, bool>, Stop> {
        let all = &self.calls.all;
        let mut outdated: IdVec<CallId, bool> =
            all.iter().map(|call| call.dirty || call.split.is_some()).collect();
        let mut pending: Vec<CallId> = all.ids().filter(|&call| outdated[call]).collect();
        while let Some(call) = pending.pop() {
            self.budget.step(4 * all[call].readers.len())?;
            let readers =
                all[call].readers.iter().filter(|&&reader| all[reader].reads.contains(&call));
            pending
                .extend(readers.filter(|&&reader| !std::mem::replace(&mut outdated[reader], true)));
        }
        Ok(outdated)
    }
}

impl<'a, S: StateSet> Typing<'a, S> {
    fn new(evaluation: &'a Evaluation<'a, S>, holds: bool) -> Result<Self, Stop> {
        let (all, budget) = (&evaluation.calls.all, evaluation.budget);
        let trace = evaluation.trace.as_ref().expect("a strategy was asked for");
        budget.reserve(trace.reads.len() * 2 * size_of::<&Read>() + all.len() * 16)?;
        let replayed = trace.replayed.as_ref();
        let untrusted = match replayed {
            Some(replayed) => all.ids().map(|call| !replayed.calls.contains(&call)).collect(),
            None if holds => IdVec::filled(false, all.len()),
            None => evaluation.outdated_calls()?,
        };
        let named = |call: CallId| {
            let (equation, _) = all[call].body().filter(|_| !untrusted[call])?;
            evaluation.is_named(equation).then_some((equation.0, call.0))
        };
        let reads = trace.reads.iter().map(|read| budget.step(2).map(|()| read));
        let reads = reads.collect::<Result<Vec<_>, _>>()?;
        let mut reads_of = Digraph::from_edges(
            all.len(),
            || reads.iter().map(|(read, _)| read.0.0).zip(0..),
            budget,
        )?;
        reads_of.sort_targets_by_key(|index| reads[index as usize].0.1, budget)?;
        Ok(Self {
            evaluation,
            holds,
            replayed,
            reads_of,
            reads,
            named_calls: Digraph::from_edges(
                evaluation.program.equations.len(),
                || all.ids().filter_map(named),
                budget,
            )?,
            frames: IdVec::filled(None, all.len()),
            intersections: FxHashMap::default(),
            tuples: FxHashMap::default(),
            probes_of: FxHashMap::default(),
            named_calls_of: FxHashMap::default(),
        })
    }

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
                let entries = match self.replayed {
                    Some(replayed) => replayed.probes.get(&table).map_or(&[][..], Vec::as_slice),
                    None if self.holds => values.entries.get(values.tables[table].entries),
                    None => &values.tables[table].probes,
                };
                for &(tuple, result) in entries {
                    results.push((self.tuple(tuple, class, types), values.set(result)));
                }
            }
            Meaning::Named(equation) => {
                demand.intersect(problem.setting.demand.of_equation(equation));
                for index in 0..self.named_calls.targets(equation.0).len() {
                    let call = CallId(self.named_calls.targets(equation.0)[index]);
                    let parameters = self.frame(FrameId(call.0), types).parameters;
                    self.named_calls_of.entry((equation, parameters)).or_default().push(call);
                    results.push((parameters, calls.all[call].states().clone()));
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
        if let Some(&known) = self.tuples.get(&(tuple, class)) {
            return known;
        }
        let classes = self.evaluation.program.arguments(class);
        let arguments = self.evaluation.values.tuples.get(tuple).iter().copied();
        let typed = self.arguments(arguments, classes.len(), |position| classes[position], types);
        self.evaluation.budget.charge(48);
        self.tuples.insert((tuple, class), typed);
        self.probes_of.entry(typed).or_default().push(tuple);
        typed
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

    fn reads_at(
        &self,
        reader: CallId,
        site: Site,
    ) -> impl Iterator<Item = (Target, &'a Results<S>)> {
        let (places, read) =
            (self.reads_of.targets(reader.0), |place: &u32| self.reads[*place as usize]);
        let at_site = with_key(places, site, |place| read(place).0.1);
        at_site.iter().map(read).map(|(read, results)| (read.2, results))
    }

    /// What the node was applied to when it gave a result that counts for the winner.
    fn targets(&self, Query { frame, node, goal, .. }: Query) -> Vec<Target> {
        let counts = |(target, results): (Target, &Results<S>)| {
            let states = if self.holds { &results.ever } else { &results.always };
            (states.contains(goal.state) == self.holds).then_some(target)
        };
        let mut targets = Vec::new();
        for read in self.reads_at(CallId(frame.0), Site::Node(node)) {
            self.evaluation.budget.count(4);
            match read.0 {
                Target::Call(closure) if self.evaluation.calls.all[closure].body().is_none() => {
                    let probes = self
                        .probes_of
                        .get(&goal.arguments)
                        .into_iter()
                        .flatten()
                        .filter(|_| !self.holds);
                    let sites = probes
                        .map(|&probe| Site::Probe(probe))
                        .chain(self.holds.then_some(Site::Entry));
                    targets.extend(
                        sites.flat_map(|site| self.reads_at(closure, site)).filter_map(counts),
                    );
                }
                _ => targets.extend(counts(read)),
            }
        }
        targets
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

    fn offer(&mut self, query: Query, types: &mut Types<'_>, heads: &mut Vec<Head>) {
        let values = &self.evaluation.values;
        if let Applied::Equation(name) = query.applied
            && self.evaluation.program.operands(query.node).is_empty()
        {
            let calls =
                self.named_calls_of.get(&(name, query.goal.arguments)).into_iter().flatten();
            heads.extend(calls.map(|call| Head::Binding(FrameId(call.0))));
        }
        for target in self.targets(query) {
            match (target, query.applied) {
                (Target::Call(call), Applied::Equation(_)) => {
                    heads.push(Head::Binding(FrameId(call.0)))
                }
                (Target::Call(call), Applied::Parameter(_)) => {
                    heads.push(Head::Assumption(self.frame(FrameId(call.0), types).parameters));
                }
                (Target::Probe(table, (probe, _)), _) => {
                    let table = &values.tables[table];
                    let probe = self.tuple(probe, table.class, types);
                    if !self.holds {
                        heads.push(Head::Assumption(probe));
                        continue;
                    }
                    for &(entry, _) in values.entries.get(table.entries) {
                        let entry = self.tuple(entry, table.class, types);
                        heads.extend(
                            types
                                .grants(probe, types.arguments(entry))
                                .then_some(Head::Assumption(entry)),
                        );
                    }
                }
            }
        }
    }
}
