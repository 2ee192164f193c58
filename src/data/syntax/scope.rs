//! The data variables that are in scope while a text is read, and where binders ended early.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{DataVariableId, Syntax};
use crate::collections::ids::Span;

/// How far the body of `mu`, `nu`, `forall`, `exists` and `lambda` goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Reach {
    /// As in mCRL2 since 202507: it keeps the precedence of the operator on the binder's left.
    #[default]
    Inherited,
    /// As far right as it can.
    Long,
}

#[derive(Default)]
pub(crate) struct Scope {
    pub(crate) reach: Reach,
    /// The variables of each name, innermost last.
    variables: FxHashMap<Box<str>, Vec<DataVariableId>>,
    /// The binders, with their bodies, that [`Reach::Long`] would have taken further.
    pub(crate) cuts: Vec<Range<usize>>,
    /// The names that those binders bind.
    cut_names: FxHashSet<Box<str>>,
    /// The later uses of those names that nothing binds.
    pub(crate) strays: Vec<Range<usize>>,
}

impl Scope {
    pub(crate) fn new(reach: Reach) -> Self {
        Self { reach, ..Self::default() }
    }

    pub(crate) fn find(&self, name: &str) -> Option<DataVariableId> {
        self.variables.get(name)?.last().copied()
    }

    pub(crate) fn bind(&mut self, variables: Span, syntax: &Syntax) {
        for variable in variables.ids() {
            self.variables.entry(syntax.variable_name(variable).into()).or_default().push(variable);
        }
    }

    pub(crate) fn unbind(&mut self, variables: Span, syntax: &Syntax) {
        for variable in variables.ids() {
            self.variables.get_mut(syntax.variable_name(variable)).and_then(Vec::pop);
        }
    }

    /// Notes that the binder in `range`, which binds these names, ends before an operator.
    pub(crate) fn cut<'n>(&mut self, range: Range<usize>, names: impl Iterator<Item = &'n str>) {
        self.cuts.push(range);
        self.cut_names.extend(names.map(Box::from));
    }

    /// Notes that nothing binds the `name` in `range`.
    pub(crate) fn miss(&mut self, name: &str, range: Range<usize>) {
        if self.cut_names.contains(name) {
            self.strays.push(range);
        }
    }
}
