//! Turns the winner's strategy in the parity game into one for the typability game. If the winner is
//! the refuter, the same moves are the prover's in the dual.
//!
//! Each position at the body of an equation becomes a binding. Its premises are the next such positions
//! that the strategy can reach. Only bodies have priorities, so each cycle of premises is a play that the
//! winner wins. All this needs a game in which no alias has been skipped.
//!
//! A function gets its argument types in one of two ways:
//!
//! - If the winner is its chooser, a call that is entered for good needs nothing of its arguments. A
//!   return through the exit `u` is a binding `F : {u} -> q`, whose premises follow the
//!   [path](super::paths) to that exit. They lie on no cycle.
//! - Otherwise the winner has to be ready for every exit. Each parameter gets the set of all exits of its
//!   entry, and keeps that set while it is handed on.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::calls::{EntryId, Return};
use super::paths::{Paths, Waypoint};
use super::solved::Solved;
use crate::collections::ids::{IdVec, Span, define_id};
use crate::collections::interner::Interner;
use crate::collections::shards::ShardedMap;
use crate::control::{Budget, Charged, Stop, filled};
use crate::lower::{EquationId, Program};
use crate::model::StateId;
use crate::strategy::{Arena, BindingId, IntersectionId, Strategy, StrategyBuilder};

define_id! {
    /// A list of sets, one for each parameter.
    SetsId;
}

type Sets = SmallVec<[IntersectionId; 4]>;

/// What a binding says.
#[derive(Clone, Copy)]
enum Claim {
    /// The winner wins this body, if its parameters hold in these sets.
    Won(u32, SetsId),
    /// The entry has this exit.
    Exit(EntryId, StateId),
    /// The rest of a path leads to this exit. The span is in `Maker::trail`.
    Rest(Span, StateId),
}

pub(super) fn of(
    solved: &Solved,
    Arena { program, budget, .. }: Arena<'_>,
) -> Result<Strategy, Stop> {
    let mut maker = Maker {
        solved,
        program,
        budget,
        paths: Paths::new(solved, program, budget)?,
        builder: StrategyBuilder::new(budget),
        claims: IdVec::default(),
        first_claims: filled(None, solved.game.len(), budget)?,
        further_claims: ShardedMap::default(),
        exit_claims: ShardedMap::default(),
        exit_sets: IdVec::filled(None, solved.calls.entries.len()).charged(budget)?,
        sets: Interner::default(),
        trail: Vec::new(),
        premises: Vec::new(),
    };
    maker.won(0, &[]);
    let mut next = BindingId(0);
    while next != maker.claims.next_id() {
        budget.step(1)?;
        maker.premises.clear();
        maker.bind(maker.claims[next])?;
        next.0 += 1;
    }
    Ok(maker.builder.finish())
}

struct Maker<'a> {
    solved: &'a Solved,
    program: &'a Program,
    budget: &'a Budget<'a>,
    paths: Paths<'a>,
    builder: StrategyBuilder<'a>,
    /// The builder has the first of these, and the others wait.
    claims: IdVec<BindingId, Claim>,
    /// The first [`Claim::Won`] of each position. Most have no other.
    first_claims: Vec<Option<(SetsId, BindingId)>>,
    further_claims: ShardedMap<(u32, SetsId), BindingId>,
    exit_claims: ShardedMap<(EntryId, StateId), BindingId>,
    exit_sets: IdVec<EntryId, Option<IntersectionId>>,
    sets: Interner<SetsId, IntersectionId>,
    /// The paths to the exits that are claimed, each with its last waypoint first.
    trail: Vec<Waypoint>,
    /// Those of the binding that is being made.
    premises: Vec<BindingId>,
}

impl Maker<'_> {
    /// Adds the binding for `claim`.
    fn bind(&mut self, claim: Claim) -> Result<(), Stop> {
        let (body, sets) = match claim {
            Claim::Won(body, sets) => {
                let sets = Sets::from_slice(self.sets.get(sets));
                self.follow_strategy(body, &sets)?;
                (body, sets)
            }
            Claim::Exit(entry, exit) => {
                let waypoints = self.paths.backwards(entry, exit)?;
                let path =
                    self.trail.change_charged(self.budget, |all| Span::append(all, waypoints));
                self.follow_path(path, exit)?
            }
            Claim::Rest(path, exit) => self.follow_path(path, exit)?,
        };
        let state = self.solved.positions[body as usize].1;
        self.builder.binding(self.equation(body), &sets, &[state], &self.premises);
        Ok(())
    }

    fn equation(&self, body: u32) -> EquationId {
        self.solved.bodies.get(self.solved.node(body)).expect("a claim is about a body").equation
    }

    /// Sets that ask nothing of the parameters of `body`.
    fn empty_sets(&self, body: u32) -> Sets {
        Sets::from_elem(IntersectionId::EMPTY, self.program.equations[self.equation(body)].arity())
    }

    /// Adds the premise that `body` is won. A jump can drop parameters, so `sets` may be too many.
    fn won(&mut self, body: u32, sets: &[IntersectionId]) {
        let (budget, arity) = (self.budget, self.program.equations[self.equation(body)].arity());
        let sets = self.sets.intern(&sets[..arity], budget);
        let mut new = || self.claims.push_charged(Claim::Won(body, sets), budget);
        let premise = match *self.first_claims[body as usize].get_or_insert_with(|| (sets, new())) {
            (first, binding) if first == sets => binding,
            _ => *self.further_claims.get_or_insert_with((body, sets), budget, new),
        };
        self.premises.push(premise);
    }

    /// Adds the premise that a return rests on.
    fn exits(&mut self, Return { entry, exit, .. }: Return) {
        let new = || self.claims.push_charged(Claim::Exit(entry, exit), self.budget);
        self.premises.push(*self.exit_claims.get_or_insert_with((entry, exit), self.budget, new));
    }

    /// Adds the premises that the winner's moves from `start` lead to, up to the next bodies.
    fn follow_strategy(&mut self, start: u32, sets: &[IntersectionId]) -> Result<(), Stop> {
        let solved = self.solved;
        let (mut waiting, mut passed) =
            (SmallVec::<[u32; 16]>::from_elem(start, 1), FxHashSet::default());
        while let Some(position) = waiting.pop() {
            // Beyond a failing condition there can be exits that no set has, so the winner must take it.
            let failing = solved.failing_condition(position);
            let moves = match &failing {
                Some(condition) => std::slice::from_ref(condition),
                None if solved.is_call(position) => {
                    self.follow_call(position, sets, solved.next(position))?
                }
                None => solved.next(position),
            };
            for &next in moves {
                self.budget.step(4)?;
                if solved.is_body(next) {
                    self.won(next, sets);
                } else if !solved.game.moves(next).is_empty() && passed.insert(next) {
                    waiting.push(next);
                }
            }
        }
        Ok(())
    }

    /// Adds the premise for the callee. Returns those of the winner's `moves` that go on in the caller.
    fn follow_call<'m>(
        &mut self,
        call: u32,
        sets: &[IntersectionId],
        moves: &'m [u32],
    ) -> Result<&'m [u32], Stop> {
        let (solved, body) = (self.solved, self.solved.game.moves(call)[0]);
        if solved.game.owner(call) != solved.solution.winner(call) {
            let mut given = Sets::new();
            for (&operand, parameter) in self.program.operands(solved.node(call)).iter().zip(0..) {
                given.push(match self.program.bare_parameter(operand) {
                    Some(own) => sets[own as usize],
                    None => self.exit_set(solved.calls.entry(body, parameter)),
                });
            }
            self.won(body, &given);
            return Ok(&moves[1..]);
        }
        if moves == [body] {
            self.won(body, &self.empty_sets(body));
            return Ok(&[]);
        }
        let returns = self.paths.returns(call);
        self.budget.count(returns.len());
        let taken = returns.iter().find(|one| moves == [one.target]).ok_or(Stop::UNJUSTIFIED)?;
        self.exits(*taken);
        Ok(moves)
    }

    /// All exits of an entry. A parameter that its equation does not mention has no entry.
    fn exit_set(&mut self, entry: Option<EntryId>) -> IntersectionId {
        let Some(entry) = entry else { return IntersectionId::EMPTY };
        let exits = &self.solved.calls.entries[entry].exits;
        *self.exit_sets[entry].get_or_insert_with(|| self.builder.states(exits))
    }

    /// Adds the premises for a path up to its second body. Returns its first body, with the sets for it.
    fn follow_path(&mut self, mut path: Span, exit: StateId) -> Result<(u32, Sets), Stop> {
        let solved = self.solved;
        let first = self.trail[path.range().end - 1];
        let mut sets = self.empty_sets(first.position);
        sets[first.parameter as usize] = self.builder.states(&[exit]);
        while let [.., next, here] = self.trail[path.range()] {
            self.budget.step(4)?;
            for condition in solved.conditions(here.position) {
                match solved.is_body(condition) {
                    true => self.won(condition, &self.empty_sets(condition)),
                    false => self.follow_strategy(condition, &[])?,
                }
            }
            if let Some(time) = next.by_return {
                self.exits(solved.history[time as usize].1);
            }
            path.len -= 1;
            if solved.is_body(next.position) {
                let rest = self.claims.push_charged(Claim::Rest(path, exit), self.budget);
                self.premises.push(rest);
                break;
            }
        }
        Ok((first.position, sets))
    }
}
