//! Directed graphs in flat arrays, and their strongly connected components.

use crate::control::{Budget, StopReason};

/// Vertices are numbered from 0, and get their edges in that order.
#[derive(Clone, Debug)]
pub(crate) struct Digraph {
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Default for Digraph {
    fn default() -> Self {
        Self { starts: vec![0], targets: Vec::new() }
    }
}

impl Digraph {
    /// `edges` is called twice, and must list the same `(source, target)` pairs each time.
    pub(crate) fn from_edges<Edges: Iterator<Item = (u32, u32)>>(
        vertices: usize,
        edges: impl Fn() -> Edges,
        budget: &Budget<'_>,
    ) -> Result<Self, StopReason> {
        budget.reserve(vertices * size_of::<u32>())?;
        let mut starts = vec![0u32; vertices + 2];
        edges().try_for_each(|(source, _)| {
            starts[source as usize + 2] += 1;
            budget.step(1)
        })?;
        for vertex in 2..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        let count = starts[vertices + 1] as usize;
        budget.reserve(count * size_of::<u32>())?;
        let mut targets = vec![0; count];
        edges().try_for_each(|(source, target)| {
            let slot = &mut starts[source as usize + 1];
            targets[*slot as usize] = target;
            *slot += 1;
            budget.step(1)
        })?;
        starts.pop();
        Ok(Self { starts, targets })
    }

    /// Adds the next vertex.
    #[inline]
    pub(crate) fn push(&mut self, targets: impl IntoIterator<Item = u32>) {
        self.targets.extend(targets);
        self.starts.push(u32::try_from(self.targets.len()).expect("edges fit in 32 bits"));
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(crate) fn targets(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        &self.targets[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    pub(crate) fn sort_targets_by_key<K: Ord>(
        &mut self,
        key: impl Fn(u32) -> K,
        budget: &Budget<'_>,
    ) -> Result<(), StopReason> {
        for bounds in self.starts.windows(2) {
            let targets = &mut self.targets[bounds[0] as usize..bounds[1] as usize];
            budget.step(1 + 4 * targets.len())?;
            targets.sort_unstable_by_key(|&target| key(target));
        }
        Ok(())
    }

    pub(crate) fn reversed(&self, budget: &Budget<'_>) -> Result<Self, StopReason> {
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
    pub(crate) fn new(graph: &Digraph, budget: &Budget<'_>) -> Result<Self, StopReason> {
        budget.reserve(graph.len() * 4 * size_of::<u32>())?;
        Ok(Self { low: vec![OUTSIDE; graph.len()] })
    }

    /// Reorders `vertices` so that each component of their subgraph is consecutive and follows all
    /// that it reaches. Returns where each component ends.
    pub(crate) fn sort(
        &mut self,
        graph: &Digraph,
        vertices: &mut [u32],
        budget: &Budget<'_>,
    ) -> Result<Vec<u32>, StopReason> {
        struct Visit {
            vertex: u32,
            place: u32,
            next_edge: u32,
        }
        for &vertex in &*vertices {
            self.low[vertex as usize] = UNSEEN;
        }
        let mut sorted = Vec::with_capacity(vertices.len());
        let (mut ends, mut open, mut path) = (Vec::new(), Vec::new(), Vec::new());
        for &root in &*vertices {
            let mut entering = (self.low[root as usize] == UNSEEN).then_some(root);
            loop {
                budget.step(2)?;
                if let Some(vertex) = entering.take() {
                    self.low[vertex as usize] = open.len() as u32;
                    path.push(Visit { vertex, place: open.len() as u32, next_edge: 0 });
                    open.push(vertex);
                }
                let Some(visit) = path.last_mut() else { break };
                let vertex = visit.vertex as usize;
                match graph.targets(visit.vertex).get(visit.next_edge as usize) {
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
