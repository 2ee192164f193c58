//! The paper's backward expansion `F'`: derives bindings until the environment explains itself.
//!
//! Invariant: a node that is not stale holds all its typings under the current environment and
//! inflows, and has passed its sets of types on to the parameters that it flows to.

use super::agenda::Agenda;
use super::derive::Rules;
use super::flow;
use super::inflow::Inflow;
use super::schedule::Schedule;
use super::stages::Stages;
use super::typings::{Binding, Time, Typing, Typings};
use crate::control::{Budget, Stop};
use crate::digraph::Digraph;
use crate::engine::problem::Problem;
use crate::engine::state_set::StateSet;
use crate::engine::typability::{IntersectionId, Type, TypeStore, Types};
use crate::ids::IdVec;
use crate::lower::{EquationId, NodeId, Op, ParameterId};
use crate::shards::ShardedMap;

#[derive(Clone, Copy)]
struct Site {
    equation: EquationId,
    /// The body is its own parent.
    parent: NodeId,
    stale: bool,
    /// When it was last derived, or 0 if all its typings must be derived anew.
    derived: Time,
    /// Whether it has dropped a derivation that another set in an inflow could allow.
    has_pruned: bool,
    /// An argument that is a bare parameter. Its sets go straight to where it flows.
    forwards: bool,
}

pub(super) struct Expansion<'a, S> {
    pub(super) problem: Problem<'a, S>,
    pub(super) budget: &'a Budget<'a>,
    pub(super) types: Types<'a>,
    /// The bindings in force, sorted by state. None is a subtype of another, unless they are doubtful.
    pub(super) environment: IdVec<EquationId, Vec<Binding>>,
    /// The paper's `Γ`: every binding that has been in force, and when it first was.
    pub(super) history: ShardedMap<(EquationId, Type), Time>,
    pub(super) stages: Stages,
    /// See [`Schedule::doubtful`].
    pub(super) doubtful: IdVec<EquationId, bool>,
    pub(super) inflows: IdVec<ParameterId, Inflow>,
    /// From arguments to parameters.
    pub(super) flow: Digraph,
    /// From equations, and from parameters, to the live nodes that they head.
    calls_of: Digraph,
    uses_of: Digraph,
    sites: IdVec<NodeId, Site>,
    typings: IdVec<NodeId, Typings>,
    /// When a parameter of each equation that has had several sets last got another.
    inflows_changed: IdVec<EquationId, Time>,
    /// The equations whose bindings must be compared with all typings of their body.
    restarted: IdVec<EquationId, bool>,
    pub(super) agenda: Agenda,
    pub(super) now: Time,
    /// Sets that arguments have yet to pass on.
    outflow: Vec<(NodeId, IntersectionId)>,
}

impl<'a, S: StateSet> Expansion<'a, S> {
    pub(super) fn new(
        problem: Problem<'a, S>,
        schedule: Schedule,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Stop> {
        let (program, setting) = (problem.side.program, problem.setting);
        let is_live = |node: NodeId| setting.demand.of_node(node).is_some();
        budget.reserve(
            program.nodes.len() * (size_of::<(Site, Typings)>())
                + program.parameters.len() * size_of::<Inflow>(),
        )?;
        let blank = Site {
            equation: EquationId::PROPERTY,
            parent: NodeId(0),
            stale: false,
            derived: 0,
            has_pruned: false,
            forwards: false,
        };
        let mut sites = IdVec::filled(blank, program.nodes.len());
        for equation in program.equations.ids() {
            for node in program.equations[equation].nodes.ids() {
                budget.step(2)?;
                sites[node] = Site { equation, parent: node, stale: is_live(node), ..blank };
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
            types: Types::from_store(TypeStore::default(), budget),
            environment: IdVec::filled(Vec::new(), program.equations.len()),
            history: ShardedMap::default(),
            stages: Stages::new(program.equations.len()),
            doubtful: schedule.doubtful(problem, budget)?,
            inflows: IdVec::filled(Inflow::default(), program.parameters.len()),
            flow: flow::analyse(problem, budget)?,
            calls_of: Digraph::from_edges(program.equations.len(), calls, budget)?,
            uses_of: Digraph::from_edges(program.parameters.len(), uses, budget)?,
            sites,
            typings: IdVec::filled(Typings::default(), program.nodes.len()),
            inflows_changed: IdVec::filled(0, program.equations.len()),
            agenda: Agenda::new(setting.nesting, &problem.side.levels),
            restarted: IdVec::filled(false, program.equations.len()),
            now: 1,
            outflow: Vec::new(),
        };
        expansion.start_over();
        Ok(expansion)
    }

    /// Derives one equation that has stale nodes. False if there is none.
    pub(super) fn expand_next(&mut self) -> Result<bool, Stop> {
        self.finish_restarts()?;
        self.pass_on()?;
        let Some(id) = self.agenda.first(self.budget)? else { return Ok(false) };
        let equation = &self.problem.side.program.equations[id];
        if let Some(callee) = self.problem.side.program.alias(id) {
            self.copy_bindings(id, callee)?;
            return Ok(true);
        }
        self.now += 1;
        self.budget.step(16 + equation.nodes.len() + equation.arity())?;
        for (parameter, slot) in equation.parameters.ids().rev().zip(0..) {
            self.inflows[parameter].index(slot, self.now, &self.types, self.budget);
        }
        let Site { derived: since, stale, .. } = self.sites[equation.body()];
        self.restarted[id] |= stale && since == 0;
        for node in equation.nodes.ids::<NodeId>() {
            if self.sites[node].stale {
                self.derive(id, node)?;
            }
        }
        self.agenda.remove_first();
        let is_restarted = std::mem::take(&mut self.restarted[id]);
        let has_changed = self.typings[equation.body()].changed == self.now;
        self.now += 1;
        if has_changed || is_restarted {
            // One that does not propose has already taken the older ones.
            let since = if is_restarted || self.proposes(id) { 0 } else { since };
            let typings =
                self.typings[equation.body()].all().iter().filter(|typing| typing.born > since);
            let derived = typings
                .map(|typing| Type {
                    arguments: typing.assumes.to_tuple(&mut self.types),
                    ..typing.ty
                })
                .collect();
            self.update(id, derived).inspect_err(|_| self.reconsider(id))?;
        }
        Ok(true)
    }

    /// `F x y = G x y` has exactly the types of `G`, so nothing need be derived.
    fn copy_bindings(&mut self, alias: EquationId, callee: EquationId) -> Result<(), Stop> {
        self.budget.step(8 + self.environment[callee].len())?;
        self.agenda.remove_first();
        let takes_all = std::mem::take(&mut self.restarted[alias]) || self.proposes(alias);
        let site = &mut self.sites[self.problem.side.program.equations[alias].body()];
        let (since, demand) = (
            if takes_all { 0 } else { site.derived },
            self.problem.setting.demand.of_equation(alias),
        );
        (site.stale, site.derived) = (false, self.now);
        self.now += 1;
        let new = self.environment[callee]
            .iter()
            .filter(|binding| binding.born > since && demand.contains(binding.ty.state));
        self.update(alias, new.map(|binding| binding.ty).collect())
            .inspect_err(|_| self.reconsider(alias))
    }

    /// Brings a node up to date. If that is stopped, the node is as stale as before.
    fn derive(&mut self, equation: EquationId, node: NodeId) -> Result<(), Stop> {
        let (program, setting) = (self.problem.side.program, self.problem.setting);
        let Site { derived, has_pruned, parent, .. } = self.sites[node];
        if derived == 0 {
            self.typings[node].clear(self.budget);
        }
        let is_regrouped = self.inflows_changed[equation] > derived;
        let since = if has_pruned && is_regrouped { 0 } else { derived };
        let mut rules = Rules {
            program,
            graph: setting.graph,
            equation,
            types: &mut self.types,
            environment: &self.environment,
            doubtful: &self.doubtful,
            typings: &self.typings,
            inflows: &self.inflows,
            budget: self.budget,
            since,
            now: self.now,
            has_pruned: has_pruned && since > 0,
        };
        let found =
            rules.derive(node, setting.demand.of_node(node).expect("a stale node is live"))?;
        let new = self.typings[node].select_new(found, rules.types, self.budget)?;
        let has_pruned = rules.has_pruned;
        let passes_on = (is_regrouped || !new.is_empty()) && !self.flow.targets(node.0).is_empty();
        let mut survivors = Vec::new();
        if passes_on || !new.is_empty() {
            survivors = self.typings[node].survivors(&new, rules.types, self.budget)?;
        }
        if passes_on {
            let old = self.typings[node]
                .all()
                .iter()
                .zip(&survivors)
                .filter_map(|(old, &survives)| survives.then_some(old));
            let all: Vec<&Typing> = old.chain(&new).collect();
            self.outflow.extend(rules.type_sets(&all)?.into_iter().map(|set| (node, set)));
        }
        self.sites[parent].stale |= !new.is_empty();
        self.typings[node].add(new, &survivors, self.budget);
        let site = &mut self.sites[node];
        (site.stale, site.derived, site.has_pruned) = (false, self.now, has_pruned);
        Ok(())
    }

    fn pass_on(&mut self) -> Result<(), Stop> {
        // Even after a derivation that was stopped halfway, what changes here must count as newer.
        self.now += 1;
        while let Some((node, set)) = self.outflow.pop() {
            for target in 0..self.flow.targets(node.0).len() {
                let parameter = ParameterId(self.flow.targets(node.0)[target]);
                self.budget.count(4);
                let Some(set) = self.inflows[parameter].add(set, &mut self.types, self.budget)
                else {
                    continue;
                };
                self.stages.proposals.note_new_argument();
                let has_choices = self.inflows[parameter].has_had_choices();
                for index in 0..self.uses_of.targets(parameter.0).len() {
                    let mut user = NodeId(self.uses_of.targets(parameter.0)[index]);
                    if self.sites[user].forwards {
                        self.outflow.push((user, set));
                        user = self.sites[user].parent;
                    }
                    self.make_stale(user);
                    if has_choices {
                        // Old typings can now be combined and grouped in new ways.
                        self.inflows_changed[self.sites[user].equation] = self.now;
                        self.for_enclosing(user, |site| site.stale = true);
                    }
                }
            }
            self.budget.step(0)?;
        }
        Ok(())
    }

    /// The equations whose bodies mention `callee`, perhaps more than once.
    pub(super) fn callers(&self, callee: EquationId) -> impl Iterator<Item = EquationId> {
        self.calls_of.targets(callee.0).iter().map(|&node| self.sites[NodeId(node)].equation)
    }

    /// With `has_shrunk`, what was derived from the former bindings of `callee` no longer counts.
    pub(super) fn notify_callers(&mut self, callee: EquationId, has_shrunk: bool) {
        for index in 0..self.calls_of.targets(callee.0).len() {
            let node = NodeId(self.calls_of.targets(callee.0)[index]);
            self.make_stale(node);
            if has_shrunk {
                self.for_enclosing(node, |site| (site.stale, site.derived) = (true, 0));
            }
        }
    }

    pub(super) fn reconsider(&mut self, equation: EquationId) {
        self.restarted[equation] = true;
        self.agenda.add(equation);
    }

    fn make_stale(&mut self, node: NodeId) {
        self.budget.count(4);
        self.sites[node].stale = true;
        self.agenda.add(self.sites[node].equation);
    }

    fn for_enclosing(&mut self, mut node: NodeId, change: impl Fn(&mut Site)) {
        change(&mut self.sites[node]);
        while self.sites[node].parent != node {
            node = self.sites[node].parent;
            change(&mut self.sites[node]);
        }
    }
}
