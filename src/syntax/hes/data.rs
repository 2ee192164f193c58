//! Where `.hes` hands over to the reader of data: in braces, after a quantifier, and in a `%DATA` section.

use super::lexer::{Lexer, Token};
use super::slips;
use crate::collections::ids::Id;
use crate::control::error::Result;
use crate::data::syntax::{self, Host, Reader, Scope, Syntax, read_declarations};
use crate::model::{Derived, Formula, Term, TermId};
use crate::syntax::parameters::require_count;

/// Has `read` take the text after the token on which `lexer` stands, and goes on where that ended.
pub(super) fn with_data<T>(
    lexer: &mut Lexer<'_>,
    (syntax, scope): (&mut Syntax, &mut Scope),
    read: impl FnOnce(&mut Reader<'_, '_>) -> Result<T>,
) -> Result<T> {
    let data = &mut syntax::Lexer::begin(lexer.source, lexer.end, Host::Hes)?;
    let result = read(&mut Reader { lexer: data, syntax, scope })?;
    lexer.skip_to(data.previous_end).map(|()| result)
}

/// Reads a `%DATA` section, on whose header `lexer` stands.
pub(super) fn section(lexer: &mut Lexer<'_>, syntax: &mut Syntax) -> Result<()> {
    let data = &mut syntax::Lexer::begin(lexer.source, lexer.end, Host::Hes)?;
    read_declarations(data, syntax, false)?;
    syntax.keep_passage(lexer.source, lexer.start..data.previous_end, (false, true));
    lexer.skip_to(data.start)
}

/// How much a formula had before some equations or a modality were read.
pub(super) struct Before {
    terms: usize,
    lists: usize,
    data: usize,
}

impl Before {
    pub(super) fn of(formula: &Formula) -> Self {
        let data = formula.derived.data.expressions.len() + formula.derived.data.variables.len();
        Self { terms: formula.term_count(), lists: formula.derived.lists.len(), data }
    }

    /// Checks what was read between two positions of a lexer, and returns whether it has data.
    pub(super) fn finish(
        self,
        (first, end): (Lexer<'_>, Lexer<'_>),
        formula: &mut Formula,
        scope: &Scope,
    ) -> Result<bool> {
        let source = first.source;
        if let Some(stray) = scope.strays.first() {
            let message = "the binder of this name has ended with the operator on its left, as in mCRL2; put it in parentheses";
            return Err(source.locate(slips::syntax(message), stray.clone()));
        }
        for list in formula.derived.lists.iter().skip(self.lists) {
            let fit = require_count(formula, list.of, list.values.len());
            fit.map_err(|error| source.locate(error, list.extent.start..list.extent.end))?;
        }
        if !formula.derived.parameters.is_empty() {
            self.require_no_bare_mention(formula, first)?;
        }
        let has_data = Self::of(formula).data > self.data;
        if has_data {
            formula.derived.data.keep_passage(source, first.start..end.previous_end, (false, true));
        }
        Ok(has_data)
    }

    /// An equation can be mentioned before it is known to take data. Such a fault is rare, so no mention keeps
    /// its place, and the text is searched for it.
    fn require_no_bare_mention(&self, formula: &Formula, mut lexer: Lexer<'_>) -> Result<()> {
        let term =
            |index: usize| (index < formula.term_count()).then(|| formula.term(TermId::new(index)));
        for index in self.terms..formula.term_count() {
            let Some(Term::Variable(variable)) = term(index) else { continue };
            let is_given = matches!(term(index + 1), Some(Term::Derived(Derived::Given(..))));
            let Some(error) = require_count(formula, variable, 0).err().filter(|_| !is_given)
            else {
                continue;
            };
            while lexer.token != Token::End {
                let next = lexer.peek()?;
                let has_data = next.token == Token::OpenBrace && next.touches_previous();
                if lexer.token.is_label() && lexer.name() == formula.name(variable) && !has_data {
                    return Err(lexer.here(error));
                }
                lexer = next;
            }
            return Err(error);
        }
        Ok(())
    }
}
