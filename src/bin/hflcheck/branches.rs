//! Splits the tree of a trace into paths: at each fork one child goes on, and the others begin side branches.

use hflcheck::evidence::{Entry, Sequel, Trace};

pub struct Branches<'a> {
    entries: &'a [Entry],
    children: Vec<Vec<usize>>,
    /// For each entry, the child that continues its branch.
    sequels: Vec<Option<usize>>,
    /// The number of transitions from the root to each entry.
    distances: Vec<usize>,
}

impl<'a> Branches<'a> {
    /// At a fork, the branch continues towards a loop that has a transition. If there is none, it
    /// continues along the path with the most transitions.
    pub fn of(trace: &'a Trace) -> Self {
        let entries = trace.entries();
        let (mut children, mut distances) = (vec![Vec::new(); entries.len()], vec![0]);
        for (index, entry) in entries.iter().enumerate() {
            let Some(parent) = entry.parent() else { continue };
            children[parent].push(index);
            distances.push(distances[parent] + usize::from(entry.node().action_name().is_some()));
        }
        // For each entry, whether its branch ends in such a loop, and how far from the root.
        let (mut ends, mut sequels) = (vec![(false, 0); entries.len()], vec![None; entries.len()]);
        for (index, entry) in entries.iter().enumerate().rev() {
            let loops =
                matches!(entry.sequel(), Sequel::Loop(to) if distances[to] < distances[index]);
            sequels[index] = children[index].iter().copied().rev().max_by_key(|&child| ends[child]);
            ends[index] = sequels[index].map_or((loops, distances[index]), |child| ends[child]);
        }
        Self { entries, children, sequels, distances }
    }

    pub fn sequel(&self, index: usize) -> Option<usize> {
        self.sequels[index]
    }

    pub fn sides(&self, index: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.children[index].iter().copied().filter(move |&child| Some(child) != self.sequel(index))
    }

    /// For each entry, whether it is reached by the first transition of a loop that lies within one branch.
    pub fn loop_starts(&self) -> Vec<bool> {
        let mut starts = vec![false; self.entries.len()];
        let within_branch = |&index: &usize| {
            self.entries[index].parent().filter(|&up| self.sequel(up) == Some(index))
        };
        for (end, entry) in self.entries.iter().enumerate() {
            let Sequel::Loop(ancestor) = entry.sequel() else { continue };
            let upwards = std::iter::successors(Some(end), within_branch);
            let in_loop =
                upwards.take_while(|&index| self.distances[index] > self.distances[ancestor]);
            let first = in_loop.filter(|&index| self.entries[index].node().action_name().is_some());
            if let Some(first) =
                first.last().filter(|&first| self.distances[first] == self.distances[ancestor] + 1)
            {
                starts[first] = true;
            }
        }
        starts
    }
}
