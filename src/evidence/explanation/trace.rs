//! Finite parts of an explanation: a path, and a tree up to a limit.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::node::ClaimId;
use super::{Explanation, Node, Step};
use crate::context::Verdict;
use crate::control::{Budget, Options};
use crate::error::{Error, ErrorKind, Result};

/// What follows an [`Entry`] of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sequel {
    /// All its children are in the trace. It may have none.
    Shown,
    /// It is the same node as the ancestor at this index, so the steps between repeat for ever.
    Loop(usize),
    /// It is the same node as the earlier entry at this index, which is no ancestor.
    Repeat(usize),
    /// The limit left out some or all of its children.
    Cut,
    /// It has several children, and the path follows one of them.
    Branches,
}

/// A node at its place in a [`Trace`].
#[derive(Clone, Debug)]
pub struct Entry {
    node: Node,
    parent: Option<usize>,
    sequel: Sequel,
}

impl Entry {
    /// The node.
    pub fn node(&self) -> &Node {
        &self.node
    }

    /// The index of its parent in [`Trace::entries`]. Only the first entry has none.
    pub fn parent(&self) -> Option<usize> {
        self.parent
    }

    /// What follows it.
    pub fn sequel(&self) -> Sequel {
        self.sequel
    }
}

/// A finite part of an explanation, from its root. `Display` writes it as indented text.
#[derive(Clone, Debug)]
pub struct Trace {
    /// Never empty.
    entries: Vec<Entry>,
}

impl Trace {
    /// `Satisfied` for a witness, and `Unsatisfied` for a counterexample.
    pub fn verdict(&self) -> Verdict {
        self.entries[0].node.evidence.proof.verdict
    }

    /// Each entry comes right before those below it.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Whether the limit left anything out.
    pub fn is_cut(&self) -> bool {
        self.entries.iter().any(|entry| entry.sequel == Sequel::Cut)
    }
}

/// For each node whose children are in a trace, which of them are, and whether those are all.
type Selection = FxHashMap<ClaimId, (Vec<ClaimId>, Sequel)>;

impl Explanation {
    /// One branch from the root, until it ends, loops or has `limit` entries.
    ///
    /// Where a node has several children it follows the one that seems to go on longest, since the
    /// others tend to be side conditions.
    pub fn path(&mut self, limit: usize, options: &Options) -> Result<Trace> {
        self.trace(limit, options, Self::main_child)
    }

    /// All branches from the root, in at most `limit` entries. Those nearest the root are kept.
    pub fn tree(&mut self, limit: usize, options: &Options) -> Result<Trace> {
        self.trace(limit, options, |_, children, _| Ok((children, Sequel::Shown)))
    }

    fn main_child(
        &mut self,
        children: Vec<ClaimId>,
        budget: &Budget<'_>,
    ) -> Result<(Vec<ClaimId>, Sequel)> {
        if children.len() < 2 {
            return Ok((children, Sequel::Shown));
        }
        let mut longest = (0, children[0]);
        for child in children {
            let length = self.unfolding.length(&self.evidence.proof, child, budget)?;
            if length > longest.0 {
                longest = (length, child);
            }
        }
        Ok((vec![longest.1], Sequel::Branches))
    }

    /// Unfolds breadth first, so that one endless branch does not take all the room.
    fn trace(
        &mut self,
        limit: usize,
        options: &Options,
        follow: impl Fn(&mut Self, Vec<ClaimId>, &Budget<'_>) -> Result<(Vec<ClaimId>, Sequel)>,
    ) -> Result<Trace> {
        let mut room = limit.checked_sub(1).ok_or_else(|| {
            Error::new(ErrorKind::InvalidArgument, "a trace needs room for at least one entry")
        })?;
        self.within(options, |explanation, budget| {
            let (mut selection, mut waiting) =
                (Selection::default(), VecDeque::from([ClaimId::ROOT]));
            while let Some(parent) = waiting.pop_front().filter(|_| room > 0) {
                if selection.contains_key(&parent) {
                    continue;
                }
                let unfolding = &mut explanation.unfolding;
                let children = unfolding.children(&explanation.evidence.proof, parent, budget)?;
                let children = unfolding.listed(children).to_vec();
                let (mut children, sequel) = follow(explanation, children, budget)?;
                let sequel = if children.len() > room { Sequel::Cut } else { sequel };
                children.truncate(room);
                room -= children.len();
                budget.reserve(BYTES_PER_ENTRY * children.len())?;
                waiting.extend(&children);
                selection.insert(parent, (children, sequel));
            }
            explanation.arrange(&selection, budget)
        })
    }

    /// Lists the selection depth first. A node's children come only where it is first met.
    fn arrange(&self, selection: &Selection, budget: &Budget<'_>) -> Result<Trace> {
        let (mut entries, mut firsts) = (Vec::new(), FxHashMap::default());
        // The indices of the current entry's ancestors, in increasing order.
        let mut ancestors: Vec<usize> = Vec::new();
        let mut waiting = vec![(ClaimId::ROOT, 0)];
        while let Some((id, depth)) = waiting.pop() {
            budget.step(16)?;
            ancestors.truncate(depth);
            let (node, parent) = (self.view(id), ancestors.last().copied());
            let first = *firsts.entry(id).or_insert(entries.len());
            let sequel = match selection.get(&id) {
                _ if matches!(node.step(), Step::Constant | Step::NoTransition) => Sequel::Shown,
                None => Sequel::Cut,
                Some((children, sequel)) if first == entries.len() => {
                    ancestors.push(first);
                    waiting.extend(children.iter().rev().map(|&child| (child, depth + 1)));
                    *sequel
                }
                Some(_) if ancestors.binary_search(&first).is_ok() => Sequel::Loop(first),
                Some(_) => Sequel::Repeat(first),
            };
            entries.push(Entry { node, parent, sequel });
        }
        Ok(Trace { entries })
    }
}

/// An entry, and its share of the tables that are needed to place it.
const BYTES_PER_ENTRY: usize = size_of::<Entry>() + 96;
