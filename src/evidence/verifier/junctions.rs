//! Skips operands of a long *junction*, a `∨` or a `∧`, where a state has no transition with their action.
//!
//! Where there is no `a`-transition, T-All gives `[a]φ` its type with no premise, and so T-Or gives it to
//! `[a]φ ∨ ψ`. A `∧` can skip such operands. A `∨` can skip their duals, which have no type there. These
//! operands are said to *need* the action `a`.

use rustc_hash::FxHashMap;

use super::Checked;
use super::proof::Proof;
use crate::control::{Budget, Charged, ChargedMap};
use crate::lower::{NodeId, Op};
use crate::model::{ActionId, Label, StateId};

const FEWEST_OPERANDS: usize = 16;

pub(crate) struct Junctions {
    /// For each long junction, its operands by the action that they need, if they need one.
    operands: FxHashMap<(NodeId, Option<ActionId>), Vec<NodeId>>,
    /// For each `a` such that some `[a]φ` is the operand of an application, the states with an
    /// `a`-transition.
    sources: FxHashMap<ActionId, Vec<StateId>>,
}

impl Junctions {
    pub(crate) fn new(proof: Proof<'_>, budget: &Budget<'_>) -> Checked<Self> {
        let Proof { program, system, .. } = proof;
        let mut operands: FxHashMap<_, Vec<NodeId>> = FxHashMap::default();
        for node in program.nodes.ids().filter(|&node| is_long(proof, node)) {
            for &operand in program.operands(node) {
                budget.step(2)?;
                let action = needed_action(proof, proof.op(node), operand);
                operands
                    .entry_charged((node, action), budget, Vec::new)
                    .push_charged(operand, budget);
            }
        }
        let is_application =
            |&node: &NodeId| matches!(proof.op(node), Op::Call(_) | Op::Parameter(_));
        let arguments =
            program.nodes.ids().filter(is_application).flat_map(|node| program.operands(node));
        let boxed = arguments.filter_map(|&argument| boxed_action(proof.op(argument)));
        let mut sources: FxHashMap<_, _> = boxed.map(|action| (action, Vec::new())).collect();
        let is_needed = !sources.is_empty();
        for state in system.states().filter(|_| is_needed) {
            for action in system.actions(state) {
                budget.step(1)?;
                sources.entry(action).and_modify(|states| states.push_charged(state, budget));
            }
        }
        Ok(Self { operands, sources })
    }

    /// For an operand `[a]φ` of an application, the states with an `a`-transition. It holds at all others.
    pub(super) fn states_to_check(&self, argument: Op) -> Option<&[StateId]> {
        self.sources.get(&boxed_action(argument)?).map(Vec::as_slice)
    }

    /// The operands of `node` that matter at `state`, or `None` if all have to be looked at.
    pub(super) fn select(
        &self,
        proof: Proof<'_>,
        node: NodeId,
        state: StateId,
    ) -> Option<Vec<NodeId>> {
        if !is_long(proof, node)
            || proof.system.steps(state).len() > proof.program.operands(node).len()
        {
            return None;
        }
        let actions = proof.system.actions(state).map(Some);
        let needed = actions.chain([None]).filter_map(|action| self.operands.get(&(node, action)));
        let mut selected: Vec<NodeId> = needed.flatten().copied().collect();
        selected.sort_unstable();
        Some(selected)
    }
}

fn boxed_action(op: Op) -> Option<ActionId> {
    if let Op::Box(Label::One(action)) = op { Some(action) } else { None }
}

fn is_long(proof: Proof<'_>, node: NodeId) -> bool {
    matches!(proof.op(node), Op::Or | Op::And)
        && proof.program.operands(node).len() >= FEWEST_OPERANDS
}

fn needed_action(proof: Proof<'_>, junction: Op, operand: NodeId) -> Option<ActionId> {
    let of_modality = |&node: &NodeId| match (junction, proof.op(node)) {
        (Op::And, Op::Box(Label::One(action))) | (Op::Or, Op::Diamond(Label::One(action))) => {
            Some(action)
        }
        _ => None,
    };
    match (junction, proof.op(operand)) {
        (Op::And, Op::Or) | (Op::Or, Op::And) => {
            proof.program.operands(operand).iter().find_map(of_modality)
        }
        _ => of_modality(&operand),
    }
}
