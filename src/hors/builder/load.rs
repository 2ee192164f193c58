//! Loads a [`Scheme`] by replaying its statements, with the same calls that the reader of a text makes.

use super::{Part, PartId, Scheme, Statement};
use crate::collections::ids::Span;
use crate::control::error::{Error, Result};
use crate::control::{Budget, Gauge, limits};
use crate::hors::automaton::{Arity, Automaton, Test};
use crate::hors::grammar::{Binder, Grammar, NameId, Op, TerminalId};
use crate::hors::{Place, Translation, shown};
use crate::model::Model;

/// The most terms and conditions that copying the reused ones may add.
const MOST_COPIES: usize = 1 << 24;

impl Scheme {
    /// Fills an empty model with the translation, or changes nothing.
    pub(crate) fn load(&self, model: &mut Model, budget: &Budget<'_>) -> Result<Translation> {
        let locate = |error, place| self.locate(error, place);
        self.require_few_copies()?;
        let (grammar, automaton) = Default::default();
        let mut replay = Replay { scheme: self, grammar, automaton, gauge: Gauge::new(budget) };
        replay.automaton.mode = self.mode.unwrap_or_default();
        replay.grammar.ignores_capitals = self.has_roles;
        // The rules come first, as in a text, so that the terminals are numbered alike.
        for rules in [true, false] {
            for (&statement, place) in self.statements.iter().zip(0..) {
                if matches!(statement, Statement::Rule { .. }) == rules {
                    replay.gauge.step(4, &(&replay.grammar, &replay.automaton))?;
                    replay.statement(statement, place).map_err(|error| locate(error, place))?;
                }
            }
        }
        replay.gauge.keep(&(&replay.grammar, &replay.automaton))?;
        Translation::new(replay.grammar, replay.automaton, model, &locate, budget)
    }

    fn require_few_copies(&self) -> Result<()> {
        let sizes = self.statements.iter().map(|statement| match *statement {
            Statement::Rule { body: part, .. } | Statement::Alternating { condition: part, .. } => {
                self.parts[part].1
            }
            _ => 0,
        });
        if sizes.fold(0, usize::saturating_add) > self.parts.len() + self.listed.len() + MOST_COPIES
        {
            return Err(limits::exceeded("the number of copies of reused terms", MOST_COPIES));
        }
        Ok(())
    }

    fn locate(&self, error: Error, place: Place) -> Error {
        let name = |id| shown(self.names.name(id));
        let statement = match self.statements[place as usize] {
            _ if error.is_stop() => return error,
            Statement::Rule { head, .. } => format!("the rule for {}", name(head)),
            Statement::Transition { state, terminal, .. }
            | Statement::Alternating { state, terminal, .. } => {
                format!("the transition of {} on {}", name(state), name(terminal))
            }
            Statement::Arity(..) | Statement::Priority(..) => return error,
        };
        Error::new(error.kind(), format!("in {statement}: {error}"))
    }
}

struct Replay<'a> {
    scheme: &'a Scheme,
    grammar: Grammar,
    automaton: Automaton,
    gauge: Gauge<'a>,
}

enum Task {
    Visit(PartId),
    Op(Op),
    Tag(i64),
    Test(Test),
    EndFunction(Binder),
}

impl<'a> Replay<'a> {
    fn statement(&mut self, statement: Statement, place: Place) -> Result<()> {
        match statement {
            Statement::Rule { head, parameters, body } => {
                let head = self.grammar.begin_rule(self.name(head), place)?;
                let binder = self.bind(parameters)?;
                self.unfold(body, TerminalId::default(), place)?;
                self.grammar.end_rule(head, binder, place);
                Ok(())
            }
            Statement::Transition { state, terminal, targets } => {
                let state = self.automaton.state_or_top(self.name(state), place)?;
                let terminal = self.grammar.terminal(self.name(terminal), place)?;
                let targets = self.scheme.listed[targets.range()].iter();
                let targets = targets
                    .map(|&target| self.automaton.state_or_top(self.name(NameId(target)), place))
                    .collect::<Result<Vec<_>>>()?;
                self.automaton.add_deterministic(&self.grammar, state, terminal, &targets)
            }
            Statement::Alternating { state, terminal, condition } => {
                let state = self.automaton.state(self.name(state), place)?;
                let terminal = self.grammar.terminal(self.name(terminal), place)?;
                self.unfold(condition, terminal, place)?;
                self.automaton.add(&self.grammar, state, terminal)
            }
            Statement::Arity(terminal, arity) => {
                let terminal = self.grammar.terminal(self.name(terminal), place)?;
                self.automaton.constrain(&self.grammar, terminal, Arity::Exactly(arity))
            }
            Statement::Priority(state, priority) => {
                let state = self.automaton.state(self.name(state), place)?;
                self.automaton.set_priority(state, priority)
            }
        }
    }

    /// Appends a term to the grammar, or a condition on `terminal` to the automaton.
    fn unfold(&mut self, root: PartId, terminal: TerminalId, place: Place) -> Result<()> {
        use Task::Visit;
        let mut tasks = vec![Visit(root)];
        while let Some(task) = tasks.pop() {
            self.gauge.step(2, &(&self.grammar, &self.automaton, &tasks))?;
            match task {
                Task::Op(op) => self.grammar.push(op, place)?,
                Task::Tag(tag) => self.grammar.tag_last(tag),
                Task::Test(test) => self.automaton.push(test)?,
                Task::EndFunction(binder) => self.grammar.end_function(binder, place)?,
                Visit(id) => match self.scheme.parts[id].0 {
                    Part::Name(name, role) => {
                        self.grammar.push_name(self.name(name), role, place)?
                    }
                    Part::Tagged(term, tag) => tasks.extend([Task::Tag(tag), Visit(term)]),
                    Part::Numeral(value) => tasks.push(Task::Op(Op::Numeral(value))),
                    Part::Apply(f, x) => tasks.extend([Task::Op(Op::Apply), Visit(x), Visit(f)]),
                    Part::Case(operands) => {
                        tasks.push(Task::Op(Op::Case(operands.len - 1)));
                        let operands = self.scheme.listed[operands.range()].iter();
                        tasks.extend(operands.rev().map(|&operand| Visit(PartId(operand))));
                    }
                    Part::Function(parameters, body) => {
                        tasks.extend([Task::EndFunction(self.bind(parameters)?), Visit(body)]);
                    }
                    Part::Constant(value) => self.automaton.push(Test::Constant(value))?,
                    Part::Child(child, state) => {
                        let state = self.automaton.state(self.name(state), place)?;
                        self.automaton.push_child(&self.grammar, terminal, child, state)?;
                    }
                    Part::And(a, b) => tasks.extend([Task::Test(Test::And), Visit(b), Visit(a)]),
                    Part::Or(a, b) => tasks.extend([Task::Test(Test::Or), Visit(b), Visit(a)]),
                },
            }
        }
        Ok(())
    }

    fn bind(&mut self, parameters: Span) -> Result<Binder> {
        let mut binder = self.grammar.binder();
        for &parameter in &self.scheme.listed[parameters.range()] {
            self.grammar.bind(&mut binder, self.name(NameId(parameter)))?;
        }
        Ok(binder)
    }

    fn name(&self, id: NameId) -> &'a str {
        self.scheme.names.name(id)
    }
}
