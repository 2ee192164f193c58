//! The counterexample as a scheme: rules that generate the rejected part of the tree.

mod display;
mod lifting;
mod regular;
mod specialiser;
mod threads;

use std::sync::Arc;

use super::Translation;
use super::grammar::TerminalId;
use crate::collections::ids::Span;
use crate::control::error::Result;
use crate::control::{Budget, Charged, Options, Phase, Run, Stop};
use crate::evidence::Evidence;

/// What a [`RuleTerm`] applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Head<'a> {
    /// A terminal of the scheme. It has all its children.
    Terminal(&'a str),
    /// The non-terminal of the rule at this index.
    NonTerminal(usize),
    /// The parameter at this position of the term's rule, counted from 0.
    Parameter(usize),
    /// A child that does not matter. It has no arguments.
    Ignored,
}

/// A head applied to arguments, in the body of a [`Rule`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RuleTerm<'a> {
    /// What is applied.
    pub head: Head<'a>,
    /// The indices of other terms, each smaller than this term's.
    pub arguments: &'a [usize],
}

/// One of the [`Rules`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Rule<'a> {
    /// A capital letter, and then letters, digits and `_`. No two rules have the same.
    pub name: &'a str,
    /// How many parameters it has.
    pub parameters: usize,
    /// The index of its right side among the [terms](Rules::term).
    pub body: usize,
}

/// A recursion scheme that generates the rejected part of another's tree. It owns its data.
///
/// It is never cut, also where that part is infinite and not regular, or a tower of exponentials long.
/// Where the part is regular and small, no rule has a parameter. `Display` writes one rule a line,
/// with `_` for a child that does not matter.
#[derive(Clone)]
pub struct Rules {
    scheme: Arc<Translation>,
    grammar: Productions,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Terminal(TerminalId),
    NonTerminal(u32),
    Parameter(u32),
    Ignored,
}

#[derive(Clone, Default)]
struct Productions {
    /// The name, the number of parameters and the body of each rule.
    rules: Vec<(String, usize, usize)>,
    terms: Vec<(Symbol, Span)>,
    arguments: Vec<usize>,
}

impl Productions {
    fn add_term(
        &mut self,
        head: Symbol,
        arguments: impl IntoIterator<Item = usize>,
        budget: &Budget<'_>,
    ) -> Result<usize, Stop> {
        let arguments = self.arguments.change_charged(budget, |all| Span::append(all, arguments));
        self.terms.push_charged((head, arguments), budget);
        budget.step(arguments.len())?;
        Ok(self.terms.len() - 1)
    }

    /// Adds a rule. Its name is made from `origin` and the rule's index.
    fn add_rule(
        &mut self,
        origin: &str,
        parameters: usize,
        body: usize,
        budget: &Budget<'_>,
    ) -> Result<(), Stop> {
        let plain: String =
            origin.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_').collect();
        let initial = if plain.starts_with(|c: char| c.is_ascii_uppercase()) { "" } else { "F" };
        let name = format!("{initial}{plain}_{}", self.rules.len());
        budget.reserve(&name)?;
        self.rules.push_charged((name, parameters, body), budget);
        Ok(())
    }

    fn term(&self, index: usize) -> (Symbol, &[usize]) {
        let (head, arguments) = self.terms[index];
        (head, &self.arguments[arguments.range()])
    }
}

impl Rules {
    /// For a scheme that is rejected.
    pub(crate) fn find(
        scheme: &Arc<Translation>,
        evidence: &Evidence,
        options: &Options,
    ) -> Result<Self> {
        let options = options.only_limits();
        let run = Run::new(&options);
        let budget = &run.budget(Phase::Explaining);
        budget.reserve(&(evidence, &**scheme))?;
        let grammar = if let Some(short) =
            super::counterexample::by_rewriting(scheme, evidence, regular::MOST_NODES, budget)?
        {
            regular::of_counterexample(&short, budget)?
        } else {
            let (mut guide, (arena, names)) =
                (evidence.whole_guide(budget)?, evidence.problem(budget));
            let machine = threads::Machine::new(scheme, (arena, names), &mut guide);
            let general = lifting::lift(&specialiser::specialise(machine)?, names, budget)?;
            regular::without_parameters(&general, budget)?.unwrap_or(general)
        };
        Ok(Self { scheme: Arc::clone(scheme), grammar })
    }

    /// The first is that of the start symbol.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + DoubleEndedIterator {
        (0..self.grammar.rules.len()).map(|index| self.rule(index).expect("the index is in range"))
    }

    /// The rule at this index of [`rules`](Self::rules).
    pub fn rule(&self, index: usize) -> Option<Rule<'_>> {
        self.grammar.rules.get(index).map(|&(ref name, parameters, body)| Rule {
            name,
            parameters,
            body,
        })
    }

    /// How many terms the rules have in all.
    pub fn term_count(&self) -> usize {
        self.grammar.terms.len()
    }

    /// The term at this index.
    pub fn term(&self, index: usize) -> Option<RuleTerm<'_>> {
        let (symbol, arguments) = (index < self.term_count()).then(|| self.grammar.term(index))?;
        let head = match symbol {
            Symbol::Terminal(id) => Head::Terminal(self.scheme.grammar.terminal_name(id)),
            Symbol::NonTerminal(rule) => Head::NonTerminal(rule as usize),
            Symbol::Parameter(position) => Head::Parameter(position as usize),
            Symbol::Ignored => Head::Ignored,
        };
        Some(RuleTerm { head, arguments })
    }
}

impl std::fmt::Debug for Rules {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.rules()).finish()
    }
}
