//! The modal μ-calculus, as a parity game on states and subformulas.
//!
//! Only what the goal reaches is built. Connectives are folded as far as one state's transitions
//! decide them, so a position stands for a whole nest of `∨`, `∧` and modalities.

use rustc_hash::FxHashMap;

use super::{Answer, Question};
use crate::control::{Budget, Phase, StopReason};
use crate::game::{Game, Player, Solution};
use crate::ids::{Id, IdVec};
use crate::lower::{EquationId, Graph, Level, NodeId, Op, Program, priority};
use crate::model::StateId;
use crate::strategy::{BindingId, Strategy, StrategyBuilder};

/// How many nodes get an array of positions by state. Further ones share a hash table.
const MOST_ARRAYS: usize = 32;

type Position = (NodeId, StateId);

/// What a node comes to at one state. Its moves have been pushed.
#[derive(Clone, Copy, PartialEq)]
enum Folded {
    WonBy(Player),
    OneMove,
    ChoiceOf(Player),
}

/// Numbers positions in the order they are met.
struct Numbering {
    positions: Vec<Position>,
    array_of: IdVec<NodeId, Option<u8>>,
    /// A position's number plus one, or zero.
    arrays: Vec<Vec<u32>>,
    others: FxHashMap<Position, u32>,
    states: usize,
}

impl Numbering {
    #[inline]
    fn number(&mut self, (node, state): Position, budget: &Budget<'_>) -> u32 {
        if self.array_of[node].is_none() && self.arrays.len() < MOST_ARRAYS {
            budget.charge(self.states * size_of::<u32>());
            self.array_of[node] = Some(self.arrays.len() as u8);
            self.arrays.push(vec![0; self.states]);
        }
        let slot = match self.array_of[node] {
            Some(array) => &mut self.arrays[usize::from(array)][state.index()],
            None => self.others.entry((node, state)).or_insert_with(|| {
                budget.charge(16);
                0
            }),
        };
        if *slot == 0 {
            budget.charge(size_of::<Position>());
            self.positions.push((node, state));
            *slot = self.positions.len() as u32;
        }
        *slot - 1
    }
}

/// The body of an equation.
#[derive(Clone, Copy)]
struct Body {
    equation: EquationId,
    priority: u32,
    /// The node that says where to move. See [`skip_aliases`].
    meaning: NodeId,
}

struct Builder<'a> {
    program: &'a Program,
    graph: &'a Graph,
    budget: &'a Budget<'a>,
    moves: Vec<Position>,
}

/// `None` if the game has more than `most_positions`.
pub(super) fn solve(
    (program, graph): (&Program, &Graph),
    levels: &IdVec<EquationId, Level>,
    question: Question,
    most_positions: usize,
    budget: &Budget<'_>,
) -> Result<Option<Answer>, StopReason> {
    budget.next_iteration()?;
    budget.reserve(program.nodes.len() * (size_of::<Option<Body>>() + 2))?;
    let mut bodies: IdVec<NodeId, Option<Body>> = IdVec::filled(None, program.nodes.len());
    for equation in program.equations.ids() {
        let meaning = program.equations[equation].body();
        bodies[meaning] = Some(Body { equation, priority: priority(levels[equation]), meaning });
    }
    // A strategy has to bind every equation on its way.
    if !question.evidence {
        skip_aliases(program, &mut bodies);
    }
    let mut numbering = Numbering {
        positions: Vec::new(),
        array_of: IdVec::filled(None, program.nodes.len()),
        arrays: Vec::new(),
        others: FxHashMap::default(),
        states: graph.state_count(),
    };
    let property = program.equations[EquationId::PROPERTY].body();
    numbering.number((property, question.initial), budget);
    let asked = graph.states().filter(|_| question.all_states);
    let roots: Vec<u32> = asked.map(|state| numbering.number((property, state), budget)).collect();

    let mut builder = Builder { program, graph, budget, moves: Vec::new() };
    let (mut game, mut moves) = (Game::default(), Vec::new());
    while let Some(&(node, state)) = numbering.positions.get(game.len()) {
        let (priority, meaning) =
            bodies[node].map_or((0, node), |body| (body.priority, body.meaning));
        let owner = match builder.fold(meaning, state)? {
            Folded::WonBy(winner) => winner.opponent(),
            Folded::OneMove => Player::Even,
            Folded::ChoiceOf(owner) => owner,
        };
        moves.clear();
        moves.extend(builder.moves.drain(..).map(|position| numbering.number(position, budget)));
        game.push(owner, priority, &moves, budget);
        if game.len() > most_positions {
            return Ok(None);
        }
    }
    let solution = game.solve(budget)?;

    let holds = |position: u32| solution.winner(position) == Player::Even;
    let satisfying =
        graph.states().zip(roots).filter(|&(_, root)| holds(root)).map(|(state, _)| state);
    let binding = |position: u32| {
        let (node, state) = numbering.positions[position as usize];
        bodies[node].map(|body| (body.equation, state))
    };
    Ok(Some(Answer {
        holds: holds(0),
        satisfying_states: question.all_states.then(|| satisfying.collect()),
        strategy: question
            .evidence
            .then(|| strategy(&game, &solution, binding, budget))
            .transpose()?,
        engine: "game",
        iterations: budget.iterations(),
        facts: game.len(),
    }))
}

/// For `X = Y; Y = Z`, moves from `X` straight to `Z` with the highest priority on the way.
fn skip_aliases(program: &Program, bodies: &mut IdVec<NodeId, Option<Body>>) {
    for equation in program.equations.iter().rev() {
        if let Op::Call(callee) = program.nodes[equation.body()].op
            && let Some(next) = bodies[program.equations[callee].body()]
            && let Op::Call(_) = program.nodes[next.meaning].op
            && let Some(body) = &mut bodies[equation.body()]
        {
            (body.priority, body.meaning) = (body.priority.max(next.priority), next.meaning);
        }
    }
}

impl Builder<'_> {
    fn fold(&mut self, node: NodeId, state: StateId) -> Result<Folded, StopReason> {
        self.budget.step(3)?;
        let (op, operands) = (self.program.nodes[node].op, self.program.operands(node));
        let owner = if matches!(op, Op::And | Op::Box(_)) { Player::Odd } else { Player::Even };
        let base = self.moves.len();
        match op {
            Op::Call(callee) => self.moves.push((self.program.equations[callee].body(), state)),
            Op::Parameter(_) => unreachable!("order 0 has no parameters"),
            Op::Or | Op::And => return self.fold_junction(operands, state, owner),
            Op::Diamond(label) | Op::Box(label) => {
                let mut successors = self.graph.successors(state, label).peekable();
                let target = match (
                    self.program.nodes[operands[0]].op,
                    self.program.operands(operands[0]),
                ) {
                    _ if successors.peek().is_none() => return Ok(Folded::WonBy(owner.opponent())),
                    (Op::Or | Op::And, []) => return self.fold(operands[0], state),
                    (Op::Call(callee), _) => self.program.equations[callee].body(),
                    _ => operands[0],
                };
                self.moves.extend(successors.map(|edge| (target, edge.target)));
                self.budget.count(self.moves.len() - base);
            }
        }
        Ok(if self.moves.len() == base + 1 { Folded::OneMove } else { Folded::ChoiceOf(owner) })
    }

    fn fold_junction(
        &mut self,
        operands: &[NodeId],
        state: StateId,
        owner: Player,
    ) -> Result<Folded, StopReason> {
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
                    // The opponent's choices are no longer alone, so they get positions of their own.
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

/// A binding's premises are the next bindings that a play under the winner's strategy can reach.
fn strategy(
    game: &Game,
    solution: &Solution,
    binding: impl Fn(u32) -> Option<(EquationId, StateId)>,
    budget: &Budget<'_>,
) -> Result<Strategy, StopReason> {
    budget.set_phase(Phase::Certifying);
    budget.reserve(game.len() * 16)?;
    let mut builder = StrategyBuilder::new(budget);
    let (mut ids, mut visited_for) = (vec![None; game.len()], vec![usize::MAX; game.len()]);
    let (mut bound, mut premises, mut pending) = (vec![0], Vec::new(), Vec::new());
    ids[0] = Some(BindingId(0));
    let mut current = 0;
    while let Some((equation, state)) = bound.get(current).and_then(|&position| binding(position)) {
        pending.extend(solution.next(game, bound[current]));
        while let Some(position) = pending.pop() {
            budget.step(4)?;
            if binding(position).is_some() {
                premises.push(*ids[position as usize].get_or_insert_with(|| {
                    bound.push(position);
                    BindingId::new(bound.len() - 1)
                }));
            } else if std::mem::replace(&mut visited_for[position as usize], current) != current {
                pending.extend(solution.next(game, position));
            }
        }
        let ty = builder.function(&[], state);
        builder.binding(equation, ty, &premises);
        premises.clear();
        current += 1;
    }
    Ok(builder.finish())
}
