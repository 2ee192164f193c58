//! Counterexamples in a scheme's own terms: the part of its tree that the automaton rejects.

mod asking;
mod display;
mod fewest;
mod growth;
mod playing;
mod questions;
mod rejections;
mod routes;
mod search;

use std::sync::Arc;

pub use self::routes::{Routes, Waypoint};
use self::search::{Found, Search};
use super::Translation;
use super::automaton::Mode;
use super::grammar::TerminalId;
use crate::control::error::Result;
use crate::control::{Budget, Options, Phase, Run};
use crate::evidence::Evidence;
use crate::model::StateId;

/// What stands at a place in a [`Counterexample`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Label<'a> {
    /// A node of the tree. Those of its children that matter follow it.
    #[non_exhaustive]
    Terminal {
        /// The terminal.
        name: &'a str,
        /// How many children the node has in the tree.
        arity: usize,
    },
    /// The subtree here is rejected too, but a limit was met before it was unfolded.
    Cut,
    /// The counterexample goes on for ever as from the ancestor at this index. Parity automata only.
    Loop(usize),
    /// The rewriting never produces a node here. Only where the lowest priority is odd.
    Diverges,
}

/// One place in a [`Counterexample`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Node<'a> {
    /// What stands here.
    pub label: Label<'a>,
    /// The index of the node above, or `None` at the root.
    pub parent: Option<usize>,
    /// Which child of the parent this is, counted from 1. It is 0 at the root.
    pub child: usize,
    /// A state from which the automaton rejects the subtree here.
    pub state: &'a str,
}

/// The part of a scheme's tree that makes the automaton reject it. It owns its data.
///
/// For a deterministic automaton it is a path, and for an alternating one a subtree. `Display`
/// writes one line in HorSat2's notation, `(br,2)(fail,0)` or `(br _ (fail _))`, with `...` at a cut.
///
/// A parity automaton may reject one child from several states, each because of a different infinite
/// branch. That child then occurs once for each state.
#[derive(Clone)]
pub struct Counterexample {
    scheme: Arc<Translation>,
    /// In pre-order, with siblings from left to right.
    entries: Vec<Entry>,
    is_shortest: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Content {
    Terminal(TerminalId),
    Cut,
    Loop(usize),
    Diverges,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    content: Content,
    parent: Option<usize>,
    child: u32,
    state: StateId,
}

impl Counterexample {
    /// A limit on the nodes that suits most callers. The command uses it.
    pub const DEFAULT_LIMIT: usize = 100_000;

    /// For a scheme that is rejected. It has at most `limit` terminals.
    pub(crate) fn find(
        scheme: &Arc<Translation>,
        evidence: &Evidence,
        limit: usize,
        options: &Options,
    ) -> Result<Self> {
        // The further checks run on one thread, so that the result repeats.
        let options = options.only_limits();
        let run = Run::new(&options);
        let budget = run.budget(Phase::Explaining);
        budget.reserve(&(evidence, &**scheme))?;
        let Found { entries, is_shortest } = Search::new(scheme, evidence, limit, &budget).run()?;
        Ok(Self { scheme: Arc::clone(scheme), entries, is_shortest })
    }

    /// Whether the automaton is deterministic. Each node is then the parent of the next.
    pub fn is_path(&self) -> bool {
        self.scheme.automaton.mode == Mode::Deterministic
    }

    /// Whether some node is [`Label::Cut`]. If none is, the nodes alone show the rejection.
    pub fn is_cut(&self) -> bool {
        self.entries.iter().any(|entry| entry.content == Content::Cut)
    }

    /// Whether it is known that no counterexample has fewer terminals. If not, it is just a short one.
    /// That is never known of one that is cut, or for a parity automaton.
    pub fn is_shortest(&self) -> bool {
        self.is_shortest
    }

    /// The nodes in pre-order, with siblings from left to right. There is at least the root.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node<'_>> + DoubleEndedIterator {
        self.entries.iter().map(|entry| self.view(entry))
    }

    /// The node at this index of [`nodes`](Self::nodes).
    pub fn node(&self, index: usize) -> Option<Node<'_>> {
        self.entries.get(index).map(|entry| self.view(entry))
    }

    /// The rules, branches and tags that the rewriting passes on its way to each node. Meeting a limit of
    /// `options` is an error.
    pub fn routes(&self, options: &Options) -> Result<Routes> {
        Routes::find(&self.scheme, self.nodes(), options)
    }

    fn view(&self, entry: &Entry) -> Node<'_> {
        let Translation { grammar, automaton, layout } = &*self.scheme;
        let label = match entry.content {
            Content::Terminal(id) => {
                Label::Terminal { name: grammar.terminal_name(id), arity: layout.arities[id] }
            }
            Content::Cut => Label::Cut,
            Content::Loop(ancestor) => Label::Loop(ancestor),
            Content::Diverges => Label::Diverges,
        };
        let state = automaton.states.name(entry.state);
        Node { label, parent: entry.parent, child: entry.child as usize, state }
    }
}

impl std::fmt::Debug for Counterexample {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.nodes()).finish()
    }
}

/// A finite counterexample that is not cut.
pub(super) struct Places<'a> {
    scheme: &'a Translation,
    entries: Vec<Entry>,
}

impl Places<'_> {
    /// The terminals in pre-order. Each comes with its arity and, below the root, with the index of its
    /// parent and its number among that parent's children.
    pub(super) fn terminals(
        &self,
    ) -> impl Iterator<Item = (TerminalId, usize, Option<(usize, usize)>)> {
        self.entries.iter().filter_map(|entry| {
            let Content::Terminal(id) = entry.content else { return None };
            Some((
                id,
                self.scheme.layout.arities[id],
                entry.parent.map(|parent| (parent, entry.child as usize)),
            ))
        })
    }
}

/// What the search for the shortest counterexample finds, if that has at most `limit` terminals.
pub(super) fn by_rewriting<'a>(
    scheme: &'a Translation,
    evidence: &Evidence,
    limit: usize,
    budget: &Budget<'_>,
) -> Result<Option<Places<'a>>> {
    let found = Search::new(scheme, evidence, limit, budget).rewrite()?;
    Ok(found.is_whole().then_some(Places { scheme, entries: found.entries }))
}
