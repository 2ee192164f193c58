//! The automaton becomes the transition system, and each terminal an equation over its children.
//!
//! The states are exactly the automaton's. Transitions for a terminal whose conditions differ only in
//! their target states share a *pattern*. Each state that follows a pattern has a self-loop with an action
//! for that pattern. Each test of a child in the pattern has an action too, which leads to the test's
//! target state. The equation of a terminal holds where, for some pattern, the state has the loop and
//! meets the condition. A deterministic automaton has one pattern per terminal.

use rustc_hash::FxHashMap;

use super::Layout;
use super::output::{Output, copy_name};
use super::ranks::Ranks;
use crate::collections::ids::{Id, IdVec, Span};
use crate::control::error::Result;
use crate::hors::automaton::{Arity, Automaton, TOP, Test, Transition};
use crate::hors::grammar::{Grammar, TerminalId};
use crate::hors::kinds::Kinds;
use crate::model::{
    ActionId, AnnotationId, Fixpoint, Label, Model, Shape, Term, TermId, VariableId,
};

pub(super) struct Terminals<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    ranks: &'a Ranks,
    /// The equation of each terminal that occurs in the rules.
    variables: IdVec<TerminalId, VariableId>,
}

/// The first transition that follows a pattern, and the action of its loop. The actions of its
/// tests come next.
type Pattern<'a> = (&'a Transition, ActionId);

impl<'a> Terminals<'a> {
    /// Declares the equations, with their kinds where those are known.
    pub(super) fn declare(
        grammar: &'a Grammar,
        automaton: &'a Automaton,
        kinds: Option<&Kinds>,
        ranks: &'a Ranks,
        output: &mut Output<'_>,
    ) -> Result<Self> {
        let mut variables = IdVec::filled(VariableId::default(), grammar.terminals.len());
        for id in grammar.used_terminals() {
            variables[id] = output.global(grammar.terminal_name(id))?;
            let arity = match (automaton.arity(id), kinds) {
                (Arity::Exactly(arity), _) => arity as usize,
                (_, Some(kinds)) => kinds.unifier.spine(kinds.terminals[id]).0,
                (_, None) => continue,
            };
            annotate(variables[id], arity * ranks.count(), output)?;
        }
        Ok(Self { grammar, automaton, ranks, variables })
    }

    #[inline]
    pub(super) fn variable(&self, terminal: TerminalId) -> VariableId {
        self.variables[terminal]
    }

    /// Adds the transition system, and defines the terminals' equations. The caller must have checked that
    /// no kind contains itself.
    pub(super) fn define(&self, output: &mut Output<'_>) -> Result<Layout> {
        let arities = IdVec::filled(0, self.grammar.terminals.len());
        let mut layout = Layout { arities, ..Layout::default() };
        let mut patterns = IdVec::filled(Vec::new(), self.grammar.terminals.len());
        let initial = self.automaton.initial.flatten();
        let lts = &mut output.model.lts;
        if initial.is_some() {
            lts.edit()?.states = self.automaton.states.clone();
            lts.declared_initial = initial;
            self.add_transitions(&mut patterns, &mut layout, output)?;
        } else {
            lts.declared_initial = Some(lts.state(TOP)?);
        }
        for id in self.grammar.used_terminals() {
            let children = self.children(self.variables[id], output)?;
            layout.arities[id] = children.len() / self.ranks.count();
            let mut body = None;
            for &pattern in &patterns[id] {
                let option = self.pattern(pattern, children, output)?;
                body = Some(body.map_or(Ok(option), |left| output.add(Term::Or(left, option)))?);
            }
            let body = body.map_or_else(|| output.constant(initial.is_none()), Ok)?;
            let body = output.lambdas(children, body)?;
            output.define(self.variables[id], Fixpoint::Greatest, body)?;
        }
        Ok(layout)
    }

    fn add_transitions(
        &self,
        patterns: &mut IdVec<TerminalId, Vec<Pattern<'a>>>,
        layout: &mut Layout,
        output: &mut Output<'_>,
    ) -> Result<()> {
        let mut loops: FxHashMap<_, ActionId> = FxHashMap::default();
        let mut key = (TerminalId::default(), None, Vec::new());
        for transition in &self.automaton.transitions {
            let Transition { state, terminal, .. } = *transition;
            let condition = self.automaton.condition(transition);
            output.budget.step(condition.len())?;
            if !self.grammar.terminals[terminal].in_rules || condition == [Test::Constant(false)] {
                continue;
            }
            let tests = condition.iter().filter_map(|&test| match test {
                Test::Child(child, target) => Some((child, target)),
                _ => None,
            });
            let children = tests.clone().map(|(child, _)| child);
            (key.0, key.1) =
                (terminal, children.clone().next().map(|_| self.ranks.of_state(state)));
            key.2.clear();
            key.2.extend(condition.iter().map(|&test| match test {
                Test::Child(child, _) => Test::Child(child, None),
                other => other,
            }));
            let marker = match loops.get(&key) {
                Some(&known) => known,
                None => {
                    let name = self.grammar.terminal_name(terminal);
                    let number = patterns[terminal].len() + 1;
                    let marker = add_actions(name, number, children, layout, output)?;
                    patterns[terminal].push((transition, marker));
                    loops.insert(key.clone(), marker);
                    marker
                }
            };
            output.edge(state, marker, state)?;
            for (action, (_, target)) in (marker.0 + 1..).map(ActionId).zip(tests) {
                target.map_or(Ok(()), |target| output.edge(state, action, target))?;
            }
        }
        Ok(())
    }

    /// Variables for all the copies of all the children. It settles an arity that is still open.
    fn children(&self, terminal: VariableId, output: &mut Output<'_>) -> Result<Span> {
        let formula = &output.model.formula;
        let (variable, mut arrows) = (formula.variable(terminal), 0);
        let mut kind = variable.kind;
        while let Shape::Arrow(_, result) = formula.kinds().shape(kind) {
            (arrows, kind) = (arrows + 1, result);
        }
        if variable.annotation.is_none() {
            annotate(terminal, arrows, output)?;
        }
        let first = output.next_variable();
        for child in 1..=arrows / self.ranks.count() {
            let name = format!("y{child}");
            for rank in 0..self.ranks.count() {
                output.local(&copy_name(&name, self.ranks, rank))?;
            }
        }
        Ok(Span::new(first, output.next_variable()))
    }

    /// Holds at the states that follow the pattern and whose condition is met.
    fn pattern(
        &self,
        (transition, marker): Pattern<'_>,
        children: Span,
        output: &mut Output<'_>,
    ) -> Result<TermId> {
        let anything = output.constant(true)?;
        let is_marked = output.add(Term::Diamond(Label::One(marker), anything))?;
        let condition = self.automaton.condition(transition);
        if condition == [Test::Constant(true)] {
            return Ok(is_marked);
        }
        let first_copy = children.range().start + self.ranks.of_state(transition.state);
        let (mut action, mut stack) = (marker, Vec::new());
        for &test in condition {
            let term = match test {
                Test::Constant(value) => output.constant(value)?,
                Test::Child(child, _) => {
                    let copy = first_copy + (child as usize - 1) * self.ranks.count();
                    let copy = output.occurrence(VariableId::new(copy))?;
                    action.0 += 1;
                    output.add(Term::Box(Label::One(action), copy))?
                }
                Test::And | Test::Or => {
                    let (right, left) = stack.pop().zip(stack.pop()).expect("two operands");
                    let join = if test == Test::And { Term::And } else { Term::Or };
                    output.add(join(left, right))?
                }
            };
            stack.push(term);
        }
        output.add(Term::And(is_marked, stack[0]))
    }
}

/// Adds the actions for a terminal's pattern with this `number`, counted from 1: that of its loop, which
/// is returned, and then one for each test.
fn add_actions(
    name: &str,
    number: usize,
    children: impl Iterator<Item = u32>,
    layout: &mut Layout,
    output: &mut Output<'_>,
) -> Result<ActionId> {
    let name = if number == 1 { name.to_owned() } else { format!("{name}#p{number}") };
    let marker = output.action(&name)?;
    layout.children.push(0);
    for (child, test) in children.zip(1_u32..) {
        output.action(&format!("{name}#{test}"))?;
        layout.children.push(child);
    }
    Ok(marker)
}

/// Gives `terminal` the kind `o -> … -> o`.
fn annotate(terminal: VariableId, arrows: usize, output: &mut Output<'_>) -> Result<()> {
    let mut kind = AnnotationId::PROP;
    for _ in 0..arrows {
        output.step(4)?;
        kind = output.model.annotations.arrow(AnnotationId::PROP, kind)?;
    }
    let Model { formula, annotations, .. } = output.model;
    formula.annotate(terminal, annotations, kind)
}
