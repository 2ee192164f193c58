//! The paper's backward expansion `F'`: derives bindings until the environment explains itself.
//!
//! Invariant: a node that is not stale holds all its typings under the current environment and
//! inflows, and has passed its sets of types on to the parameters that it flows to.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::derive::{Rules, Typing};
use super::flow;
use super::inflow::Inflow;
use super::stages::Stages;
use crate::control::{Budget, StopReason};
use crate::digraph::Digraph;
use crate::engine::problem::Problem;
use crate::engine::state_set::StateSet;
use crate::engine::typability::{IntersectionId, Type, Types};
use crate::ids::IdVec;
use crate::lower::{EquationId, NodeId, Op, ParameterId};

#[derive(Clone, Copy)]
struct Site {
    equation: EquationId,
    /// The body is its own parent.
    parent: NodeId,
    stale: bool,
    /// An argument that is a bare parameter. Its sets go straight to where it flows.
    forwards: bool,
}

pub(super) struct Expansion<'a, S> {
    pub(super) problem: Problem<'a, S>,
    pub(super) budget: &'a Budget<'a>,
    pub(super) types: Types<'a>,
    /// The bindings in force, sorted by state. None is a subtype of another.
    pub(super) environment: IdVec<EquationId, Vec<Type>>,
    /// The paper's `Γ`: every binding that has been in force.
    pub(super) history: FxHashSet<(EquationId, Type)>,
    pub(super) stages: Stages,
    pub(super) inflows: IdVec<ParameterId, Inflow>,
    /// From arguments to parameters.
    pub(super) flow: Digraph,
    /// From equations, and from parameters, to the live nodes that they head.
    calls_of: Digraph,
    uses_of: Digraph,
    sites: IdVec<NodeId, Site>,
    typings: IdVec<NodeId, Vec<Typing>>,
    queue: VecDeque<EquationId>,
    queued: IdVec<EquationId, bool>,
    /// How many equations of `queue` belong to the current round.
    round: usize,
}

impl<'a, S: StateSet> Expansion<'a, S> {
    pub(super) fn new(problem: Problem<'a, S>, budget: &'a Budget<'a>) -> Result<Self, StopReason> {
        let (program, setting) = (problem.side.program, problem.setting);
        let is_live = |node: NodeId| setting.demand.of_node(node).is_some();
        budget.reserve(
            program.nodes.len() * (size_of::<Site>() + 24)
                + program.parameters.len() * size_of::<Inflow>(),
        )?;
        let blank = Site {
            equation: EquationId::PROPERTY,
            parent: NodeId(0),
            stale: false,
            forwards: false,
        };
        let mut sites = IdVec::filled(blank, program.nodes.len());
        for equation in program.equations.ids() {
            for node in program.equations[equation].nodes.ids() {
                budget.step(2)?;
                sites[node] =
                    Site { equation, parent: node, stale: is_live(node), forwards: false };
                let applies = matches!(program.nodes[node].op, Op::Call(_) | Op::Parameter(_));
                for &operand in program.operands(node) {
                    let site = &mut sites[operand];
                    (site.parent, site.forwards) =
                        (node, applies && program.bare_parameter(operand).is_some());
                    site.stale &= !site.forwards;
                }
            }
        }
        let live = || {
            program
                .nodes
                .ids()
                .filter(|&node| is_live(node))
                .map(|node| (node, program.nodes[node].op))
        };
        let calls = || {
            live().filter_map(|(node, op)| {
                if let Op::Call(callee) = op { Some((callee.0, node.0)) } else { None }
            })
        };
        let uses = || {
            live().filter_map(|(node, op)| {
                let Op::Parameter(position) = op else { return None };
                Some((
                    program.equations[sites[node].equation].parameter(position as usize).0,
                    node.0,
                ))
            })
        };
        let mut expansion = Self {
            problem,
            budget,
            types: Types::new(budget),
            environment: IdVec::filled(Vec::new(), program.equations.len()),
            history: FxHashSet::default(),
            stages: Stages::new(program.equations.len()),
            inflows: IdVec::filled(Inflow::default(), program.parameters.len()),
            flow: flow::analyse(program, &setting.used, &is_live, budget)?,
            calls_of: Digraph::from_edges(program.equations.len(), calls, budget)?,
            uses_of: Digraph::from_edges(program.parameters.len(), uses, budget)?,
            sites,
            typings: IdVec::filled(Vec::new(), program.nodes.len()),
            queue: VecDeque::new(),
            queued: IdVec::filled(false, program.equations.len()),
            round: 0,
        };
        expansion.start_over();
        Ok(expansion)
    }

    /// Derives one equation that has stale nodes. False if there is none.
    pub(super) fn expand_next(&mut self) -> Result<bool, StopReason> {
        let Some(&equation) = self.queue.front() else { return Ok(false) };
        if self.round == 0 {
            self.budget.next_iteration()?;
            self.round = self.queue.len();
        }
        self.budget.step(8)?;
        let sets = self.derive(equation)?;
        self.queue.pop_front();
        self.queued[equation] = false;
        self.round -= 1;
        let body = self.problem.side.program.equations[equation].body();
        let derived = self.take_typings(body);
        let to_type = |Typing { ty, assumes }: Typing| Type {
            arguments: assumes.to_tuple(&mut self.types),
            ..ty
        };
        let derived = derived.into_iter().map(to_type).collect();
        self.update(equation, derived);
        self.pass_on(sets);
        Ok(true)
    }

    /// Brings the stale nodes up to date, and returns the sets that have to flow.
    fn derive(
        &mut self,
        equation: EquationId,
    ) -> Result<Vec<(NodeId, IntersectionId)>, StopReason> {
        let (program, setting) = (self.problem.side.program, self.problem.setting);
        for parameter in program.equations[equation].parameters.ids() {
            self.inflows[parameter].index(&self.types, self.budget);
        }
        let mut sets = Vec::new();
        for node in program.equations[equation].nodes.ids::<NodeId>() {
            let (true, Some(demand)) = (self.sites[node].stale, setting.demand.of_node(node))
            else {
                continue;
            };
            let mut rules = Rules {
                program,
                graph: setting.graph,
                equation,
                types: &mut self.types,
                environment: &self.environment,
                typings: &self.typings,
                inflows: &self.inflows,
                budget: self.budget,
            };
            let typings = rules.derive(node, demand)?;
            if !typings.is_empty() && !self.flow.targets(node.0).is_empty() {
                sets.extend(rules.type_sets(&typings)?.into_iter().map(|set| (node, set)));
            }
            self.take_typings(node);
            self.budget.charge(bytes(&typings));
            self.typings[node] = typings;
        }
        // Only now, so that an equation that was stopped halfway is derived again in full.
        for node in program.equations[equation].nodes.ids() {
            self.sites[node].stale = false;
        }
        Ok(sets)
    }

    fn take_typings(&mut self, node: NodeId) -> Vec<Typing> {
        self.budget.release(bytes(&self.typings[node]));
        std::mem::take(&mut self.typings[node])
    }

    fn pass_on(&mut self, mut sets: Vec<(NodeId, IntersectionId)>) {
        while let Some((node, set)) = sets.pop() {
            for target in 0..self.flow.targets(node.0).len() {
                let parameter = ParameterId(self.flow.targets(node.0)[target]);
                self.budget.count(4);
                let Some(set) = self.inflows[parameter].add(set, &mut self.types, self.budget)
                else {
                    continue;
                };
                self.stages.inflow_grew();
                for index in 0..self.uses_of.targets(parameter.0).len() {
                    let user = NodeId(self.uses_of.targets(parameter.0)[index]);
                    if self.sites[user].forwards {
                        sets.push((user, set));
                        self.make_stale(self.sites[user].parent);
                    } else {
                        self.make_stale(user);
                    }
                }
            }
        }
    }

    /// The equations whose bodies mention `callee`, perhaps more than once.
    pub(super) fn callers(&self, callee: EquationId) -> impl Iterator<Item = EquationId> {
        self.calls_of.targets(callee.0).iter().map(|&node| self.sites[NodeId(node)].equation)
    }

    pub(super) fn notify_callers(&mut self, callee: EquationId) {
        for index in 0..self.calls_of.targets(callee.0).len() {
            self.make_stale(NodeId(self.calls_of.targets(callee.0)[index]));
        }
    }

    /// Marks a node and all around it, and queues its equation.
    pub(super) fn make_stale(&mut self, mut node: NodeId) {
        let equation = self.sites[node].equation;
        self.budget.count(4);
        while !std::mem::replace(&mut self.sites[node].stale, true) {
            node = self.sites[node].parent;
        }
        if !std::mem::replace(&mut self.queued[equation], true) {
            self.queue.push_back(equation);
        }
    }
}

fn bytes(typings: &[Typing]) -> usize {
    size_of_val(typings) + typings.iter().map(|typing| typing.assumes.heap_bytes()).sum::<usize>()
}
