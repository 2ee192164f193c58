//! Finds out whether the game can decide a program: whether its functions are *linear*.
//!
//! A node is *open* if it mentions a parameter, and else *closed*. A function is linear if only one
//! player, its *chooser*, has a choice on the way from its body to a parameter. With the prover as
//! chooser, that means:
//!
//! - a `∧` has at most one open operand. The others are then its *conditions*, and must not be able
//!   to call the function again;
//! - no state has two transitions that an open `[a]φ` must follow.
//!
//! With the refuter it means the same of `∨` and `<a>φ`. Functions that hand parameters to each other
//! must have the same chooser.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::collections::digraph::{ComponentFinder, Digraph};
use crate::collections::ids::{Id, IdVec};
use crate::control::{Budget, Charged, ChargedMap, Stop, scratch};
use crate::engine::task::Task;
use crate::game::Player;
use crate::lower::{EquationId, Graph, Nesting, NodeId, Op, Program};
use crate::model::{Label, StateId};

/// A task that the game can take.
pub(in crate::engine) type Linear<'a> = (Task<'a>, &'a Linearity);

/// A set of the parameters of one equation, with a bit for each position.
pub(super) type Parameters = u64;

/// What keeps a program from being linear.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Obstacle {
    pub(crate) equation: EquationId,
    pub(crate) node: NodeId,
    pub(crate) cause: Cause,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    /// The parameter at this position is a function.
    HigherOrder(usize),
    /// The equation has more than this many parameters.
    ManyParameters(u32),
    TwoOpenOperands,
    /// This operand is a condition that can call the equation again.
    RecursiveCondition(NodeId),
    /// This state has two transitions for the modality.
    Branching(StateId),
}

#[derive(Clone, Copy)]
struct Facts {
    mentions: Parameters,
    stratum: u32,
    chooser: Player,
}

/// What the game needs to know of a linear program.
#[derive(Clone)]
pub(crate) struct Linearity {
    /// Empty at order 0.
    nodes: IdVec<NodeId, Facts>,
    finite_chooser: Option<Player>,
}

impl Linearity {
    pub(crate) fn new(
        (program, graph): (&Program, &Graph),
        nesting: &Nesting,
        budget: &Budget<'_>,
    ) -> Result<Result<Self, Obstacle>, Stop> {
        if nesting.order == 0 {
            return Ok(Ok(Self { nodes: IdVec::default(), finite_chooser: None }));
        }
        if let Some(obstacle) = nesting.reachable.iter().find_map(|&one| unfit_kind(program, one)) {
            return Ok(Err(obstacle));
        }
        let blank = Facts { mentions: 0, stratum: 0, chooser: Player::Even };
        let nodes = IdVec::filled(blank, program.nodes.len()).charged(budget)?;
        let finite_chooser = [Player::Even, Player::Odd]
            .into_iter()
            .find(|&player| nesting.levels(player == Player::Odd).iter().all(|&level| level == 0));
        let mut analysis = Analysis {
            program,
            budget,
            reachable: &nesting.reachable,
            components: ComponentFinder::number_all(&nesting.calls, budget)?,
            branching: Branching::new(graph, budget)?,
            found: Self { nodes, finite_chooser },
        };
        analysis.find_mentions()?;
        if let Some(obstacle) = analysis.find_choosers()? {
            return Ok(Err(obstacle));
        }
        analysis.find_strata()?;
        Ok(Ok(analysis.found))
    }

    /// A player who can be the chooser of every function, and who loses every infinite play.
    pub(crate) fn finite_chooser(&self) -> Option<Player> {
        self.finite_chooser
    }

    /// False at order 0. Only if it is true may the methods below be called.
    pub(crate) fn has_functions(&self) -> bool {
        self.nodes.len() > 0
    }

    #[inline]
    pub(super) fn mentions(&self, node: NodeId) -> Parameters {
        self.nodes[node].mentions
    }

    #[inline]
    pub(super) fn is_open(&self, node: NodeId) -> bool {
        self.mentions(node) != 0
    }

    /// The chooser of the equation that holds `node`.
    #[inline]
    pub(super) fn chooser(&self, node: NodeId) -> Player {
        self.nodes[node].chooser
    }

    /// A rank that no play raises, and that falls when a play goes into a condition.
    #[inline]
    pub(super) fn stratum(&self, node: NodeId) -> u32 {
        self.nodes[node].stratum
    }
}

/// Who moves at a connective or a modality.
#[inline]
pub(super) fn owner(op: Op) -> Player {
    if matches!(op, Op::And | Op::Box(_)) { Player::Odd } else { Player::Even }
}

fn unfit_kind(program: &Program, equation: EquationId) -> Option<Obstacle> {
    let (arity, node) = (program.equations[equation].arity(), program.equations[equation].body());
    let is_function =
        |&at: &usize| program.classes[program.parameter_class(equation, at)].order > 0;
    let cause = match (0..arity).find(is_function) {
        Some(position) => Cause::HigherOrder(position),
        None if arity > Parameters::BITS as usize => Cause::ManyParameters(Parameters::BITS),
        None => return None,
    };
    Some(Obstacle { equation, node, cause })
}

struct Analysis<'a> {
    program: &'a Program,
    budget: &'a Budget<'a>,
    reachable: &'a [EquationId],
    /// The strongly connected component of each equation. A callee's has no higher number.
    components: Vec<u32>,
    branching: Branching<'a>,
    found: Linearity,
}

/// The obstacles that one player meets as the chooser of a group of functions.
#[derive(Clone, Copy, Default)]
struct Tally {
    count: usize,
    first: Option<Obstacle>,
}

impl Analysis<'_> {
    fn nodes(&self, equation: EquationId) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        self.program.equations[equation].nodes.range().map(NodeId::new)
    }

    fn find_mentions(&mut self) -> Result<(), Stop> {
        for &equation in self.reachable {
            for node in self.nodes(equation) {
                self.budget.step(1)?;
                let operands = self.program.operands(node).iter();
                self.found.nodes[node].mentions = match self.program.nodes[node].op {
                    Op::Parameter(position) => 1 << position,
                    _ => operands.fold(0, |all, &operand| all | self.found.mentions(operand)),
                };
            }
        }
        Ok(())
    }

    /// Gives each group of functions a chooser. If some group has none, returns an obstacle for the
    /// player who meets fewer, since that is the likelier one to be meant.
    fn find_choosers(&mut self) -> Result<Option<Obstacle>, Stop> {
        let groups = self.groups()?;
        let mut tallies = vec![[Tally::default(); 2]; groups.len() + 1];
        for &equation in self.reachable {
            for node in self.nodes(equation) {
                self.budget.step(1)?;
                if let Some(cause) = self.choice_at(equation, node)? {
                    let hindered = owner(self.program.nodes[node].op).opponent();
                    let tally = &mut tallies[groups[equation.index()] as usize][hindered as usize];
                    self.found.finite_chooser.take_if(|player| *player == hindered);
                    tally.count += 1;
                    tally.first.get_or_insert(Obstacle { equation, node, cause });
                }
            }
        }
        for &equation in self.reachable {
            let [even, odd] = tallies[groups[equation.index()] as usize];
            let (chooser, tally) =
                if even.count <= odd.count { (Player::Even, even) } else { (Player::Odd, odd) };
            if tally.first.is_some() {
                return Ok(tally.first);
            }
            self.nodes(equation).for_each(|node| self.found.nodes[node].chooser = chooser);
        }
        Ok(None)
    }

    /// For each equation, a number that it shares with those to or from which it hands a parameter.
    fn groups(&self) -> Result<Vec<u32>, Stop> {
        let mut links = Vec::new();
        for &caller in self.reachable {
            for node in self.nodes(caller).filter(|&node| self.found.is_open(node)) {
                match self.program.nodes[node].op {
                    Op::Call(callee) if callee != caller => {
                        links.extend([(caller.0, callee.0), (callee.0, caller.0)]);
                    }
                    _ => {}
                }
            }
        }
        scratch(self.budget, || {
            self.budget.reserve(&links)?;
            let (equations, links) = (self.program.equations.len(), || links.iter().copied());
            let graph = Digraph::from_edges(equations, links, self.budget)?;
            ComponentFinder::number_all(&graph, self.budget)
        })
    }

    /// Why the owner of `node` must be the chooser, if that is so.
    fn choice_at(&mut self, equation: EquationId, node: NodeId) -> Result<Option<Cause>, Stop> {
        if !self.found.is_open(node) {
            return Ok(None);
        }
        let mut operands = self.program.operands(node).iter().copied();
        let is_open = |&operand: &NodeId| self.found.is_open(operand);
        Ok(match self.program.nodes[node].op {
            Op::Call(_) | Op::Parameter(_) => None,
            Op::Diamond(label) | Op::Box(label) => {
                self.branching.state(label, self.budget)?.map(Cause::Branching)
            }
            Op::Or | Op::And if operands.clone().filter(is_open).nth(1).is_some() => {
                Some(Cause::TwoOpenOperands)
            }
            Op::Or | Op::And => operands
                .find(|operand| !is_open(operand) && self.calls_back(*operand, equation))
                .map(Cause::RecursiveCondition),
        })
    }

    /// Whether `node`, which lies in `equation`, mentions one that can call `equation`.
    fn calls_back(&self, node: NodeId, equation: EquationId) -> bool {
        let component = |equation: EquationId| self.components[equation.index()];
        matches!(self.program.nodes[node].op, Op::Call(callee) if component(callee) == component(equation))
            || self.program.operands(node).iter().any(|&operand| self.calls_back(operand, equation))
    }

    /// Gives each component the lowest stratum that will do, and its conditions the one below.
    fn find_strata(&mut self) -> Result<(), Stop> {
        let (program, mut equations) = (self.program, self.reachable.to_vec());
        equations.sort_unstable_by_key(|equation| self.components[equation.index()]);
        let mut in_condition = IdVec::filled(false, program.nodes.len());
        for component in
            equations.chunk_by(|a, b| self.components[a.index()] == self.components[b.index()])
        {
            let nodes = || {
                let spans = component.iter().map(|&equation| program.equations[equation].nodes);
                spans.flat_map(|span| span.ids::<NodeId>().rev())
            };
            let mut stratum = 0;
            for node in nodes() {
                self.budget.step(2)?;
                let (op, found) = (program.nodes[node].op, &self.found);
                let has_conditions = matches!(op, Op::Or | Op::And)
                    && found.is_open(node)
                    && owner(op) != found.chooser(node);
                for &operand in program.operands(node) {
                    in_condition[operand] =
                        in_condition[node] || has_conditions && !found.is_open(operand);
                }
                // A callee in this component still has stratum 0.
                let below = match op {
                    Op::Call(callee) => found.stratum(program.equations[callee].body()),
                    _ => 0,
                };
                stratum = stratum.max(below + u32::from(in_condition[node]));
            }
            for node in nodes() {
                self.found.nodes[node].stratum = stratum - u32::from(in_condition[node]);
            }
        }
        Ok(())
    }
}

/// For each label, a state with two transitions that the label admits, if there is one.
struct Branching<'a> {
    graph: &'a Graph,
    of_actions: Arc<Vec<Option<StateId>>>,
    /// A set is entered when it is first asked for.
    of_sets: FxHashMap<Label, Option<StateId>>,
}

impl<'a> Branching<'a> {
    fn new(graph: &'a Graph, budget: &Budget<'_>) -> Result<Self, Stop> {
        Ok(Self { graph, of_actions: graph.forks(budget)?, of_sets: FxHashMap::default() })
    }

    fn state(&mut self, label: Label, budget: &Budget<'_>) -> Result<Option<StateId>, Stop> {
        if let Label::One(action) = label {
            return Ok(self.of_actions.get(action.index()).copied().flatten());
        }
        if !self.of_sets.contains_key(&label) {
            let mut found = None;
            for state in self.graph.states() {
                budget.step(1 + self.graph.edges(state).len())?;
                if self.graph.successors(state, label).nth(1).is_some() {
                    found = Some(state);
                    break;
                }
            }
            self.of_sets.insert_charged(label, found, budget);
        }
        Ok(self.of_sets[&label])
    }
}
