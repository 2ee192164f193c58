//! The parity condition: on every cycle of premises, the outermost fixpoint is a greatest one.
//!
//! Halving the range of priorities decides it in time `m log d` for `m` premises and `d`
//! priorities, after King, Kupferman and Vardi.

use super::Checked;
use super::components::{Edge, components};
use super::proof::Proof;
use crate::collections::ids::IdVec;
use crate::control::{Budget, Bytes, Charged};
use crate::lower::EquationId;
use crate::strategy::BindingId;

/// A binding whose priority is odd and the highest on some cycle, if there is one.
pub(super) fn losing_cycle(proof: Proof<'_>, budget: &Budget<'_>) -> Checked<Option<BindingId>> {
    let strategy = proof.strategy;
    let priorities = priorities(proof).charged(budget)?;
    if strategy.bindings.iter().all(|binding| priorities[binding.equation] % 2 == 0) {
        return Ok(None);
    }
    // Splitting the edges makes a second list of them.
    budget.reserve(&Bytes::of::<Edge>(2 * strategy.premises.len()))?;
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

/// The priority of each equation: higher for an outer fixpoint, and odd for a least one. An equation that
/// is no fixpoint gets 0, so it never decides a cycle.
fn priorities(proof: Proof<'_>) -> IdVec<EquationId, u32> {
    let program = proof.program;
    let mut priorities = IdVec::filled(0, program.equations.len());
    let mut priority = 0;
    for equation in program.equations.ids().rev() {
        if let Some(is_least) = proof.is_least(equation) {
            priority += u32::from((priority % 2 == 1) != is_least);
            priorities[equation] = priority;
        }
    }
    priorities
}

/// As [`losing_cycle`], on a graph in which every edge lies on a cycle, and every cycle has an edge of
/// priority `lowest` or more.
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
    if edges.iter().all(|edge| edge.priority % 2 == 0 || edge.priority < lowest) {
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

/// Returns the edges that lie on cycles with no priority above `limit`, and then the other edges, with
/// each component of the first graph shrunk to one vertex. Paths within a component do not exceed `limit`,
/// so a cycle that does keeps its highest priority.
fn split(
    mut edges: Vec<Edge>,
    vertices: usize,
    limit: u32,
    budget: &Budget<'_>,
) -> Checked<(Vec<Edge>, Vec<Edge>)> {
    let component =
        components(edges.iter().filter(|edge| edge.priority <= limit), vertices, budget)?;
    let of = |vertex: u32| component[vertex as usize];
    let is_inner = |edge: &Edge| edge.priority <= limit && of(edge.from) == of(edge.to);
    let inner = edges.iter().copied().filter(is_inner).collect();
    edges.retain(|edge| !is_inner(edge));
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
