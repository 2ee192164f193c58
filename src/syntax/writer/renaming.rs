//! New names for the variables whose binders would capture something else of the same name.
//!
//! In a context a name is only for display, but in text it decides what a mention refers to.

use rustc_hash::FxHashMap;

use super::outline::{Item, Outline};
use crate::collections::ids::{Id, IdVec, define_id};
use crate::collections::names::NameTable;
use crate::control::error::{Error, ErrorKind, Result};
use crate::expand::Piece;
use crate::model::{Formula, Role, Sharing, VariableId};
use crate::text::clipped;

define_id! {
    SymbolId;
    BinderId;
}

/// No new name equals any other name, old or new.
pub(super) type Renaming = FxHashMap<VariableId, String>;

/// Fails if the outline mentions a variable that nothing binds or defines.
pub(super) fn rename(
    formula: &Formula,
    sharing: &Sharing,
    outline: &mut Outline<'_>,
) -> Result<Renaming> {
    let mut names = NameTable::default();
    let variables = (0..formula.variable_count()).map(|index| formula.name(VariableId::new(index)));
    let symbols: IdVec<VariableId, SymbolId> =
        variables.map(|name| names.intern(name)).collect::<Result<_>>()?;
    let shared = sharing.terms.iter().map(|shared| names.intern(&shared.name));
    let shared: Vec<SymbolId> = shared.collect::<Result<_>>()?;
    let mut scopes = Scopes {
        innermost: IdVec::filled(None, names.len()),
        binders: IdVec::default(),
        captures: IdVec::filled(false, symbols.len()),
    };
    let mut depths: IdVec<VariableId, u32> = IdVec::filled(0, symbols.len());
    for item in outline {
        match item {
            Item::Define(..) => scopes.binders.truncate(0),
            Item::Piece(Piece::Bind(variable, _)) => {
                depths[variable] += 1;
                scopes.bind(symbols[variable], variable);
            }
            Item::Piece(Piece::Unbind(variable)) => {
                depths[variable] -= 1;
                scopes.unbind(symbols[variable], variable);
            }
            Item::Shared(position) => scopes.uncover(shared[position], None),
            Item::Piece(Piece::Mention(variable)) => {
                require_meaning(formula, variable, depths[variable] > 0)?;
                if !scopes.captures[variable] {
                    scopes.uncover(symbols[variable], Some(variable));
                }
            }
            _ => {}
        }
    }
    let mut renaming = Renaming::default();
    let mut serials = 1_usize..;
    for variable in symbols.ids().filter(|&variable| scopes.captures[variable]) {
        let mut candidates = serials.by_ref().map(|n| format!("{}#{n}", formula.name(variable)));
        renaming
            .extend(candidates.find(|new| names.find(new).is_none()).map(|new| (variable, new)));
    }
    Ok(renaming)
}

fn require_meaning(formula: &Formula, variable: VariableId, is_bound: bool) -> Result<()> {
    let name = || clipped(formula.name(variable));
    let message = match formula.variable(variable).role {
        Role::Declared => format!("the equation `{}` is not defined", name()),
        Role::Local if !is_bound => format!("no binder binds the variable `{}`", name()),
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Undefined, message))
}

/// For each name, the stack of its binders around the current piece. A binder that is found to
/// capture leaves its stack at once, which keeps the work linear.
struct Scopes {
    innermost: IdVec<SymbolId, Option<BinderId>>,
    /// Each with the binder of the same name that it hides.
    binders: IdVec<BinderId, (VariableId, Option<BinderId>)>,
    captures: IdVec<VariableId, bool>,
}

impl Scopes {
    fn bind(&mut self, symbol: SymbolId, variable: VariableId) {
        self.innermost[symbol] = Some(self.binders.push((variable, self.innermost[symbol])));
    }

    fn unbind(&mut self, symbol: SymbolId, variable: VariableId) {
        while let Some((top, hidden)) = self.innermost[symbol].map(|binder| self.binders[binder]) {
            if top != variable && !self.captures[top] {
                break;
            }
            self.innermost[symbol] = hidden;
            if !self.captures[top] {
                break;
            }
        }
    }

    /// Marks the binders that stand between a mention and what it means.
    fn uncover(&mut self, symbol: SymbolId, meant: Option<VariableId>) {
        while let Some((top, hidden)) = self.innermost[symbol].map(|binder| self.binders[binder]) {
            if Some(top) == meant {
                break;
            }
            self.captures[top] = true;
            self.innermost[symbol] = hidden;
        }
    }
}
