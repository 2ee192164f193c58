//! The facts so far, and the rules that give more.
//!
//! Each exit state has a number, and the facts about a position are a [set](crate::engine::game::reach)
//! of those numbers. The number [`WON`] stands for the fact that needs no exit.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::routes::{Mentioned, Role, Routes, open_operand};
use crate::collections::shards::ShardedMap;
use crate::control::{Budget, Charged, Stop};
use crate::engine::game::linearity::{Linearity, owner};
use crate::engine::game::numbering::Numbering;
use crate::engine::game::reach::{Bundle, Reaches};
use crate::engine::task::Task;
use crate::game::Player;
use crate::lower::{EquationId, Graph, NodeId, Op, ParameterId, Program};
use crate::model::{Label, StateId};

/// It has a word to itself, which comes first in every set.
const WON: Bundle = Bundle::of(0, 0);

/// What is known of one parameter at one exit.
#[derive(Default)]
struct Exit {
    is_followed: bool,
    /// The states at which the body of the equation leads to it.
    entries: SmallVec<[StateId; 4]>,
    /// The calls whose argument has facts there, each with its place in `Search::returns`.
    calls: SmallVec<[(NodeId, u32); 2]>,
}

/// The facts about an argument at an exit are also those about some positions of its call.
struct Returns {
    argument: u32,
    calls: SmallVec<[u32; 4]>,
}

pub(super) struct Search<'a> {
    program: &'a Program,
    graph: &'a Graph,
    linearity: &'a Linearity,
    chooser: Player,
    budget: &'a Budget<'a>,
    /// Only stations have positions.
    numbering: Numbering,
    facts: Reaches,
    /// The positions with facts to pass on.
    flowing: VecDeque<u32>,
    exit_numbers: ShardedMap<StateId, u32>,
    exits: ShardedMap<(ParameterId, u32), Exit>,
    /// The exits that wait to be followed back. Many are begun together, so that they travel together.
    wanted: Vec<(ParameterId, StateId)>,
    returns: Vec<Returns>,
    returns_of: ShardedMap<u32, u32>,
    /// Returns that have yet to be made: a place in `returns`, a call and its state.
    due: Vec<(u32, NodeId, StateId)>,
    /// For a node at which the opponent moves, how many closed moves are not yet won at a state.
    missing: ShardedMap<(NodeId, StateId), u32>,
    /// Room for the facts that are passed on.
    news: Vec<Bundle>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        Task { program, graph, .. }: Task<'a>,
        linearity: &'a Linearity,
        chooser: Player,
        budget: &'a Budget<'a>,
    ) -> Self {
        let (facts, flowing, exit_numbers, exits, wanted) = Default::default();
        let (returns, returns_of, due, missing, news) = Default::default();
        Self {
            program,
            graph,
            linearity,
            chooser,
            budget,
            numbering: Numbering::new(program.nodes.len(), graph.state_count()),
            facts,
            flowing,
            exit_numbers,
            exits,
            wanted,
            returns,
            returns_of,
            due,
            missing,
            news,
        }
    }

    pub(super) fn position_count(&self) -> usize {
        self.numbering.positions.len()
    }

    /// The property has no parameter, so any fact about it is a win.
    pub(super) fn wins_property(&self, state: StateId) -> bool {
        let body = self.program.equations[EquationId::PROPERTY].body();
        self.numbering.find((body, state)).is_some_and(|found| self.facts.get(found).is_some())
    }

    /// Notes a win if the opponent has no move from `node` at `state`.
    pub(super) fn try_dead_end(
        &mut self,
        routes: &Routes,
        node: NodeId,
        state: StateId,
    ) -> Result<(), Stop> {
        self.budget.step(2)?;
        match self.program.nodes[node].op {
            Op::Diamond(label) | Op::Box(label)
                if self.graph.successors(state, label).next().is_some() =>
            {
                Ok(())
            }
            _ => self.derive(routes, (node, state), &[WON]),
        }
    }

    /// Does a piece of work. False if there is none left.
    pub(super) fn advance(&mut self, routes: &Routes) -> Result<bool, Stop> {
        if let Some(position) = self.flowing.pop_front() {
            return self.pass_on(routes, position).map(|()| true);
        }
        let has_work = !self.due.is_empty() || !self.wanted.is_empty();
        while let Some((parameter, state)) = self.wanted.pop() {
            self.follow(routes, parameter, state)?;
        }
        self.make_returns(routes).map(|()| has_work)
    }

    /// Adds facts about any node.
    fn derive(
        &mut self,
        routes: &Routes,
        (node, state): (NodeId, StateId),
        facts: &[Bundle],
    ) -> Result<(), Stop> {
        self.budget.step(2)?;
        if !facts.is_empty() {
            let position = self.numbering.number((routes.of(node).station, state), self.budget);
            self.add(position, facts);
        }
        Ok(())
    }

    #[inline]
    fn add(&mut self, position: u32, facts: &[Bundle]) {
        if self.facts.get_mut(position, self.budget).add(facts.iter().copied(), self.budget) {
            self.flowing.push_back(position);
        }
    }

    fn pass_on(&mut self, routes: &Routes, position: u32) -> Result<(), Stop> {
        let ((node, state), mut news) =
            (self.numbering.positions[position as usize], std::mem::take(&mut self.news));
        self.facts.get_mut(position, self.budget).take_news(&mut news, self.budget);
        match routes.of(node).role {
            Role::Body(equation) => self.leave_body(routes, (equation, state), &news)?,
            Role::After(modality, label) => {
                self.step_back(routes, (modality, label), state, &news)?
            }
            Role::Required(junction) => self.join(routes, (junction, node), state, &news)?,
            Role::Argument(call, parameter) => {
                let place = self.offer(position, (call, parameter), state) as usize;
                for index in 0..self.returns[place].calls.len() {
                    self.budget.step(1)?;
                    self.add(self.returns[place].calls[index], &news);
                }
            }
        }
        self.news = news;
        Ok(())
    }

    /// Passes facts about the operand of a modality at `state` to the states before it. If the modality
    /// is the opponent's and open, `state` is the only one after each of those.
    fn step_back(
        &mut self,
        routes: &Routes,
        (modality, label): (NodeId, Label),
        state: StateId,
        news: &[Bundle],
    ) -> Result<(), Stop> {
        let needs_all = owner(self.program.nodes[modality].op) != self.chooser
            && !self.linearity.is_open(modality);
        for before in routes.reversed.successors(state, label).map(|edge| edge.target) {
            self.budget.step(1)?;
            let graph = self.graph;
            if !needs_all
                || self.wins_last((modality, before), || graph.successors(before, label).count())
            {
                self.derive(routes, (modality, before), news)?;
            }
        }
        Ok(())
    }

    /// Passes facts about an operand of the opponent's junction on, once all closed operands are won.
    fn join(
        &mut self,
        routes: &Routes,
        (junction, operand): (NodeId, NodeId),
        state: StateId,
        news: &[Bundle],
    ) -> Result<(), Stop> {
        let (at, is_open) = ((junction, state), self.linearity.is_open(junction));
        let closed = self.program.operands(junction).len() - usize::from(is_open);
        if self.linearity.is_open(operand) {
            let is_passed = closed == 0 || self.missing.get(&at) == Some(&0);
            return self.derive(routes, at, if is_passed { news } else { &[] });
        }
        if !self.wins_last(at, || closed) {
            return Ok(());
        }
        self.budget.count(closed);
        let Some(open) = open_operand(self.program, self.linearity, junction) else {
            return self.derive(routes, at, news);
        };
        let known = self.numbering.find((open, state)).and_then(|found| self.facts.get(found));
        let known: Vec<Bundle> = known.iter().flat_map(|facts| facts.known()).collect();
        self.derive(routes, at, &known)
    }

    /// Counts one more of the `moves` from a position as won, and says whether that was the last.
    fn wins_last(&mut self, at: (NodeId, StateId), moves: impl FnOnce() -> usize) -> bool {
        self.budget.count(4);
        let missing = self.missing.get_or_insert_with(at, self.budget, || moves() as u32);
        *missing -= 1;
        *missing == 0
    }

    /// Passes facts about a body to the calls of its equation.
    fn leave_body(
        &mut self,
        routes: &Routes,
        (equation, state): (EquationId, StateId),
        news: &[Bundle],
    ) -> Result<(), Stop> {
        let (program, budget) = (self.program, self.budget);
        let (won, exits) = news.split_at(usize::from(news.first() == Some(&WON)));
        budget.count(2 * routes.reversed.edges(state).len());
        for call in routes.mentions(Mentioned::Equation(equation), state) {
            budget.step(news.len())?;
            let handed_on = |bundle: &Bundle| {
                let operand = program.operands(call)[bundle.parameter() as usize];
                program.bare_parameter(operand).map(|own| bundle.looking_for(own))
            };
            let facts = won.iter().copied().chain(exits.iter().filter_map(handed_on));
            self.derive(routes, (call, state), &facts.collect::<SmallVec<[Bundle; 32]>>())?;
        }
        for bundle in exits {
            let parameter = program.equations[equation].parameter(bundle.parameter() as usize);
            for number in bundle.numbers().filter(|_| routes.flows[parameter].has_arguments) {
                let exit =
                    self.exits.get_or_insert_with((parameter, number), budget, Exit::default);
                budget.step(2 + exit.calls.len())?;
                exit.entries.push_charged(state, budget);
                for &(call, place) in
                    exit.calls.iter().filter(|one| routes.can_matter(one.0, state))
                {
                    self.due.push_charged((place, call, state), budget);
                }
            }
        }
        Ok(())
    }

    /// The place in `returns` of an argument at an exit. If it is new, its returns become due.
    fn offer(
        &mut self,
        argument: u32,
        (call, parameter): (NodeId, ParameterId),
        state: StateId,
    ) -> u32 {
        let (budget, next) = (self.budget, self.returns.len() as u32);
        let place = *self.returns_of.get_or_insert_with(argument, budget, || next);
        if place == next {
            self.returns.push_charged(Returns { argument, calls: SmallVec::new() }, budget);
            self.wanted.push_charged((parameter, state), budget);
            let key = (parameter, self.exit_number(state));
            let exit = self.exits.get_or_insert_with(key, budget, Exit::default);
            exit.calls.push_charged((call, place), budget);
            exit.entries
                .iter()
                .for_each(|&entry| self.due.push_charged((place, call, entry), budget));
        }
        place
    }

    fn exit_number(&mut self, state: StateId) -> u32 {
        let next = u64::BITS + self.exit_numbers.len() as u32;
        *self.exit_numbers.get_or_insert_with(state, self.budget, || next)
    }

    /// Begins to follow an exit back from the nodes that mention its parameter.
    fn follow(
        &mut self,
        routes: &Routes,
        parameter: ParameterId,
        state: StateId,
    ) -> Result<(), Stop> {
        let (number, budget) = (self.exit_number(state), self.budget);
        budget.step(4 + 2 * routes.reversed.edges(state).len())?;
        let exit = self.exits.get_or_insert_with((parameter, number), budget, Exit::default);
        if std::mem::replace(&mut exit.is_followed, true) {
            return Ok(());
        }
        for &further in &routes.flows[parameter].handed_to {
            self.wanted.push_charged((further, state), budget);
        }
        for node in routes.mentions(Mentioned::Parameter(parameter), state) {
            let position = self.program.bare_parameter(node).ok_or(Stop::UNJUSTIFIED)?;
            self.derive(routes, (node, state), &[Bundle::of(number, position)])?;
        }
        Ok(())
    }

    fn make_returns(&mut self, routes: &Routes) -> Result<(), Stop> {
        let (budget, mut known) = (self.budget, std::mem::take(&mut self.news));
        let due = std::mem::take(&mut self.due);
        for &(place, call, state) in due.iter().filter(|one| routes.can_matter(one.1, one.2)) {
            budget.step(4)?;
            let position = self.numbering.number((routes.of(call).station, state), budget);
            let Returns { argument, calls } = &mut self.returns[place as usize];
            calls.push_charged(position, budget);
            known.clear();
            known.extend(self.facts.get_mut(*argument, budget).known());
            self.add(position, &known);
        }
        budget.release(&due);
        self.news = known;
        Ok(())
    }
}
