//! The size of the smallest counterexample, by rewriting the tree one level deeper at a time.

use std::collections::HashMap;

use crate::parser::Scheme;
use crate::rewriter::{Head, Id, Rewriter};

const MOST_LEVELS: usize = 14;

/// A set of states, as bits.
type States = usize;

struct Levels<'a> {
    scheme: &'a Scheme,
    states: Vec<&'a str>,
    rewriter: Rewriter,
    heads: HashMap<Id, Head>,
    sizes: HashMap<(Id, States, usize), usize>,
}

impl Scheme {
    /// For a trivial automaton with a few states. `None` if there is no small counterexample.
    pub fn fewest_terminals(&self) -> Option<usize> {
        let mut levels = Levels {
            scheme: self,
            states: vec!["q0", "q1", "q2"],
            rewriter: Rewriter::new(self, 50_000),
            heads: HashMap::new(),
            sizes: HashMap::new(),
        };
        // A smaller counterexample would lie within as many levels as this one has nodes.
        for depth in 1..=MOST_LEVELS {
            let size = levels.size(levels.rewriter.start, 1, depth)?;
            if size <= depth {
                return Some(size);
            }
        }
        None
    }
}

impl Levels<'_> {
    /// The fewest nodes within `depth` levels that make all the `states` reject `term`.
    fn size(&mut self, term: Id, states: States, depth: usize) -> Option<usize> {
        if states == 0 || depth == 0 {
            return Some(if states == 0 { 0 } else { usize::MAX });
        }
        if let Some(&known) = self.sizes.get(&(term, states, depth)) {
            return Some(known);
        }
        if !self.heads.contains_key(&term) {
            self.heads.insert(term, self.rewriter.head(term)?);
        }
        let Head::Node(terminal, children) = self.heads[&term].clone() else {
            return Some(usize::MAX);
        };
        let (count, mut least) = (self.states.len(), usize::MAX);
        // Each choice gives every child a set of states that are to reject it.
        for choice in 0..1 << (count * children.len()) {
            let rejecting = |child: usize| (choice >> (count * child)) & ((1 << count) - 1);
            let accepts = |child: usize, state: &str| {
                let bit = self.states.iter().position(|&known| known == state).unwrap();
                rejecting(child - 1) >> bit & 1 == 0
            };
            let mut chosen = (0..count).filter(|bit| states >> bit & 1 == 1);
            if chosen.any(|bit| self.scheme.allows(self.states[bit], &terminal, &accepts)) {
                continue;
            }
            let mut size = 1_usize;
            for (index, &child) in children.iter().enumerate() {
                size = size.saturating_add(self.size(child, rejecting(index), depth - 1)?);
            }
            least = least.min(size);
        }
        self.sizes.insert((term, states, depth), least);
        Some(least)
    }
}
