//! Makes a strategy of the typability game from a [`Replay`].
//!
//! A body that is explained at one moment becomes a binding. An argument gets an intersection with only
//! the members that some derivation uses: states of a set, entries of a table, or bindings of a leaf.
//! Each operand that is given there must prove all those members.
//!
//! The proof shares bindings and intersections [by value](Sharing::ByValue). Where that makes many operands
//! prove many members, a second proof that shares nothing is made alongside, and the first to be finished
//! is taken.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::claims::{
    Assumed, Claims, DerivedNode, HeldEntry, HolderId, Member, Receiver, Sharing, Subject, Supplier,
};
use super::record::{Application, Callee, Place, Replay};
use super::values::{Argument, Meaning};
use crate::collections::shards::ShardedSet;
use crate::control::{Budget, Gauge, Stop, footprint};
use crate::engine::state_set::StateSet;
use crate::lower::{NodeId, Op, Sources};
use crate::model::{Label, StateId};
use crate::strategy::{Arena, BindingId, Strategy};

/// A proof that is not finished.
struct Draft<'a> {
    claims: Claims<'a>,
    /// The propositions that have yet to be derived.
    subgoals: Vec<(DerivedNode, StateId)>,
    /// The subgoals that [`ProofBuilder::reach`] has added, so that it adds none of them twice.
    reached: ShardedSet<(DerivedNode, StateId)>,
}

footprint!(Draft<'_> { claims, subgoals });

impl<'a> Draft<'a> {
    fn new(sharing: Sharing, budget: &'a Budget<'a>) -> Self {
        let claims = Claims::new(sharing, budget);
        Self { claims, subgoals: Vec::new(), reached: ShardedSet::default() }
    }
}

/// What one step on a draft came to.
#[derive(PartialEq)]
enum Advance {
    Ordinary,
    /// It met an obligation of a [crowded](Claims::is_crowded) holder.
    Crowded,
    Finished,
}

struct ProofBuilder<'b, 'a, S> {
    arena: Arena<'a>,
    replay: &'b mut Replay<S>,
    sources: &'b Sources,
    draft: &'b mut Draft<'a>,
}

pub(super) fn strategy<S: StateSet>(
    replay: &mut Replay<S>,
    arena: Arena<'_>,
) -> Result<Strategy, Stop> {
    let (root, budget) = (replay.root(arena)?, arena.budget);
    let sources = &arena.graph.sources(budget)?;
    let [mut shared, mut separate] = [Sharing::ByValue, Sharing::Nothing].map(|sharing| {
        let mut draft = Draft::new(sharing, budget);
        ProofBuilder { arena, replay, sources, draft: &mut draft }.binding(root, arena.initial);
        draft
    });
    let (mut gauge, mut earned) = (Gauge::new(budget), 0);
    loop {
        gauge.step(8, &(&shared, &separate))?;
        let draft = if earned > 0 { &mut separate } else { &mut shared };
        let advance = ProofBuilder { arena, replay, sources, draft }.advance()?;
        if advance == Advance::Finished {
            return super::export::strategy(&draft.claims, &replay.record, arena);
        } else if earned > 0 {
            earned -= 1;
        } else if advance == Advance::Crowded {
            earned = budget.tuning().evidence.separate_steps;
        }
    }
}

impl<S: StateSet> ProofBuilder<'_, '_, S> {
    /// Derives one subgoal, or else meets one obligation.
    fn advance(&mut self) -> Result<Advance, Stop> {
        if let Some((at, state)) = self.draft.subgoals.pop() {
            return self.derive(at, state).map(|()| Advance::Ordinary);
        }
        let Some((supplier, holder, member)) = self.draft.claims.next_obligation() else {
            return Ok(Advance::Finished);
        };
        self.supply(supplier, holder, member)?;
        Ok(if self.draft.claims.is_crowded(holder) { Advance::Crowded } else { Advance::Ordinary })
    }

    /// The binding of a call's body, which now also claims `state`.
    fn binding(&mut self, place: Place, state: StateId) -> BindingId {
        let (binding, is_new) =
            self.draft.claims.claim(Subject::Call(place.call, place.moment), state);
        if is_new {
            let node = self.arena.program.equations[self.replay.equation(place)].body();
            self.draft.subgoals.push((DerivedNode { binding, place, node }, state));
        }
        binding
    }

    fn derive(&mut self, at: DerivedNode, state: StateId) -> Result<(), Stop> {
        let (arena, operands) = (self.arena, self.arena.program.operands(at.node));
        match arena.program.nodes[at.node].op {
            Op::Or => {
                let (node, _) = self.replay.choose(arena, at.place, at.node, state)?;
                self.draft.subgoals.push((DerivedNode { node, ..at }, state));
            }
            Op::And => {
                let selected = self.replay.operands(arena, at.node, state);
                let operands = selected.as_deref().unwrap_or(operands).iter();
                self.draft
                    .subgoals
                    .extend(operands.map(|&node| (DerivedNode { node, ..at }, state)));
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
                self.apply(at, application.ok_or(Stop::UNJUSTIFIED)?, state, None)?;
            }
        }
        Ok(())
    }

    /// Adds a subgoal that a derivation can come to in more than one way, unless it has been added before.
    fn reach(&mut self, at: DerivedNode, state: StateId) {
        self.arena.budget.count(4);
        // Deriving a parameter again costs no more than looking whether that has been done.
        let is_quick = self.arena.program.bare_parameter(at.node).is_some();
        if is_quick || self.draft.reached.add((at, state), (), self.arena.budget) {
            self.draft.subgoals.push((at, state));
        }
    }

    /// Makes `member` a type of what the node applies: a premise, or a type of a parameter.
    fn use_head(&mut self, at: DerivedNode, member: Member) -> Result<(), Stop> {
        if let (Op::Call(_), Member::Binding(premise, _)) =
            (self.arena.program.nodes[at.node].op, member)
        {
            self.draft.claims.add_premise(at.binding, premise);
        } else {
            let holder = self.head_holder(at)?;
            self.draft.claims.keep(holder, member);
        }
        Ok(())
    }

    /// The holder of the parameter that the node applies.
    fn head_holder(&mut self, at: DerivedNode) -> Result<HolderId, Stop> {
        let value = self.replay.head(self.arena, at.place, at.node);
        match (self.arena.program.nodes[at.node].op, value) {
            (Op::Parameter(position), Some(value)) => {
                Ok(self.parameter_holder(at.binding, at.place, (position, value)))
            }
            _ => Err(Stop::UNJUSTIFIED),
        }
    }

    fn parameter_holder(
        &mut self,
        binding: BindingId,
        body: Place,
        (position, value): Argument,
    ) -> HolderId {
        let class =
            self.arena.program.parameter_class(self.replay.equation(body), position as usize);
        self.draft.claims.holder(Receiver::Parameter(binding, position), (class, value))
    }

    fn argument_holder(&mut self, entry: HeldEntry, (position, value): Argument) -> HolderId {
        let (table, _) = self.draft.claims.value(entry.holder);
        let class = self.arena.program.arguments(table)[position as usize];
        self.draft.claims.holder(Receiver::Argument(entry, position), (class, value))
    }

    /// Derives an application from what the replay says of it. A partial one is derived for the entry `rest`,
    /// which has its other arguments.
    fn apply(
        &mut self,
        at: DerivedNode,
        Application { callee, operands: place }: Application,
        state: StateId,
        rest: Option<HeldEntry>,
    ) -> Result<(), Stop> {
        let operands = DerivedNode { place, ..at };
        match callee {
            Callee::Body(inside) if inside.inlined.is_some() => {
                let binding = self.inlined(at, inside, state)?;
                self.use_head(at, Member::Binding(binding, state))
            }
            Callee::Body(body) => {
                let binding = self.binding(body, state);
                self.use_head(at, Member::Binding(binding, state))?;
                self.pass(operands, rest, callee, |this, argument| {
                    this.parameter_holder(binding, body, argument)
                })
            }
            Callee::Table { tuple, given } => {
                let entry = HeldEntry { holder: self.head_holder(at)?, tuple, state };
                let given = HeldEntry { tuple: given, ..entry };
                self.cover(entry, given)?;
                self.draft.claims.keep(entry.holder, Member::Entry(tuple, state));
                self.pass(operands, rest, callee, |this, argument| {
                    this.argument_holder(given, argument)
                })
            }
        }
    }

    /// Gives each argument of `callee` its supplier: an operand of `at`, or else an argument of `rest`.
    fn pass(
        &mut self,
        at: DerivedNode,
        rest: Option<HeldEntry>,
        callee: Callee,
        holder_of: impl Fn(&mut Self, Argument) -> HolderId,
    ) -> Result<(), Stop> {
        let (program, operands) = (self.arena.program, self.arena.program.operands(at.node));
        // A value that is only handed on then comes from the holder that it goes to.
        let is_shared = self.draft.claims.sharing == Sharing::ByValue;
        if is_shared && operands.iter().all(|&operand| program.bare_parameter(operand).is_some()) {
            return Ok(());
        }
        for (position, value) in self.replay.arguments(callee) {
            let operand = operands.get(position as usize);
            let giver = match operand.map(|&node| (node, program.bare_parameter(node))) {
                Some((node, None)) => {
                    let holder = holder_of(self, (position, value));
                    self.add_operand(holder, DerivedNode { node, ..at });
                    continue;
                }
                _ if is_shared => continue,
                Some((_, Some(own))) => self.parameter_holder(at.binding, at.place, (own, value)),
                None => {
                    let argument = (position - operands.len() as u32, value);
                    self.argument_holder(rest.ok_or(Stop::UNJUSTIFIED)?, argument)
                }
            };
            let holder = holder_of(self, (position, value));
            self.draft.claims.add_supplier(holder, Supplier::Holder(giver));
        }
        Ok(())
    }

    /// Makes an operand a supplier of `holder`.
    fn add_operand(&mut self, holder: HolderId, operand: DerivedNode) {
        let supplier = match self.draft.claims.value(holder).1.meaning() {
            // The name of a leaf only adds premises to the binding, so its node does not matter.
            Meaning::Named(_) => Supplier::Name(operand.binding),
            _ => Supplier::Operand(operand),
        };
        let most_watched = self.arena.budget.tuning().evidence.most_watched_states;
        match self.arena.program.nodes[operand.node].op {
            // `[a]φ` needs no proof at a state without an `a`-transition.
            Op::Box(Label::One(action)) if self.sources.of(action).len() <= most_watched => {
                self.draft.claims.add_supplier_at(holder, supplier, self.sources.of(action));
            }
            _ => self.draft.claims.add_supplier(holder, supplier),
        }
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
        let demanded = self.draft.claims.intern_demanded(&demanded);
        Ok(self.draft.claims.claim(Subject::Inlined(leaf, demanded), state).0)
    }

    /// Justifies using the entry `small` for the arguments of `large`: each of those becomes a supplier of
    /// the argument at the same position in `small`.
    fn cover(&mut self, small: HeldEntry, large: HeldEntry) -> Result<(), Stop> {
        if small == large
            || small.tuple == large.tuple && self.draft.claims.sharing == Sharing::ByValue
        {
            return Ok(());
        }
        for index in 0..self.replay.record.values.tuples.get(small.tuple).len() {
            let values = &self.replay.record.values;
            let (position, value) = values.tuples.get(small.tuple)[index];
            let larger = values.argument(large.tuple, position).ok_or(Stop::UNJUSTIFIED)?;
            if larger != value || self.draft.claims.sharing == Sharing::Nothing {
                let holder = self.argument_holder(small, (position, value));
                let giver = self.argument_holder(large, (position, larger));
                self.draft.claims.add_supplier(holder, Supplier::Holder(giver));
            }
        }
        Ok(())
    }

    /// Has `supplier` prove a member of `holder`.
    fn supply(&mut self, supplier: Supplier, holder: HolderId, member: Member) -> Result<(), Stop> {
        match (supplier, member) {
            (Supplier::Name(binding), Member::Binding(premise, _)) => {
                self.draft.claims.add_premise(binding, premise)
            }
            (Supplier::Operand(at), Member::State(state)) => self.draft.subgoals.push((at, state)),
            (Supplier::Operand(at), Member::Entry(tuple, state)) => {
                let found = self.replay.partial_application(
                    self.arena,
                    at.place,
                    at.node,
                    (tuple, state),
                    true,
                );
                let rest = HeldEntry { holder, tuple, state };
                self.apply(at, found.ok_or(Stop::UNJUSTIFIED)?, state, Some(rest))?;
            }
            (Supplier::Holder(giver), Member::Entry(tuple, state)) => {
                let given = self.draft.claims.value(giver).1;
                let own = match given.meaning() {
                    _ if given == self.draft.claims.value(holder).1 => Some(tuple),
                    Meaning::Table(table) => {
                        self.replay.entry(table, (tuple, state), self.arena.budget)
                    }
                    _ => None,
                };
                let own = HeldEntry { holder: giver, tuple: own.ok_or(Stop::UNJUSTIFIED)?, state };
                self.draft.claims.keep(giver, Member::Entry(own.tuple, state));
                self.cover(own, HeldEntry { holder, tuple, state })?;
            }
            (Supplier::Holder(giver), _) => self.draft.claims.keep(giver, member),
            _ => return Err(Stop::UNJUSTIFIED),
        }
        Ok(())
    }
}
