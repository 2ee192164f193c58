//! Priorities, worked out for each strongly connected component of the call graph.
//!
//! The paper ranks all equations in a single order. All that matters, though, is which fixpoint is
//! outermost on each cycle of calls. So a component's leading equations of one polarity form a
//! *block*, the rest is split into components again, and an equation on no cycle has no polarity.

use super::program::{EquationId, NodeId, Op, Program};
use crate::collections::digraph::{ComponentFinder, Digraph};
use crate::collections::ids::{IdVec, define_id};
use crate::control::{Budget, Charged, Stop};
use crate::model::Fixpoint;

define_id! {
    /// Outer blocks have smaller ids.
    BlockId;
}

/// Splitting again at each alternation would take quadratic time. So after this many splits, the
/// equations of a component are ranked in a single order, as in the paper.
const MOST_SPLITS: usize = 16;

struct Block {
    fixpoint: Fixpoint,
    outer: Option<BlockId>,
}

/// A rank among nested fixpoints, innermost first. Even levels are least fixpoints, odd ones
/// greatest. Equations without polarity are at level 0, where they never decide a cycle.
pub(crate) type Level = u32;

pub(crate) fn is_greatest(level: Level) -> bool {
    level % 2 == 1
}

/// The priority in a game where the prover wants the highest recurring one to be even.
pub(crate) fn priority(level: Level) -> u32 {
    level + 1
}

/// The call graph, and how the fixpoints on its cycles are nested. It serves the dual too.
pub(crate) struct Nesting {
    /// From each equation to those that its body mentions.
    pub(crate) calls: Digraph,
    /// The equations that the property depends on. Callers come before callees, except on cycles.
    pub(crate) reachable: Vec<EquationId>,
    /// Whether any of them lies on a cycle of calls.
    pub(crate) is_recursive: bool,
    /// The highest order among them.
    pub(crate) order: u32,
    blocks: IdVec<BlockId, Block>,
    block_of: IdVec<EquationId, Option<BlockId>>,
}

impl Nesting {
    pub(crate) fn new(program: &Program, budget: &Budget<'_>) -> Result<Self, Stop> {
        let calls = call_graph(program, budget)?;
        let reachable = reachable(&calls, budget)?;
        let mut finder = ComponentFinder::new(calls.len(), budget)?;
        let mut blocks: IdVec<BlockId, Block> = IdVec::default();
        let mut block_of = IdVec::filled(None, calls.len());
        let fixpoint = |equation: u32| program.equations[EquationId(equation)].fixpoint;
        let mut is_recursive = false;
        let mut subgraphs = vec![(reachable.clone(), None, 0)];
        while let Some((mut equations, outer, depth)) = subgraphs.pop() {
            let mut start = 0;
            for end in finder.sort(|caller| calls.targets(caller), &mut equations, budget)? {
                let component =
                    &mut equations[std::mem::replace(&mut start, end as usize)..end as usize];
                if matches!(*component, [only] if !calls.targets(only).contains(&only)) {
                    continue;
                }
                is_recursive = true;
                component.sort_unstable();
                let (mut block, mut rest, mut has_changed) = (None::<BlockId>, Vec::new(), false);
                for &equation in &*component {
                    let continues = block
                        .is_some_and(|block| Some(blocks[block].fixpoint) == fixpoint(equation));
                    match fixpoint(equation) {
                        Some(fixpoint) if block.is_none() || !continues && depth == MOST_SPLITS => {
                            block = Some(blocks.push(Block { fixpoint, outer: block.or(outer) }));
                        }
                        Some(_) if continues && !has_changed => {}
                        polarity => {
                            has_changed |= polarity.is_some();
                            rest.push(equation);
                            continue;
                        }
                    }
                    block_of[EquationId(equation)] = block;
                }
                if has_changed {
                    subgraphs.push((rest, block, depth + 1));
                }
            }
        }
        let reachable: Vec<EquationId> = reachable.into_iter().map(EquationId).collect();
        let order = reachable.iter().map(|&equation| program.order(equation)).max().unwrap_or(0);
        Ok(Self { calls, reachable, is_recursive, order, blocks, block_of })
    }

    /// The lowest levels that rank each block at least as high as those within it.
    pub(crate) fn levels(&self, of_dual: bool) -> IdVec<EquationId, Level> {
        let mut levels: IdVec<BlockId, Level> = IdVec::filled(0, self.blocks.len());
        for id in self.blocks.ids().rev() {
            let Block { fixpoint, outer } = self.blocks[id];
            let greatest = (fixpoint == Fixpoint::Greatest) != of_dual;
            levels[id] += Level::from(is_greatest(levels[id]) != greatest);
            if let Some(outer) = outer {
                levels[outer] = levels[outer].max(levels[id]);
            }
        }
        self.block_of.iter().map(|block| block.map_or(0, |block| levels[block])).collect()
    }

    /// The most changes of polarity along a chain of nested blocks.
    pub(crate) fn alternations(&self) -> usize {
        let mut changes: IdVec<BlockId, usize> = IdVec::default();
        for Block { fixpoint, outer } in self.blocks.iter() {
            let below = |outer: BlockId| {
                changes[outer] + usize::from(self.blocks[outer].fixpoint != *fixpoint)
            };
            changes.push(outer.map_or(0, below));
        }
        changes.iter().copied().max().unwrap_or(0)
    }
}

fn call_graph(program: &Program, budget: &Budget<'_>) -> Result<Digraph, Stop> {
    let mut calls = Digraph::default();
    for equation in program.equations.iter() {
        budget.step(2 + equation.nodes.len() / 4)?;
        calls.push(equation.nodes.ids().filter_map(|node: NodeId| match program.nodes[node].op {
            Op::Call(callee) => Some(callee.0),
            _ => None,
        }));
    }
    calls.charged(budget)
}

/// The equations that the property reaches, in reverse post-order.
fn reachable(calls: &Digraph, budget: &Budget<'_>) -> Result<Vec<u32>, Stop> {
    let property = EquationId::PROPERTY.0;
    let (mut seen, mut finished) = (vec![false; calls.len()], Vec::new());
    seen[property as usize] = true;
    let mut path = vec![(property, calls.targets(property).iter())];
    while let Some((equation, callees)) = path.last_mut() {
        budget.step(2)?;
        if let Some(&callee) =
            callees.find(|&&callee| !std::mem::replace(&mut seen[callee as usize], true))
        {
            path.push((callee, calls.targets(callee).iter()));
        } else {
            finished.push(*equation);
            path.pop();
        }
    }
    finished.reverse();
    Ok(finished)
}
