//! A machine that rewrites the formula from its head, as the strategy directs.
//!
//! Its invariant is that the closure in hand has the goal's type under its binding. So the next
//! step always has a derivation, and every chain of calls follows the strategy's moves. A branch
//! that never ends is therefore one that the strategy wins.

use smallvec::SmallVec;

use super::choice::{Chooser, Part, Tables};
use super::closures::{ClosureId, Closures, Environment};
use super::node::{Claim, ClaimId, Link, Step};
use crate::control::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::evidence::Proof;
use crate::evidence::verifier::{Head, Judgement};
use crate::ids::{IdVec, Span};
use crate::lower::{EquationId, Op, Origin};
use crate::model::StateId;
use crate::shards::{Digest, Registry};
use crate::strategy::BindingId;

/// The most nameless equations to unfold for one node. A run of them can be a tower long.
const MOST_HIDDEN_CALLS: usize = 256;

/// What makes two claims the same.
type Key = (ClosureId, StateId, Link);

/// The part of an explanation that has been reached. A call that fails leaves it consistent.
pub(super) struct Unfolding {
    pub(super) claims: IdVec<ClaimId, Claim>,
    /// All claims but the root.
    known: Registry<ClaimId>,
    children: Vec<ClaimId>,
    closures: Closures,
    /// Made on first use, which is under a budget.
    tables: Option<Tables>,
    /// The bytes of tags that do not fit inside their claims.
    spilled: usize,
}

impl Unfolding {
    pub(super) fn new(proof: &Proof) -> Self {
        let (body, mut closures) = (Judgement::of_body(proof, BindingId(0)), Closures::default());
        let closure = closures.intern(body.binding, body.node, &[]);
        let root = Claim {
            start: closure,
            step: Step::Unfold,
            state: body.state,
            link: Link::Body,
            place: None,
            callee: Some(EquationId::PROPERTY),
            tagged: SmallVec::new(),
            closure,
            children: None,
        };
        let (claims, known) = ([root].into_iter().collect(), Registry::default());
        Self { claims, known, children: Vec::new(), closures, tables: None, spilled: 0 }
    }

    /// The children of `parent`, for [`listed`](Self::listed).
    pub(super) fn children(
        &mut self,
        proof: &Proof,
        parent: ClaimId,
        budget: &Budget<'_>,
    ) -> Result<Span> {
        if let Some(children) = self.claims[parent].children {
            return Ok(children);
        }
        let Claim { step, state, closure, .. } = self.claims[parent];
        let mut children: SmallVec<[ClaimId; 4]> = SmallVec::new();
        if let Step::Unfold | Step::Reduce = step {
            children.push(self.claim(proof, (closure, state, Link::Body), budget)?);
        }
        let mut operand = None;
        for (position, (part, action)) in self.parts(proof, parent, budget)? {
            // All transitions lead to the same operand.
            let inner = operand.filter(|_| action.is_some());
            let inner = inner.unwrap_or_else(|| {
                self.charged(budget, |unfolding| {
                    unfolding.closures.part(&proof.program, closure, part.node, budget)
                })
            });
            operand = Some(inner);
            let link = action.map_or(Link::Operand(position as u32), Link::Transition);
            children.push(self.claim(proof, (inner, part.state, link), budget)?);
        }
        budget.charge(size_of_val(children.as_slice()));
        Ok(*self.claims[parent].children.insert(Span::append(&mut self.children, children)))
    }

    pub(super) fn listed(&self, children: Span) -> &[ClaimId] {
        &self.children[children.range()]
    }

    /// An estimate of the longest branch from a claim.
    pub(super) fn length(
        &mut self,
        proof: &Proof,
        id: ClaimId,
        budget: &Budget<'_>,
    ) -> Result<u32> {
        let goal = goal(&self.closures, self.claims[id].closure, self.claims[id].state);
        Ok(chooser(&mut self.tables, proof, budget)?.length(goal)?)
    }

    pub(super) fn bytes(&self) -> usize {
        self.own_bytes() + self.tables.as_ref().map_or(0, Tables::bytes)
    }

    fn own_bytes(&self) -> usize {
        let claims = self.claims.bytes() + self.claims.len() * Registry::<ClaimId>::BYTES_PER_ID;
        claims + self.spilled + size_of_val(self.children.as_slice()) + self.closures.bytes()
    }

    fn charged<T>(&mut self, budget: &Budget<'_>, grow: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.own_bytes();
        let result = grow(self);
        budget.charge(self.own_bytes() - before);
        result
    }

    /// The operands or transitions on which a claim rests.
    fn parts(&mut self, proof: &Proof, id: ClaimId, budget: &Budget<'_>) -> Result<Vec<Part>> {
        let Claim { step, state, closure, .. } = self.claims[id];
        let goal = goal(&self.closures, closure, state);
        let mut chooser = chooser(&mut self.tables, proof, budget)?;
        Ok(match step {
            Step::OneOperand | Step::OneTransition => vec![chooser.part(goal)?.ok_or_else(stuck)?],
            Step::AllOperands | Step::AllTransitions => {
                chooser.typing.parts(goal).enumerate().collect()
            }
            _ => Vec::new(),
        })
    }

    fn claim(&mut self, proof: &Proof, key: Key, budget: &Budget<'_>) -> Result<ClaimId> {
        budget.step(8)?;
        let digest = Digest::of(key);
        let has_key =
            |id| (self.claims[id].start, self.claims[id].state, self.claims[id].link) == key;
        if let Some(known) = self.known.find(digest, has_key) {
            return Ok(known);
        }
        self.charged(budget, |unfolding| {
            let chooser = chooser(&mut unfolding.tables, proof, budget)?;
            let claim = Machine { chooser, closures: &mut unfolding.closures }.run(key)?;
            if claim.tagged.spilled() {
                unfolding.spilled += size_of_val(claim.tagged.as_slice());
            }
            let id = unfolding.claims.push(claim);
            unfolding.known.insert(digest, id);
            Ok(id)
        })
    }
}

fn chooser<'a>(
    tables: &'a mut Option<Tables>,
    proof: &'a Proof,
    budget: &'a Budget<'a>,
) -> Result<Chooser<'a>> {
    let tables = match tables {
        Some(tables) => tables,
        None => tables.insert(Tables::new(proof, budget)?),
    };
    Ok(tables.chooser(proof, budget))
}

/// The judgement that a proposition holds at a state.
fn goal(closures: &Closures, closure: ClosureId, state: StateId) -> Judgement {
    let closure = closures.get(closure);
    Judgement { binding: closure.binding, node: closure.node, arguments: Span::default(), state }
}

#[cold]
fn stuck() -> Error {
    let message = "the strategy does not justify the verdict, which is a fault in hflcheck";
    Error::new(ErrorKind::CertificateRejected, message)
}

/// `None` stands for an argument of which nothing is assumed, and which is therefore never used.
type Arguments = SmallVec<[Option<ClosureId>; 8]>;

struct Machine<'a> {
    chooser: Chooser<'a>,
    closures: &'a mut Closures,
}

impl Machine<'_> {
    /// Rewrites past parameters and nameless equations, up to the first step that a user knows.
    fn run(mut self, (start, state, link): Key) -> Result<Claim> {
        let proof = self.chooser.typing.proof;
        let Proof { program, graph, strategy, .. } = proof;
        let (mut closure, mut tagged, mut hidden_calls) = (start, SmallVec::new(), 0);
        // What the closure is applied to, and the types that its goal assumes for those.
        let (mut arguments, mut assumed) = (Arguments::new(), Span::default());
        loop {
            let goal = Judgement { arguments: assumed, ..goal(self.closures, closure, state) };
            tagged.extend(program.tags(goal.node).next().map(|_| goal.node));
            let mut callee = None;
            let step = match program.nodes[goal.node].op {
                Op::Or => Step::OneOperand,
                Op::And if program.operands(goal.node).is_empty() => Step::Constant,
                Op::And => Step::AllOperands,
                Op::Diamond(_) => Step::OneTransition,
                Op::Box(label) => match graph.successors(state, label).next() {
                    Some(_) => Step::AllTransitions,
                    None => Step::NoTransition,
                },
                // An argument is never a lone parameter, so each look-up but the first adds
                // arguments, and a run of them is no longer than an arity.
                Op::Parameter(position) => {
                    let head = self.apply(closure, goal, &mut arguments)?;
                    closure = self.closures.argument(closure, position).ok_or_else(stuck)?;
                    assumed = strategy.types[head.ty].arguments;
                    continue;
                }
                Op::Call(equation) => {
                    let premise = self.apply(closure, goal, &mut arguments)?.premise;
                    closure = self.enter(premise.ok_or_else(stuck)?, &mut arguments);
                    assumed = Span::default();
                    hidden_calls += 1;
                    match program.equations[equation].origin {
                        Origin::User(_) | Origin::Fixpoint(_) => callee = Some(equation),
                        _ if hidden_calls < MOST_HIDDEN_CALLS => continue,
                        _ => {}
                    }
                    callee.map_or(Step::Reduce, |_| Step::Unfold)
                }
            };
            let place = Some((strategy.bindings[goal.binding].equation, goal.node));
            let children = None;
            return Ok(Claim {
                step,
                state,
                link,
                start,
                place,
                callee,
                tagged,
                closure,
                children,
            });
        }
    }

    /// Chooses the type of the head, and puts the operands in front of `arguments`.
    fn apply(
        &mut self,
        whole: ClosureId,
        goal: Judgement,
        arguments: &mut Arguments,
    ) -> Result<Head> {
        let head = self.chooser.head(goal)?.ok_or_else(stuck)?;
        let (proof, budget) = (self.chooser.typing.proof, self.chooser.typing.budget);
        let program = &proof.program;
        let (operands, mut later) =
            (program.operands(goal.node), std::mem::take(arguments).into_iter());
        for (position, &set) in proof.arguments(proof.strategy.types[head.ty]).iter().enumerate() {
            budget.step(2)?;
            let is_used = !proof.members(set).is_empty();
            arguments.push(match operands.get(position) {
                None => later.next().flatten().filter(|_| is_used),
                Some(_) if !is_used => None,
                Some(&operand) => match (program.nodes[operand].op, program.operands(operand)) {
                    (Op::Parameter(own), []) => self.closures.argument(whole, own),
                    _ => Some(self.closures.part(program, whole, operand, budget)),
                },
            });
        }
        Ok(head)
    }

    /// The body of the binding's equation, which takes all of `arguments`.
    fn enter(&mut self, binding: BindingId, arguments: &mut Arguments) -> ClosureId {
        let used =
            (0..).zip(arguments.drain(..)).filter_map(|(at, argument)| Some((at, argument?)));
        let environment: Environment = used.collect();
        let body = Judgement::of_body(self.chooser.typing.proof, binding).node;
        self.closures.intern(binding, body, &environment)
    }
}
