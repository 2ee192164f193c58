//! Makes a strategy of the typability game from a [`Replay`].
//!
//! Each body that is explained at one moment becomes one binding, for all the states that need it. A
//! value gets an intersection with only the members that some derivation uses: states of a set, entries
//! of a table, or bindings of a leaf. The value has that same intersection wherever it occurs in its
//! class, so a parameter that is handed on needs no proof. Any other operand with that value must prove
//! all the members.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::claims::{Assumed, Claims, DerivedNode, HolderId, Member, Subject, Supplier};
use super::record::{Application, Callee, Place, Replay};
use super::values::{Meaning, TupleId};
use crate::collections::shards::ShardedSet;
use crate::control::{Gauge, Stop};
use crate::engine::state_set::StateSet;
use crate::lower::{ClassId, NodeId, Op, Sources};
use crate::model::{Label, StateId};
use crate::strategy::{Arena, BindingId, Strategy};

struct ProofBuilder<'a, S> {
    arena: Arena<'a>,
    replay: &'a mut Replay<S>,
    claims: Claims<'a>,
    sources: Sources,
    /// The propositions that have yet to be derived.
    subgoals: Vec<(DerivedNode, StateId)>,
    /// The subgoals that [`Self::reach`] has added, so that it adds none of them twice.
    reached: ShardedSet<(DerivedNode, StateId)>,
}

pub(super) fn strategy<S: StateSet>(
    replay: &mut Replay<S>,
    arena: Arena<'_>,
) -> Result<Strategy, Stop> {
    let root = replay.root(arena)?;
    let (claims, reached) = (Claims::new(arena.budget), ShardedSet::default());
    let sources = arena.graph.sources(arena.budget)?;
    let mut builder =
        ProofBuilder { arena, replay, claims, sources, subgoals: Vec::new(), reached };
    builder.binding(root, arena.initial);
    let mut gauge = Gauge::new(arena.budget);
    loop {
        gauge.step(8, &(&builder.claims, &builder.subgoals))?;
        if let Some((at, state)) = builder.subgoals.pop() {
            builder.derive(at, state)?;
        } else if let Some((supplier, holder, member)) = builder.claims.next_obligation() {
            builder.supply(supplier, holder, member)?;
        } else {
            return super::export::strategy(&builder.claims, &builder.replay.record, arena);
        }
    }
}

impl<S: StateSet> ProofBuilder<'_, S> {
    /// The binding of a call's body, which now also claims `state`.
    fn binding(&mut self, place: Place, state: StateId) -> BindingId {
        let (binding, is_new) = self.claims.claim(Subject::Call(place.call, place.moment), state);
        if is_new {
            let node = self.arena.program.equations[self.replay.equation(place)].body();
            self.subgoals.push((DerivedNode { binding, place, node }, state));
        }
        binding
    }

    fn derive(&mut self, at: DerivedNode, state: StateId) -> Result<(), Stop> {
        let (arena, operands) = (self.arena, self.arena.program.operands(at.node));
        match arena.program.nodes[at.node].op {
            Op::Or => {
                let (node, _) = self.replay.choose(arena, at.place, at.node, state)?;
                self.subgoals.push((DerivedNode { node, ..at }, state));
            }
            Op::And => {
                let selected = self.replay.operands(arena, at.node, state);
                let operands = selected.as_deref().unwrap_or(operands).iter();
                self.subgoals.extend(operands.map(|&node| (DerivedNode { node, ..at }, state)));
            }
            Op::Diamond(_) => {
                let (node, target) = self.replay.choose(arena, at.place, at.node, state)?;
                self.reach(DerivedNode { node, ..at }, target);
            }
            Op::Box(label) => {
                for edge in arena.graph.successors(state, label) {
                    self.reach(DerivedNode { node: operands[0], ..at }, edge.target);
                }
            }
            Op::Call(_) | Op::Parameter(_) => {
                let head = self.replay.head(arena, at.place, at.node).ok_or(Stop::UNJUSTIFIED)?;
                if let Meaning::Set(_) = head.meaning() {
                    return self.use_head(at, Member::State(state));
                }
                let application = self.replay.application(arena, at.place, at.node, state);
                self.apply(at, application.ok_or(Stop::UNJUSTIFIED)?, state)?;
            }
        }
        Ok(())
    }

    /// Adds a subgoal that a derivation can come to in more than one way, unless it has been added before.
    fn reach(&mut self, at: DerivedNode, state: StateId) {
        self.arena.budget.count(4);
        // Deriving a parameter again costs no more than looking whether that has been done.
        let is_quick = self.arena.program.bare_parameter(at.node).is_some();
        if is_quick || self.reached.add((at, state), (), self.arena.budget) {
            self.subgoals.push((at, state));
        }
    }

    /// Makes `member` a type of what the node applies: a premise, or a type of a parameter.
    fn use_head(&mut self, at: DerivedNode, member: Member) -> Result<(), Stop> {
        match (self.arena.program.nodes[at.node].op, member) {
            (Op::Call(_), Member::Binding(premise, _)) => {
                self.claims.add_premise(at.binding, premise)
            }
            (Op::Parameter(position), _) => {
                let class = self
                    .arena
                    .program
                    .parameter_class(self.replay.equation(at.place), position as usize);
                let value =
                    self.replay.head(self.arena, at.place, at.node).ok_or(Stop::UNJUSTIFIED)?;
                let holder = self.claims.holder(class, value);
                self.claims.keep(holder, member);
            }
            _ => return Err(Stop::UNJUSTIFIED),
        }
        Ok(())
    }

    /// Derives an application, full or partial, from what the replay says of it.
    fn apply(
        &mut self,
        at: DerivedNode,
        application: Application,
        state: StateId,
    ) -> Result<(), Stop> {
        let (program, Application { callee, operands: place }) = (self.arena.program, application);
        let member = match callee {
            Callee::Body(inside) if inside.inlined.is_some() => {
                let binding = self.inlined(at, inside, state)?;
                return self.use_head(at, Member::Binding(binding, state));
            }
            Callee::Body(body) => Member::Binding(self.binding(body, state), state),
            Callee::Table { table, tuple, given } => {
                self.cover_tuple(self.replay.record.values.table(table).class, tuple, given)?;
                Member::Entry(tuple, state)
            }
        };
        self.use_head(at, member)?;
        let operands = program.operands(at.node);
        if operands.iter().all(|&operand| program.bare_parameter(operand).is_some()) {
            return Ok(());
        }
        let most_watched = self.arena.budget.tuning().evidence.most_watched_states;
        for (position, value) in self.replay.arguments(callee) {
            if let Some(&node) = operands
                .get(position as usize)
                .filter(|&&node| program.bare_parameter(node).is_none())
            {
                let class = match callee {
                    Callee::Body(body) => {
                        program.parameter_class(self.replay.equation(body), position as usize)
                    }
                    Callee::Table { table, .. } => program
                        .arguments(self.replay.record.values.table(table).class)
                        [position as usize],
                };
                let holder = self.claims.holder(class, value);
                let supplier = match value.meaning() {
                    // The name of a leaf only adds premises to the binding, so its node does not matter.
                    Meaning::Named(_) => Supplier::Name(at.binding),
                    _ => Supplier::Operand(DerivedNode { place, node, ..at }),
                };
                // `[a]φ` needs no proof at a state without an `a`-transition.
                match program.nodes[node].op {
                    Op::Box(Label::One(action))
                        if self.sources.of(action).len() <= most_watched =>
                    {
                        self.claims.add_supplier_at(holder, supplier, self.sources.of(action));
                    }
                    _ => self.claims.add_supplier(holder, supplier),
                }
            }
        }
        Ok(())
    }

    /// The binding of an inlined leaf that assumes just what its derivation at `state` uses.
    fn inlined(
        &mut self,
        at: DerivedNode,
        inside: Place,
        state: StateId,
    ) -> Result<BindingId, Stop> {
        let (arena, leaf) = (self.arena, self.replay.equation(inside));
        let mut demanded = Assumed::new();
        let mut subgoals: SmallVec<[_; 8]> =
            [(arena.program.equations[leaf].body(), state)].into_iter().collect();
        let mut reached: FxHashSet<(NodeId, StateId)> = FxHashSet::default();
        while let Some((node, state)) = subgoals.pop() {
            arena.budget.step(4)?;
            let operands = arena.program.operands(node);
            match arena.program.nodes[node].op {
                Op::Or | Op::Diamond(_) => {
                    subgoals.push(self.replay.choose(arena, inside, node, state)?)
                }
                Op::And => subgoals.extend(operands.iter().map(|&operand| (operand, state))),
                Op::Box(label) => {
                    let is_nested = !arena.program.operands(operands[0]).is_empty();
                    let after =
                        arena.graph.successors(state, label).map(|edge| (operands[0], edge.target));
                    subgoals.extend(after.filter(|&subgoal| !is_nested || reached.insert(subgoal)));
                }
                Op::Parameter(position) => demanded.push((position, state)),
                Op::Call(_) => unreachable!("a leaf calls no equation"),
            }
        }
        demanded.sort_unstable();
        demanded.dedup();
        for &(position, state) in &demanded {
            self.reach(
                DerivedNode { node: arena.program.operands(at.node)[position as usize], ..at },
                state,
            );
        }
        let demanded = self.claims.intern_demanded(&demanded);
        Ok(self.claims.claim(Subject::Inlined(leaf, demanded), state).0)
    }

    /// Justifies applying an entry for the tuple `small` to the tuple `large`: each value in `large`
    /// becomes a supplier of the value at the same position in `small`.
    fn cover_tuple(&mut self, class: ClassId, small: TupleId, large: TupleId) -> Result<(), Stop> {
        let values = &self.replay.record.values;
        for &(position, value) in values.tuples.get(small).iter().filter(|_| small != large) {
            let larger = values.argument(large, position).ok_or(Stop::UNJUSTIFIED)?;
            if larger != value {
                let class = self.arena.program.arguments(class)[position as usize];
                let (holder, larger) =
                    (self.claims.holder(class, value), self.claims.holder(class, larger));
                self.claims.add_supplier(holder, Supplier::Larger(larger));
            }
        }
        Ok(())
    }

    /// Has `supplier` prove a member of the value of `holder`.
    fn supply(&mut self, supplier: Supplier, holder: HolderId, member: Member) -> Result<(), Stop> {
        match (supplier, member) {
            (Supplier::Name(binding), Member::Binding(premise, _)) => {
                self.claims.add_premise(binding, premise)
            }
            (Supplier::Operand(at), Member::State(state)) => self.subgoals.push((at, state)),
            (Supplier::Operand(at), Member::Entry(tuple, state)) => {
                let found = self.replay.partial_application(
                    self.arena,
                    at.place,
                    at.node,
                    (tuple, state),
                    true,
                );
                self.apply(at, found.ok_or(Stop::UNJUSTIFIED)?, state)?;
            }
            (Supplier::Larger(larger), Member::State(_)) => self.claims.keep(larger, member),
            (Supplier::Larger(larger), Member::Entry(tuple, state)) => {
                let (class, _) = self.claims.value(holder);
                let Meaning::Table(table) = self.claims.value(larger).1.meaning() else {
                    return Err(Stop::UNJUSTIFIED);
                };
                let entry = self
                    .replay
                    .entry(table, (tuple, state), self.arena.budget)
                    .ok_or(Stop::UNJUSTIFIED)?;
                self.claims.keep(larger, Member::Entry(entry, state));
                self.cover_tuple(class, entry, tuple)?;
            }
            _ => return Err(Stop::UNJUSTIFIED),
        }
        Ok(())
    }
}
