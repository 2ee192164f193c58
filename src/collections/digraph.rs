//! Directed graphs in flat arrays, and their strongly connected components.

use super::sorted::sort_by;
use crate::collections::prefetch::{AHEAD, prefetch};
use crate::control::{Budget, Gauge, Stop, filled, footprint};

/// Vertices are numbered from 0, and get their edges in that order. An edge is kept as its target `T`.
#[derive(Clone, Debug)]
pub(crate) struct Digraph<T = u32> {
    starts: Vec<u32>,
    targets: Vec<T>,
}

footprint!(for<T> Digraph<T> { starts, targets });

impl<T> Default for Digraph<T> {
    fn default() -> Self {
        Self { starts: vec![0], targets: Vec::new() }
    }
}

impl<T: Copy + Default> Digraph<T> {
    /// `edges` is called several times, and must list the same `(source, target)` pairs each time.
    pub(crate) fn from_edges<Edges: Iterator<Item = (u32, T)>>(
        vertices: usize,
        edges: impl Fn() -> Edges,
        budget: &Budget<'_>,
    ) -> Result<Self, Stop> {
        // A counting sort. `starts[source + 1]` first counts the edges of `source`, then is the next
        // free place for them in `targets`, and so ends up as the start of the next vertex.
        let sources_from =
            |skipped: usize| edges().skip(skipped).map(|(source, _)| source as usize + 1).fuse();
        let mut starts = filled(0u32, vertices + 1, budget)?;
        let mut far = sources_from(2 * AHEAD);
        for counter in sources_from(0) {
            budget.step(1)?;
            far.next().inspect(|&counter| prefetch(&starts, counter));
            starts[counter] += 1;
        }
        let mut count = 0;
        for counter in &mut starts {
            count += std::mem::replace(counter, count);
        }
        let mut targets = filled(T::default(), count as usize, budget)?;
        let (mut far, mut near) = (sources_from(4 * AHEAD), sources_from(2 * AHEAD));
        for (source, target) in edges() {
            budget.step(1)?;
            far.next().inspect(|&counter| prefetch(&starts, counter));
            near.next().inspect(|&counter| prefetch(&targets, starts[counter] as usize));
            let slot = &mut starts[source as usize + 1];
            targets[*slot as usize] = target;
            *slot += 1;
        }
        Ok(Self { starts, targets })
    }

    /// Adds the next vertex.
    #[inline]
    pub(crate) fn push(&mut self, targets: impl IntoIterator<Item = T>) {
        self.targets.extend(targets);
        self.starts.push(u32::try_from(self.targets.len()).expect("edges fit in 32 bits"));
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.targets.len()
    }

    #[inline]
    pub(crate) fn targets(&self, vertex: u32) -> &[T] {
        let vertex = vertex as usize;
        &self.targets[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    /// Prefetches what [`targets`](Self::targets) will read, for a loop that will come to the vertex
    /// `ahead(n)` in `n` iterations.
    #[inline]
    pub(crate) fn prefetch(&self, ahead: impl Fn(usize) -> Option<u32>) {
        if let (Some(far), Some(near)) = (ahead(3 * AHEAD), ahead(2 * AHEAD)) {
            prefetch(&self.starts, far as usize);
            prefetch(&self.targets, self.starts[near as usize] as usize);
        }
    }

    pub(crate) fn sort_targets_by_key<K: Ord>(
        &mut self,
        key: impl Fn(T) -> K,
        budget: &Budget<'_>,
    ) -> Result<(), Stop> {
        for bounds in self.starts.windows(2) {
            let targets = &mut self.targets[bounds[0] as usize..bounds[1] as usize];
            sort_by(targets, &|&a, &b| key(a).cmp(&key(b)), budget)?;
        }
        Ok(())
    }

    /// Sorts the targets of each vertex, and drops repeats.
    pub(crate) fn normalize(&mut self, budget: &Budget<'_>) -> Result<(), Stop>
    where
        T: Ord,
    {
        let (mut start, mut kept) = (0, 0);
        for bound in &mut self.starts[1..] {
            let end = *bound as usize;
            budget.step(1 + end - start)?;
            self.targets[start..end].sort_unstable();
            for edge in start..end {
                if edge == start || self.targets[edge] != self.targets[kept - 1] {
                    self.targets[kept] = self.targets[edge];
                    kept += 1;
                }
            }
            (start, *bound) = (end, kept as u32);
        }
        self.targets.truncate(kept);
        Ok(())
    }
}

impl Digraph {
    pub(crate) fn reversed(&self, budget: &Budget<'_>) -> Result<Self, Stop> {
        let into = |source: u32| self.targets(source).iter().map(move |&target| (target, source));
        Self::from_edges(self.len(), || (0..self.len() as u32).flat_map(into), budget)
    }
}

/// Tarjan's algorithm with an explicit stack, reusable on many subgraphs of one graph.
pub(crate) struct ComponentFinder {
    /// `OUTSIDE`, `UNSEEN`, or the lowest place in `open` that the vertex is known to reach.
    low: Vec<u32>,
}

const OUTSIDE: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;

impl ComponentFinder {
    pub(crate) fn new(vertices: usize, budget: &Budget<'_>) -> Result<Self, Stop> {
        Ok(Self { low: filled(OUTSIDE, vertices, budget)? })
    }

    /// For each vertex of `graph`, a number that only those of its component share.
    pub(crate) fn number_all(graph: &Digraph, budget: &Budget<'_>) -> Result<Vec<u32>, Stop> {
        let mut vertices: Vec<u32> = (0..graph.len() as u32).collect();
        let targets = |vertex| graph.targets(vertex);
        let ends = Self::new(graph.len(), budget)?.sort(targets, &mut vertices, budget)?;
        let (mut numbers, mut start) = (vec![0; graph.len()], 0);
        for end in ends {
            let members = &vertices[std::mem::replace(&mut start, end) as usize..end as usize];
            members.iter().for_each(|&member| numbers[member as usize] = end);
        }
        Ok(numbers)
    }

    /// Reorders `vertices` so that each component of their subgraph is consecutive and follows all
    /// that it reaches. Returns where each component ends.
    pub(crate) fn sort<'g>(
        &mut self,
        targets: impl Fn(u32) -> &'g [u32],
        vertices: &mut [u32],
        budget: &Budget<'_>,
    ) -> Result<Vec<u32>, Stop> {
        struct Visit {
            vertex: u32,
            place: u32,
            next_edge: u32,
        }
        for &vertex in &*vertices {
            self.low[vertex as usize] = UNSEEN;
        }
        let (mut sorted, mut gauge) = (Vec::with_capacity(vertices.len()), Gauge::new(budget));
        let (mut ends, mut open, mut path) = (Vec::new(), Vec::new(), Vec::new());
        for &root in &*vertices {
            let mut entering = (self.low[root as usize] == UNSEEN).then_some(root);
            loop {
                gauge.step(2, &(&sorted, &open, &path))?;
                if let Some(vertex) = entering.take() {
                    self.low[vertex as usize] = open.len() as u32;
                    path.push(Visit { vertex, place: open.len() as u32, next_edge: 0 });
                    open.push(vertex);
                }
                let Some(visit) = path.last_mut() else { break };
                let vertex = visit.vertex as usize;
                match targets(visit.vertex).get(visit.next_edge as usize) {
                    Some(&target) if self.low[target as usize] == UNSEEN => entering = Some(target),
                    Some(&target) => {
                        self.low[vertex] = self.low[vertex].min(self.low[target as usize]);
                        visit.next_edge += 1;
                    }
                    None => {
                        if self.low[vertex] == visit.place {
                            for member in open.drain(visit.place as usize..) {
                                self.low[member as usize] = OUTSIDE;
                                sorted.push(member);
                            }
                            ends.push(sorted.len() as u32);
                        }
                        path.pop();
                    }
                }
            }
        }
        vertices.copy_from_slice(&sorted);
        Ok(ends)
    }
}
