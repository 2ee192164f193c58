//! mCRL2's modal formulas: one state formula, alone or as `form φ;` among declarations.

mod actions;
mod declarations;
mod formulas;
mod lexer;
mod outside;

use self::actions::ActionReader;
use self::declarations::Declarations;
use self::formulas::FormulaReader;
use self::lexer::{Lexer, Token};
use super::FORMATS;
use super::meter::Meter;
use crate::control::Budget;
use crate::control::error::{ErrorKind, Result};
use crate::model::Model;
use crate::text::Source;

/// Whether the text, past its `%` comments, begins as a formula or a declaration does.
pub(crate) fn begins(source: &Source<'_>, budget: &Budget<'_>) -> Result<bool> {
    let lexer = Lexer::new(source, budget)?;
    Ok(lexer.is_section() || formulas::begins_at(&lexer))
}

/// Whether the text declares data and has no formula, as an mCRL2 model does.
pub(crate) fn is_model(source: &Source<'_>, budget: &Budget<'_>) -> Result<bool> {
    let mut lexer = Lexer::new(source, budget)?;
    if !lexer.is_section() {
        return Ok(false);
    }
    // In a model, `form` can be a name.
    let (mut has_formula, mut begins_statement) = (false, true);
    while lexer.token != Token::End {
        match lexer.spelling() {
            "init" if begins_statement && !has_formula => return Ok(true),
            "form" if begins_statement => {
                has_formula |= !matches!(lexer.peek()?.spelling(), ":" | "," | "=" | ";");
            }
            _ => {}
        }
        begins_statement = lexer.token == Token::Semicolon;
        lexer.advance()?;
    }
    Ok(!has_formula)
}

/// Makes the text the property of `model`, or changes nothing.
pub(crate) fn load(source: &Source<'_>, model: &mut Model, budget: &Budget<'_>) -> Result<()> {
    let mut lexer = Lexer::new(source, budget)?;
    if lexer.token == Token::End {
        return Err(
            lexer.error(ErrorKind::Incomplete, format!("the text is empty: expected {FORMATS}"))
        );
    }
    let has_sections = lexer.is_section();
    if !has_sections && !formulas::begins_at(&lexer) {
        return Err(lexer.expected(FORMATS));
    }
    if !model.formula.definitions().is_empty() {
        let message = "a modal formula is a whole property, but there is one already; clear the \
                       equations first";
        return Err(lexer.error(ErrorKind::DefinedTwice, message));
    }
    let declarations = match has_sections {
        true => Declarations::read(&mut lexer)?,
        false => Declarations::default(),
    };
    model.transaction(|model| {
        let actions = ActionReader::new(lexer, model, declarations, Meter::new(budget));
        let end = if has_sections { Token::Semicolon } else { Token::End };
        FormulaReader::new(actions).define_property(end, budget)
    })
}
