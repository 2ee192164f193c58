//! Rewriting rules and their terms.

use super::Reader;
use super::lexer::Token;
use crate::control::error::{Error, ErrorKind, Result};
use crate::hors::Place;
use crate::hors::grammar::{Binder, Op};

/// An application that is being read.
#[derive(Clone, Copy)]
pub(super) struct Group {
    opener: Opener,
    place: Place,
    /// How many operands it has so far.
    operands: u32,
    /// If it begins with `_case`: the number of branches, and the place of the keyword.
    case: Option<(u32, Place)>,
}

#[derive(Clone, Copy)]
enum Opener {
    Rule,
    Parenthesis,
    /// A `_fun`, whose body reaches as far right as it can.
    Function(Binder),
}

impl Group {
    fn new(opener: Opener, place: Place) -> Self {
        Self { opener, place, operands: 0, case: None }
    }
}

impl Reader<'_> {
    /// `F x y -> t`. `outer` is scratch space.
    pub(super) fn rule(&mut self, outer: &mut Vec<Group>) -> Result<()> {
        let (name, place) = (self.lexer.spelling(), self.lexer.place());
        if self.lexer.token != Token::Name {
            return Err(self.lexer.expected("a rule, such as `F x -> a x.`"));
        }
        let head = self.grammar.begin_rule(name, place).map_err(|error| self.lexer.here(error))?;
        let binder = self.parameters()?;
        self.term(outer)?;
        self.grammar.end_rule(head, binder, place);
        Ok(())
    }

    /// Moves past the head of a rule or `_fun`, the parameters, and the arrow.
    fn parameters(&mut self) -> Result<Binder> {
        self.consume()?;
        let mut binder = self.grammar.binder();
        while self.lexer.token == Token::Name && !is_keyword(self.lexer.spelling()) {
            let bound = self.grammar.bind(&mut binder, self.lexer.spelling());
            bound.map_err(|error| self.lexer.here(error))?;
            self.consume()?;
        }
        if self.lexer.token == Token::Open {
            return Err(self.unsupported("a parameter is a name: pairs are not supported"));
        }
        self.lexer.expect(Token::Arrow, "a parameter or `->`")?;
        Ok(binder)
    }

    fn term(&mut self, outer: &mut Vec<Group>) -> Result<()> {
        let mut group = Group::new(Opener::Rule, self.lexer.place());
        loop {
            let (text, mut place) = (self.lexer.spelling(), self.lexer.place());
            match self.lexer.token {
                Token::Name if is_keyword(text) => {
                    self.keyword(&mut group, outer)?;
                    continue;
                }
                Token::Name => {
                    self.grammar
                        .push_name(text, None, place)
                        .map_err(|error| self.lexer.here(error))?;
                    self.consume()?;
                }
                Token::Number => {
                    let numeral = self.lexer.small_number("a numeral")?;
                    self.grammar.push(Op::Numeral(numeral), place)?;
                }
                Token::Open => {
                    outer.push(group);
                    group = Group::new(Opener::Parenthesis, place);
                    self.consume_onto(outer)?;
                    continue;
                }
                _ => {
                    self.close(group)?;
                    place = group.place;
                    let Some(enclosing) = outer.pop() else { return Ok(()) };
                    group = enclosing;
                }
            }
            self.take_operand(&mut group, place)?;
        }
    }

    /// Joins the term that was just read, and began at `place`, to those before it.
    #[inline]
    fn take_operand(&mut self, group: &mut Group, place: Place) -> Result<()> {
        group.operands += 1;
        match group.case {
            None if group.operands > 1 => self.grammar.push(Op::Apply, place),
            Some((branches, keyword)) if group.operands > branches => {
                group.case = None;
                self.grammar.push(Op::Case(branches), keyword)
            }
            _ => Ok(()),
        }
    }

    fn keyword(&mut self, group: &mut Group, outer: &mut Vec<Group>) -> Result<()> {
        let place = self.lexer.place();
        match self.lexer.spelling() {
            "_fun" => {
                outer.push(*group);
                *group = Group::new(Opener::Function(self.parameters()?), place);
            }
            "_case" if group.operands > 0 || group.case.is_some() => {
                return Err(self
                    .lexer
                    .error(ErrorKind::Syntax, "a `_case` that is an argument needs parentheses"));
            }
            "_case" => {
                self.consume()?;
                let branches = self.lexer.small_number("the number of branches")?;
                if branches == 0 {
                    let error = Error::new(ErrorKind::Syntax, "a `_case` needs a branch");
                    return Err(self.lexer.at(error, place));
                }
                group.case = Some((branches, place));
            }
            _ => {
                return Err(self.unsupported("`_dcons` is not supported; use numerals and `_case`"));
            }
        }
        Ok(())
    }

    #[inline]
    fn close(&mut self, group: Group) -> Result<()> {
        if self.lexer.token == Token::Comma {
            return Err(self.unsupported("pairs are not supported; pass the parts one by one"));
        }
        if let Some((branches, keyword)) = group.case {
            let found = group.operands.saturating_sub(1);
            let message = format!(
                "`_case {branches}` needs a number to inspect and then {branches} branches, but \
                 has {found}"
            );
            return Err(self.lexer.at(Error::new(ErrorKind::Syntax, message), keyword));
        }
        if group.operands == 0 {
            return Err(self.lexer.expected("a term"));
        }
        match group.opener {
            Opener::Rule => Ok(()),
            Opener::Function(binder) => self.grammar.end_function(binder, group.place),
            Opener::Parenthesis => self.close_parenthesis(group.place),
        }
    }

    #[inline]
    pub(super) fn close_parenthesis(&mut self, opened: Place) -> Result<()> {
        if self.lexer.token == Token::Close {
            return self.lexer.advance();
        }
        Err(self.lexer.at(Error::new(ErrorKind::Syntax, "this `(` is never closed"), opened))
    }

    #[cold]
    fn unsupported(&self, message: &str) -> Error {
        self.lexer.error(ErrorKind::Unsupported, message)
    }
}

#[inline]
fn is_keyword(name: &str) -> bool {
    name.starts_with('_') && matches!(name, "_fun" | "_case" | "_dcons")
}
