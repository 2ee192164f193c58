//! What each name in a formula refers to, for one hash lookup.

use std::ops::Range;

use crate::collections::ids::{Id, IdVec, define_id};
use crate::collections::names::NameTable;
use crate::control::error::Result;
use crate::control::footprint;
use crate::model::{Formula, Role, VariableId};

define_id! {
    SymbolId;
}

/// What a binder hides until its body ends.
#[derive(Clone, Copy)]
pub(super) struct Hidden(SymbolId, Option<VariableId>);

#[derive(Default)]
pub(super) struct Scope {
    symbols: NameTable<SymbolId>,
    /// The innermost binder's variable, or else the equation, once it has been mentioned.
    meanings: IdVec<SymbolId, Option<VariableId>>,
    /// The variables and equations that this text made, each with its first mention.
    pub(super) declared: Vec<(VariableId, Range<usize>)>,
}

footprint!(Scope { symbols, meanings, declared });

impl Scope {
    #[inline]
    fn symbol(&mut self, name: &str) -> Result<SymbolId> {
        let symbol = self.symbols.intern(name)?;
        if symbol.index() == self.meanings.len() {
            self.meanings.push(None);
        }
        Ok(symbol)
    }

    /// A name that no binder binds is an equation's.
    #[inline]
    pub(super) fn resolve(
        &mut self,
        name: &str,
        range: Range<usize>,
        formula: &mut Formula,
    ) -> Result<VariableId> {
        let symbol = self.symbol(name)?;
        if let Some(variable) = self.meanings[symbol] {
            return Ok(variable);
        }
        let known = formula.variable_count();
        let variable = formula.global(name)?;
        if variable.index() >= known {
            self.declared.push((variable, range));
        }
        self.meanings[symbol] = Some(variable);
        Ok(variable)
    }

    #[inline]
    pub(super) fn bind(
        &mut self,
        name: &str,
        range: Range<usize>,
        variable: VariableId,
    ) -> Result<Hidden> {
        let symbol = self.symbol(name)?;
        self.declared.push((variable, range));
        Ok(Hidden(symbol, self.meanings[symbol].replace(variable)))
    }

    #[inline]
    pub(super) fn unbind(&mut self, Hidden(symbol, meaning): Hidden) {
        self.meanings[symbol] = meaning;
    }

    /// Whether a binder or an earlier mention has given `name` a meaning.
    pub(super) fn knows(&self, name: &str) -> bool {
        self.symbols.find(name).is_some_and(|symbol| self.meanings[symbol].is_some())
    }

    /// The first name that this text brought in and did not define.
    pub(super) fn undefined(&self, formula: &Formula) -> Option<(VariableId, Range<usize>)> {
        let is_open = |(id, _): &&(VariableId, _)| formula.variable(*id).role == Role::Declared;
        self.declared.iter().find(is_open).cloned()
    }
}
