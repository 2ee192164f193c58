//! What `.mcf` and `.hes` share where they carry data: parameters, their values, quantifiers, and models.

use std::ops::Range;

use super::modality::Quantified;
use crate::collections::ids::Span;
use crate::control::Budget;
use crate::control::error::{Error, ErrorKind, Result};
use crate::data::syntax::{ModelText, Reader, read_expression};
use crate::data::{ExpressionId, Specification, Syntax, Values};
use crate::model::{
    DataList, DataListId, Derived, DerivedParts, Formula, Model, Term, TermId, VariableId,
};
use crate::text::clipped;

/// Reads a condition, and then `close`.
pub(super) fn read_condition(reader: &mut Reader<'_, '_>, close: &str) -> Result<ExpressionId> {
    let condition = read_expression(reader)?;
    reader.lexer.expect_text(close).map(|()| condition)
}

/// Reads `a, b, c`, and then `close`.
pub(super) fn read_values(reader: &mut Reader<'_, '_>, close: &str) -> Result<Vec<ExpressionId>> {
    let mut values = vec![read_expression(reader)?];
    while reader.lexer.eat_text(",")? {
        values.push(read_expression(reader)?);
    }
    reader.lexer.expect_text(close).map(|()| values)
}

/// Reads `x: S = a, y: T = b`, and then `close`. The parameters come into scope only after that.
pub(super) fn read_with_values(
    reader: &mut Reader<'_, '_>,
    close: &str,
) -> Result<(Span, Vec<ExpressionId>)> {
    let (mut parameters, mut values) = (Vec::new(), Vec::new());
    while values.is_empty() || reader.lexer.eat_text(",")? {
        let first = *reader.lexer;
        parameters.extend(reader.of_one_sort()?);
        if parameters.len() > values.len() + 1 {
            return Err(first
                .error(ErrorKind::Syntax, "each parameter needs a sort and a value of its own"));
        }
        reader.lexer.expect_text("=")?;
        values.push(read_expression(reader)?);
    }
    reader.lexer.expect_text(close)?;
    Ok((reader.introduce(parameters), values))
}

/// Reads the variables of a quantifier, and its dot.
pub(super) fn read_quantified(reader: &mut Reader<'_, '_>) -> Result<Span> {
    let variables = reader.bind()?;
    reader.lexer.expect_text(".").map(|()| variables)
}

pub(super) fn quantify(
    formula: &mut Formula,
    quantified: Quantified,
    body: TermId,
) -> Result<TermId> {
    quantified.variables.ids().rev().try_fold(body, |body, variable| {
        formula.add(Term::Derived(Derived::Quantified(quantified.quantifier, variable, body)))
    })
}

pub(super) fn add_list(
    parts: &mut DerivedParts,
    values: Vec<ExpressionId>,
    of: VariableId,
    range: Range<usize>,
) -> DataListId {
    let extent = parts.data.extent(range);
    parts.lists.push(DataList { values, of, extent })
}

/// Fails unless `fixpoint` has this many data parameters.
pub(super) fn require_count(formula: &Formula, fixpoint: VariableId, given: usize) -> Result<()> {
    let wanted = formula.derived.parameters_of(fixpoint).len();
    if wanted == given {
        return Ok(());
    }
    let (name, plural) = (clipped(formula.name(fixpoint)), if wanted == 1 { "" } else { "s" });
    let message =
        format!("`{name}` has {wanted} data parameter{plural}, but this mention gives {given}");
    Err(Error::new(ErrorKind::IllKinded, message))
}

/// Adds the declarations of a model, or changes nothing.
pub(super) fn add_model(text: ModelText, model: &mut Model, budget: &Budget<'_>) -> Result<()> {
    let mut models = model.data_models.clone();
    // The new one comes first here, so that an error about a sort in both has its place in this text.
    models.insert(0, text.clone());
    Specification::new(&Syntax::default(), &models, &mut Values::new(budget), budget)?;
    model.data_models.push(text);
    Ok(())
}
