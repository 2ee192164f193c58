//! mCRL2's modal formulas, alone or as `form φ;` among declarations, and the declarations of its models.

mod actions;
mod formulas;
mod outside;

use std::ops::Range;

use self::actions::ActionReader;
use self::formulas::FormulaReader;
use super::{FORMATS, parameters};
use crate::control::Budget;
use crate::control::error::{Error, ErrorKind, Result};
use crate::data::syntax::{Lexer, ModelText, Reach, Token, read_declarations};
use crate::expand::require_fit;
use crate::model::{Cuts, Model, Notation};
use crate::text::Source;

/// Whether the text, past its `%` comments, begins as a formula or a declaration does.
pub(crate) fn begins(source: &Source<'_>) -> Result<bool> {
    let lexer = Lexer::new(source)?;
    Ok(lexer.is_section() || formulas::begins_at(&lexer))
}

/// Whether the text declares data and has no formula, as an mCRL2 model does.
pub(crate) fn is_model(source: &Source<'_>) -> Result<bool> {
    let mut lexer = Lexer::new(source)?;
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

/// Makes the text the property of `model`, or adds its declarations, or changes nothing.
pub(crate) fn load(source: &Source<'_>, model: &mut Model, budget: &Budget<'_>) -> Result<()> {
    let lexer = Lexer::new(source)?;
    if lexer.token == Token::End {
        return Err(
            lexer.error(ErrorKind::Incomplete, format!("the text is empty: expected {FORMATS}"))
        );
    }
    if !lexer.is_section() && !formulas::begins_at(&lexer) {
        return Err(lexer.expected(FORMATS));
    }
    if is_model(source)? {
        let text = ModelText { text: source.text().into(), start: 0, is_hes: false };
        return parameters::add_model(text, model, budget);
    }
    if !model.formula.definitions().is_empty() {
        let message = "a modal formula is a whole property, but there is one already; clear the \
                       equations first";
        return Err(lexer.error(ErrorKind::DefinedTwice, message));
    }
    // Older releases of mCRL2 let a binder reach further, and files rely on that where nothing else binds a name.
    let mut attempt = |reach, cuts| read(lexer, model, reach, cuts);
    match attempt(Reach::Inherited, Cutting::Strictly) {
        Err(Misreading::Strays(cuts)) => match attempt(Reach::Long, Cutting::Known(cuts)) {
            Err(Misreading::Error(error))
                if error.is_stop() || error.kind() != ErrorKind::Undefined =>
            {
                Err(error.into())
            }
            Err(_) => attempt(Reach::Inherited, Cutting::Anyhow),
            done => done,
        },
        result => result,
    }
    .map_err(Misreading::into_error)
}

/// Loads a formula with every binder reaching as far right as it can.
pub(crate) fn load_long(source: &Source<'_>, model: &mut Model) -> Result<()> {
    read(Lexer::new(source)?, model, Reach::Long, Cutting::Anyhow).map_err(Misreading::into_error)
}

/// What to do about binders that end before an operator.
enum Cutting {
    /// Fail if that leaves one of their names unbound.
    Strictly,
    Anyhow,
    /// An earlier attempt found these.
    Known(Vec<Range<usize>>),
}

enum Misreading {
    Error(Error),
    /// One of these binders ends before a use of its variable.
    Strays(Vec<Range<usize>>),
}

impl From<Error> for Misreading {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl Misreading {
    fn into_error(self) -> Error {
        match self {
            Self::Error(error) => error,
            Self::Strays(_) => unreachable!("only the first attempt is strict"),
        }
    }
}

fn read(
    mut lexer: Lexer<'_>,
    model: &mut Model,
    reach: Reach,
    cutting: Cutting,
) -> Result<(), Misreading> {
    let (source, budget, has_sections) = (lexer.source, lexer.budget(), lexer.is_section());
    model.transaction(|model| {
        if has_sections {
            let formula = read_declarations(&mut lexer, &mut model.formula.derived.data, true)?;
            lexer = formula.ok_or_else(|| lexer.expected("`form` and the formula"))?;
        }
        let mut actions = ActionReader::new(lexer, model, reach);
        let end = if has_sections { Token::Semicolon } else { Token::End };
        let result = FormulaReader::new(&mut actions).define_property(end, budget);
        let (cuts, strays) = (std::mem::take(&mut actions.scope.cuts), &actions.scope.strays);
        if matches!(cutting, Cutting::Strictly) && !strays.is_empty() {
            let declarations = actions.all_declarations()?;
            if !strays
                .iter()
                .all(|stray| declarations.declares_datum(&source.text()[stray.clone()]))
            {
                return Err(Misreading::Strays(cuts));
            }
        }
        drop(actions);
        result?;
        let data = &mut model.formula.derived.data;
        let cuts = if let Cutting::Known(earlier) = cutting { earlier } else { cuts };
        let binders = cuts.into_iter().map(|range| data.extent(range)).collect();
        data.keep_passage(source, 0..source.text().len(), (false, false));
        require_fit(&model.formula, &model.data_models, budget)?;
        (model.formula.derived.cuts, model.formula.notation) =
            (Cuts { binders, reach }, Notation::Mcf);
        Ok(())
    })
}
