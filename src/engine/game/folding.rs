//! Folds connectives as far as one state's transitions decide them, so that a position can stand for
//! a whole nest of `∨`, `∧` and modalities.

use super::linearity::owner;
use super::numbering::Position;
use crate::control::{Budget, Stop};
use crate::game::Player;
use crate::lower::{Graph, Guards, NodeId, Op, Program};
use crate::model::StateId;

/// What a node simplifies to at one state. Its moves, if any, are at the end of [`Folder::moves`].
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Folded {
    WonBy(Player),
    OneMove,
    /// This player chooses among the moves.
    ChoiceOf(Player),
}

/// The body that `node` leads to, if it is a *jump*: a call whose arguments, if it has any, are the
/// caller's first parameters in their order. A play can go straight on in the callee, since each
/// parameter means the same there.
#[inline]
pub(super) fn jump(program: &Program, node: NodeId) -> Option<NodeId> {
    let Op::Call(callee) = program.nodes[node].op else { return None };
    let mut operands = program.operands(node).iter().zip(0..);
    let is_jump = operands.all(|(&operand, at)| program.bare_parameter(operand) == Some(at));
    is_jump.then(|| program.equations[callee].body())
}

pub(super) struct Folder<'a> {
    pub(super) program: &'a Program,
    pub(super) graph: &'a Graph,
    pub(super) budget: &'a Budget<'a>,
    pub(super) guards: Guards,
    pub(super) moves: Vec<Position>,
}

impl Folder<'_> {
    pub(super) fn fold(&mut self, node: NodeId, state: StateId) -> Result<Folded, Stop> {
        self.budget.step(3)?;
        let (op, operands) = (self.program.nodes[node].op, self.program.operands(node));
        let (owner, base) = (owner(op), self.moves.len());
        match op {
            Op::Call(_) | Op::Parameter(_) => {
                self.moves.push((jump(self.program, node).unwrap_or(node), state));
            }
            Op::Or | Op::And => {
                let selected =
                    self.guards.select((self.program, self.graph), node, [state].into_iter());
                return self.fold_junction(selected.as_deref().unwrap_or(operands), state, owner);
            }
            Op::Diamond(label) | Op::Box(label) => {
                let mut successors = self.graph.successors(state, label).peekable();
                let target = match (
                    self.program.nodes[operands[0]].op,
                    self.program.operands(operands[0]),
                ) {
                    _ if successors.peek().is_none() => return Ok(Folded::WonBy(owner.opponent())),
                    (Op::Or | Op::And, []) => return self.fold(operands[0], state),
                    _ => jump(self.program, operands[0]).unwrap_or(operands[0]),
                };
                self.moves.extend(successors.map(|edge| (target, edge.target)));
                self.budget.count(self.moves.len() - base);
            }
        }
        Ok(if self.moves.len() == base + 1 { Folded::OneMove } else { Folded::ChoiceOf(owner) })
    }

    /// Folds a `∨` or `∧` at which `owner` chooses. The moves of its operands become its own, except
    /// where the opponent chooses among them and there are other operands left.
    fn fold_junction(
        &mut self,
        operands: &[NodeId],
        state: StateId,
        owner: Player,
    ) -> Result<Folded, Stop> {
        let (base, foreign) = (self.moves.len(), Folded::ChoiceOf(owner.opponent()));
        let mut only: Option<(NodeId, Folded)> = None;
        let mut result = Folded::WonBy(owner.opponent());
        for &operand in operands {
            let start = self.moves.len();
            match self.fold(operand, state)? {
                Folded::WonBy(winner) if winner == owner => {
                    self.moves.truncate(base);
                    return Ok(Folded::WonBy(owner));
                }
                Folded::WonBy(_) => {}
                folded if start == base => (only, result) = (Some((operand, folded)), folded),
                folded => {
                    // `owner` has a real choice now. So an operand in which the opponent chooses
                    // cannot be folded in, and becomes a position of its own.
                    if folded == foreign {
                        self.moves.splice(start.., [(operand, state)]);
                    }
                    if let Some((first, _)) = only.take().filter(|&(_, folded)| folded == foreign) {
                        self.moves.splice(base..start, [(first, state)]);
                    }
                    result = Folded::ChoiceOf(owner);
                }
            }
        }
        Ok(result)
    }
}
