//! The formula read from the inside out: where a fact about a node goes next.

use rustc_hash::FxHashMap;

use crate::collections::ids::IdVec;
use crate::control::{Budget, Charged, ChargedMap, Stop};
use crate::engine::game::linearity::{Linearity, owner};
use crate::engine::task::Task;
use crate::game::Player;
use crate::lower::{EquationId, Graph, NodeId, Op, ParameterId, Program};
use crate::model::{ActionId, Label, StateId};

/// What a node is to the formula around it.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Body(EquationId),
    /// The operand of this call for this parameter of the callee.
    Argument(NodeId, ParameterId),
    /// The operand of this modality.
    After(NodeId, Label),
    /// An operand of this junction, at which the chooser's opponent moves.
    Required(NodeId),
}

/// The facts about a node are those about the nearest node around it, itself included, that is not an
/// operand of one of the chooser's junctions. That node is its *station*.
#[derive(Clone, Copy)]
pub(super) struct Route {
    pub(super) station: NodeId,
    /// That of the station.
    pub(super) role: Role,
    /// The node matters only at the targets of transitions with this label.
    arrival: Option<Label>,
}

/// What a node can mention.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Mentioned {
    Equation(EquationId),
    Parameter(ParameterId),
}

#[derive(Default)]
pub(super) struct Flow {
    /// The parameters that it is handed on to.
    pub(super) handed_to: Vec<ParameterId>,
    /// Whether some call gives it an argument other than a parameter.
    pub(super) has_arguments: bool,
}

pub(super) struct Routes {
    routes: IdVec<NodeId, Route>,
    pub(super) flows: IdVec<ParameterId, Flow>,
    /// The nodes that mention something, by the action of their `arrival` if that is a single one. A
    /// parameter that is handed on is not among them.
    mentions: FxHashMap<(Mentioned, Option<ActionId>), Vec<NodeId>>,
    /// The nodes at which the opponent may be left without a move.
    pub(super) dead_ends: Vec<NodeId>,
    /// The system with its transitions turned round.
    pub(super) reversed: Graph,
}

impl Routes {
    pub(super) fn new(
        Task { program, graph, nesting, .. }: Task<'_>,
        chooser: Player,
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        let of_body =
            |station, equation| Route { station, role: Role::Body(equation), arrival: None };
        let blank = of_body(NodeId(0), EquationId::PROPERTY);
        let mut routes = Self {
            routes: IdVec::filled(blank, program.nodes.len()).charged(budget)?,
            flows: program
                .parameters
                .ids()
                .map(|_| Flow::default())
                .collect::<IdVec<_, _>>()
                .charged(budget)?,
            mentions: FxHashMap::default(),
            dead_ends: Vec::new(),
            reversed: graph.reversed(budget)?.charged(budget)?,
        };
        for &equation in &nesting.reachable {
            let body = program.equations[equation].body();
            routes.routes[body] = of_body(body, equation);
            for node in program.equations[equation].nodes.ids().rev() {
                budget.step(4)?;
                routes.route_operands(program, node, chooser);
                routes.enter(program, (equation, node), chooser, budget);
            }
        }
        for Flow { handed_to, .. } in routes.flows.iter_mut() {
            budget.step(1 + handed_to.len())?;
            handed_to.sort_unstable();
            handed_to.dedup();
        }
        Ok(routes)
    }

    fn route_operands(&mut self, program: &Program, node: NodeId, chooser: Player) {
        let (op, outer) = (program.nodes[node].op, self.routes[node]);
        for (position, &station) in program.operands(node).iter().enumerate() {
            self.routes[station] = match op {
                Op::Call(callee) => {
                    let parameter = program.equations[callee].parameter(position);
                    Route { station, role: Role::Argument(node, parameter), arrival: None }
                }
                Op::Diamond(label) | Op::Box(label) => {
                    Route { station, role: Role::After(node, label), arrival: Some(label) }
                }
                _ if owner(op) == chooser => outer,
                _ => Route { station, role: Role::Required(node), ..outer },
            };
        }
    }

    /// Enters a node of an equation in the lists.
    fn enter(
        &mut self,
        program: &Program,
        (equation, node): (EquationId, NodeId),
        chooser: Player,
        budget: &Budget<'_>,
    ) {
        let Route { station, role, .. } = self.routes[node];
        let own = |position: u32| program.equations[equation].parameter(position as usize);
        if let (Role::Argument(_, given), true) = (role, station == node) {
            match program.bare_parameter(node) {
                Some(position) => {
                    return self.flows[own(position)].handed_to.push_charged(given, budget);
                }
                None => self.flows[given].has_arguments = true,
            }
        }
        let mentioned = match program.nodes[node].op {
            Op::Call(callee) => Mentioned::Equation(callee),
            Op::Parameter(position) => Mentioned::Parameter(own(position)),
            op if owner(op) == chooser => return,
            Op::Or | Op::And if !program.operands(node).is_empty() => return,
            _ => return self.dead_ends.push_charged(node, budget),
        };
        let key = (mentioned, self.arrival(node));
        self.mentions.entry_charged(key, budget, Vec::new).push_charged(node, budget);
    }

    #[inline]
    pub(super) fn of(&self, node: NodeId) -> Route {
        self.routes[node]
    }

    /// False if no play comes to `node` at `state`.
    #[inline]
    pub(super) fn can_matter(&self, node: NodeId, state: StateId) -> bool {
        let arrives = |label| self.reversed.successors(state, label).next().is_some();
        self.routes[node].arrival.is_none_or(arrives)
    }

    /// The action of every transition by which a play comes to `node`, if there is only one.
    pub(super) fn arrival(&self, node: NodeId) -> Option<ActionId> {
        if let Some(Label::One(action)) = self.routes[node].arrival { Some(action) } else { None }
    }

    /// The nodes that mention something, without most of those that cannot matter at `state`.
    #[inline]
    pub(super) fn mentions(
        &self,
        mentioned: Mentioned,
        state: StateId,
    ) -> impl Iterator<Item = NodeId> {
        let runs = self.reversed.edges(state).chunk_by(|a, b| a.action == b.action);
        let actions = runs.map(|run| Some(run[0].action)).chain([None]);
        actions.filter_map(move |action| self.mentions.get(&(mentioned, action))).flatten().copied()
    }
}

/// The open operand of a junction at which the opponent moves. There is at most one.
pub(super) fn open_operand(
    program: &Program,
    linearity: &Linearity,
    node: NodeId,
) -> Option<NodeId> {
    let mut operands = program.operands(node).iter().copied();
    linearity.is_open(node).then(|| operands.find(|&operand| linearity.is_open(operand)))?
}
