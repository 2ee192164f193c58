//! Reads the sections `sort`, `cons`, `map`, `var`, `eqn` and `act`, and skips those about processes.

use std::sync::Arc;

use super::expressions::read_expression;
use super::lexer::{Host, Lexer, Token};
use super::reader::Reader;
use super::scope::Scope;
use super::tree::{Declaration, Syntax};
use crate::control::error::{ErrorKind, Result};
use crate::control::{Budget, limits};
use crate::text::Source;

/// The text of an mCRL2 model, or of a `%DATA` section that came alone. Each check reads it again.
#[derive(Clone)]
pub(crate) struct ModelText {
    pub(crate) text: Arc<str>,
    /// Where the declarations begin.
    pub(crate) start: usize,
    pub(crate) is_hes: bool,
}

impl ModelText {
    pub(crate) fn read_into(&self, syntax: &mut Syntax, budget: &Budget<'_>) -> Result<()> {
        let source = &Source::decode(self.text.as_bytes(), budget)?;
        let host = if self.is_hes { Host::Hes } else { Host::Mcrl2 };
        let lexer = &mut Lexer::begin(source, self.start, host)?;
        read_declarations(lexer, syntax, false)?;
        syntax.keep_passage(source, 0..source.text().len(), (true, self.is_hes));
        Ok(())
    }
}

/// Reads to the end of the text. With `has_formula`, it also skips `form φ;` and returns a lexer on `φ`.
pub(crate) fn read_declarations<'a>(
    lexer: &mut Lexer<'a>,
    syntax: &mut Syntax,
    has_formula: bool,
) -> Result<Option<Lexer<'a>>> {
    let reader = &mut Reader { lexer, syntax, scope: &mut Scope::default() };
    let (mut formula, mut section) = (None, "");
    while reader.lexer.token != Token::End {
        let first = *reader.lexer;
        if first.is_section() && (has_formula || first.spelling() != "form") {
            if (section, first.spelling()) != ("var", "eqn") {
                *reader.scope = Scope::default();
            }
            section = first.spelling();
            reader.lexer.advance()?;
            if section == "form" && formula.replace(*reader.lexer).is_some() {
                return Err(first.error(ErrorKind::Syntax, "a second `form`"));
            }
        } else if matches!(section, "" | "form") {
            return Err(first.expected("a declaration, or the end of the text"));
        }
        if matches!(section, "form" | "glob" | "proc" | "init") {
            skip_statement(reader.lexer, has_formula)?;
            continue;
        }
        declaration(reader, section)?;
        reader.lexer.expect_text(";")?;
        let extent = reader.syntax.extent(first.start..reader.lexer.previous_end);
        reader.syntax.sections.push(extent);
    }
    Ok(formula)
}

fn skip_statement(lexer: &mut Lexer<'_>, has_formula: bool) -> Result<()> {
    while lexer.token != Token::Semicolon {
        let is_formula = has_formula && lexer.spelling() == "form";
        if matches!(lexer.token, Token::End | Token::Stray) || is_formula {
            return Err(lexer.expected("`;`"));
        }
        lexer.advance()?;
    }
    lexer.advance()
}

fn declaration(reader: &mut Reader<'_, '_>, section: &str) -> Result<()> {
    let declared: Vec<Declaration> = match section {
        "var" => return reader.bind().map(drop),
        "eqn" => vec![rule(reader)?],
        "sort" => {
            let names = reader.names("the name of a sort")?;
            let is_defined = names.len() == 1 && reader.lexer.eat_text("=")?;
            let definition = is_defined.then(|| reader.sort()).transpose()?;
            let declare =
                |(name, range)| Declaration::Sort(name, definition, reader.syntax.extent(range));
            names.into_iter().map(declare).collect()
        }
        "act" => {
            let names = reader.names("the name of an action")?;
            let sorts = match reader.lexer.eat_text(":")? {
                true => reader.product(limits::EXPRESSION_DEPTH)?,
                false => Vec::new(),
            };
            names.into_iter().map(|(name, _)| Declaration::Action(name, sorts.clone())).collect()
        }
        _ => {
            let names = reader.names("a name")?;
            reader.lexer.expect_text(":")?;
            let sort = reader.sort()?;
            let declare =
                if section == "map" { Declaration::Mapping } else { Declaration::Constructor };
            names.into_iter().map(|(name, _)| declare(name, sort)).collect()
        }
    };
    reader.syntax.declarations.extend(declared);
    Ok(())
}

/// Reads `left = right` or `condition -> left = right`.
fn rule(reader: &mut Reader<'_, '_>) -> Result<Declaration> {
    let first = read_expression(reader)?;
    let (condition, left) = match reader.lexer.eat_text("->")? {
        true => (Some(first), read_expression(reader)?),
        false => (None, first),
    };
    reader.lexer.expect_text("=")?;
    Ok(Declaration::Rule { condition, left, right: read_expression(reader)? })
}
