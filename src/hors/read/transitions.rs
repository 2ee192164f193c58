//! The sections that describe an automaton.

use super::Reader;
use super::lexer::Token;
use crate::control::error::{ErrorKind, Result};
use crate::hors::Place;
use crate::hors::automaton::{Arity, Test};
use crate::hors::grammar::TerminalId;
use crate::model::StateId;

/// What waits for its right side while a condition is read.
#[derive(Clone, Copy)]
pub(super) enum Unfinished {
    Operator(Test),
    Parenthesis(Place),
}

impl<'a> Reader<'a> {
    /// `q a -> q1 q2`. `targets` is scratch space.
    pub(super) fn deterministic(&mut self, targets: &mut Vec<Option<StateId>>) -> Result<()> {
        let (name, start) = self.state_name()?;
        let state = self.automaton.state_or_top(name, start)?;
        let terminal = self.terminal()?;
        if self.lexer.token == Token::Open {
            return self.conjunction(state, terminal, start);
        }
        targets.clear();
        while matches!(self.lexer.token, Token::Name | Token::Number) {
            let (name, place) = self.state_name()?;
            targets.push(self.automaton.state_or_top(name, place)?);
        }
        match self.lexer.token {
            Token::Open => Err(self.lexer.error(
                ErrorKind::Syntax,
                "expected a state; a rule has either states or tests such as `(1,q)`",
            )),
            // In a section that has rules with tests, `q a -> .` does not say that `a` has no children.
            Token::Dot if targets.is_empty() && self.has_tests => {
                self.conjunction(state, terminal, start)
            }
            Token::Dot => {
                let added =
                    self.automaton.add_deterministic(&self.grammar, state, terminal, targets);
                added.map_err(|error| self.lexer.at(error, start))
            }
            // Report the missing `.`, and not the wrong arity that would follow from it.
            _ => self.lexer.end_rule(start),
        }
    }

    /// `(1,q) (2,r)`, the right side of a rule of `%BEGINA` that began at `start`.
    fn conjunction(
        &mut self,
        state: Option<StateId>,
        terminal: TerminalId,
        start: Place,
    ) -> Result<()> {
        let mut tests = Vec::new();
        while self.lexer.token == Token::Open {
            let opened = self.lexer.place();
            self.consume()?;
            let (place, child) = (self.lexer.place(), self.lexer.small_number("a child")?);
            self.lexer.expect(Token::Comma, "`,`")?;
            let (name, named) = self.state_name()?;
            let required = self.automaton.require_child(&self.grammar, terminal, child);
            required.map_err(|error| self.lexer.at(error, place))?;
            tests.push((child, self.automaton.state_or_top(name, named)?));
            self.close_parenthesis(opened)?;
        }
        if matches!(self.lexer.token, Token::And | Token::Or) {
            return Err(self
                .lexer
                .error(ErrorKind::Syntax, "`/\\` and `\\/` belong in a section `%BEGINATA`"));
        }
        let added = self.automaton.add_conjunction(&self.grammar, state, terminal, tests);
        added.map_err(|error| self.lexer.at(error, start))
    }

    /// `q a -> (1,q) /\ (2,r) \/ true`. `unfinished` is scratch space.
    pub(super) fn alternating(&mut self, unfinished: &mut Vec<Unfinished>) -> Result<()> {
        let start = self.lexer.place();
        let state = self.state()?;
        let terminal = self.terminal()?;
        self.operand(terminal, unfinished)?;
        loop {
            let operator = match self.lexer.token {
                Token::And => Some(Test::And),
                Token::Or => Some(Test::Or),
                _ => None,
            };
            while let Some(&Unfinished::Operator(left)) = unfinished.last() {
                // `/\` binds tighter, so the `\/` still lacks its right operand.
                if (left, operator) == (Test::Or, Some(Test::And)) {
                    break;
                }
                unfinished.pop();
                self.automaton.push(left)?;
            }
            if let Some(operator) = operator {
                unfinished.push(Unfinished::Operator(operator));
                self.consume()?;
                self.operand(terminal, unfinished)?;
            } else if let Some(Unfinished::Parenthesis(opened)) = unfinished.pop() {
                self.close_parenthesis(opened)?;
            } else {
                break;
            }
        }
        if self.lexer.token == Token::Open {
            return Err(self.lexer.expected("`/\\`, `\\/` or `.`"));
        }
        let added = self.automaton.add(&self.grammar, state, terminal);
        added.map_err(|error| self.lexer.at(error, start))
    }

    /// Any opening parentheses, and then a constant or `(child, state)`.
    fn operand(&mut self, terminal: TerminalId, unfinished: &mut Vec<Unfinished>) -> Result<()> {
        while self.lexer.token == Token::Open {
            let opened = self.lexer.place();
            self.consume_onto(unfinished)?;
            if self.lexer.token == Token::Number {
                let place = self.lexer.place();
                let child = self.lexer.small_number("a child")?;
                self.lexer.expect(Token::Comma, "`,`")?;
                let state = self.state()?;
                let pushed = self.automaton.push_child(&self.grammar, terminal, child, state);
                pushed.map_err(|error| self.lexer.at(error, place))?;
                return self.close_parenthesis(opened);
            }
            unfinished.push(Unfinished::Parenthesis(opened));
        }
        let value = match self.lexer.spelling() {
            "true" | "tt" => true,
            "false" | "ff" => false,
            _ => return Err(self.lexer.expected("`true`, `false` or a test such as `(1,q)`")),
        };
        self.automaton.push(Test::Constant(value))?;
        self.consume()
    }

    /// `a -> 2`.
    pub(super) fn arity(&mut self) -> Result<()> {
        let start = self.lexer.place();
        let terminal = self.terminal()?;
        let arity = Arity::Exactly(self.lexer.small_number("the number of children")?);
        let constrained = self.automaton.constrain(&self.grammar, terminal, arity);
        constrained.map_err(|error| self.lexer.at(error, start))
    }

    /// `q -> 2`.
    pub(super) fn priority(&mut self) -> Result<()> {
        let start = self.lexer.place();
        let state = self.state()?;
        self.lexer.expect(Token::Arrow, "`->`")?;
        let priority = self.lexer.small_number("a priority")?;
        self.automaton.set_priority(state, priority).map_err(|error| self.lexer.at(error, start))
    }

    /// A terminal, and the arrow after it.
    fn terminal(&mut self) -> Result<TerminalId> {
        if self.lexer.token != Token::Name {
            return Err(self.lexer.expected("a terminal"));
        }
        let terminal = self.grammar.terminal(self.lexer.spelling(), self.lexer.place());
        let terminal = terminal.map_err(|error| self.lexer.here(error))?;
        self.consume()?;
        self.lexer.expect(Token::Arrow, "`->`")?;
        Ok(terminal)
    }

    fn state(&mut self) -> Result<StateId> {
        let (name, place) = self.state_name()?;
        self.automaton.state(name, place)
    }

    #[inline]
    fn state_name(&mut self) -> Result<(&'a str, Place)> {
        if !matches!(self.lexer.token, Token::Name | Token::Number) {
            return Err(self.lexer.expected("a state"));
        }
        let found = (self.lexer.spelling(), self.lexer.place());
        self.consume()?;
        Ok(found)
    }
}
