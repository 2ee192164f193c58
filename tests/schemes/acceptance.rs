//! What an automaton makes of a rewritten tree: the reference for verdicts and counterexamples.

use std::collections::{HashMap, HashSet};

use hflcheck::hors::{Counterexample, Label, Node};

use crate::parser::{Condition, Scheme};
use crate::rewriter::{Head, Id, Rewriter};

/// Subtrees, each with a state that accepts it.
type Accepted<'a> = HashSet<(Id, &'a str)>;

impl Scheme {
    fn initial(&self) -> &str {
        &self.conditions[0].0
    }

    fn priority(&self, state: &str) -> u32 {
        self.priorities.get(state).copied().unwrap_or(0)
    }

    pub fn accepts_divergence(&self) -> bool {
        self.priorities.values().min().is_none_or(|lowest| lowest % 2 == 0)
    }

    /// Whether the transition holds, given which children each state accepts.
    pub fn allows<'a>(
        &'a self,
        state: &str,
        terminal: &str,
        accepts: &dyn Fn(usize, &'a str) -> bool,
    ) -> bool {
        let mut found = self.conditions.iter().filter(|rule| rule.0 == state && rule.1 == terminal);
        found.next().is_some_and(|rule| rule.2.holds(accepts))
    }

    /// The verdict, if the tree has few distinct subtrees. Every finite tree within reach does.
    pub fn verdict(&self) -> Option<bool> {
        let mut rewriter = Rewriter::new(self, 20_000);
        let (mut tree, mut waiting) = (HashMap::new(), vec![rewriter.start]);
        while let Some(term) = waiting.pop().filter(|_| tree.len() < 60) {
            if tree.contains_key(&term) {
                continue;
            }
            let head = rewriter.head(term)?;
            if let Head::Node(_, children) = &head {
                waiting.extend(children);
            }
            tree.insert(term, head);
        }
        let highest = self.priorities.values().max().copied().unwrap_or(0);
        (tree.len() < 60).then(|| {
            self.solve(&tree, highest, &mut HashMap::new())
                .contains(&(rewriter.start, self.initial()))
        })
    }

    /// Nested fixpoints by plain iteration: one for each priority, with the highest outermost.
    fn solve<'a>(
        &'a self,
        tree: &HashMap<Id, Head>,
        priority: u32,
        guesses: &mut HashMap<u32, Accepted<'a>>,
    ) -> Accepted<'a> {
        let states: HashSet<&str> = self.conditions.iter().map(|rule| rule.0.as_str()).collect();
        let pairs = || tree.keys().flat_map(|&term| states.iter().map(move |&state| (term, state)));
        let mut guess: Accepted = pairs().filter(|_| priority % 2 == 0).collect();
        loop {
            guesses.insert(priority, guess);
            guess = match priority.checked_sub(1) {
                Some(lower) => self.solve(tree, lower, guesses),
                None => {
                    let is_accepted =
                        |&(term, state): &(Id, &str)| {
                            let Head::Node(terminal, children) = &tree[&term] else {
                                return self.accepts_divergence();
                            };
                            self.allows(state, terminal, &|child, next| match tree
                                [&children[child - 1]]
                            {
                                Head::Nothing => self.accepts_divergence(),
                                _ => guesses[&self.priority(state)]
                                    .contains(&(children[child - 1], next)),
                            })
                        };
                    pairs().filter(is_accepted).collect()
                }
            };
            if guess == guesses[&priority] {
                return guess;
            }
        }
    }

    /// Asserts that the nodes are in the tree, and that they show a rejection if each cut does.
    /// Returns false if the rewriting takes more than `fuel` steps.
    pub fn replay(&self, counterexample: &Counterexample, fuel: usize) -> bool {
        let nodes: Vec<Node> = counterexample.nodes().collect();
        let mut rewriter = Rewriter::new(self, fuel);
        let mut subtrees: Vec<Vec<Id>> = vec![Vec::new(); nodes.len()];
        let mut below: Vec<Vec<usize>> = vec![Vec::new(); nodes.len()];
        for (index, node) in nodes.iter().enumerate() {
            let term =
                node.parent.map_or(rewriter.start, |parent| subtrees[parent][node.child - 1]);
            if let Some(parent) = node.parent {
                below[parent].push(index);
            }
            let label = match node.label {
                Label::Cut => continue,
                Label::Loop(ancestor) => nodes[ancestor].label,
                label => label,
            };
            match (label, rewriter.head(term)) {
                (_, None) => return false,
                (Label::Terminal { name, arity, .. }, Some(Head::Node(found, children))) => {
                    assert_eq!((name, arity), (found.as_str(), children.len()));
                    subtrees[index] = children;
                }
                (Label::Diverges, Some(Head::Nothing)) => assert!(!self.accepts_divergence()),
                (label, head) => panic!("{label:?} stands for {head:?}"),
            }
        }
        assert_eq!(nodes[0].state, self.initial());
        if self.priorities.is_empty() {
            self.assert_rejects(&nodes, &below);
        } else {
            self.assert_wins(&nodes, &below);
        }
        assert_eq!(counterexample.is_path(), !self.targets.is_empty());
        assert!(!counterexample.is_path() || below.iter().all(|children| children.len() < 2));
        true
    }

    /// Runs a trivial automaton on the nodes, with every subtree that is left out accepted.
    fn assert_rejects(&self, nodes: &[Node], below: &[Vec<usize>]) {
        let states: HashSet<&str> = self.conditions.iter().map(|rule| rule.0.as_str()).collect();
        let mut accepted = HashSet::new();
        for (index, node) in nodes.iter().enumerate().rev() {
            let Label::Terminal { name, .. } = node.label else {
                assert_eq!(node.label, Label::Cut);
                continue;
            };
            let accepts = |child, state| {
                let shown = below[index].iter().find(|&&other| nodes[other].child == child);
                shown.is_none_or(|&shown| accepted.contains(&(shown, state)))
            };
            let here: Vec<_> = states.iter().filter(|q| self.allows(q, name, &accepts)).collect();
            accepted.extend(here.into_iter().map(|&state| (index, state)));
            assert!(!accepted.contains(&(index, node.state)), "node {index} is accepted");
        }
    }

    /// Each transition of a parity automaton fails by the nodes below it, and each loop is odd.
    fn assert_wins(&self, nodes: &[Node], below: &[Vec<usize>]) {
        for (index, node) in nodes.iter().enumerate() {
            if let Label::Terminal { name, .. } = node.label {
                assert!(!self.allows(node.state, name, &|child, state| {
                    below[index].iter().all(|&i| (nodes[i].child, nodes[i].state) != (child, state))
                }));
            } else if let Label::Loop(ancestor) = node.label {
                assert_eq!(node.state, nodes[ancestor].state);
                let above = std::iter::successors(node.parent, |&other| nodes[other].parent);
                let cycle: Vec<usize> = above.take_while(|&other| other >= ancestor).collect();
                assert_eq!(cycle.last(), Some(&ancestor));
                let highest = cycle.iter().map(|&other| self.priority(nodes[other].state)).max();
                assert_eq!(highest.unwrap() % 2, 1);
            }
        }
    }
}

impl Condition {
    fn holds<'a>(&'a self, accepts: &dyn Fn(usize, &'a str) -> bool) -> bool {
        match self {
            Self::Constant(value) => *value,
            Self::Child(child, state) => accepts(*child, state),
            Self::And(left, right) => left.holds(accepts) && right.holds(accepts),
            Self::Or(left, right) => left.holds(accepts) || right.holds(accepts),
        }
    }
}
