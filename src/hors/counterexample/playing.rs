//! Reads a counterexample off the explanation of the translation.
//!
//! The explanation rewrites the scheme one step at a time, as the winning strategy directs. That is the
//! fastest way to a long counterexample, but it must go through all the rewriting between two terminals.
//!
//! In this file a *step* is a node of the explanation, as opposed to a node of the scheme's tree.

use rustc_hash::{FxHashMap, FxHashSet};

use super::growth::{NodeSource, Rejection, ancestors};
use super::{Content, Entry};
use crate::collections::ids::Id;
use crate::control::error::Result;
use crate::control::{Budget, Charged, ChargedMap};
use crate::evidence::{Explanation, Node};
use crate::hors::Translation;
use crate::hors::automaton::Mode;
use crate::hors::grammar::TerminalId;

/// The allowance of steps grows by this much for each rejection that is expanded.
const STEPS_PER_NODE: usize = 16;

pub(super) struct Player<'a> {
    scheme: &'a Translation,
    explanation: &'a mut Explanation,
    steps_left: usize,
    /// For each step of the explanation, the last call of `expand` that met it, counted from 1.
    visits: Vec<usize>,
    calls: usize,
    /// For a parity automaton, the step that unfolded the terminal of each entry.
    origins: FxHashMap<usize, usize>,
    /// All the values of `origins`. A step that is not among them closes no loop, which saves the search.
    used: FxHashSet<usize>,
    budget: &'a Budget<'a>,
}

impl<'a> Player<'a> {
    pub(super) fn new(
        scheme: &'a Translation,
        explanation: &'a mut Explanation,
        steps_left: usize,
        budget: &'a Budget<'a>,
    ) -> Self {
        let (visits, origins, used) = Default::default();
        Self { scheme, explanation, steps_left, visits, calls: 0, origins, used, budget }
    }

    /// Whether it stopped for want of steps.
    pub(super) fn is_spent(&self) -> bool {
        self.steps_left == 0
    }

    fn is_new(&mut self, step: usize) -> bool {
        if self.visits.len() <= step {
            self.visits.change_charged(self.budget, |visits| visits.resize(step + 1, 0));
        }
        std::mem::replace(&mut self.visits[step], self.calls) != self.calls
    }

    fn terminal(&self, node: &Node) -> Option<TerminalId> {
        self.scheme.grammar.find_terminal(node.unfolded()?)
    }

    /// Records that `step` unfolded the terminal at `at`. Returns the ancestor whose terminal the same
    /// step unfolded, if any: the counterexample loops back to there.
    fn loop_start(&mut self, entries: &[Entry], at: usize, step: usize) -> Option<usize> {
        if self.scheme.automaton.mode != Mode::Parity {
            return None;
        }
        self.origins.insert_charged(at, step, self.budget);
        self.used.change_charged(self.budget, |used| used.replace(step))?;
        ancestors(entries, at).find(|above| {
            self.budget.count(2);
            self.origins[above] == step
        })
    }
}

impl NodeSource for Player<'_> {
    type Clue = Node;

    fn expand(
        &mut self,
        entries: &[Entry],
        at: usize,
        rejection: Rejection<Node>,
        children: &mut Vec<Rejection<Node>>,
    ) -> Result<Content> {
        let Translation { automaton, layout, .. } = self.scheme;
        self.calls += 1;
        self.steps_left += STEPS_PER_NODE;
        // If no reachable step unfolds a terminal, the rewriting loops or is stuck in a `_case`.
        let mut content = Content::Diverges;
        let mut waiting = vec![rejection.clue];
        while let Some(node) = waiting.pop() {
            if !self.is_new(node.id()) {
                continue;
            }
            if let Some(terminal) = self.terminal(&node) {
                if let Some(ancestor) = self.loop_start(entries, at, node.id()) {
                    return Ok(Content::Loop(ancestor));
                }
                content = Content::Terminal(terminal);
            } else if content == Content::Diverges {
                let Some(left) = self.steps_left.checked_sub(1) else { return Ok(Content::Cut) };
                self.steps_left = left;
            }
            for next in self.explanation.unfold(node.id(), self.budget)? {
                match next.action_id() {
                    None => waiting.push(next),
                    Some(action) if action.index() < layout.children.len() => {
                        let state = automaton.states.find(next.state_name());
                        let state = state.expect("a test leads to a state of the automaton");
                        let child = layout.children[action];
                        children.push(Rejection { child, state, clue: next });
                    }
                    // This transition tests a number for a `_case`, and leads to no child in the tree.
                    Some(_) => {}
                }
            }
        }
        Ok(content)
    }
}
