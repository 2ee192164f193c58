//! Rewrites a scheme by name, with environments in place of substitution, and notes what it passes.

use super::Passed;
use crate::collections::ids::{Id, IdVec, Span, define_id};
use crate::control::{Budget, Charged, Stop, filled};
use crate::hors::grammar::{Grammar, Op, ParameterId};

define_id! {
    ScopeId;
}

/// A term with values for its parameters.
#[derive(Clone, Copy)]
pub(super) struct Closure {
    /// The position of the term's last op.
    term: u32,
    scope: Option<ScopeId>,
}

/// The values of the parameters of one rule or `_fun`.
struct Scope {
    parameters: Span,
    values: Span,
    outer: Option<ScopeId>,
}

pub(super) struct Machine<'a> {
    grammar: &'a Grammar,
    /// For the last op of each term, the position of its first.
    starts: Vec<u32>,
    /// For each non-terminal, the index of its rule.
    rules: Vec<usize>,
    scopes: IdVec<ScopeId, Scope>,
    /// The values of all scopes, and the children of all nodes.
    values: Vec<Closure>,
    /// The arguments of the term at the head, with the first on top.
    arguments: Vec<Closure>,
    /// Each `_case` that waits for its number, with how many branches it has.
    cases: Vec<(Closure, u32)>,
    pub(super) passed: Vec<Passed>,
    pub(super) terms_left: usize,
    budget: &'a Budget<'a>,
}

impl<'a> Machine<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        terms_left: usize,
        budget: &'a Budget<'a>,
    ) -> Result<Self, Stop> {
        let mut starts = filled(0, grammar.ops.len(), budget)?;
        for (position, &op) in grammar.ops.iter().enumerate() {
            budget.step(2)?;
            let operands = match op {
                Op::Apply => 2,
                Op::Case(branches) => branches + 1,
                Op::Function(_) => 1,
                _ => 0,
            };
            starts[position] =
                (0..operands).fold(position as u32, |end, _| starts[end as usize - 1]);
        }
        let mut rules = filled(0, grammar.rules.len(), budget)?;
        for (index, rule) in grammar.rules.iter().enumerate() {
            budget.step(1)?;
            rules[rule.head.index()] = index;
        }
        let (scopes, values, arguments, cases, passed) = Default::default();
        Ok(Self {
            grammar,
            starts,
            rules,
            scopes,
            values,
            arguments,
            cases,
            passed,
            terms_left,
            budget,
        })
    }

    /// The whole tree. This applies the rule of the start symbol.
    pub(super) fn start(&mut self) -> Closure {
        self.apply_rule(0)
    }

    /// One of the `children` of a node, counted from 1.
    pub(super) fn child(&self, children: Span, child: usize) -> Closure {
        self.values[children.range()][child - 1]
    }

    /// Rewrites a tree up to its terminal, and gives the children of that. `None` if it is stuck in a
    /// `_case`, or no terms are left.
    pub(super) fn rewrite(&mut self, mut head: Closure) -> Result<Option<Span>, Stop> {
        let Self { grammar, budget, .. } = *self;
        self.arguments.clear();
        self.cases.clear();
        while self.terms_left > 0 {
            self.terms_left -= 1;
            budget.step(8)?;
            for tag in grammar.tags(head.term) {
                self.terms_left = self.terms_left.saturating_sub(1);
                budget.step(1)?;
                self.passed.push_charged(Passed::Tag(tag), budget);
            }
            head = match grammar.ops[head.term as usize] {
                Op::Terminal(_) => return Ok(Some(self.take_arguments(self.arguments.len()))),
                Op::NonTerminal(id) => self.apply_rule(self.rules[id.index()]),
                Op::Parameter(id) => self.value(id, head.scope),
                Op::Function(id) => {
                    let scope = self.bind(grammar.functions[id].parameters, head.scope);
                    Closure { scope, ..self.operand(head, 0) }
                }
                Op::Apply => {
                    let argument = self.shortcut(self.operand(head, 0));
                    self.arguments.push_charged(argument, budget);
                    self.operand(head, 1)
                }
                // A number takes no argument, so those of the `_case` can stay where they are.
                Op::Case(branches) => {
                    self.cases.push_charged((head, branches), budget);
                    self.operand(head, branches)
                }
                Op::Numeral(number) => {
                    let (case, branches) = self.cases.pop().expect("a tree is no number");
                    if number >= branches {
                        return Ok(None);
                    }
                    self.passed.push_charged(Passed::Branch(number), budget);
                    self.operand(case, branches - 1 - number)
                }
            };
        }
        Ok(None)
    }

    fn apply_rule(&mut self, index: usize) -> Closure {
        let rule = self.grammar.rules[index];
        self.passed.push_charged(Passed::Rule(rule.head), self.budget);
        Closure {
            term: rule.body.start + rule.body.len - 1,
            scope: self.bind(rule.parameters, None),
        }
    }

    /// The operand of `closure` that has so many `later` ones.
    fn operand(&self, closure: Closure, later: u32) -> Closure {
        self.budget.count(later as usize);
        let term = (0..later).fold(closure.term - 1, |term, _| self.starts[term as usize] - 1);
        Closure { term, ..closure }
    }

    /// The value of a bare parameter, and else `argument` itself. Without this, an argument that a loop hands
    /// on would cost one more step at each round.
    fn shortcut(&self, argument: Closure) -> Closure {
        match self.grammar.ops[argument.term as usize] {
            Op::Parameter(id) if self.grammar.tags(argument.term).next().is_none() => {
                self.value(id, argument.scope)
            }
            _ => argument,
        }
    }

    fn bind(&mut self, parameters: Span, outer: Option<ScopeId>) -> Option<ScopeId> {
        let values = self.take_arguments(parameters.len());
        Some(self.scopes.push_charged(Scope { parameters, values, outer }, self.budget))
    }

    /// The head has all its arguments, since the whole is a tree or a number.
    fn take_arguments(&mut self, count: usize) -> Span {
        self.budget.count(count);
        let taken = self.arguments.drain(self.arguments.len() - count..).rev();
        self.values.change_charged(self.budget, |values| Span::append(values, taken))
    }

    fn value(&self, parameter: ParameterId, scope: Option<ScopeId>) -> Closure {
        let scope = std::iter::successors(scope, |&scope| self.scopes[scope].outer)
            .map(|scope| &self.scopes[scope])
            .inspect(|_| self.budget.count(1))
            .find(|scope| scope.parameters.range().contains(&parameter.index()))
            .expect("a parameter is bound");
        self.values[scope.values.range()][(parameter.0 - scope.parameters.start) as usize]
    }
}
