//! The paper's typing rules, read from the goal upwards.
//!
//! Bodies have no binder, so T-Abs only puts a binding's argument types on its parameters. T-Var,
//! T-App and T-Sub are one step, which looks only at the types that the binding itself lists.

use rustc_hash::FxHashMap;

use super::{Checked, Head, Index};
use crate::control::Budget;
use crate::evidence::Proof;
use crate::ids::Span;
use crate::lower::{NodeId, Op};
use crate::model::{ActionId, StateId};
use crate::strategy::{BindingId, IntersectionId, Type, TypeId};

/// `Γ ⊢ node : arguments -> state`, where `Γ` holds the binding's premises and parameters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Judgement {
    pub(crate) binding: BindingId,
    pub(crate) node: NodeId,
    pub(crate) arguments: Span,
    pub(crate) state: StateId,
}

impl Judgement {
    #[inline]
    pub(crate) fn new(binding: BindingId, node: NodeId, ty: Type) -> Self {
        Self { binding, node, arguments: ty.arguments, state: ty.state }
    }

    /// What justifies `binding`.
    pub(crate) fn of_body(proof: &Proof, binding: BindingId) -> Self {
        let claim = proof.strategy.bindings[binding];
        let node = proof.program.equations[claim.equation].body();
        Self::new(
            binding,
            node,
            Type { arguments: Span::default(), ..proof.strategy.types[claim.ty] },
        )
    }
}

#[derive(Default)]
pub(crate) struct Memo {
    judgements: FxHashMap<Judgement, bool>,
    subtypes: FxHashMap<(IntersectionId, IntersectionId), bool>,
}

impl Memo {
    const JUDGEMENT_BYTES: usize = size_of::<(Judgement, bool)>();
    const SUBTYPE_BYTES: usize = size_of::<((IntersectionId, IntersectionId), bool)>();

    pub(crate) fn bytes(&self) -> usize {
        self.judgements.len() * Self::JUDGEMENT_BYTES + self.subtypes.len() * Self::SUBTYPE_BYTES
    }
}

/// It recurses once per level of a body and once per order of a kind, and both are bounded.
pub(crate) struct Typing<'a> {
    pub(crate) proof: &'a Proof,
    pub(crate) index: &'a Index,
    pub(crate) memo: &'a mut Memo,
    pub(crate) budget: &'a Budget<'a>,
}

impl<'a> Typing<'a> {
    pub(crate) fn derives(&mut self, goal: Judgement) -> Checked<bool> {
        self.budget.step(2)?;
        let Proof { program, graph, .. } = self.proof;
        let operands = program.operands(goal.node);
        let operand = |&node: &NodeId| Judgement { node, ..goal };
        let after = |state| Judgement { node: operands[0], state, ..goal };
        match program.nodes[goal.node].op {
            // T-Or. `false` has no operand, and so no type.
            Op::Or => any(operands, |node| self.derives(operand(node))),
            // T-And and T-True.
            Op::And => all(operands, |node| self.derives(operand(node))),
            // T-Some.
            Op::Diamond(label) => {
                any(graph.successors(goal.state, label), |edge| self.recalls(after(edge.target)))
            }
            // T-All.
            Op::Box(label) => {
                all(graph.successors(goal.state, label), |edge| self.recalls(after(edge.target)))
            }
            Op::Call(_) | Op::Parameter(_) => {
                any(self.heads(goal), |head| self.applies(head.ty, goal))
            }
        }
    }

    /// As [`derives`](Self::derives), for a goal that can be reached in many ways.
    pub(crate) fn recalls(&mut self, goal: Judgement) -> Checked<bool> {
        if goal.arguments.len == 0 && self.proof.program.operands(goal.node).is_empty() {
            return self.derives(goal);
        }
        self.budget.step(2)?;
        if let Some(&known) = self.memo.judgements.get(&goal) {
            return Ok(known);
        }
        let derived = self.derives(goal)?;
        self.budget.charge(Memo::JUDGEMENT_BYTES);
        self.memo.judgements.insert(goal, derived);
        Ok(derived)
    }

    /// Frees what was remembered of one binding.
    pub(super) fn forget_judgements(&mut self) {
        let judgements = &mut self.memo.judgements;
        let used = judgements.len();
        self.budget.release(used * Memo::JUDGEMENT_BYTES);
        // Clearing takes time for all the room, which one large binding must not leave to the rest.
        judgements.clear();
        judgements.shrink_to(2 * used + 64);
    }

    /// T-Var: the types assumed for the head of the goal's node that end in the goal's state.
    #[inline]
    pub(crate) fn heads(&self, goal: Judgement) -> impl Iterator<Item = Head> + use<'a> {
        let (proof, index) = (self.proof, self.index);
        let (members, premises) = match proof.program.nodes[goal.node].op {
            Op::Parameter(position) => {
                (index.members(proof, self.assumed(goal.binding, position), goal.state), &[][..])
            }
            Op::Call(callee) => {
                (&[][..], index.premises(proof, goal.binding, (callee, goal.state)))
            }
            _ => (&[][..], &[][..]),
        };
        let premise =
            |id: BindingId| Head { ty: proof.strategy.bindings[id].ty, premise: Some(id) };
        let members = members.iter().map(|&(_, ty)| Head { ty, premise: None });
        members.chain(premises.iter().map(move |&(_, id)| premise(id)))
    }

    /// T-App for each operand, and then T-Sub: whether a head of this type gives the goal.
    pub(crate) fn applies(&mut self, head: TypeId, goal: Judgement) -> Checked<bool> {
        let proof = self.proof;
        let operands = proof.program.operands(goal.node);
        let (taken, left) = proof.arguments(proof.strategy.types[head]).split_at(operands.len());
        Ok(self.are_subtypes(&proof.strategy.arguments[goal.arguments.range()], left)?
            && all(operands.iter().zip(taken), |(&node, &set)| self.has(goal.binding, node, set))?)
    }

    /// Whether `node` has every type in `set`.
    fn has(&mut self, binding: BindingId, node: NodeId, set: IntersectionId) -> Checked<bool> {
        let Proof { program, strategy, .. } = self.proof;
        self.budget.step(1)?;
        match (program.nodes[node].op, program.operands(node)) {
            (Op::Parameter(position), []) => self.is_subtype(self.assumed(binding, position), set),
            _ => all(self.proof.members(set), |&ty| {
                self.recalls(Judgement::new(binding, node, strategy.types[ty]))
            }),
        }
    }

    #[inline]
    fn assumed(&self, binding: BindingId, position: u32) -> IntersectionId {
        let strategy = &self.proof.strategy;
        self.proof.arguments(strategy.types[strategy.bindings[binding].ty])[position as usize]
    }

    /// Two types with one result are related by SubT-Fun if their arguments are, the other way.
    fn are_subtypes(
        &mut self,
        lower: &[IntersectionId],
        upper: &[IntersectionId],
    ) -> Checked<bool> {
        self.budget.step(1 + lower.len())?;
        all(lower.iter().zip(upper), |(&lower, &upper)| self.is_subtype(lower, upper))
    }

    /// SubT-Int: whether each member of `upper` is above some member of `lower`.
    #[inline]
    fn is_subtype(&mut self, lower: IntersectionId, upper: IntersectionId) -> Checked<bool> {
        let proof = self.proof;
        if lower == upper || proof.members(upper).is_empty() {
            return Ok(true);
        }
        // Most pairs fail on a result state alone, and are not worth remembering.
        let state = proof.strategy.types[proof.members(upper)[0]].state;
        if self.index.members(proof, lower, state).is_empty() {
            return Ok(false);
        }
        if let Some(&known) = self.memo.subtypes.get(&(lower, upper)) {
            return Ok(known);
        }
        let related = all(proof.members(upper), |&ty| self.has_subtype_of(lower, ty))?;
        self.budget.charge(Memo::SUBTYPE_BYTES);
        self.memo.subtypes.insert((lower, upper), related);
        Ok(related)
    }

    fn has_subtype_of(&mut self, set: IntersectionId, id: TypeId) -> Checked<bool> {
        self.budget.step(4)?;
        let (proof, ty) = (self.proof, self.proof.strategy.types[id]);
        let members = self.index.members(proof, set, ty.state);
        Ok(members.binary_search(&(ty.state, id)).is_ok()
            || any(members, |&(_, member)| {
                self.are_subtypes(
                    proof.arguments(ty),
                    proof.arguments(proof.strategy.types[member]),
                )
            })?)
    }

    /// What the rule of a connective asks of its operands, with the action that leads to each.
    pub(crate) fn parts(
        &self,
        goal: Judgement,
    ) -> impl Iterator<Item = (Judgement, Option<ActionId>)> + use<'a> {
        let Proof { program, graph, .. } = self.proof;
        let operands = program.operands(goal.node);
        let (here, edges) = match program.nodes[goal.node].op {
            Op::Diamond(label) | Op::Box(label) => {
                (None, Some(graph.successors(goal.state, label)))
            }
            _ => (Some(operands), None),
        };
        let here = here.into_iter().flatten().map(move |&node| (Judgement { node, ..goal }, None));
        here.chain(edges.into_iter().flatten().map(move |edge| {
            (Judgement { node: operands[0], state: edge.target, ..goal }, Some(edge.action))
        }))
    }
}

#[inline]
fn any<T>(
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> Checked<bool>,
) -> Checked<bool> {
    for item in items {
        if test(item)? {
            return Ok(true);
        }
    }
    Ok(false)
}

#[inline]
fn all<T>(
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> Checked<bool>,
) -> Checked<bool> {
    any(items, |item| test(item).map(|passed| !passed)).map(|failed| !failed)
}
