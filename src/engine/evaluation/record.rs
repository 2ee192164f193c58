//! Why the winner wins, read from a finished run one state at a time.
//!
//! A *fact* is the result of one call at one state. Each fact in the winner's favour is explained by
//! the call's body at some moment, which is chosen in one of two ways:
//!
//! 1. A fact that had moved is explained just before it moved, from the facts known then.
//! 2. A fact that had stayed in its first approximation is explained at the next moment when the
//!    iteration of its level had ended, since it was confirmed then.
//!
//! The first way goes back in time. The second goes forward, but never past a commit of a higher level.
//! So on a cycle of explanations, the facts of the highest level are of the second sort. For the winner
//! these are greatest fixpoints, so the winner wins the cycle.

use std::sync::Arc;

use smallvec::SmallVec;

use super::calls::{CallId, Calls};
use super::history::History;
use super::journal::{Journal, Moment};
use super::links::{Links, Site, Target};
use super::probes::Probes;
use super::values::{Argument, Meaning, TableId, TupleId, Value, Values};
use crate::collections::ids::IdVec;
use crate::collections::shards::ShardedMap;
use crate::control::{Budget, Stop};
use crate::engine::bodies::Bodies;
use crate::engine::state_set::StateSet;
use crate::lower::{EquationId, Level, NodeId, Op, Selection, is_greatest};
use crate::model::StateId;
use crate::strategy::Arena;

/// All that a run leaves behind.
pub(super) struct Record<S> {
    pub(super) values: Values<S>,
    pub(super) probes: Probes<S>,
    pub(super) calls: Calls<S>,
    pub(super) links: Links<S>,
    pub(super) journal: Journal<S>,
    pub(super) bodies: Arc<Bodies>,
    pub(super) levels: IdVec<EquationId, Level>,
    pub(super) property: CallId,
    /// Whether the side that was evaluated is the winner's.
    pub(super) holds: bool,
}

/// A body as it stood at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) call: CallId,
    pub(super) moment: Moment,
    /// If present, the place is inside a leaf that is inlined in the call's body: the node of the
    /// application, and the leaf.
    pub(super) inlined: Option<(NodeId, EquationId)>,
}

/// What gives an application its result.
#[derive(Clone, Copy, Debug)]
pub(super) enum Callee {
    Body(Place),
    /// The table in a parameter is applied to `given`. If the evaluated side holds, `tuple` is that of
    /// the entry which gives the result. Otherwise it is `given` itself.
    Table {
        tuple: TupleId,
        given: TupleId,
    },
}

/// Why an application wins at a state.
#[derive(Clone, Copy, Debug)]
pub(super) struct Application {
    pub(super) callee: Callee,
    /// Where the operands had the values that the callee got.
    pub(super) operands: Place,
}

/// A record with the indices and the cache that are needed to answer questions about it.
pub(super) struct Replay<S> {
    pub(super) record: Record<S>,
    history: History,
    /// The cache of [`Self::recalls`].
    known: ShardedMap<(Place, NodeId, StateId), bool>,
}

impl<S: StateSet> Replay<S> {
    pub(super) fn history(record: &Record<S>, budget: &Budget<'_>) -> Result<History, Stop> {
        History::new(&record.journal, (record.calls.ids().len(), record.links.len()), budget)
    }

    pub(super) fn new(record: Record<S>, history: History) -> Self {
        Self { record, history, known: ShardedMap::default() }
    }

    pub(super) fn root(&mut self, arena: Arena<'_>) -> Result<Place, Stop> {
        let (property, end) = (self.record.property, self.record.journal.now);
        self.fact(property, arena.initial, end, arena.budget).ok_or(Stop::UNJUSTIFIED)
    }

    pub(super) fn equation(&self, place: Place) -> EquationId {
        let own = || self.record.calls.equation(place.call).expect("a place is a body");
        place.inlined.map_or_else(own, |(_, leaf)| leaf)
    }

    /// Whether the run had shown, by the moment of `place`, that `node` of the winner's side holds at
    /// `state`.
    fn wins(
        &mut self,
        arena: Arena<'_>,
        place: Place,
        node: NodeId,
        state: StateId,
    ) -> Result<bool, Stop> {
        arena.budget.step(4)?;
        let (op, operands) = (arena.program.nodes[node].op, arena.program.operands(node));
        let decisive = matches!(op, Op::Or | Op::Diamond(_));
        match (op, place.inlined) {
            (Op::Or | Op::And, _) => {
                for &operand in self.operands(arena, node, state).as_deref().unwrap_or(operands) {
                    if self.wins(arena, place, operand, state)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            (Op::Diamond(label) | Op::Box(label), _) => {
                for edge in arena.graph.successors(state, label) {
                    if self.recalls(arena, place, operands[0], edge.target)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            (Op::Parameter(position), Some((application, _))) => {
                let operand = arena.program.operands(application)[position as usize];
                self.wins(arena, Place { inlined: None, ..place }, operand, state)
            }
            _ => match self.head(arena, place, node).map(Value::meaning) {
                None => Ok(false),
                Some(Meaning::Set(set)) => {
                    Ok(self.record.values.set(set).contains(state) == self.record.holds)
                }
                Some(Meaning::Named(leaf))
                    if self.record.bodies.inlines(arena.program, leaf, node) =>
                {
                    let inside = Place { inlined: Some((node, leaf)), ..place };
                    self.wins(arena, inside, arena.program.equations[leaf].body(), state)
                }
                Some(_) => Ok(self.application(arena, place, node, state).is_some()),
            },
        }
    }

    /// Like [`wins`](Self::wins), but caches the answers that are not quick to find. It is for the
    /// operand of a modality, which can be reached from many states.
    fn recalls(
        &mut self,
        arena: Arena<'_>,
        place: Place,
        node: NodeId,
        state: StateId,
    ) -> Result<bool, Stop> {
        let is_quick = match arena.program.nodes[node].op {
            Op::Call(callee) => !self.record.bodies.is_leaf(callee),
            _ => place.inlined.is_none() && arena.program.operands(node).is_empty(),
        };
        if is_quick {
            return self.wins(arena, place, node, state);
        }
        if let Some(&known) = self.known.get(&(place, node, state)) {
            return Ok(known);
        }
        let wins = self.wins(arena, place, node, state)?;

        self.known.add((place, node, state), wins, arena.budget);
        Ok(wins)
    }

    /// The operands of a `∨` or `∧` that can matter at `state`, or `None` for all.
    pub(super) fn operands(
        &self,
        arena: Arena<'_>,
        node: NodeId,
        state: StateId,
    ) -> Option<Selection> {
        self.record.bodies.guards.select((arena.program, arena.graph), node, [state].into_iter())
    }

    /// The operand of a winning `∨`, or the successor for a winning `<a>`.
    pub(super) fn choose(
        &mut self,
        arena: Arena<'_>,
        place: Place,
        node: NodeId,
        state: StateId,
    ) -> Result<(NodeId, StateId), Stop> {
        let operands = arena.program.operands(node);
        if let Op::Diamond(label) = arena.program.nodes[node].op {
            let mut targets =
                arena.graph.successors(state, label).map(|edge| edge.target).peekable();
            while let Some(target) = targets.next() {
                if targets.peek().is_none() || self.recalls(arena, place, operands[0], target)? {
                    return Ok((operands[0], target));
                }
            }
        } else if let [others @ .., last] =
            self.operands(arena, node, state).as_deref().unwrap_or(operands)
        {
            for &operand in others {
                if self.wins(arena, place, operand, state)? {
                    return Ok((operand, state));
                }
            }
            return Ok((*last, state));
        }
        Err(Stop::UNJUSTIFIED)
    }

    /// What `node` applies, unless that is a parameter that the call does not know.
    pub(super) fn head(&self, arena: Arena<'_>, place: Place, node: NodeId) -> Option<Value> {
        match arena.program.nodes[node].op {
            Op::Call(callee) => Some(Value::new(Meaning::Named(callee))),
            Op::Parameter(position) => {
                self.record.calls.arguments(place.call)[position as usize].known()
            }
            _ => None,
        }
    }

    /// Why the full application at `node` wins at `state`, or `None` if it does not. An inlined leaf is
    /// returned without checking that it wins.
    pub(super) fn application(
        &mut self,
        arena: Arena<'_>,
        place: Place,
        node: NodeId,
        state: StateId,
    ) -> Option<Application> {
        if let Meaning::Named(leaf) = self.head(arena, place, node)?.meaning() {
            if self.record.bodies.inlines(arena.program, leaf, node) {
                let callee = Callee::Body(Place { inlined: Some((node, leaf)), ..place });
                return Some(Application { callee, operands: place });
            }
        }
        let (target, operands) = self.target(place, node.into(), Some(state), arena.budget)?;
        Some(Application {
            callee: self.callee(target, state, place.moment, arena.budget)?,
            operands,
        })
    }

    /// Why the partial application at `node` wins at `state` when it is given `tuple`.
    pub(super) fn partial_application(
        &mut self,
        arena: Arena<'_>,
        place: Place,
        node: NodeId,
        (tuple, state): (TupleId, StateId),
        is_entry: bool,
    ) -> Option<Application> {
        let (Target::Call(closure), operands) =
            self.target(place, node.into(), None, arena.budget)?
        else {
            return None;
        };
        let (target, moment) = if self.record.holds {
            self.finding((closure, place.moment), (tuple, state), is_entry, arena.budget)?
        } else {
            let inside = Place { call: closure, ..place };
            (self.target(inside, tuple.into(), Some(state), arena.budget)?.0, place.moment)
        };
        Some(Application { callee: self.callee(target, state, moment, arena.budget)?, operands })
    }

    /// The last finding up to `moment` in which a closure gave `state` for `tuple` or a smaller one. It
    /// must be the last, since a restart may have undone an earlier one. `is_entry` says that `tuple`
    /// is that of an entry in the closure's table, so that smaller ones need not be searched.
    fn finding(
        &mut self,
        (closure, moment): (CallId, Moment),
        (tuple, state): (TupleId, StateId),
        is_entry: bool,
        budget: &Budget<'_>,
    ) -> Option<(Target, Moment)> {
        let Record { values, journal, .. } = &mut self.record;
        let findings =
            self.history.findings(journal, closure, is_entry.then_some(tuple)).filter(|event| {
                let (own, states) = event.what.entry;
                event.moment <= moment
                    && values.set(states).contains(state)
                    && values.tuple_below(own, tuple, budget)
            });
        findings.max_by_key(|event| event.moment).map(|event| (event.what.target, event.moment))
    }

    /// The target of the application at `site`, and the place at which to explain its operands. `None`
    /// if it had no target, or had not been evaluated at `state`.
    ///
    /// A result that holds stays true when an argument grows. So if the evaluated side wins, the target
    /// of a stale link will do, with the operands as they were when it was connected. A result that
    /// fails is known only for the current arguments, so the other side needs a fresh link.
    fn target(
        &mut self,
        place: Place,
        site: Site,
        state: Option<StateId>,
        budget: &Budget<'_>,
    ) -> Option<(Target, Place)> {
        let Record { links, journal, holds, .. } = &self.record;
        let link = links.find(place.call, site)?;
        if let Some(state) = state {
            let was_asked = self.history.was_asked(journal, (link, state, place.moment), budget);
            was_asked.unwrap_or_else(|| links[link].asked.contains(state)).then_some(())?;
        }
        let (target, since) = self.history.target(journal, (link, place.moment), *holds)?;
        // A commit can take away the reason for an operand and leave its value, and then the link stays
        // fresh. So the explanation of an operand never goes back past a commit.
        let since = since.max(journal.last_commit(place.moment));
        Some((target, Place { moment: if *holds { since } else { place.moment }, ..place }))
    }

    /// What makes `target` win at `state` as of `moment`, or `None` if it does not win there.
    fn callee(
        &mut self,
        target: Target,
        state: StateId,
        moment: Moment,
        budget: &Budget<'_>,
    ) -> Option<Callee> {
        let probe = match target {
            Target::Call(call) => return self.fact(call, state, moment, budget).map(Callee::Body),
            Target::Probe(probe) => self.record.probes.get(probe),
        };
        let (table, given) = (probe.table, probe.tuple);
        if self.record.values.set(probe.result).contains(state) != self.record.holds {
            return None;
        }
        let tuple =
            if self.record.holds { self.entry(table, (given, state), budget)? } else { given };
        Some(Callee::Table { tuple, given })
    }

    /// The tuple of an entry by which `table` gives `state` for `given`.
    pub(super) fn entry(
        &mut self,
        table: TableId,
        (given, state): (TupleId, StateId),
        budget: &Budget<'_>,
    ) -> Option<TupleId> {
        let values = &mut self.record.values;
        let exact = values.entries(table).binary_search_by_key(&given, |&(tuple, _)| tuple).ok();
        exact.into_iter().chain(0..values.entries(table).len()).find_map(|index| {
            let (tuple, states) = values.entries(table)[index];
            (values.set(states).contains(state) && values.tuple_below(tuple, given, budget))
                .then_some(tuple)
        })
    }

    /// Where the result of a call at `state` is explained, if it was the winner's at `moment`.
    fn fact(
        &mut self,
        call: CallId,
        state: StateId,
        moment: Moment,
        budget: &Budget<'_>,
    ) -> Option<Place> {
        let Record { calls, journal, levels, holds, .. } = &self.record;
        let level = levels[calls.equation(call)?];
        let moved = self.history.moved_at(journal, (call, state, moment), budget);
        if (moved.is_some() != is_greatest(level)) != *holds {
            return None;
        }
        let moment = moved
            .map_or_else(|| self.history.settled(journal, level, moment), |at| Moment(at.0 - 1));
        Some(Place { call, moment, inlined: None })
    }

    /// The arguments that a callee which is not inlined was given, with their positions.
    pub(super) fn arguments(&self, callee: Callee) -> SmallVec<[Argument; 16]> {
        match callee {
            Callee::Table { given, .. } => self.record.values.tuples.get(given).into(),
            Callee::Body(place) => {
                let all = (0..).zip(self.record.calls.arguments(place.call).iter().copied());
                all.filter(|&(_, value)| value != Value::UNKNOWN).collect()
            }
        }
    }
}
