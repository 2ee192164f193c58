//! Reads sorts, and the variables of binders.

use std::ops::Range;

use super::lexer::{Lexer, Token};
use super::scope::Scope;
use super::tree::{Alternative, DataVariable, NameId, Syntax, WrittenSort, WrittenSortId};
use crate::collections::ids::Span;
use crate::control::error::Result;
use crate::control::{Bytes, Charged, limits};

pub(crate) struct Reader<'r, 'a> {
    pub(crate) lexer: &'r mut Lexer<'a>,
    pub(crate) syntax: &'r mut Syntax,
    pub(crate) scope: &'r mut Scope,
}

/// A variable that is not made yet.
pub(crate) type Introduced = (NameId, Option<WrittenSortId>, Range<usize>);

impl Reader<'_, '_> {
    /// Reads `x, y: S, z: T`, and brings those variables into scope.
    pub(crate) fn bind(&mut self) -> Result<Span> {
        let mut introduced = self.of_one_sort()?;
        while self.lexer.eat_text(",")? {
            introduced.extend(self.of_one_sort()?);
        }
        Ok(self.introduce(introduced))
    }

    /// Reads `x, y: S`.
    pub(crate) fn of_one_sort(&mut self) -> Result<Vec<Introduced>> {
        let names = self.names("the name of a variable")?;
        self.lexer.expect_text(":")?;
        let sort = self.sort()?;
        Ok(names.into_iter().map(|(name, range)| (name, Some(sort), range)).collect())
    }

    /// Makes the variables, and brings them into scope.
    pub(crate) fn introduce(&mut self, introduced: Vec<Introduced>) -> Span {
        let first = self.syntax.variables.len();
        for (name, sort, range) in introduced {
            let extent = self.syntax.extent(range);
            self.syntax.variables.push(DataVariable { name, sort, extent });
        }
        let variables = Span::new(first, self.syntax.variables.len());
        self.scope.bind(variables, self.syntax);
        variables
    }

    /// Reads `a, b, c`.
    pub(super) fn names(&mut self, what: &str) -> Result<Vec<(NameId, Range<usize>)>> {
        let mut names = Vec::new();
        loop {
            let range = self.lexer.range();
            names.push((self.name(what)?, range));
            if !self.lexer.eat_text(",")? {
                return Ok(names);
            }
        }
    }

    pub(super) fn name(&mut self, what: &str) -> Result<NameId> {
        // What a name becomes is larger than its text, and some readers measure only now and then.
        self.lexer.budget().charge(&Bytes::of::<DataVariable>(1));
        self.syntax.names.intern(self.lexer.data_name(what)?)
    }

    pub(super) fn sort(&mut self) -> Result<WrittenSortId> {
        self.sort_within(limits::EXPRESSION_DEPTH)
    }

    fn sort_within(&mut self, room: usize) -> Result<WrittenSortId> {
        match self.product(room)?[..] {
            [only] => Ok(only),
            _ => Err(self.lexer.expected("`->`")),
        }
    }

    /// Reads `S # T`, or a single sort, which may be `S # T -> U`.
    pub(super) fn product(&mut self, room: usize) -> Result<Vec<WrittenSortId>> {
        let Some(room) = room.checked_sub(1) else {
            let error = limits::exceeded("the depth of this sort", limits::EXPRESSION_DEPTH);
            return Err(self.lexer.here(error));
        };
        let (start, mut factors) = (self.lexer.start, vec![self.factor(room)?]);
        while self.lexer.eat_text("#")? {
            factors.push(self.factor(room)?);
        }
        if !self.lexer.eat_text("->")? {
            return Ok(factors);
        }
        let function = WrittenSort::Function(factors, self.sort_within(room)?);
        Ok(vec![self.add_sort(function, start)])
    }

    fn factor(&mut self, room: usize) -> Result<WrittenSortId> {
        let start = self.lexer.start;
        let container = match self.lexer.spelling() {
            "(" => return self.enclosed_sort(room),
            "struct" => {
                let structure = self.structure(room)?;
                return Ok(self.add_sort(structure, start));
            }
            "List" => WrittenSort::List,
            "Set" | "FSet" => WrittenSort::Set,
            "Bag" | "FBag" => WrittenSort::Bag,
            _ => return self.named_sort(),
        };
        if self.lexer.peek()?.spelling() != "(" {
            return self.named_sort();
        }
        self.lexer.advance()?;
        let element = self.enclosed_sort(room)?;
        Ok(self.add_sort(container(element), start))
    }

    fn named_sort(&mut self) -> Result<WrittenSortId> {
        let (start, name) = (self.lexer.start, self.name("the name of a sort")?);
        Ok(self.add_sort(WrittenSort::Named(name), start))
    }

    fn enclosed_sort(&mut self, room: usize) -> Result<WrittenSortId> {
        self.lexer.expect_text("(")?;
        let sort = self.sort_within(room)?;
        self.lexer.expect_text(")").map(|()| sort)
    }

    fn structure(&mut self, room: usize) -> Result<WrittenSort> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.lexer.spelling() == "|" {
            self.lexer.advance()?;
            let name = self.name("the name of a constructor")?;
            let (mut fields, mut before) = (Vec::new(), "(");
            while self.lexer.spelling() == before {
                self.lexer.advance()?;
                before = ",";
                fields.push((self.projection()?, self.sort_within(room)?));
            }
            if !fields.is_empty() {
                self.lexer.expect_text(")")?;
            }
            let has_recogniser = self.lexer.eat_text("?")?;
            let recogniser =
                has_recogniser.then(|| self.name("the name of a recogniser")).transpose()?;
            alternatives.push(Alternative { name, fields, recogniser });
        }
        Ok(WrittenSort::Structure(alternatives))
    }

    fn projection(&mut self) -> Result<Option<NameId>> {
        if self.lexer.token != Token::Word || self.lexer.peek()?.spelling() != ":" {
            return Ok(None);
        }
        let name = self.name("the name of a projection")?;
        self.lexer.advance().map(|()| Some(name))
    }

    fn add_sort(&mut self, sort: WrittenSort, start: usize) -> WrittenSortId {
        let extent = self.syntax.extent(start..self.lexer.previous_end);
        self.syntax.sorts.push_charged((sort, extent), self.lexer.budget())
    }
}
