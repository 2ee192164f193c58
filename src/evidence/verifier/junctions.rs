//! The operands of a long `∧` or `∨` that have to be looked at in a state.
//!
//! Where there is no `a`-transition, T-All gives `[a]φ` its type with no premise, and so T-Or gives it
//! to `[a]φ ∨ ψ`. A `∧` can skip those. A `∨` can skip their duals, which have no type there.

use rustc_hash::FxHashMap;

use super::Checked;
use crate::control::Budget;
use crate::lower::{Graph, NodeId, Op, Program};
use crate::model::{ActionId, Label, StateId};

const FEWEST_OPERANDS: usize = 16;

/// For each long junction, its operands by the action that they need, if they need one.
pub(crate) struct Junctions(FxHashMap<(NodeId, Option<ActionId>), Vec<NodeId>>);

impl Junctions {
    pub(crate) fn new(program: &Program, budget: &Budget<'_>) -> Checked<Self> {
        let mut operands: FxHashMap<_, Vec<NodeId>> = FxHashMap::default();
        for node in program.nodes.ids().filter(|&node| is_long(program, node)) {
            for &operand in program.operands(node) {
                budget.reserve(48)?;
                let action = needed_action(program, program.nodes[node].op, operand);
                operands.entry((node, action)).or_default().push(operand);
            }
        }
        Ok(Self(operands))
    }

    /// `None` if all operands have to be looked at.
    pub(super) fn select(
        &self,
        (program, graph): (&Program, &Graph),
        node: NodeId,
        state: StateId,
    ) -> Option<Vec<NodeId>> {
        if !is_long(program, node) || graph.edges(state).len() > program.operands(node).len() {
            return None;
        }
        let actions =
            graph.edges(state).chunk_by(|a, b| a.action == b.action).map(|run| Some(run[0].action));
        Some(
            actions
                .chain([None])
                .filter_map(|action| self.0.get(&(node, action)))
                .flatten()
                .copied()
                .collect(),
        )
    }
}

fn is_long(program: &Program, node: NodeId) -> bool {
    matches!(program.nodes[node].op, Op::Or | Op::And)
        && program.operands(node).len() >= FEWEST_OPERANDS
}

fn needed_action(program: &Program, junction: Op, operand: NodeId) -> Option<ActionId> {
    let of_modality = |&node: &NodeId| match (junction, program.nodes[node].op) {
        (Op::And, Op::Box(Label::One(action))) | (Op::Or, Op::Diamond(Label::One(action))) => {
            Some(action)
        }
        _ => None,
    };
    match (junction, program.nodes[operand].op) {
        (Op::And, Op::Or) | (Op::Or, Op::And) => {
            program.operands(operand).iter().find_map(of_modality)
        }
        _ => of_modality(&operand),
    }
}
