//! Rules without parameters, for a counterexample that has few distinct subtrees.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Productions, Symbol};
use crate::collections::ids::define_id;
use crate::collections::interner::Interner;
use crate::control::{Budget, Charged, Stop, filled, optional};
use crate::hors::counterexample::Places;
use crate::hors::grammar::TerminalId;

define_id! {
    /// A closed term. The empty slice is no term.
    ClosedTermId;
}

pub(super) const MOST_NODES: usize = 1000;

/// The rewriting gives up after this many steps.
const MOST_STEPS: u64 = 1 << 20;
/// It also gives up on a body that is nested this deeply, which bounds its recursion.
const MOST_DEPTH: u32 = 64;

/// A subtree: its terminal unless it diverges, and the index of each child that matters. In a list of
/// these, a node that has only one parent comes after that parent.
type Node = (Option<TerminalId>, Vec<Option<usize>>);

pub(super) fn of_counterexample(
    places: &Places<'_>,
    budget: &Budget<'_>,
) -> Result<Productions, Stop> {
    let mut nodes: Vec<Node> = Vec::new();
    for (terminal, arity, parent) in places.terminals() {
        if let Some((parent, child)) = parent {
            nodes[parent].1[child - 1] = Some(nodes.len());
        }
        nodes.push_charged((Some(terminal), filled(None, arity, budget)?), budget);
    }
    write(&nodes, budget)
}

/// Rules without parameters for the tree of `general`, if rewriting soon finds that it has few distinct
/// subtrees.
pub(super) fn without_parameters(
    general: &Productions,
    budget: &Budget<'_>,
) -> Result<Option<Productions>, Stop> {
    let mut rewriter = Rewriter {
        general,
        terms: Interner::default(),
        deadline: budget.steps() + MOST_STEPS,
        budget,
    };
    let nodes = optional(budget, || Ok(rewriter.subtrees()))?;
    nodes.map(|nodes| write(&nodes, budget)).transpose()
}

/// The root gets a rule. So does each subtree that diverges, and each that has children and occurs more
/// than once.
fn write(nodes: &[Node], budget: &Budget<'_>) -> Result<Productions, Stop> {
    let mut parents = vec![0; nodes.len()];
    nodes
        .iter()
        .flat_map(|(_, children)| children)
        .flatten()
        .for_each(|&child| parents[child] += 1);
    let has_rule = |&index: &usize| {
        index == 0 || nodes[index].0.is_none() || parents[index] > 1 && !nodes[index].1.is_empty()
    };
    let rules: Vec<usize> = (0..nodes.len()).filter(has_rule).collect();
    let call =
        |index| rules.binary_search(&index).ok().map(|rule| Symbol::NonTerminal(rule as u32));
    let (mut grammar, mut written) = (Productions::default(), vec![0; nodes.len()]);
    for (index, (terminal, children)) in nodes.iter().enumerate().rev() {
        let mut arguments = Vec::new();
        for &child in children {
            let leaf = |child: usize| {
                nodes[child].0.filter(|_| nodes[child].1.is_empty()).map(Symbol::Terminal)
            };
            arguments.push(match child.map(|child| (child, call(child).or(leaf(child)))) {
                None => grammar.add_term(Symbol::Ignored, [], budget)?,
                Some((_, Some(symbol))) => grammar.add_term(symbol, [], budget)?,
                Some((child, None)) => written[child],
            });
        }
        if let Some(head) = terminal
            .map(Symbol::Terminal)
            .or(call(index))
            .filter(|_| has_rule(&index) || !children.is_empty())
        {
            written[index] = grammar.add_term(head, arguments, budget)?;
        }
    }
    for &index in &rules {
        grammar.add_rule(if index == 0 { "Start" } else { "Tree" }, 0, written[index], budget)?;
    }
    Ok(grammar)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Head(Symbol),
    Argument(ClosedTermId),
}

/// Rewrites rules to find the distinct subtrees of their tree, and gives `None` if they are too many or
/// take too long. [`MOST_STEPS`] keeps the work short, so it never polls.
struct Rewriter<'a> {
    general: &'a Productions,
    /// A head, and then its arguments.
    terms: Interner<ClosedTermId, Part>,
    deadline: u64,
    budget: &'a Budget<'a>,
}

impl Rewriter<'_> {
    fn subtrees(&mut self) -> Option<Vec<Node>> {
        let start = self.terms.intern(&[Part::Head(Symbol::NonTerminal(0))], self.budget);
        let (mut found, mut nodes) = (vec![self.rewrite(start)?], Vec::new());
        let mut indices = FxHashMap::from_iter([(found[0], 0)]);
        while let Some(&term) = found.get(nodes.len()) {
            let (head, arguments) = self.parts(term);
            let Symbol::Terminal(terminal) = head else {
                nodes.push((None, Vec::new()));
                continue;
            };
            let mut children = Vec::new();
            for argument in arguments {
                let child = Some(self.rewrite(argument)?)
                    .filter(|&child| self.parts(child).0 != Symbol::Ignored);
                children.push(child.map(|child| {
                    *indices.entry(child).or_insert_with(|| {
                        found.push(child);
                        found.len() - 1
                    })
                }));
            }
            nodes.push((Some(terminal), children));
            (found.len() <= MOST_NODES).then_some(())?;
        }
        Some(nodes)
    }

    /// Rewrites until the head is no non-terminal, or a term comes again.
    fn rewrite(&mut self, mut term: ClosedTermId) -> Option<ClosedTermId> {
        let mut seen = FxHashSet::default();
        loop {
            let (Symbol::NonTerminal(rule), arguments) = self.parts(term) else {
                return Some(term);
            };
            if !seen.insert(term) {
                return Some(term);
            }
            term = self.instantiate(self.general.rules[rule as usize].2, &arguments, 0)?;
        }
    }

    fn instantiate(
        &mut self,
        term: usize,
        values: &[ClosedTermId],
        depth: u32,
    ) -> Option<ClosedTermId> {
        self.budget.count(16);
        (depth < MOST_DEPTH && self.budget.steps() < self.deadline).then_some(())?;
        let (head, arguments) = self.general.term(term);
        let mut parts = match head {
            Symbol::Parameter(position) => self.terms.get(values[position as usize]).to_vec(),
            _ => vec![Part::Head(head)],
        };
        for &argument in arguments {
            parts.push(Part::Argument(self.instantiate(argument, values, depth + 1)?));
        }
        Some(self.terms.intern(&parts, self.budget))
    }

    fn parts(&self, term: ClosedTermId) -> (Symbol, Vec<ClosedTermId>) {
        let (mut head, mut arguments) = (Symbol::Ignored, Vec::new());
        for &part in self.terms.get(term) {
            match part {
                Part::Head(symbol) => head = symbol,
                Part::Argument(argument) => arguments.push(argument),
            }
        }
        (head, arguments)
    }
}
