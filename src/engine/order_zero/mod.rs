//! The modal μ-calculus, as a parity game on the states and subformulas that the goal reaches.

mod folding;
mod numbering;
mod solved;

use self::folding::{Folded, Folder};
use self::numbering::Numbering;
use self::solved::Solved;
use super::problem::Wanted;
use super::{Answer, Question};
use crate::collections::ids::IdVec;
use crate::control::{Budget, Stop};
use crate::game::{Game, Player};
use crate::lower::{EquationId, Graph, Guarded, Guards, Level, NodeId, Op, Program, priority};
use crate::model::StateId;

/// How many positions are folded before their moves are numbered. The delay gives the prefetches time.
const BATCH: usize = 64;

type Position = (NodeId, StateId);

/// The body of an equation.
#[derive(Clone, Copy)]
struct Body {
    equation: EquationId,
    priority: u32,
    /// The node whose moves the body takes: the body itself, or a later one after [`skip_aliases`].
    meaning: NodeId,
}

/// Builds the game and solves it. `None` if building it takes more than `most_steps`.
pub(super) fn solve(
    (program, graph): (&Program, &Graph),
    levels: &IdVec<EquationId, Level>,
    question: Question,
    most_steps: u64,
    budget: &Budget<'_>,
) -> Result<Option<Answer>, Stop> {
    budget.next_iteration()?;

    let mut bodies: IdVec<NodeId, Option<Body>> =
        budget.holding(IdVec::filled(None, program.nodes.len()))?;
    for equation in program.equations.ids() {
        let meaning = program.equations[equation].body();
        bodies[meaning] = Some(Body { equation, priority: priority(levels[equation]), meaning });
    }
    // Aliases are skipped only if no evidence is wanted, since a strategy needs a binding for every
    // equation that a play passes.
    if question.wanted == Wanted::Verdict {
        skip_aliases(program, &mut bodies);
    }
    let mut numbering = Numbering::new(program.nodes.len(), graph.state_count());
    let property = program.equations[EquationId::PROPERTY].body();
    numbering.number((property, question.initial), budget);
    let asked = graph.states().filter(|_| question.all_states);
    let roots: Vec<u32> = asked.map(|state| numbering.number((property, state), budget)).collect();

    let guards = Guards::new(program, Guarded::Junctions, budget)?;
    let mut folder = Folder { program, graph, budget, guards, moves: Vec::new() };
    let (mut game, mut moves, mut folded) = (Game::default(), Vec::new(), Vec::new());
    while game.len() < numbering.positions.len() {
        let positions = &numbering.positions;
        for place in game.len()..positions.len().min(game.len() + BATCH) {
            graph.prefetch(|steps| positions.get(place + steps).map(|&(_, state)| state));
            let (node, state) = positions[place];
            let (mut priority, meaning) =
                bodies[node].map_or((0, node), |body| (body.priority, body.meaning));
            let start = folder.moves.len();
            let owner = match folder.fold(meaning, state)? {
                Folded::WonBy(winner) => winner.opponent(),
                Folded::OneMove => Player::Even,
                Folded::ChoiceOf(owner) => owner,
            };
            if question.wanted == Wanted::Verdict {
                priority =
                    priority.max(skip_common_alias(program, &bodies, &mut folder.moves[start..]));
            }
            folder.moves[start..].iter().for_each(|&position| numbering.prefetch(position));
            folded.push((owner, priority, start..folder.moves.len()));
        }
        moves.clear();
        moves.extend(folder.moves.drain(..).map(|position| numbering.number(position, budget)));
        for (owner, priority, own) in folded.drain(..) {
            game.push(owner, priority, &moves[own], budget);
        }
        if budget.steps() > most_steps {
            return Ok(None);
        }
    }
    let solution = game.solve(budget)?;

    let holds = |position: u32| solution.winner(position) == Player::Even;
    let satisfying =
        graph.states().zip(roots).filter(|&(_, root)| holds(root)).map(|(state, _)| state);
    let (holds, satisfying_states) = (holds(0), question.all_states.then(|| satisfying.collect()));
    let (facts, positions) = (game.len(), numbering.positions);
    let solved = Solved { game, solution, positions, bodies, guards: folder.guards };
    Ok(Some(Answer {
        holds,
        satisfying_states,
        grounds: (question.wanted != Wanted::Verdict).then(|| solved.into_grounds(budget.held())),
        engine: "game",
        iterations: budget.iterations(),
        facts,
    }))
}

/// If all `moves` lead to one equation `X = Z`, makes them lead to `Z`, and returns the priority of
/// `X`. Every play through their position would have met that priority next.
fn skip_common_alias(
    program: &Program,
    bodies: &IdVec<NodeId, Option<Body>>,
    moves: &mut [Position],
) -> u32 {
    let [(first, _), rest @ ..] = moves else { return 0 };
    let Some(alias) = bodies[*first] else { return 0 };
    match program.nodes[alias.meaning].op {
        Op::Call(callee) if rest.iter().all(|(node, _)| node == first) => {
            moves.iter_mut().for_each(|(node, _)| *node = program.equations[callee].body());
            alias.priority
        }
        _ => 0,
    }
}

/// For `X = Y; Y = Z`, moves from `X` straight to `Z` with the highest priority on the way.
fn skip_aliases(program: &Program, bodies: &mut IdVec<NodeId, Option<Body>>) {
    for equation in program.equations.iter().rev() {
        let Op::Call(callee) = program.nodes[equation.body()].op else { continue };
        let Some(next) = bodies[program.equations[callee].body()] else { continue };
        if let (Op::Call(_), Some(body)) =
            (program.nodes[next.meaning].op, &mut bodies[equation.body()])
        {
            (body.priority, body.meaning) = (body.priority.max(next.priority), next.meaning);
        }
    }
}
