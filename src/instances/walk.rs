//! Follows the states, to find which instances can be asked where, and which doubts matter.
//!
//! At order 0 it visits just the positions of the game. An operand of a call is asked wherever some call of
//! the same instance asks that parameter, which covers all that can happen and may be more.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cover::Cover;
use super::table::{Body, CaseId, Form, InstanceId, PartId};
use crate::collections::ids::{Id, IdVec};
use crate::collections::sorted::with_key;
use crate::control::{Budget, Bytes, Gauge, Stop, footprint};
use crate::data::Value;
use crate::lower::{ClassId, Graph, NodeId};
use crate::model::{Label, StateId};

/// What can be asked at a state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Asked {
    Instance(InstanceId),
    Part(PartId),
    /// Whatever is given for the parameter at this position.
    Parameter(InstanceId, u32),
    /// Whatever a function that is itself a parameter is given for an argument of this class.
    Class(ClassId),
}

/// The states at which a parameter or a class is asked, and what is then asked there too.
#[derive(Default)]
struct Demand {
    states: Vec<StateId>,
    arguments: Vec<Asked>,
}

#[derive(Default)]
struct Agenda {
    waiting: VecDeque<(Asked, StateId)>,
    /// Many instances are asked at one state only, which then needs no entry in `seen`.
    first_states: IdVec<InstanceId, Option<StateId>>,
    seen: FxHashSet<(Asked, StateId)>,
    demands: FxHashMap<Asked, Demand>,
    /// The calls whose operands have been added to the demands.
    bound: FxHashSet<PartId>,
    demand_bytes: Bytes,
}

footprint!(Agenda { waiting, first_states, seen, demands, bound, demand_bytes });

impl Agenda {
    #[inline]
    fn ask(&mut self, asked: Asked, state: StateId) {
        let mut is_first = false;
        if let Asked::Instance(instance) = asked {
            while self.first_states.len() <= instance.index() {
                self.first_states.push(None);
            }
            is_first = self.first_states[instance].is_none();
            if *self.first_states[instance].get_or_insert(state) == state && !is_first {
                return;
            }
        }
        if is_first || self.seen.insert((asked, state)) {
            self.waiting.push_back((asked, state));
        }
    }

    /// Has `argument` asked wherever `parameter` is.
    fn bind(&mut self, parameter: Asked, argument: Asked, budget: &Budget<'_>) -> Result<(), Stop> {
        let demand = self.demands.entry(parameter).or_default();
        demand.arguments.push(argument);
        self.demand_bytes.0 += size_of::<Asked>();
        let states = demand.states.clone();
        budget.step(8 * states.len())?;
        states.into_iter().for_each(|state| self.ask(argument, state));
        Ok(())
    }

    fn pass_on(
        &mut self,
        parameter: Asked,
        state: StateId,
        budget: &Budget<'_>,
    ) -> Result<(), Stop> {
        let demand = self.demands.entry(parameter).or_default();
        demand.states.push(state);
        self.demand_bytes.0 += size_of::<StateId>();
        let arguments = demand.arguments.clone();
        budget.step(8 * arguments.len())?;
        arguments.into_iter().for_each(|argument| self.ask(argument, state));
        Ok(())
    }
}

pub(super) struct Walk<'a> {
    graph: &'a Graph,
    agenda: Agenda,
    /// Scratch space for the cases of one instance.
    cases: Vec<CaseId>,
    /// The doubts that were met, in order, each with a node of the template that has it.
    pub(super) doubts: Vec<(Value, NodeId)>,
    seen_doubts: FxHashSet<Value>,
    budget: &'a Budget<'a>,
    gauge: Gauge<'a>,
}

impl<'a> Walk<'a> {
    /// It starts with the property at these states.
    pub(super) fn new(
        graph: &'a Graph,
        states: impl Iterator<Item = StateId>,
        budget: &'a Budget<'a>,
    ) -> Self {
        let (mut agenda, doubts, seen_doubts) = <(Agenda, _, _)>::default();
        states.for_each(|state| agenda.ask(Asked::Instance(InstanceId::PROPERTY), state));
        Self {
            graph,
            agenda,
            cases: Vec::new(),
            doubts,
            seen_doubts,
            budget,
            gauge: Gauge::new(budget),
        }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.agenda.waiting.is_empty()
    }

    /// Goes on, breadth first, to the end or until `is_enough`.
    pub(super) fn advance(
        &mut self,
        cover: &mut Cover<'_>,
        is_enough: impl Fn(&Cover<'_>) -> bool,
    ) -> Result<(), Stop> {
        while let Some(&(asked, state)) = self.agenda.waiting.front().filter(|_| !is_enough(cover))
        {
            self.agenda.waiting.pop_front();
            self.gauge.step(8, &(&self.agenda, &self.doubts, &self.seen_doubts))?;
            match asked {
                Asked::Instance(instance) => self.instance(cover, instance, state)?,
                Asked::Part(part) => self.part(cover, part, state)?,
                Asked::Parameter(..) | Asked::Class(_) => {
                    self.agenda.pass_on(asked, state, self.budget)?
                }
            }
        }
        Ok(())
    }

    fn instance(
        &mut self,
        cover: &mut Cover<'_>,
        instance: InstanceId,
        state: StateId,
    ) -> Result<(), Stop> {
        self.cases.clear();
        cover.list(instance, self.graph.edges(state), &mut self.cases)?;
        for position in 0..self.cases.len() {
            if let Body::Made(body) = cover.maker.table.cases[self.cases[position]].body {
                self.part(cover, body, state)?;
            }
        }
        Ok(())
    }

    /// It recurses over a body, whose depth is bounded.
    fn part(&mut self, cover: &Cover<'_>, id: PartId, state: StateId) -> Result<(), Stop> {
        let table = &cover.maker.table;
        let (part, operands) = (table.parts[id], table.operands(id));
        self.budget.step(4)?;
        match part.form {
            _ if part.is_settled => {}
            Form::Junction(_) => {
                operands.iter().try_for_each(|&operand| self.part(cover, operand, state))?
            }
            Form::Modality(_, label) => {
                let edges = self.graph.edges(state);
                let (candidates, set) = match label {
                    Label::One(action) => (with_key(edges, action, |edge| edge.action), None),
                    Label::Set(set) => (edges, Some(&table.action_sets[set])),
                };
                self.budget.step(6 * candidates.len())?;
                let admitted = candidates
                    .iter()
                    .filter(|edge| set.is_none_or(|set| set.contains(edge.action)));
                admitted.for_each(|edge| self.ask_part(cover, operands[0], edge.target));
            }
            Form::OpenModality(_, admission) => {
                for edge in self.graph.edges(state) {
                    self.budget.step(8)?;
                    let truth = table.admissions[admission].truth(edge.action);
                    if truth != Value::FALSE {
                        self.note(truth, part.node);
                        self.ask_part(cover, operands[0], edge.target);
                    }
                }
            }
            Form::Open(doubt) => self.note(doubt, part.node),
            Form::Call(callee) => {
                self.agenda.ask(Asked::Instance(callee), state);
                let template = &cover.maker.units.template;
                let equation = cover.maker.units.units[table.instances[callee].unit].equation;
                let arity = template.equations[equation].arity();
                if arity == 0 || !self.agenda.bound.insert(id) {
                    return Ok(());
                }
                for position in 0..arity {
                    let later = || Asked::Class(template.parameter_class(equation, position));
                    let argument =
                        operands.get(position).map_or_else(later, |&operand| Asked::Part(operand));
                    self.agenda.bind(
                        Asked::Parameter(callee, position as u32),
                        argument,
                        self.budget,
                    )?;
                }
            }
            Form::Parameter(position) => {
                let instance = table.cases[part.case].instance;
                self.agenda.ask(Asked::Parameter(instance, position), state);
                if !operands.is_empty() && self.agenda.bound.insert(id) {
                    let template = &cover.maker.units.template;
                    let equation = cover.maker.units.units[table.instances[instance].unit].equation;
                    let classes =
                        template.arguments(template.parameter_class(equation, position as usize));
                    for (&class, &operand) in classes.iter().zip(operands) {
                        self.agenda.bind(Asked::Class(class), Asked::Part(operand), self.budget)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// For the operand of a modality, which is a proposition.
    #[inline]
    fn ask_part(&mut self, cover: &Cover<'_>, id: PartId, state: StateId) {
        let part = &cover.maker.table.parts[id];
        match part.form {
            _ if part.is_settled => {}
            Form::Call(callee) if part.operands.len == 0 => {
                self.agenda.ask(Asked::Instance(callee), state)
            }
            _ => self.agenda.ask(Asked::Part(id), state),
        }
    }

    fn note(&mut self, truth: Value, node: NodeId) {
        if truth.truth().is_none() && self.seen_doubts.insert(truth) {
            self.doubts.push((truth, node));
        }
    }
}
