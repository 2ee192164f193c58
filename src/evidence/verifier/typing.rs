//! The paper's typing rules, applied backwards from the judgement to be derived, which is called `subgoal`
//! here.
//!
//! Bodies have no binder, so T-Abs only puts a binding's argument types on its parameters. T-Var,
//! T-App and T-Sub are one step, which looks only at the types that the binding itself lists.

use rustc_hash::FxHashMap;

use super::Checked;
use super::index::{Head, Index, Source};
use super::proof::Proof;
use crate::collections::ids::Span;
use crate::control::{Budget, ChargedMap};
use crate::lower::{NodeId, Op};
use crate::model::StateId;
use crate::strategy::{BindingId, IntersectionId, Type};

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

    #[inline]
    pub(crate) fn proposition(binding: BindingId, node: NodeId, state: StateId) -> Self {
        Self { binding, node, arguments: Span::default(), state }
    }
}

#[derive(Default)]
pub(crate) struct Memo {
    judgements: FxHashMap<Judgement, bool>,
    /// Whether a node has all the types of an intersection.
    operands: FxHashMap<(BindingId, NodeId, IntersectionId), bool>,
    /// Whether the first intersection is a subtype of the second.
    subtypes: FxHashMap<(IntersectionId, IntersectionId), bool>,
}

/// Decides judgements. Its recursion is bounded by the depth of a body and the order of a kind, which both
/// have limits.
pub(crate) struct Typing<'a> {
    pub(crate) proof: Proof<'a>,
    pub(crate) index: &'a Index,
    pub(crate) memo: &'a mut Memo,
    pub(crate) budget: &'a Budget<'a>,
}

impl<'a> Typing<'a> {
    pub(crate) fn derives(&mut self, subgoal: Judgement) -> Checked<bool> {
        self.budget.step(2)?;
        let Proof { program, system, .. } = self.proof;
        let selected = self.index.junctions.select(self.proof, subgoal.node, subgoal.state);
        let operands = selected.as_deref().unwrap_or(program.operands(subgoal.node));
        let operand = |&node: &NodeId| Judgement { node, ..subgoal };
        let after = |state| Judgement { node: operands[0], state, ..subgoal };
        match self.proof.op(subgoal.node) {
            // T-Or. `false` has no operand, and so no type.
            Op::Or => any(operands, |node| self.derives(operand(node))),
            // T-And and T-True.
            Op::And => all(operands, |node| self.derives(operand(node))),
            // T-Some.
            Op::Diamond(label) => {
                any(system.successors(subgoal.state, label), |next| self.recalls(after(next)))
            }
            // T-All.
            Op::Box(label) => {
                all(system.successors(subgoal.state, label), |next| self.recalls(after(next)))
            }
            Op::Call(_) | Op::Parameter(_) => {
                Ok(self.next_head(&mut self.candidates(subgoal), subgoal)?.is_some())
            }
        }
    }

    /// As [`derives`](Self::derives), but remembers the answer, for a judgement that can come up many
    /// times.
    pub(crate) fn recalls(&mut self, subgoal: Judgement) -> Checked<bool> {
        if subgoal.arguments.len == 0 && self.proof.program.operands(subgoal.node).is_empty() {
            return self.derives(subgoal);
        }
        self.budget.step(2)?;
        if let Some(&known) = self.memo.judgements.get(&subgoal) {
            return Ok(known);
        }
        let derived = self.derives(subgoal)?;
        self.memo.judgements.insert_charged(subgoal, derived, self.budget);
        Ok(derived)
    }

    /// Frees what was remembered of one binding.
    pub(super) fn forget_judgements(&mut self) {
        let Memo { judgements, operands, .. } = self.memo;
        let used = judgements.len() + operands.len();
        self.budget.release(&(&*judgements, &*operands));
        // Clearing a map takes time in proportion to its capacity. Shrink it, so that one large binding
        // does not slow down all later ones.
        judgements.clear();
        judgements.shrink_to(2 * used + 64);
        operands.clear();
        operands.shrink_to(2 * used + 64);
    }

    /// Candidate types for the head of an application. They include all that T-Var gives it with the
    /// result `subgoal.state`.
    #[inline]
    pub(crate) fn candidates(&self, subgoal: Judgement) -> &'a [Head] {
        let (strategy, index) = (self.proof.strategy, self.index);
        match self.proof.op(subgoal.node) {
            Op::Parameter(position) => {
                index.members(strategy, self.assumed(subgoal.binding, position), subgoal.state)
            }
            Op::Call(callee) => index.premises(strategy, subgoal.binding, (callee, subgoal.state)),
            _ => &[],
        }
    }

    /// T-Var, T-App for each operand, and then T-Sub: takes candidates until one gives the subgoal.
    pub(crate) fn next_head(
        &mut self,
        candidates: &mut &[Head],
        subgoal: Judgement,
    ) -> Checked<Option<Head>> {
        let (strategy, operands) = (self.proof.strategy, self.proof.program.operands(subgoal.node));
        let is_assumed = |head: &Head| match head.source {
            Source::Member(_) => true,
            Source::Premise(premise) => {
                strategy.states(premise).binary_search(&subgoal.state).is_ok()
                    && strategy.premises(subgoal.binding).binary_search(&premise).is_ok()
            }
        };
        self.next_fitting(candidates, is_assumed, |this, position, wanted| {
            match operands.get(position) {
                Some(&operand) => this.has(subgoal.binding, operand, wanted),
                None => this.is_subtype(
                    strategy.arguments(subgoal.arguments)[position - operands.len()],
                    wanted,
                ),
            }
        })
    }

    /// Removes heads from the front until one fits: it `is_assumed`, and `is_given` holds for each of its
    /// argument types. When a head fails at some argument, so do all that have the same argument types up
    /// to that one. The heads are sorted by arguments, so those come next and are skipped together.
    #[inline]
    fn next_fitting(
        &mut self,
        heads: &mut &[Head],
        is_assumed: impl Fn(&Head) -> bool,
        is_given: impl Fn(&mut Self, usize, IntersectionId) -> Checked<bool>,
    ) -> Checked<Option<Head>> {
        let strategy = self.proof.strategy;
        while let Some((&head, rest)) = heads.split_first() {
            *heads = rest;
            self.budget.step(2)?;
            if !is_assumed(&head) {
                continue;
            }
            let (wanted, mut given) = (strategy.arguments(head.arguments), 0);
            while given < wanted.len() && is_given(self, given, wanted[given])? {
                given += 1;
            }
            self.budget.count(given);
            if given == wanted.len() {
                return Ok(Some(head));
            }
            let is_alike =
                |other: &Head| strategy.arguments(other.arguments).starts_with(&wanted[..=given]);
            *heads = &rest[rest.partition_point(is_alike)..];
        }
        Ok(None)
    }

    /// Whether `node` has every type in `set`.
    fn has(&mut self, binding: BindingId, node: NodeId, set: IntersectionId) -> Checked<bool> {
        let (program, strategy) = (self.proof.program, self.proof.strategy);
        if let (Op::Parameter(position), []) = (self.proof.op(node), program.operands(node)) {
            return self.is_subtype(self.assumed(binding, position), set);
        }
        let (members, key) = (strategy.members(set), (binding, node, set));
        if let Some(&known) = (members.len() > 1).then(|| self.memo.operands.get(&key)).flatten() {
            return Ok(known);
        }
        let has_all = match self.index.junctions.states_to_check(self.proof.op(node)) {
            Some(states) if states.len() < members.len() => all(states, |&state| {
                let is_asked = !self.index.members(strategy, set, state).is_empty();
                Ok(!is_asked || self.recalls(Judgement::proposition(binding, node, state))?)
            })?,
            _ => {
                all(members, |&ty| self.recalls(Judgement::new(binding, node, strategy.types[ty])))?
            }
        };
        if members.len() > 1 {
            self.memo.operands.insert_charged(key, has_all, self.budget);
        }
        Ok(has_all)
    }

    /// The intersection that `binding` assumes for the parameter at `position`.
    #[inline]
    fn assumed(&self, binding: BindingId, position: u32) -> IntersectionId {
        let strategy = self.proof.strategy;
        strategy.arguments(strategy.bindings[binding].arguments)[position as usize]
    }

    /// SubT-Int: whether each member of `upper` has a subtype among the members of `lower`.
    #[inline]
    fn is_subtype(&mut self, lower: IntersectionId, upper: IntersectionId) -> Checked<bool> {
        let strategy = self.proof.strategy;
        if lower == upper || strategy.members(upper).is_empty() {
            return Ok(true);
        }
        // Most pairs fail on a result state alone, and are not worth remembering.
        let state = strategy.types[strategy.members(upper)[0]].state;
        if self.index.members(strategy, lower, state).is_empty() {
            return Ok(false);
        }
        if let Some(&known) = self.memo.subtypes.get(&(lower, upper)) {
            return Ok(known);
        }
        let related =
            all(strategy.members(upper), |&ty| self.has_subtype_of(lower, strategy.types[ty]))?;
        self.memo.subtypes.insert_charged((lower, upper), related, self.budget);
        Ok(related)
    }

    /// Whether some member of `set` is a subtype of `ty`. By SubT-Fun it is if it has the same result
    /// state, and each argument type of `ty` is a subtype of the member's.
    fn has_subtype_of(&mut self, set: IntersectionId, ty: Type) -> Checked<bool> {
        let strategy = self.proof.strategy;
        let (mut members, given) =
            (self.index.members(strategy, set, ty.state), strategy.arguments(ty.arguments));
        let is_given =
            |this: &mut Self, position: usize, wanted| this.is_subtype(given[position], wanted);
        Ok(self.next_fitting(&mut members, |_| true, is_given)?.is_some())
    }

    /// The judgements about its operands that the rule for a connective or a modality looks at.
    pub(crate) fn parts(&self, subgoal: Judgement) -> impl Iterator<Item = Judgement> + use<'a> {
        let Proof { program, system, .. } = self.proof;
        let operands = program.operands(subgoal.node);
        let (here, edges) = match self.proof.op(subgoal.node) {
            Op::Diamond(label) | Op::Box(label) => {
                (Vec::new(), Some(system.successors(subgoal.state, label)))
            }
            _ => {
                let selected = self.index.junctions.select(self.proof, subgoal.node, subgoal.state);
                (selected.unwrap_or_else(|| operands.to_vec()), None)
            }
        };
        let after = move |state| Judgement { node: operands[0], state, ..subgoal };
        here.into_iter()
            .map(move |node| Judgement { node, ..subgoal })
            .chain(edges.into_iter().flatten().map(after))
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
