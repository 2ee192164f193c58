//! Grows a counterexample breadth first from its root, so that one that is cut shows the top of the tree.

use std::collections::VecDeque;

use super::{Content, Entry};
use crate::control::error::Result;
use crate::control::{Budget, Charged, Gauge, filled};
use crate::hors::automaton::Mode;
use crate::model::StateId;

/// The claim that a child is rejected from a state, with what a [`NodeSource`] needs to go on from it.
pub(super) struct Rejection<Clue> {
    pub(super) child: u32,
    pub(super) state: StateId,
    pub(super) clue: Clue,
}

/// A way to learn why a subtree is rejected.
pub(super) trait NodeSource {
    /// What the guide needs to remember of a rejected subtree in order to expand it later.
    type Clue;

    /// What stands at `entries[at]`, or `Cut` if that takes too long to find. For a terminal, adds
    /// rejections of its children that together make the transition from the state fail.
    fn expand(
        &mut self,
        entries: &[Entry],
        at: usize,
        rejection: Rejection<Self::Clue>,
        children: &mut Vec<Rejection<Self::Clue>>,
    ) -> Result<Content>;
}

/// Grows the counterexample below `root`. Returns its entries in pre-order, with at most `limit`
/// terminals.
pub(super) fn grow<G: NodeSource>(
    guide: &mut G,
    root: Rejection<G::Clue>,
    mode: Mode,
    limit: usize,
    budget: &Budget<'_>,
) -> Result<Vec<Entry>> {
    let unknown = |parent, rejection: &Rejection<_>| Entry {
        content: Content::Cut,
        parent,
        child: rejection.child,
        state: rejection.state,
    };
    let mut entries = vec![unknown(None, &root)];
    let mut waiting = VecDeque::from([(0, root)]);
    let (mut terminals, mut children) = (0, Vec::new());
    let mut gauge = Gauge::new(budget);
    while let Some(&(at, _)) = waiting.front().filter(|_| terminals < limit) {
        // A node that is rejected from several states stays `Cut` until all those rejections are expanded.
        let mut content = Content::Cut;
        while waiting.front().is_some_and(|&(next, _)| next == at) {
            let (_, rejection) = waiting.pop_front().expect("there is a first");
            content = guide.expand(&entries, at, rejection, &mut children)?;
            if content == Content::Cut {
                return in_pre_order(&entries, budget);
            }
        }
        entries[at].content = content;
        terminals += usize::from(matches!(content, Content::Terminal(_)));

        children.sort_by_key(|rejection| (rejection.child, rejection.state));
        children.dedup_by_key(|rejection| (rejection.child, rejection.state));
        let mut last_child = 0;
        for rejection in children.drain(..) {
            gauge.step(6, &(&entries, &waiting))?;
            // The rejections of one child share an entry, except with a parity automaton. There each may
            // loop back to a different ancestor, which one subtree could not show.
            if rejection.child != last_child || mode == Mode::Parity {
                entries.push(unknown(Some(at), &rejection));
            }
            last_child = rejection.child;
            waiting.push_back((entries.len() - 1, rejection));
        }
    }
    in_pre_order(&entries, budget)
}

/// Reorders `entries` into pre-order. Parents must already come before their children, and siblings in
/// order.
fn in_pre_order(entries: &[Entry], budget: &Budget<'_>) -> Result<Vec<Entry>> {
    let mut sizes = filled(1, entries.len(), budget)?;
    for (index, entry) in entries.iter().enumerate().skip(1).rev() {
        sizes[entry.parent.unwrap_or(0)] += sizes[index];
    }
    let (mut positions, mut next_free) =
        (filled(0, entries.len(), budget)?, filled(1, entries.len(), budget)?);
    let mut ordered = entries.to_vec().charged(budget)?;
    for (index, &entry) in entries.iter().enumerate() {
        let Some(parent) = entry.parent else { continue };
        positions[index] = next_free[parent];
        next_free[parent] += sizes[index];
        next_free[index] = positions[index] + 1;
        let content = match entry.content {
            Content::Loop(ancestor) => Content::Loop(positions[ancestor]),
            other => other,
        };
        ordered[positions[index]] = Entry { content, parent: Some(positions[parent]), ..entry };
    }
    Ok(ordered)
}

/// The indices of the entries above `at`, from its parent to the root.
pub(super) fn ancestors(entries: &[Entry], at: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(entries[at].parent, |&above| entries[above].parent)
}
