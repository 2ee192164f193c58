//! Finds the few operands of a long `∨` or `∧` that can matter at a state.
//!
//! An operand such as `<a>φ ∧ ψ` of a `∨` is false wherever there is no `a`-transition, so leaving it
//! out there changes nothing. A formula with an operand for each of many actions then costs only as
//! much as the state has transitions.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::control::{Budget, Stop};
use crate::lower::{Edge, NodeId, Op, Program};
use crate::model::{ActionId, Label};
use crate::sorted::with_key;

/// With fewer operands, trying them all is as quick.
const FEWEST_OPERANDS: usize = 6;

#[derive(Default)]
struct Operands {
    unguarded: Vec<NodeId>,
    /// Sorted.
    guarded: Vec<(ActionId, NodeId)>,
}

pub(super) struct Guards(FxHashMap<NodeId, Operands>);

impl Guards {
    pub(super) fn new(program: &Program, budget: &Budget<'_>) -> Result<Self, Stop> {
        let mut junctions = FxHashMap::default();
        for node in
            program.nodes.ids().filter(|&node| program.operands(node).len() >= FEWEST_OPERANDS)
        {
            let op @ (Op::Or | Op::And) = program.nodes[node].op else { continue };
            let mut operands = Operands::default();
            for &operand in program.operands(node) {
                budget.reserve(size_of::<(ActionId, NodeId)>() + 16)?;
                match guard(program, operand, op) {
                    Some(action) => operands.guarded.push((action, operand)),
                    None => operands.unguarded.push(operand),
                }
            }
            operands.guarded.sort_unstable();
            junctions.insert(node, operands);
        }
        Ok(Self(junctions))
    }

    /// The operands that can matter at a state with these edges, or `None` to try them all.
    pub(super) fn select(
        &self,
        program: &Program,
        junction: NodeId,
        edges: &[Edge],
    ) -> Option<SmallVec<[NodeId; 8]>> {
        if program.operands(junction).len() < FEWEST_OPERANDS.max(edges.len()) {
            return None;
        }
        let Operands { unguarded, guarded } = &self.0[&junction];
        let mut selected = SmallVec::from_slice(unguarded);
        for action in edges.chunk_by(|a, b| a.action == b.action).map(|run| run[0].action) {
            let enabled = with_key(guarded, action, |&(guard, _)| guard);
            selected.extend(enabled.iter().map(|&(_, operand)| operand));
        }
        Some(selected)
    }
}

/// An action without which `operand` is the unit of `junction`.
fn guard(program: &Program, operand: NodeId, junction: Op) -> Option<ActionId> {
    let direct = |node: NodeId| match (junction, program.nodes[node].op) {
        (Op::Or, Op::Diamond(Label::One(action))) | (Op::And, Op::Box(Label::One(action))) => {
            Some(action)
        }
        _ => None,
    };
    match (junction, program.nodes[operand].op) {
        (Op::Or, Op::And) | (Op::And, Op::Or) => {
            program.operands(operand).iter().copied().find_map(direct)
        }
        _ => direct(operand),
    }
}
