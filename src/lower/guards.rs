//! Finds the few operands of a long `∨` or `∧` that can matter at a state.
//!
//! An operand such as `<a>φ ∧ ψ` of a `∨` is false wherever there is no `a`-transition, so leaving it
//! out there changes nothing. A formula with an operand for each of many actions then costs only as
//! much as the state has transitions. The same operands matter in the dual.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Graph, NodeId, Op, Program};
use crate::control::{Budget, Charged, ChargedMap, Stop};
use crate::model::{ActionId, Label, StateId};

/// Which operands count as guarded.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Guarded {
    /// Only `<a>φ` in a `∨`, and `[a]φ` in a `∧`. No part of these is needed at a state without an `a`.
    Modalities,
    /// Also `<a>φ ∧ ψ` in a `∨`, and `[a]φ ∨ ψ` in a `∧`.
    Junctions,
}

pub(crate) type Selection = SmallVec<[NodeId; 8]>;

#[derive(Default)]
struct Operands {
    unguarded: Vec<NodeId>,
    guarded: FxHashMap<ActionId, SmallVec<[NodeId; 2]>>,
}

/// For each long *junction*, a `∨` or `∧`, its operands by their [`guard`].
pub(crate) struct Guards {
    junctions: FxHashMap<NodeId, Operands>,
    fewest_operands: usize,
}

impl Guards {
    pub(crate) fn new(
        program: &Program,
        guarded: Guarded,
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        let fewest_operands = budget.tuning().sets.fewest_indexed_operands;
        let mut junctions = FxHashMap::default();
        for node in program.nodes.ids() {
            let op @ (Op::Or | Op::And) = program.nodes[node].op else { continue };
            if program.operands(node).len() < fewest_operands {
                continue;
            }
            let mut operands = Operands::default();
            for &operand in program.operands(node) {
                budget.step(2)?;
                match guard(program, operand, op, guarded) {
                    Some(action) => operands
                        .guarded
                        .entry_charged(action, budget, Default::default)
                        .push_charged(operand, budget),
                    None => operands.unguarded.push_charged(operand, budget),
                }
            }
            junctions.insert_charged(node, operands, budget);
        }
        Ok(Self { junctions, fewest_operands })
    }

    /// The junctions that are long enough for an index.
    pub(crate) fn junctions(&self) -> impl Iterator<Item = NodeId> {
        self.junctions.keys().copied()
    }

    #[inline]
    pub(crate) fn is_indexed(&self, program: &Program, junction: NodeId) -> bool {
        program.operands(junction).len() >= self.fewest_operands
    }

    /// The operands that can matter at any of `states`, in order, or `None` to try them all.
    #[inline]
    pub(crate) fn select(
        &self,
        (program, graph): (&Program, &Graph),
        junction: NodeId,
        states: impl Iterator<Item = StateId>,
    ) -> Option<Selection> {
        if !self.is_indexed(program, junction) {
            return None;
        }
        self.junctions.get(&junction)?.select(graph, states)
    }
}

impl Operands {
    fn select(&self, graph: &Graph, states: impl Iterator<Item = StateId>) -> Option<Selection> {
        let (mut selected, mut lookups_left) =
            (Selection::from_slice(&self.unguarded), self.guarded.len());
        let mut last_action = None;
        for state in states {
            let edges = graph.edges(state);
            lookups_left = lookups_left.checked_sub(edges.len().max(1))?;
            for action in edges.chunk_by(|a, b| a.action == b.action).map(|run| run[0].action) {
                // Neighbouring states often have the same action, and its operands are there already.
                if last_action.replace(action) != Some(action) {
                    let enabled = self.guarded.get(&action);
                    selected.extend_from_slice(enabled.map_or(&[], |enabled| enabled));
                }
            }
        }
        selected.sort_unstable();
        selected.dedup();
        Some(selected)
    }
}

/// The *guard* of `operand`: an action such that, at a state without it, the operand is false in a
/// `∨` or true in a `∧`.
fn guard(program: &Program, operand: NodeId, junction: Op, guarded: Guarded) -> Option<ActionId> {
    let direct = |node: NodeId| match (junction, program.nodes[node].op) {
        (Op::Or, Op::Diamond(Label::One(action))) | (Op::And, Op::Box(Label::One(action))) => {
            Some(action)
        }
        _ => None,
    };
    match (junction, program.nodes[operand].op) {
        (Op::Or, Op::And) | (Op::And, Op::Or) if guarded == Guarded::Junctions => {
            program.operands(operand).iter().copied().find_map(direct)
        }
        _ => direct(operand),
    }
}
