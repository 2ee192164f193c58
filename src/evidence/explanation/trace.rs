//! Finite parts of an explanation: a path, and a tree up to a limit.

use std::collections::VecDeque;

use super::node::ClaimId;
use super::{Explanation, Node, Step};
use crate::collections::ids::{Id, Span};
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Budget, Bytes, Charged, Options};
use crate::model::Verdict;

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
    is_shortest: bool,
}

impl Trace {
    /// `Satisfied` for a witness, and `Unsatisfied` for a counterexample.
    pub fn verdict(&self) -> Verdict {
        self.entries[0].node.evidence.problem.verdict
    }

    /// The entries in pre-order: each comes right before its descendants.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Whether the whole explanation is known to be finite, with no more transitions than any other
    /// finite one. A part that is met on several branches counts for each.
    pub fn is_shortest(&self) -> bool {
        self.is_shortest
    }

    /// Whether the limit left anything out.
    pub fn is_cut(&self) -> bool {
        self.entries.iter().any(|entry| entry.sequel == Sequel::Cut)
    }
}

/// The children of a node that are in a trace, and the sequel that says whether any are left out.
type Followed = (Span, Sequel);

/// The children in the trace for each node, by its id. `None`, or an id past the end, means that the node
/// was not unfolded.
type Selection = Vec<Option<Followed>>;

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

    fn main_child(&mut self, children: Span, budget: &Budget<'_>) -> Result<Followed> {
        if children.len < 2 {
            return Ok((children, Sequel::Shown));
        }
        let mut longest = (0, 0);
        for position in 0..children.len {
            let child = self.unfolding.listed(children)[position as usize];
            let length = self.guided(budget, |unfolding, arena, guide| {
                guide.length(arena, unfolding.subgoal(child))
            })?;
            if length > longest.0 {
                longest = (length, position);
            }
        }
        Ok((Span { start: children.start + longest.1, len: 1 }, Sequel::Branches))
    }

    /// Unfolds breadth first, so that one endless branch does not take all the room.
    fn trace(
        &mut self,
        limit: usize,
        options: &Options,
        follow: impl Fn(&mut Self, Span, &Budget<'_>) -> Result<Followed>,
    ) -> Result<Trace> {
        let mut room = limit.checked_sub(1).ok_or_else(|| {
            Error::new(ErrorKind::InvalidArgument, "a trace needs room for at least one entry")
        })?;
        self.within(options, |explanation, budget| {
            let (mut selection, mut waiting) =
                (Selection::default(), VecDeque::from([ClaimId::ROOT]));
            while let Some(parent) = waiting.pop_front().filter(|_| room > 0) {
                if parent.index() >= selection.len() {
                    selection.change_charged(budget, |selection| {
                        selection.resize(parent.index() + 1, None)
                    });
                }
                if selection[parent.index()].is_some() {
                    continue;
                }
                let children = explanation.guided(budget, |unfolding, arena, guide| {
                    unfolding.children(arena, guide, parent)
                })?;
                let (mut children, mut sequel) = follow(explanation, children, budget)?;
                if children.len() > room {
                    (children.len, sequel) = (room as u32, Sequel::Cut);
                }
                room -= children.len();
                // Each child will take an `Entry`, and before that some room in the queues here and in
                // `arrange`.
                budget.reserve(&Bytes::of::<(Entry, [usize; 3])>(children.len()))?;
                budget.count(4 * children.len());
                waiting.extend(explanation.unfolding.listed(children));
                selection[parent.index()] = Some((children, sequel));
            }
            explanation.arrange(&selection, budget)
        })
    }

    /// Lists the selection depth first. A node's children come only where it is first met.
    fn arrange(&self, selection: &Selection, budget: &Budget<'_>) -> Result<Trace> {
        let (mut entries, mut firsts) = (Vec::new(), vec![None; selection.len()]);
        // The indices of the current entry's ancestors, in increasing order.
        let mut ancestors: Vec<usize> = Vec::new();
        let mut waiting = vec![(ClaimId::ROOT, 0)];
        while let Some((id, depth)) = waiting.pop() {
            budget.step(16)?;
            ancestors.truncate(depth);
            let (node, parent) = (self.view(id), ancestors.last().copied());
            let sequel = match (selection.get(id.index()), firsts.get(id.index())) {
                _ if matches!(node.step(), Step::Constant | Step::NoTransition) => Sequel::Shown,
                (_, Some(&Some(first))) if ancestors.binary_search(&first).is_ok() => {
                    Sequel::Loop(first)
                }
                (_, Some(&Some(first))) => Sequel::Repeat(first),
                (Some(&Some((children, sequel))), _) => {
                    firsts[id.index()] = Some(entries.len());
                    ancestors.push(entries.len());
                    let children = self.unfolding.listed(children).iter();
                    waiting.extend(children.rev().map(|&child| (child, depth + 1)));
                    sequel
                }
                _ => Sequel::Cut,
            };
            entries.push(Entry { node, parent, sequel });
        }
        Ok(Trace {
            entries,
            is_shortest: self.guidance.as_ref().is_some_and(|guidance| guidance.is_shortest),
        })
    }
}
