//! Kind inference for a scheme, with errors in the user's terms.

use rustc_hash::FxHashSet;

use super::automaton::{Arity, Automaton};
use super::grammar::{Grammar, NonTerminalId, Op, ParameterId, Rule, TerminalId};
use super::{Locate, Place, shown};
use crate::collections::ids::{Id, IdVec, Span};
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Budget, Gauge};
use crate::model::{KindId, Shape, Unifier};

/// The kinds that the translation depends on.
pub(super) struct Kinds {
    pub(super) unifier: Unifier,
    pub(super) terminals: IdVec<TerminalId, KindId>,
    /// For each numeral and `_case` in order: the kind of the number, and that of the whole term.
    pub(super) data: Vec<(KindId, KindId)>,
}

pub(super) fn infer<'a>(
    grammar: &Grammar,
    automaton: &Automaton,
    locate: Locate<'_>,
    budget: &'a Budget<'a>,
) -> Result<Kinds> {
    let mut unifier = Unifier::default();
    // Looking for a cycle only once, at the end, keeps inference linear.
    unifier.cycles_deferred = true;
    let tree = unifier.fresh(Shape::Prop);
    let terminals = grammar.terminals.ids().map(|terminal| {
        let arity = automaton.arity(terminal);
        let rest = if let Arity::Exactly(_) = arity { tree } else { unifier.fresh(Shape::Open) };
        (0..arity.least()).fold(rest, |rest, _| unifier.fresh(Shape::Arrow(tree, rest)))
    });
    let terminals = terminals.collect();
    let parameters = (0..grammar.parameter_count()).map(|_| unifier.fresh(Shape::Open)).collect();
    let mut inference = Inference {
        kinds: Kinds { unifier, terminals, data: Vec::new() },
        tree,
        parameters,
        non_terminals: IdVec::filled(tree, grammar.non_terminals.len()),
        stack: Vec::new(),
        grammar,
        locate,
        gauge: Gauge::new(budget),
    };
    inference.rules()?;
    inference.require_finite()?;
    grammar.used_terminals().try_for_each(|terminal| inference.settle_terminal(terminal))?;
    inference.gauge.keep(&inference.kinds.unifier)?;
    Ok(inference.kinds)
}

/// A term whose kind is known.
#[derive(Clone, Copy)]
struct Operand {
    kind: KindId,
    /// The position in `Grammar::ops` of the term's head.
    head: usize,
    /// How many arguments the head has been applied to.
    arguments: usize,
}

struct Inference<'a, 'b> {
    kinds: Kinds,
    tree: KindId,
    parameters: IdVec<ParameterId, KindId>,
    non_terminals: IdVec<NonTerminalId, KindId>,
    stack: Vec<Operand>,
    grammar: &'b Grammar,
    locate: Locate<'b>,
    gauge: Gauge<'a>,
}

impl Inference<'_, '_> {
    /// Every non-terminal gets an arrow for each parameter before any body is looked at, so that an error
    /// blames a bad call and not the rule that is called.
    fn rules(&mut self) -> Result<()> {
        let rules = &self.grammar.rules;
        let mut results = vec![self.tree];
        results.resize_with(rules.len(), || self.kinds.unifier.fresh(Shape::Open));
        for (rule, &result) in rules.iter().zip(&results) {
            self.non_terminals[rule.head] = self.function(rule.parameters, result);
        }
        if rules[0].parameters.len > 0 {
            let name = shown(self.grammar.non_terminal_name(rules[0].head));
            let message =
                format!("{name} comes first and is the start symbol, so it can have no parameter");
            return Err(self.error(message, rules[0].place));
        }
        rules.iter().zip(results).try_for_each(|(rule, result)| self.rule(rule, result))
    }

    fn rule(&mut self, rule: &Rule, result: KindId) -> Result<()> {
        for position in rule.body.range() {
            self.gauge.step(3, &(&self.kinds.unifier, &self.stack))?;
            let operand = self.op(position)?;
            self.stack.push(operand);
        }
        let body = self.pop();
        self.unify(result, body.kind, self.grammar.places[body.head], |this, wanted, found| {
            let name = shown(this.grammar.non_terminal_name(rule.head));
            format!("the right side of {name} has kind {found}, but its use calls for {wanted}")
        })
    }

    fn op(&mut self, position: usize) -> Result<Operand> {
        let kind = match self.grammar.ops[position] {
            Op::NonTerminal(id) => self.non_terminals[id],
            Op::Terminal(id) => self.kinds.terminals[id],
            Op::Parameter(id) => self.parameters[id],
            Op::Numeral(_) => {
                let number = self.kinds.unifier.fresh(Shape::Number(0));
                self.kinds.data.push((number, number));
                number
            }
            Op::Function(id) => {
                let body = self.pop();
                self.function(self.grammar.functions[id].parameters, body.kind)
            }
            Op::Case(branches) => self.case(branches)?,
            Op::Apply => return self.application(self.grammar.places[position]),
        };
        Ok(Operand { kind, head: position, arguments: 0 })
    }

    fn application(&mut self, place: Place) -> Result<Operand> {
        let (argument, function) = (self.pop(), self.pop());
        let ordinal = function.arguments + 1;
        let unifier = &mut self.kinds.unifier;
        let (wanted, kind) = match unifier.shape(function.kind) {
            Shape::Arrow(wanted, result) => (wanted, result),
            Shape::Open => {
                let result = unifier.fresh(Shape::Open);
                let arrow = unifier.fresh(Shape::Arrow(argument.kind, result));
                unifier.unify(function.kind, arrow).expect("an open kind unifies with any");
                (argument.kind, result)
            }
            Shape::Prop | Shape::Number(_) => {
                let (name, taken) = (self.subject(function.head), function.arguments);
                let plural = if taken == 1 { "" } else { "s" };
                let message = format!("{name} takes {taken} argument{plural}, but is given more");
                return Err(self.error(message, place));
            }
        };
        self.unify(wanted, argument.kind, place, |this, wanted, found| {
            let name = this.subject(function.head);
            format!("argument {ordinal} of {name} must have kind {wanted}, but has kind {found}")
        })?;
        Ok(Operand { kind, head: function.head, arguments: ordinal })
    }

    fn case(&mut self, branches: u32) -> Result<KindId> {
        let first = self.stack.len() - branches as usize;
        let place = |operand: Operand| self.grammar.places[operand.head];
        let (inspected, result) = (self.stack[first - 1], self.stack[first].kind);
        let number = self.kinds.unifier.fresh(Shape::Number(branches));
        self.unify(number, inspected.kind, place(inspected), |_, _, found| {
            format!("`_case` inspects a number, but this has kind {found}")
        })?;
        for position in first + 1..self.stack.len() {
            let branch = self.stack[position];
            self.unify(result, branch.kind, place(branch), |_, wanted, found| {
                format!("this branch has kind {found}, but the first has kind {wanted}")
            })?;
        }
        self.stack.truncate(first - 1);
        self.kinds.data.push((number, result));
        Ok(result)
    }

    fn require_finite(&self) -> Result<()> {
        let unifier = &self.kinds.unifier;
        if !unifier.has_cycle() {
            return Ok(());
        }
        let cycle = FxHashSet::from_iter(unifier.find_cycle((0..unifier.len()).map(KindId::new)));
        let is_on_cycle = |kind| cycle.contains(&self.kinds.unifier.find(kind));
        let culprit = self.grammar.ops.iter().position(|&op| match op {
            Op::NonTerminal(id) => is_on_cycle(self.non_terminals[id]),
            Op::Terminal(id) => is_on_cycle(self.kinds.terminals[id]),
            Op::Parameter(id) => is_on_cycle(self.parameters[id]),
            _ => false,
        });
        let position = culprit.unwrap_or(0);
        let subject = culprit.map_or("a term".to_owned(), |position| self.subject(position));
        let message = format!("{subject} would need a kind that contains itself");
        Err(self.error(message, self.grammar.places[position]))
    }

    /// Requires a terminal to take trees and give a tree, also where its arity was inferred.
    fn settle_terminal(&mut self, terminal: TerminalId) -> Result<()> {
        let (kind, tree) = (self.kinds.terminals[terminal], self.tree);
        let unifier = &mut self.kinds.unifier;
        let (arity, _) = unifier.spine(kind);
        let wanted = (0..arity).fold(tree, |rest, _| unifier.fresh(Shape::Arrow(tree, rest)));
        self.gauge.step(1 + arity, &self.kinds.unifier)?;
        self.unify(wanted, kind, self.grammar.terminals[terminal].place, |this, _, found| {
            let name = shown(this.grammar.terminal_name(terminal));
            format!("{name} is no parameter, so it is a terminal and makes a tree from trees, but it is used with kind {found}")
        })
    }

    fn function(&mut self, parameters: Span, result: KindId) -> KindId {
        parameters.ids::<ParameterId>().rev().fold(result, |result, parameter| {
            self.kinds.unifier.fresh(Shape::Arrow(self.parameters[parameter], result))
        })
    }

    fn pop(&mut self) -> Operand {
        self.stack.pop().expect("an op follows its operands")
    }

    /// Unifies two kinds. If they clash, `word` makes the error message from their texts.
    fn unify(
        &mut self,
        wanted: KindId,
        found: KindId,
        place: Place,
        word: impl FnOnce(&Self, String, String) -> String,
    ) -> Result<()> {
        if self.kinds.unifier.unify(wanted, found).is_ok() {
            return Ok(());
        }
        let [wanted, found] = [wanted, found]
            .map(|kind| format!("`{}`", self.kinds.unifier.describe_with(kind, "tree")));
        Err(self.error(word(self, wanted, found), place))
    }

    /// What a message calls the op at `position`.
    fn subject(&self, position: usize) -> String {
        match self.grammar.ops[position] {
            Op::NonTerminal(id) => shown(self.grammar.non_terminal_name(id)),
            Op::Terminal(id) => format!("the terminal {}", shown(self.grammar.terminal_name(id))),
            Op::Parameter(id) => shown(self.grammar.parameter_name(id)),
            Op::Numeral(value) => format!("the numeral {value}"),
            Op::Case(_) => "the result of `_case`".to_owned(),
            Op::Function(_) | Op::Apply => "the `_fun`".to_owned(),
        }
    }

    fn error(&self, message: String, place: Place) -> Error {
        (self.locate)(Error::new(ErrorKind::IllKinded, message), place)
    }
}
