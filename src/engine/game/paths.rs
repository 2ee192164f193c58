//! Finds again the path by which an entry reaches an exit.
//!
//! A path uses returns, each of which stands for a path in a callee. So that this ends, the search takes
//! returns in the order they were made, each only when nothing older leads further. The path to an exit
//! then uses only returns that are older than any made from that exit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::calls::{EntryId, Return};
use super::solved::Solved;
use crate::collections::digraph::Digraph;
use crate::collections::ids::{IdVec, define_id};
use crate::collections::shards::ShardedMap;
use crate::control::{Budget, Charged, Stop};
use crate::lower::Program;
use crate::model::StateId;

define_id! {
    WaypointId;
}

/// A position on the way from an entry.
#[derive(Clone, Copy)]
pub(super) struct Waypoint {
    pub(super) position: u32,
    /// The parameter of the current equation that stands for that of the entry.
    pub(super) parameter: u32,
    /// `None` at the body of the entry.
    previous: Option<WaypointId>,
    /// The time of the return that leads here from `previous`, if it is one.
    pub(super) by_return: Option<u32>,
}

pub(super) struct Paths<'a> {
    solved: &'a Solved,
    program: &'a Program,
    budget: &'a Budget<'a>,
    /// The returns of each position.
    returns: Digraph<Return>,
    /// A tree for each entry that has been searched.
    waypoints: IdVec<WaypointId, Waypoint>,
    ends: ShardedMap<(EntryId, StateId), WaypointId>,
}

impl<'a> Paths<'a> {
    pub(super) fn new(
        solved: &'a Solved,
        program: &'a Program,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Stop> {
        let positions = if solved.calls.is_empty() { 0 } else { solved.game.len() };
        let returns = Digraph::from_edges(positions, || solved.history.iter().copied(), budget)?;
        let (waypoints, ends) = Default::default();
        Ok(Self { solved, program, budget, returns, waypoints, ends })
    }

    pub(super) fn returns(&self, call: u32) -> &[Return] {
        self.returns.targets(call)
    }

    /// The path from `entry` to `exit`, last waypoint first.
    pub(super) fn backwards(
        &mut self,
        entry: EntryId,
        exit: StateId,
    ) -> Result<impl Iterator<Item = Waypoint>, Stop> {
        if self.ends.get(&(entry, exit)).is_none() {
            self.search(entry)?;
        }
        let end = self.waypoints[*self.ends.get(&(entry, exit)).ok_or(Stop::UNJUSTIFIED)?];
        Ok(std::iter::successors(Some(end), |later| later.previous.map(|id| self.waypoints[id])))
    }

    /// Finds paths to all exits of `entry`, breadth first between one return and the next.
    fn search(&mut self, entry: EntryId) -> Result<(), Stop> {
        let (solved, program, budget) = (self.solved, self.program, self.budget);
        let (body, parameter, exits) = {
            let entry = &solved.calls.entries[entry];
            (entry.body, entry.parameter, entry.exits.len())
        };
        let (mut seen, mut later) = (FxHashSet::default(), BinaryHeap::new());
        let mut visit = |waypoints: &mut IdVec<WaypointId, Waypoint>, new: Waypoint| {
            let mentioned = solved.linearity.mentions(solved.node(new.position));
            budget.count(4);
            if mentioned >> new.parameter & 1 == 1 && seen.insert((new.position, new.parameter)) {
                waypoints.push_charged(new, budget);
            }
        };
        let (mut id, all_ends) = (self.waypoints.next_id(), self.ends.len() + exits);
        let start = Waypoint { position: body, parameter, previous: None, by_return: None };
        visit(&mut self.waypoints, start);
        while self.ends.len() < all_ends {
            budget.step(4)?;
            if id == self.waypoints.next_id() {
                let Reverse((time, from)) = later.pop().ok_or(Stop::UNJUSTIFIED)?;
                let position = solved.history[time as usize].1.target;
                let (previous, by_return) = (Some(from), Some(time));
                let new = Waypoint { position, previous, by_return, ..self.waypoints[from] };
                visit(&mut self.waypoints, new);
                continue;
            }
            let Waypoint { position, parameter, .. } = self.waypoints[id];
            let (node, state) = solved.positions[position as usize];
            let moves = solved.game.moves(position);
            let mut go = |position, parameter| {
                let new = Waypoint { position, parameter, previous: Some(id), by_return: None };
                visit(&mut self.waypoints, new);
            };
            if program.bare_parameter(node).is_some() {
                self.ends.add((entry, state), id, budget);
            } else if solved.is_call(position) {
                let operands = program.operands(node).iter().zip(0..);
                operands
                    .filter(|&(&operand, _)| program.bare_parameter(operand) == Some(parameter))
                    .for_each(|(_, handed_on)| go(moves[0], handed_on));
                let returns = self.returns.targets(position);
                budget.count(returns.len());
                later.extend(returns.iter().map(|one| Reverse((one.time, id))));
            } else if solved.failing_condition(position).is_none() {
                moves.iter().for_each(|&next| go(next, parameter));
            }
            id.0 += 1;
        }
        Ok(())
    }
}
