//! Where each node of a counterexample comes from in the scheme.
//!
//! The rewriting of a scheme is deterministic. So it is simply run again along the counterexample, whichever
//! method found that.

mod machine;

use std::ops::Range;
use std::sync::Arc;

use self::machine::Machine;
use super::{Label, Node};
use crate::control::error::Result;
use crate::control::{Options, Phase, Run, filled};
use crate::hors::Translation;
use crate::hors::grammar::NonTerminalId;

/// The rewriting may enter this many terms, and [`TERMS_PER_NODE`] more for each node.
const TERMS: usize = 1 << 22;
const TERMS_PER_NODE: usize = 256;

/// Something that the rewriting passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Waypoint<'a> {
    /// The rule of this non-terminal is applied.
    Rule(&'a str),
    /// A `_case` takes this branch, counted from 0. What its number passed comes before.
    Branch(u32),
    /// A term with this [tag](crate::hors::Scheme::tagged) comes to the head.
    Tag(i64),
}

#[derive(Clone, Copy)]
enum Passed {
    Rule(NonTerminalId),
    Branch(u32),
    Tag(i64),
}

/// For each node of a [`Counterexample`](super::Counterexample), its *route*: what the rewriting passes
/// after the node's parent, up to the node's own terminal. It owns its data.
///
/// Rewriting is by name, so an argument is passed each time that it is used, and not where it is written.
#[derive(Clone)]
pub struct Routes {
    scheme: Arc<Translation>,
    passed: Vec<Passed>,
    /// For each node, its part of `passed`.
    routes: Vec<Option<Range<usize>>>,
}

impl Routes {
    /// Each of the `nodes` must come after its parent.
    pub(super) fn find<'a>(
        scheme: &Arc<Translation>,
        nodes: impl ExactSizeIterator<Item = Node<'a>>,
        options: &Options,
    ) -> Result<Self> {
        let run = Run::new(options);
        let budget = &run.budget(Phase::Explaining);
        budget.reserve(&**scheme)?;
        let mut machine = Machine::new(&scheme.grammar, TERMS, budget)?;
        let mut routes = filled(None, nodes.len(), budget)?;
        let mut children = filled(None, nodes.len(), budget)?;
        for (index, node) in nodes.enumerate() {
            budget.step(2)?;
            let first = machine.passed.len();
            let subtree = match (node.label, node.parent) {
                (Label::Cut | Label::Diverges, _) => None,
                (_, None) => Some(machine.start()),
                (_, Some(parent)) => children[parent].map(|all| machine.child(all, node.child)),
            };
            let Some(subtree) = subtree else { continue };
            machine.terms_left += TERMS_PER_NODE;
            children[index] = machine.rewrite(subtree)?;
            match children[index] {
                Some(_) => routes[index] = Some(first..machine.passed.len()),
                None => machine.passed.truncate(first),
            }
        }
        Ok(Self { scheme: Arc::clone(scheme), passed: machine.passed, routes })
    }

    /// As many as the counterexample has.
    pub fn node_count(&self) -> usize {
        self.routes.len()
    }

    /// The route to the node at this index, in the order of the rewriting.
    ///
    /// There is none to a node that is cut or diverges. Nor is there one to a node behind millions of steps of
    /// rewriting, or below such a node.
    pub fn route(
        &self,
        node: usize,
    ) -> Option<impl ExactSizeIterator<Item = Waypoint<'_>> + DoubleEndedIterator> {
        Some(self.passed_to(node)?.iter().map(|&passed| self.view(passed)))
    }

    /// The waypoint at this index of the [route](Self::route) to `node`.
    pub fn waypoint(&self, node: usize, index: usize) -> Option<Waypoint<'_>> {
        self.passed_to(node)?.get(index).map(|&passed| self.view(passed))
    }

    fn passed_to(&self, node: usize) -> Option<&[Passed]> {
        Some(&self.passed[self.routes.get(node)?.clone()?])
    }

    fn view(&self, passed: Passed) -> Waypoint<'_> {
        match passed {
            Passed::Rule(head) => Waypoint::Rule(self.scheme.grammar.non_terminal_name(head)),
            Passed::Branch(number) => Waypoint::Branch(number),
            Passed::Tag(tag) => Waypoint::Tag(tag),
        }
    }
}

impl std::fmt::Debug for Routes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let route = |node| self.route(node).map(Vec::from_iter);
        f.debug_list().entries((0..self.node_count()).map(route)).finish()
    }
}
