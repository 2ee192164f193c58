//! What need not be looked at, because a state has no transition with some action.
//!
//! Where there is no `a`-transition, T-All gives `[a]φ` its type with no premise, and so T-Or gives it
//! to `[a]φ ∨ ψ`. A `∧` can skip those. A `∨` can skip their duals, which have no type there.

use rustc_hash::FxHashMap;

use super::Checked;
use crate::control::Budget;
use crate::lower::{Graph, NodeId, Op, Program};
use crate::model::{ActionId, Label, StateId};

const FEWEST_OPERANDS: usize = 16;

pub(crate) struct Junctions {
    /// For each long junction, its operands by the action that they need, if they need one.
    operands: FxHashMap<(NodeId, Option<ActionId>), Vec<NodeId>>,
    /// For each action of a box that is an argument, the states that have it.
    sources: FxHashMap<ActionId, Vec<StateId>>,
}

impl Junctions {
    pub(crate) fn new((program, graph): (&Program, &Graph), budget: &Budget<'_>) -> Checked<Self> {
        let mut operands: FxHashMap<_, Vec<NodeId>> = FxHashMap::default();
        for node in program.nodes.ids().filter(|&node| is_long(program, node)) {
            for &operand in program.operands(node) {
                budget.reserve(48)?;
                let action = needed_action(program, program.nodes[node].op, operand);
                operands.entry((node, action)).or_default().push(operand);
            }
        }
        let is_application =
            |&node: &NodeId| matches!(program.nodes[node].op, Op::Call(_) | Op::Parameter(_));
        let arguments =
            program.nodes.ids().filter(is_application).flat_map(|node| program.operands(node));
        let boxed = arguments.filter_map(|&argument| boxed_action(program.nodes[argument].op));
        let mut sources: FxHashMap<_, _> = boxed.map(|action| (action, Vec::new())).collect();
        let is_needed = !sources.is_empty();
        for state in graph.states().filter(|_| is_needed) {
            for run in graph.edges(state).chunk_by(|a, b| a.action == b.action) {
                budget.reserve(size_of::<StateId>())?;
                sources.entry(run[0].action).and_modify(|states| states.push(state));
            }
        }
        Ok(Self { operands, sources })
    }

    /// For an argument `[a]φ`, the only states that may not be types of it.
    pub(super) fn states_to_check(&self, argument: Op) -> Option<&[StateId]> {
        self.sources.get(&boxed_action(argument)?).map(Vec::as_slice)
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
        let needed = actions.chain([None]).filter_map(|action| self.operands.get(&(node, action)));
        let mut selected: Vec<NodeId> = needed.flatten().copied().collect();
        selected.sort_unstable();
        Some(selected)
    }
}

fn boxed_action(op: Op) -> Option<ActionId> {
    if let Op::Box(Label::One(action)) = op { Some(action) } else { None }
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
