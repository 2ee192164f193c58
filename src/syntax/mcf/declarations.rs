//! The sections around `form`. Only sorts matter, and the names that would need computing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Lexer, Token};
use crate::control::error::{ErrorKind, Result};
use crate::model::Sort;
use crate::text::clipped;

pub(super) const BOOL: &str = "Bool";

enum SortDefinition<'a> {
    Alias(&'a str),
    Enumeration(Vec<&'a str>),
}

#[derive(Default)]
pub(super) struct Declarations<'a> {
    sorts: FxHashMap<&'a str, SortDefinition<'a>>,
    /// The names that `map` declares, and the projections and recognisers of structures.
    mappings: FxHashSet<&'a str>,
    constructors: FxHashSet<&'a str>,
}

impl<'a> Declarations<'a> {
    /// Reads all the sections, and leaves `lexer` at the start of the formula.
    pub(super) fn read(lexer: &mut Lexer<'a>) -> Result<Self> {
        let (mut declarations, mut formula, mut section) = (Self::default(), None, "");
        while lexer.token != Token::End {
            if lexer.is_section() {
                section = lexer.spelling();
                if section == "form" && formula.replace(lexer.peek()?).is_some() {
                    return Err(lexer.error(ErrorKind::Syntax, "a second `form`"));
                }
                lexer.advance()?;
            } else if section == "form" {
                return Err(lexer.expected("a declaration, or the end of the text"));
            }
            match section {
                "sort" => declarations.sort(lexer)?,
                "map" => names(lexer, &mut declarations.mappings)?,
                "cons" => names(lexer, &mut declarations.constructors)?,
                _ => {}
            }
            while lexer.token != Token::Semicolon {
                if matches!(lexer.token, Token::End | Token::Stray) || lexer.spelling() == "form" {
                    return Err(lexer.expected("`;`"));
                }
                lexer.advance()?;
            }
            lexer.advance()?;
        }
        *lexer = formula.ok_or_else(|| lexer.expected("`form` and the formula"))?;
        Ok(declarations)
    }

    /// Reads the beginning of a declaration, as far as it matters.
    fn sort(&mut self, lexer: &mut Lexer<'a>) -> Result<()> {
        let (at_name, name) = (*lexer, lexer.name("the name of a sort")?);
        if !lexer.eat("=")? {
            return Ok(());
        }
        let definition = if lexer.eat("struct")? {
            self.structure(lexer)?.map(SortDefinition::Enumeration)
        } else {
            let is_alias = lexer.token == Token::Word && lexer.peek()?.token == Token::Semicolon;
            is_alias.then(|| SortDefinition::Alias(lexer.spelling()))
        };
        if definition.is_some_and(|definition| self.sorts.insert(name, definition).is_some()) {
            let message = format!("the sort `{}` is defined twice", clipped(name));
            return Err(at_name.error(ErrorKind::DefinedTwice, message));
        }
        Ok(())
    }

    /// The constructors, if none has arguments.
    fn structure(&mut self, lexer: &mut Lexer<'a>) -> Result<Option<Vec<&'a str>>> {
        let (mut constructors, mut are_constants) = (Vec::new(), true);
        loop {
            constructors.push(lexer.name("the name of a constructor")?);
            if lexer.spelling() == "(" {
                are_constants = false;
                skip_parentheses(lexer, |name| _ = self.mappings.insert(name))?;
            }
            if lexer.eat("?")? {
                self.mappings.insert(lexer.name("the name of a recogniser")?);
            }
            if !lexer.eat("|")? {
                break;
            }
        }
        if lexer.token != Token::Semicolon {
            return Err(lexer.expected("`|` or `;`"));
        }
        self.constructors.extend(&constructors);
        Ok(are_constants.then_some(constructors))
    }

    /// The sort that `name` stands for.
    pub(super) fn resolve(&self, mut name: &'a str) -> &'a str {
        // The bound ends a cycle of aliases.
        for _ in 0..self.sorts.len() {
            let Some(&SortDefinition::Alias(other)) = self.sorts.get(name) else { break };
            name = other;
        }
        name
    }

    /// `name` must be [resolved](Self::resolve).
    pub(super) fn sort_named(&self, name: &str) -> Sort {
        let values = match self.sorts.get(name) {
            Some(SortDefinition::Enumeration(values)) => Some(values.as_slice()),
            _ => (name == BOOL).then_some(["false", "true"].as_slice()),
        };
        Sort {
            name: name.into(),
            values: values.map(|all| all.iter().map(|&one| one.into()).collect()),
        }
    }

    pub(super) fn is_mapping(&self, name: &str) -> bool {
        self.mappings.contains(name)
    }

    pub(super) fn is_constructor(&self, name: &str) -> bool {
        self.constructors.contains(name)
    }
}

/// Reads `a, b, c`.
fn names<'a>(lexer: &mut Lexer<'a>, all: &mut FxHashSet<&'a str>) -> Result<()> {
    loop {
        all.insert(lexer.name("a name")?);
        if !lexer.eat(",")? {
            return Ok(());
        }
    }
}

/// Steps from a `(` to after its `)`, and reports the names that a `:` follows.
pub(super) fn skip_parentheses<'a>(
    lexer: &mut Lexer<'a>,
    mut report: impl FnMut(&'a str),
) -> Result<()> {
    let mut depth = 0_usize;
    loop {
        match (lexer.token, lexer.spelling()) {
            (Token::End | Token::Semicolon | Token::Stray, _) => return Err(lexer.expected("`)`")),
            (Token::Word, name) if lexer.peek()?.spelling() == ":" => report(name),
            (_, "(") => depth += 1,
            (_, ")") => depth -= 1,
            _ => {}
        }
        lexer.advance()?;
        if depth == 0 {
            return Ok(());
        }
    }
}
