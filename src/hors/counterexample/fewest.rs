//! The counterexample with the fewest terminals, for a trivial automaton.
//!
//! A position of the search is a closed term with all the states that are to reject it. So a node of the
//! tree that is rejected from several states counts once.

use std::hash::Hasher;

use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::growth::{NodeSource, Rejection};
use super::rejections::Ways;
use super::{Content, Entry};
use crate::collections::ids::{IdVec, define_id};
use crate::collections::interner::Interner;
use crate::control::Stop;
use crate::control::error::Result;
use crate::evidence::shortest::{ClosedTermId, Derivation, Head, Moves, Space, Terms, cheapest};
use crate::hors::Translation;
use crate::hors::grammar::TerminalId;
use crate::lower::{EquationId, Names, NodeId, Op, Origin};
use crate::model::{Label, StateId};
use crate::strategy::Arena;

define_id! {
    StatesId;
}

/// One move of the search makes up to this many rewritings, which saves storing a position for each.
const STEPS_PER_MOVE: usize = 16;

/// Positions look alike to the search if their terms agree to this depth: a node of the tree, the calls
/// that are its children, their arguments, and what those have captured.
const OUTLINE_LEVELS: u32 = 4;

type Position = (ClosedTermId, StatesId);

/// The label of a move: the terminal of a node, and an index into its [`Ways`] to be rejected. `None` for
/// a move that only rewrites.
type Taken = Option<(TerminalId, u32)>;

/// The search space: the tree of a scheme, found by rewriting the dual of its translation. Each terminal
/// costs one.
struct Tree<'a> {
    scheme: &'a Translation,
    arena: Arena<'a>,
    terms: Terms,
    terminals: IdVec<EquationId, Option<TerminalId>>,
    state_sets: Interner<StatesId, StateId>,
    ways: FxHashMap<(TerminalId, StatesId), Ways>,
}

impl Space for Tree<'_> {
    type Position = Position;
    type Label = Taken;

    fn moves(
        &mut self,
        (start, states): Position,
        moves: &mut Moves<Position, Taken>,
    ) -> Result<(), Stop> {
        let (budget, mut term) = (self.arena.budget, start);
        for _ in 0..STEPS_PER_MOVE {
            if self.terminal(term).is_some() {
                break;
            }
            let Some(next) = self.rewrite(term) else { return Ok(()) };
            term = next;
        }
        // If rewriting was needed, move to the rewritten term first. Many terms rewrite to the same node,
        // and they then share its position.
        let Some(terminal) = self.terminal(term).filter(|_| term == start) else {
            moves.add(None, 0, [(term, states)]);
            return Ok(());
        };
        if !self.ways.contains_key(&(terminal, states)) {
            let ways =
                Ways::new(&self.scheme.automaton, terminal, self.state_sets.get(states), budget)?;
            self.ways.insert((terminal, states), ways);
        }
        let ways = &self.ways[&(terminal, states)];
        moves.is_partial = ways.is_partial;
        for (way, index) in ways.all.iter().zip(0..) {
            let part = |of_child: &[(u32, StateId)]| {
                let states: SmallVec<[StateId; 4]> =
                    of_child.iter().map(|&(_, state)| state).collect();
                (
                    self.terms.arguments(term)[of_child[0].0 as usize - 1],
                    self.state_sets.intern(&states, budget),
                )
            };
            moves.add(Some((terminal, index)), 1, way.chunk_by(|a, b| a.0 == b.0).map(part));
        }
        Ok(())
    }

    fn outline(&self, (term, states): Position) -> Option<u64> {
        self.terminal(term)?;
        let mut hasher = FxHasher::with_seed(states.0 as usize);
        self.terms.hash_top(term, OUTLINE_LEVELS, &mut hasher, self.arena.budget);
        Some(hasher.finish())
    }

    fn patience(&self) -> u64 {
        self.arena.budget.tuning().evidence.counterexample_floor
    }
}

impl Tree<'_> {
    fn terminal(&self, term: ClosedTermId) -> Option<TerminalId> {
        let Head::Equation(equation) = self.terms.head(term) else { return None };
        self.terminals[equation]
    }

    /// Rewrites once at the head of a term that does not begin with a terminal. `None` if it is stuck in a
    /// `_case` that has no branch for its number.
    ///
    /// A *wide* `_case` is one on numbers that are encoded as states. It is a call whose body is a
    /// connective. Its first argument is rewritten until it is a numeral, whose body is a modality.
    fn rewrite(&mut self, mut term: ClosedTermId) -> Option<ClosedTermId> {
        let Arena { program, budget, .. } = self.arena;
        let mut cases: Vec<(EquationId, ClosedTermId)> = Vec::new();
        let mut rewritten = loop {
            budget.count(4);
            let Head::Equation(equation) = self.terms.head(term) else { return None };
            let body = program.equations[equation].body();
            match program.nodes[body].op {
                Op::Or | Op::And if !program.operands(body).is_empty() => {
                    cases.push((equation, term));
                    term = self.terms.arguments(term)[0];
                }
                Op::Diamond(digit) => {
                    let (case, call) = cases.pop()?;
                    break self.terms.instantiate(program, self.branch(case, digit)?, call, budget);
                }
                _ => break self.terms.unfold(program, equation, term, budget),
            }
        };
        for (case, call) in cases.into_iter().rev() {
            let arguments = [&[rewritten], &self.terms.arguments(call)[1..]].concat();
            rewritten = self.terms.make(program, Head::Equation(case), &arguments, budget);
        }
        Some(rewritten)
    }

    /// The branch of a wide `_case` whose test is `[case#to][digit]n`, where `digit` is the action of a
    /// numeral.
    fn branch(&self, case: EquationId, digit: Label) -> Option<NodeId> {
        let (program, body) = (self.arena.program, [self.arena.program.equations[case].body()]);
        let options =
            if program.nodes[body[0]].op == Op::Or { program.operands(body[0]) } else { &body };
        self.arena.budget.count(options.len());
        options.iter().find_map(|&option| {
            let &[test, branch] = program.operands(option) else { return None };
            (program.nodes[program.operands(test)[0]].op == Op::Box(digit)).then_some(branch)
        })
    }
}

pub(super) struct FewestTerminals<'a> {
    tree: Tree<'a>,
    derivation: Derivation<Position, Taken>,
    pub(super) root: Position,
}

impl<'a> FewestTerminals<'a> {
    /// `None` if no counterexample is found within about `steps` of work.
    pub(super) fn search(
        scheme: &'a Translation,
        (arena, names): (Arena<'a>, &Names),
        state: StateId,
        steps: u64,
    ) -> Result<Option<Self>, Stop> {
        let Arena { program, budget, .. } = arena;
        let terminal = |equation: EquationId| {
            let is_named = matches!(program.equations[equation].origin, Origin::User(_));
            is_named.then(|| scheme.grammar.find_terminal(names.given(equation))).flatten()
        };
        let (terms, terminals) =
            (Terms::new(program, budget)?, program.equations.ids().map(terminal).collect());
        let mut tree = Tree {
            scheme,
            arena,
            terms,
            terminals,
            state_sets: Interner::default(),
            ways: FxHashMap::default(),
        };
        let start = tree.terms.make(program, Head::Equation(EquationId::PROPERTY), &[], budget);
        let root = (start, tree.state_sets.intern(&[state], budget));
        let found = cheapest(&mut tree, root, steps, budget)?;
        Ok(found.map(|derivation| Self { tree, derivation, root }))
    }

    /// Whether it is certain that no counterexample has fewer terminals.
    pub(super) fn is_settled(&self) -> bool {
        self.derivation.is_cheapest
    }
}

impl NodeSource for FewestTerminals<'_> {
    type Clue = Position;

    fn expand(
        &mut self,
        _: &[Entry],
        _: usize,
        rejection: Rejection<Position>,
        children: &mut Vec<Rejection<Position>>,
    ) -> Result<Content> {
        let mut position = rejection.clue;
        loop {
            self.tree.arena.budget.step(4)?;
            let (taken, mut parts) = self.derivation.move_at(position).ok_or(Stop::UNJUSTIFIED)?;
            let Some((terminal, index)) = taken else {
                position = parts.next().ok_or(Stop::UNJUSTIFIED)?;
                continue;
            };
            let way = &self.tree.ways[&(terminal, position.1)].all[index as usize];
            for (of_child, clue) in way.chunk_by(|a, b| a.0 == b.0).zip(parts) {
                children.push(Rejection { child: of_child[0].0, state: of_child[0].1, clue });
            }
            return Ok(Content::Terminal(terminal));
        }
    }
}
