//! The paper's subgame: the typability game on the bindings that an engine proposes.
//!
//! The prover's moves there are whole type environments, of which there are exponentially many. Here
//! the players build the derivation one rule at a time instead: the prover picks disjuncts and head
//! types, the refuter picks which premise to doubt. The same player wins, and the game is small.

use rustc_hash::FxHashMap;

use super::types::{Application, IntersectionId, TupleId, Type, Types};
use crate::control::{Budget, StopReason};
use crate::engine::problem::Side;
use crate::game::{Game, Player, Solution};
use crate::ids::define_id;
use crate::lower::{EquationId, Graph, NodeId, Op};
use crate::model::StateId;

define_id! {
    /// An engine's own number for a [`Frame`].
    FrameId;
}

/// An equation with types for its parameters. With a state, that is a binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Frame {
    pub(crate) equation: EquationId,
    pub(crate) parameters: TupleId,
}

/// The bindings that the prover may use. They need not be true, but must include enough to win.
pub(crate) trait Candidates {
    fn frame(&mut self, id: FrameId, types: &mut Types<'_>) -> Frame;

    /// Lists the head types that are worth trying. The subgame checks that they fit.
    fn offer(&mut self, query: Query, types: &mut Types<'_>, heads: &mut Vec<Head>);
}

/// An application node in a frame, and the type that it should have.
#[derive(Clone, Copy)]
pub(crate) struct Query {
    pub(crate) frame: FrameId,
    pub(crate) node: NodeId,
    pub(crate) goal: Type,
    pub(crate) applied: Applied,
}

#[derive(Clone, Copy)]
pub(crate) enum Applied {
    Equation(EquationId),
    /// With the types that the frame assumes of it.
    Parameter(IntersectionId),
}

/// A type of what is applied. Its state is the goal's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Head {
    Binding(FrameId),
    Assumption(TupleId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Position {
    Binding(FrameId, StateId),
    /// The node has this type.
    Goal(FrameId, NodeId, Type),
    /// The node has all these types.
    Goals(FrameId, NodeId, IntersectionId),
    /// The call at this node is typed by that frame at the state.
    UseBinding(FrameId, NodeId, FrameId, StateId),
    /// The parameter at the head of this node is used at this type.
    UseParameter(FrameId, NodeId, Type),
}

const PROVER: Player = Player::Even;
const REFUTER: Player = Player::Odd;

/// The positions that can be reached from the roots.
pub(super) struct Arena<'a, 'b> {
    pub(super) side: &'a Side<'a>,
    pub(super) types: &'a mut Types<'b>,
    pub(super) candidates: &'a mut dyn Candidates,
    pub(super) positions: Vec<Position>,
    pub(super) budget: &'a Budget<'a>,
    graph: &'a Graph,
    pub(super) index: FxHashMap<Position, u32>,
    moves: Vec<u32>,
    offered: Vec<Head>,
}

pub(crate) struct Subgame<'a, 'b> {
    pub(super) arena: Arena<'a, 'b>,
    pub(super) game: Game,
    pub(super) solution: Solution,
    pub(super) property: FrameId,
}

impl<'a, 'b> Subgame<'a, 'b> {
    /// Solves the game from the bindings of the `property` at each of `states`.
    pub(crate) fn solve(
        (side, graph): (&'a Side<'a>, &'a Graph),
        types: &'a mut Types<'b>,
        candidates: &'a mut dyn Candidates,
        property: FrameId,
        states: impl Iterator<Item = StateId>,
        budget: &'a Budget<'a>,
    ) -> Result<Self, StopReason> {
        let (positions, index, moves, offered) = Default::default();
        let mut arena =
            Arena { side, types, candidates, positions, budget, graph, index, moves, offered };
        for state in states {
            arena.add_move(Position::Binding(property, state));
        }
        let mut game = Game::default();
        while let Some(&position) = arena.positions.get(game.len()) {
            arena.moves.clear();
            let (owner, priority) = arena.expand(position);
            game.push(owner, priority, &arena.moves, budget);
            budget.step(8)?;
        }
        let solution = game.solve(budget)?;
        Ok(Self { arena, game, solution, property })
    }

    /// Whether the prover wins the property at one of the states that the game was solved from.
    pub(crate) fn is_won(&self, state: StateId) -> bool {
        self.solution.winner(self.arena.index[&Position::Binding(self.property, state)]) == PROVER
    }
}

impl Arena<'_, '_> {
    pub(super) fn frame(&mut self, id: FrameId) -> Frame {
        self.candidates.frame(id, self.types)
    }

    /// The types that `frame` assumes for its parameter at `position`.
    pub(super) fn assumed(&self, frame: Frame, position: u32) -> IntersectionId {
        self.types
            .argument(frame.parameters, self.side.program.equations[frame.equation].slot(position))
    }

    fn add_move(&mut self, position: Position) {
        self.budget.count(6);
        let mut add = || {
            self.budget.charge(size_of::<Position>());
            self.positions.push(position);
            self.positions.len() as u32 - 1
        };
        self.moves.push(match position {
            Position::UseBinding(..) | Position::UseParameter(..) => add(),
            _ => *self.index.entry(position).or_insert_with(|| {
                self.budget.charge(size_of::<(Position, u32)>());
                add()
            }),
        });
    }

    /// Lists the moves of a position, and returns its owner and priority.
    fn expand(&mut self, position: Position) -> (Player, u32) {
        match position {
            Position::Binding(id, state) => {
                let equation = self.frame(id).equation;
                let body = self.side.program.equations[equation].body();
                self.add_move(Position::Goal(id, body, Type::at(state)));
                return (PROVER, self.side.priority(equation));
            }
            Position::Goal(id, node, ty) => return (self.expand_goal(id, node, ty), 0),
            Position::Goals(id, node, intersection) => {
                for index in 0..self.types.members(intersection).len() {
                    self.add_move(Position::Goal(
                        id,
                        node,
                        self.types.members(intersection)[index],
                    ));
                }
            }
            Position::UseBinding(id, node, callee, state) => {
                self.add_move(Position::Binding(callee, state));
                let wanted = self.frame(callee).parameters;
                self.add_argument_goals(id, node, wanted);
            }
            Position::UseParameter(id, node, head) => {
                self.add_argument_goals(id, node, head.arguments)
            }
        }
        (REFUTER, 0)
    }

    fn expand_goal(&mut self, id: FrameId, node: NodeId, ty: Type) -> Player {
        let (program, graph) = (self.side.program, self.graph);
        let (op, operands) = (program.nodes[node].op, program.operands(node));
        match op {
            Op::Or | Op::And => {
                operands.iter().for_each(|&operand| self.add_move(Position::Goal(id, operand, ty)))
            }
            Op::Diamond(label) | Op::Box(label) => {
                for edge in graph.successors(ty.state, label) {
                    self.add_move(Position::Goal(id, operands[0], Type::at(edge.target)));
                }
            }
            Op::Call(callee) => self.add_heads(Query {
                frame: id,
                node,
                goal: ty,
                applied: Applied::Equation(callee),
            }),
            Op::Parameter(position) => {
                let frame = self.frame(id);
                let assumed = self.assumed(frame, position);
                if operands.is_empty() {
                    // Whoever has to move has lost.
                    return if self.types.subtype_in(assumed, ty).is_some() {
                        REFUTER
                    } else {
                        PROVER
                    };
                }
                self.add_heads(Query {
                    frame: id,
                    node,
                    goal: ty,
                    applied: Applied::Parameter(assumed),
                });
            }
        }
        if matches!(op, Op::And | Op::Box(_)) { REFUTER } else { PROVER }
    }

    fn add_heads(&mut self, query: Query) {
        let Query { frame: id, node, goal, applied } = query;
        let (frame, mut offered) = (self.frame(id), std::mem::take(&mut self.offered));
        self.candidates.offer(query, self.types, &mut offered);
        offered.sort_unstable();
        offered.dedup();
        for head in offered.drain(..) {
            let (wanted, position) = match (head, applied) {
                (Head::Binding(callee), _) => (
                    self.frame(callee).parameters,
                    Position::UseBinding(id, node, callee, goal.state),
                ),
                (Head::Assumption(arguments), Applied::Parameter(assumed))
                    if self
                        .types
                        .members(assumed)
                        .binary_search(&Type { arguments, ..goal })
                        .is_ok() =>
                {
                    (arguments, Position::UseParameter(id, node, Type { arguments, ..goal }))
                }
                (Head::Assumption(_), _) => continue,
            };
            if self.may_fit(frame, node, wanted, goal) {
                self.add_move(position);
            }
        }
        self.offered = offered;
    }

    /// Checks all of an application that needs no game: the open slots and the bare parameters.
    fn may_fit(&self, frame: Frame, node: NodeId, wanted: TupleId, goal: Type) -> bool {
        let program = self.side.program;
        let application = Application::new(program, frame.equation, node);
        let [open, applied] = self.types.split(wanted, application.open);
        self.budget.count(4 + applied.len());
        self.types.grants(goal.arguments, open)
            && applied.iter().all(|&(slot, wanted)| {
                let parameter =
                    application.operand(slot).and_then(|node| program.bare_parameter(node));
                parameter.is_none_or(|position| {
                    self.types.implies(self.assumed(frame, position), wanted)
                })
            })
    }

    fn add_argument_goals(&mut self, id: FrameId, node: NodeId, wanted: TupleId) {
        let program = self.side.program;
        let application = Application::new(program, self.frame(id).equation, node);
        for index in 0..self.types.arguments(wanted).len() {
            let (slot, wanted) = self.types.arguments(wanted)[index];
            if let Some(operand) = application.operand(slot)
                && program.bare_parameter(operand).is_none()
            {
                self.add_move(Position::Goals(id, operand, wanted));
            }
        }
    }
}
