//! Strongly connected components, by Tarjan's method with an explicit stack.
//!
//! The game solver has its own, so that one mistake cannot both make a bad strategy and accept it.

use super::Checked;
use crate::control::{Budget, Gauge};
use crate::strategy::BindingId;

/// An edge from a binding to one of its premises.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) from: u32,
    pub(super) to: u32,
    /// The priority of `binding`.
    pub(super) priority: u32,
    /// The binding that the edge leaves. `from` starts as its number, but changes as vertices are merged
    /// and renumbered.
    pub(super) binding: BindingId,
}

const NONE: u32 = u32::MAX;

/// For each vertex, one vertex that stands for its component.
pub(super) fn components<'a>(
    edges: impl Iterator<Item = &'a Edge>,
    vertices: usize,
    budget: &Budget<'_>,
) -> Checked<Vec<u32>> {
    let mut gauge = Gauge::new(budget);
    // The edges of a vertex that are still to be followed, as a list through `links`.
    let (mut waiting, mut links) = (vec![NONE; vertices], Vec::new());
    for edge in edges {
        gauge.step(1, &(&waiting, &links))?;
        links.push((edge.to as usize, waiting[edge.from as usize]));
        waiting[edge.from as usize] = links.len() as u32 - 1;
    }
    // `open` holds the visited vertices that have no component yet. `lowest` is the lowest position
    // there that a vertex is known to reach, and `path` has each vertex with its own position.
    let (mut component, mut lowest) = (vec![NONE; vertices], vec![NONE; vertices]);
    let (mut open, mut path) = (Vec::new(), Vec::new());
    for root in 0..vertices {
        let mut next = Some(root);
        loop {
            gauge.step(2, &((&waiting, &links), (&component, &lowest), (&open, &path)))?;
            if let Some(vertex) = next.take().filter(|&vertex| lowest[vertex] == NONE) {
                lowest[vertex] = open.len() as u32;
                path.push((vertex, lowest[vertex]));
                open.push(vertex as u32);
            }
            let Some(&(vertex, position)) = path.last() else { break };
            match links.get(waiting[vertex] as usize) {
                // The edge keeps waiting, and is seen again when `target` is done.
                Some(&(target, _)) if lowest[target] == NONE => next = Some(target),
                Some(&(target, rest)) => {
                    waiting[vertex] = rest;
                    if component[target] == NONE {
                        lowest[vertex] = lowest[vertex].min(lowest[target]);
                    }
                }
                None => {
                    path.pop();
                    if lowest[vertex] == position {
                        for member in open.drain(position as usize..) {
                            component[member as usize] = vertex as u32;
                        }
                    }
                }
            }
        }
    }

    Ok(component)
}
