//! The positions of the subgame.
//!
//! In the paper the prover's moves are whole type environments, of which there are exponentially
//! many. Here the players build the derivation one rule at a time: the prover picks disjuncts and the
//! types of applied functions, and the refuter picks which premise to challenge. The same player
//! wins, and the game is small. An operand is challenged only at the types that the applied function
//! really uses: see [`super::needs`].

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bindings::{Bindings, Signature, SignatureId};
use super::needs::{HolderId, Needs, Sharing, Site};
use super::types::{Application, IntersectionId, TupleId, Type, Types};
use crate::collections::digraph::Digraph;
use crate::collections::shards::ShardedMap;
use crate::control::{Budget, Charged, ChargedMap, Gauge, Stop};
use crate::engine::problem::Side;
use crate::game::{Game, Player};
use crate::lower::{Graph, NodeId, Op};
use crate::model::StateId;

pub(super) const PROVER: Player = Player::Even;
const REFUTER: Player = Player::Odd;

/// A claim of the prover. The first field is always a signature: that of the binding whose body is
/// being typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Position {
    /// The binding holds. The only move leads to the body of its equation.
    Binding(SignatureId, StateId),
    /// The node has this type.
    HasType(SignatureId, NodeId, Type),
    /// The application of an equation at this node has this type, by the binding with the second
    /// signature. The refuter challenges that binding or the operands.
    UseBinding(SignatureId, NodeId, SignatureId, Type),
    /// The operands of this application have the types that the second signature needs. The tuple holds the
    /// argument types of the claimed type. Its state does not matter, so all states share the position.
    Operands(SignatureId, NodeId, SignatureId, TupleId),
    /// The parameter that this node applies is used at this type, and the refuter challenges an
    /// operand. The tuple holds the argument types of the claimed type.
    UseParameter(SignatureId, NodeId, Type, TupleId),
}

pub(super) struct Explorer<'a, 'b> {
    pub(super) side: &'a Side<'a>,
    pub(super) types: &'a mut Types<'b>,
    pub(super) budget: &'a Budget<'a>,
    graph: &'a Graph,
    bindings: &'a Bindings,
    positions: Vec<Position>,
    numbers: ShardedMap<Position, u32>,
    moves: Vec<(u32, u32)>,
    /// The owner of a site is the position at which the refuter challenges the operands, with the
    /// signature of that position.
    needs: Needs<'a, (u32, SignatureId)>,
    /// The holder in `needs` for the parameters of each signature.
    parameters: FxHashMap<SignatureId, HolderId>,
}

impl<'a, 'b> Explorer<'a, 'b> {
    pub(super) fn new(
        (side, graph): (&'a Side<'a>, &'a Graph),
        types: &'a mut Types<'b>,
        bindings: &'a Bindings,
        budget: &'a Budget<'a>,
    ) -> Self {
        let (positions, numbers, moves, parameters) = Default::default();
        let needs = Needs::new(side.program, Sharing::AcrossStates, budget);
        Self { side, types, budget, graph, bindings, positions, numbers, moves, needs, parameters }
    }

    /// Builds the game on all positions that can be reached from `roots`.
    pub(super) fn explore(&mut self, roots: impl Iterator<Item = Position>) -> Result<Game, Stop> {
        for root in roots {
            self.add(root);
        }
        let (mut owners, mut priorities) = (Vec::new(), Vec::new());
        let mut gauge = Gauge::new(self.budget);
        loop {
            gauge.step(8, &(&owners, &priorities, &self.needs))?;
            if let Some(&position) = self.positions.get(owners.len()) {
                let (owner, priority) = self.expand(owners.len() as u32, position);
                owners.push(owner);
                priorities.push(priority);
            } else if let Some((site, required)) = self.needs.next_obligation(self.types) {
                if self.side.program.bare_parameter(site.node).is_some() {
                    self.assume(site, required);
                } else {
                    self.add_move(
                        site.owner.0,
                        Position::HasType(site.owner.1, site.node, required),
                    );
                }
            } else {
                let moves =
                    Digraph::from_edges(owners.len(), || self.moves.iter().copied(), self.budget)?;
                gauge.keep(&(&owners, &priorities))?;
                return Ok(Game::new(moves, owners, priorities));
            }
        }
    }

    pub(super) fn position(&self, number: u32) -> Position {
        self.positions[number as usize]
    }

    pub(super) fn number(&self, position: Position) -> u32 {
        *self.numbers.get(&position).expect("the position was added")
    }

    pub(super) fn signature(&self, id: SignatureId) -> Signature {
        self.bindings.signature(id)
    }

    /// The types that `signature` assumes for its parameter at `position`.
    pub(super) fn assumed(&self, signature: Signature, position: u32) -> IntersectionId {
        self.types.argument(
            signature.parameters,
            self.side.program.equations[signature.equation].slot(position),
        )
    }

    fn add(&mut self, position: Position) -> u32 {
        let mut add = || {
            self.positions.push_charged(position, self.budget);
            self.positions.len() as u32 - 1
        };
        match position {
            // Only one position moves there, so it cannot have been added before.
            Position::UseBinding(..) | Position::UseParameter(..) => add(),
            _ => *self.numbers.get_or_insert_with(position, self.budget, add),
        }
    }

    fn add_move(&mut self, from: u32, position: Position) {
        self.budget.count(8);

        let to = self.add(position);
        self.moves.push_charged((from, to), self.budget);
    }

    fn parameters(&mut self, id: SignatureId) -> HolderId {
        *self.parameters.entry_charged(id, self.budget, || self.needs.new_holder())
    }

    fn site(&mut self, from: u32, id: SignatureId, node: NodeId) -> Site<(u32, SignatureId)> {
        Site { owner: (from, id), equation: self.signature(id).equation, node }
    }

    /// Whether the signature gives the bare parameter at `site` the type `required`. If so, the
    /// assumption that does is noted as used.
    fn assume(&mut self, site: Site<(u32, SignatureId)>, required: Type) -> bool {
        let (signature, parameters) = (self.signature(site.owner.1), self.parameters(site.owner.1));
        let position = self.side.program.bare_parameter(site.node);
        let head = position.and_then(|position| {
            self.types.subtype_in(self.assumed(signature, position), required)
        });
        head.inspect(|&head| self.needs.use_parameter(parameters, site, head, required)).is_some()
    }

    /// Adds the moves of a position, and returns its owner and priority. The moves that challenge an
    /// operand are added later, as `needs` finds them.
    fn expand(&mut self, from: u32, position: Position) -> (Player, u32) {
        match position {
            Position::Binding(id, state) => {
                let equation = self.signature(id).equation;
                let body = self.side.program.equations[equation].body();
                self.add_move(from, Position::HasType(id, body, Type::at(state)));
                return (PROVER, self.side.priority(equation));
            }
            Position::HasType(id, node, required) => {
                return (self.expand_has_type(from, id, node, required), 0);
            }
            Position::UseBinding(id, node, callee, required) => {
                self.add_move(from, Position::Binding(callee, required.state));
                if self.signature(callee).parameters != TupleId::NONE {
                    self.add_move(from, Position::Operands(id, node, callee, required.arguments));
                }
            }
            Position::Operands(id, node, callee, arguments) => {
                let (parameters, site) = (self.parameters(callee), self.site(from, id, node));
                self.needs.use_binding(parameters, site, Type { state: StateId(0), arguments });
            }
            Position::UseParameter(id, node, head, arguments) => {
                let (parameters, site) = (self.parameters(id), self.site(from, id, node));
                self.needs.use_parameter(parameters, site, head, Type { arguments, ..head });
            }
        }
        (REFUTER, 0)
    }

    fn expand_has_type(
        &mut self,
        from: u32,
        id: SignatureId,
        node: NodeId,
        required: Type,
    ) -> Player {
        let (program, graph) = (self.side.program, self.graph);
        let (op, operands) = (program.nodes[node].op, program.operands(node));

        match op {
            Op::Or | Op::And => operands
                .iter()
                .for_each(|&operand| self.add_move(from, Position::HasType(id, operand, required))),
            Op::Diamond(label) | Op::Box(label) => {
                for edge in graph.successors(required.state, label) {
                    self.add_move(from, Position::HasType(id, operands[0], Type::at(edge.target)));
                }
            }
            Op::Call(callee) => {
                for used in self.bindings.at(callee, required.state) {
                    if self.may_fit(
                        self.signature(id),
                        node,
                        self.signature(used).parameters,
                        required,
                    ) {
                        self.add_move(from, Position::UseBinding(id, node, used, required));
                    }
                }
            }
            Op::Parameter(_) if operands.is_empty() => {
                // There is no move, so the owner loses.
                let site = self.site(from, id, node);
                return if self.assume(site, required) { REFUTER } else { PROVER };
            }
            Op::Parameter(position) => {
                let signature = self.signature(id);
                let assumed = self.types.members(self.assumed(signature, position));
                let heads = Type::run_at(assumed, required.state, |&ty| ty).iter().copied();
                let fitting: SmallVec<[Type; 4]> = heads
                    .filter(|head| self.may_fit(signature, node, head.arguments, required))
                    .collect();
                for head in fitting {
                    self.add_move(from, Position::UseParameter(id, node, head, required.arguments));
                }
            }
        }
        if matches!(op, Op::And | Op::Box(_)) { REFUTER } else { PROVER }
    }

    /// Whether a function with the argument types `wanted` can give the application `node` the type `required`,
    /// as far as subtyping alone tells: at the open slots, and at operands that are bare parameters.
    fn may_fit(&self, signature: Signature, node: NodeId, wanted: TupleId, required: Type) -> bool {
        let program = self.side.program;
        let application = Application::new(program, signature.equation, node);
        let [open, applied] = self.types.split(wanted, application.open);
        self.budget.count(4 + applied.len());
        self.types.grants(required.arguments, open)
            && applied.iter().all(|&(slot, wanted)| {
                let parameter =
                    application.operand(slot).and_then(|node| program.bare_parameter(node));
                parameter.is_none_or(|position| {
                    self.types.implies(self.assumed(signature, position), wanted)
                })
            })
    }
}
