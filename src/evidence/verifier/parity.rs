//! The parity condition: on every cycle of premises, the outermost fixpoint is a greatest one.
//!
//! Halving the range of priorities decides it in time `m log d` for `m` premises and `d`
//! priorities, after King, Kupferman and Vardi.

use super::Checked;
use super::components::{Edge, components};
use crate::control::Budget;
use crate::evidence::Proof;
use crate::ids::IdVec;
use crate::lower::{EquationId, Program};
use crate::model::Fixpoint;
use crate::strategy::BindingId;

/// A binding whose priority is odd and the highest on some cycle, if there is one.
pub(super) fn losing_cycle(proof: Proof<'_>, budget: &Budget<'_>) -> Checked<Option<BindingId>> {
    let (program, strategy) = (&proof.problem.program, proof.strategy);
    budget.reserve(program.equations.len() * size_of::<u32>())?;
    let priorities = priorities(program);
    if strategy.bindings.iter().all(|binding| priorities[binding.equation].is_multiple_of(2)) {
        return Ok(None);
    }
    budget.reserve(2 * strategy.premises.len() * size_of::<Edge>())?;
    let mut edges = Vec::with_capacity(strategy.premises.len());
    for (binding, claim) in strategy.bindings.ids().zip(strategy.bindings.iter()) {
        budget.step(1 + claim.premises.len())?;
        let priority = priorities[claim.equation];
        let edge = |to: &BindingId| Edge { from: binding.0, to: to.0, priority, binding };
        edges.extend(strategy.premises[claim.premises.range()].iter().map(edge));
    }
    let vertices = strategy.bindings.len();
    let (on_cycles, _) = split(edges, vertices, u32::MAX, budget)?;
    search(on_cycles, vertices, 0, budget)
}

/// Higher is outer, and odd is least. An equation that is no fixpoint has no say.
fn priorities(program: &Program) -> IdVec<EquationId, u32> {
    let mut priorities = IdVec::filled(0, program.equations.len());
    let mut priority = 0;
    for equation in program.equations.ids().rev() {
        if let Some(fixpoint) = program.equations[equation].fixpoint {
            priority += u32::from((priority % 2 == 1) != (fixpoint == Fixpoint::Least));
            priorities[equation] = priority;
        }
    }
    priorities
}

/// Every edge lies on a cycle, and every cycle has an edge of priority `lowest` or more.
fn search(
    mut edges: Vec<Edge>,
    vertices: usize,
    lowest: u32,
    budget: &Budget<'_>,
) -> Checked<Option<BindingId>> {
    budget.step(1 + edges.len())?;
    let Some(&highest) = edges.iter().max_by_key(|edge| edge.priority) else { return Ok(None) };
    if highest.priority % 2 == 1 {
        return Ok(Some(highest.binding));
    }
    if edges.iter().all(|edge| edge.priority.is_multiple_of(2) || edge.priority < lowest) {
        return Ok(None);
    }
    let vertices = renumber(&mut edges, vertices);
    let middle = lowest.midpoint(highest.priority);
    let (inner, outer) = split(edges, vertices, middle, budget)?;
    match search(inner, vertices, lowest, budget)? {
        None => search(outer, vertices, middle + 1, budget),
        found => Ok(found),
    }
}

/// The edges on cycles of priority at most `limit`, and the graph that is left when each component
/// of those shrinks to a vertex. Paths within a component stay under `limit`, so a cycle above
/// `limit` keeps its highest priority.
fn split(
    mut edges: Vec<Edge>,
    vertices: usize,
    limit: u32,
    budget: &Budget<'_>,
) -> Checked<(Vec<Edge>, Vec<Edge>)> {
    let component =
        components(edges.iter().filter(|edge| edge.priority <= limit), vertices, budget)?;
    let of = |vertex: u32| component[vertex as usize];
    let is_inner = |edge: &mut Edge| edge.priority <= limit && of(edge.from) == of(edge.to);
    let inner = edges.extract_if(.., is_inner).collect();
    for edge in &mut edges {
        (edge.from, edge.to) = (of(edge.from), of(edge.to));
    }
    edges.shrink_to_fit();
    Ok((inner, edges))
}

/// Numbers the vertices that have edges from 0, and counts them.
fn renumber(edges: &mut [Edge], vertices: usize) -> usize {
    let (mut numbers, mut count) = (vec![None; vertices], 0);
    for vertex in edges.iter_mut().flat_map(|edge| [&mut edge.from, &mut edge.to]) {
        *vertex = *numbers[*vertex as usize].get_or_insert_with(|| {
            count += 1;
            count - 1
        });
    }
    count as usize
}
