//! What the user's bound variables stand for in the result of expansion.

use super::polarity::Signed;
use crate::collections::ids::IdVec;
use crate::model::VariableId;

/// A variable of the result, applied to the first `captured` of the enclosing `λ`s' variables. An inline
/// fixpoint becomes an equation that takes these, and a parameter takes none.
#[derive(Clone, Copy)]
pub(super) struct Meaning {
    pub(super) variable: VariableId,
    pub(super) captured: usize,
}

pub(super) struct Scope {
    /// For each variable, its meaning under an even and under an odd number of negations.
    meanings: IdVec<VariableId, [Option<Meaning>; 2]>,
    /// Each binder around the current subterm, with the meaning that it hides and the number of
    /// parameters outside it.
    binders: Vec<(Signed, Option<Meaning>, usize)>,
    /// The variables of the enclosing `λ`s, outermost first.
    parameters: Vec<VariableId>,
}

impl Scope {
    pub(super) fn new(variables: usize) -> Self {
        let meanings = IdVec::filled([None; 2], variables);
        Self { meanings, binders: Vec::new(), parameters: Vec::new() }
    }

    pub(super) fn meaning(&self, (variable, negated): Signed) -> Option<Meaning> {
        self.meanings[variable][usize::from(negated)]
    }

    pub(super) fn parameters(&self) -> &[VariableId] {
        &self.parameters
    }

    pub(super) fn bind(&mut self, signed: Signed, meaning: Meaning) {
        let hidden = self.meanings[signed.0][usize::from(signed.1)].replace(meaning);
        self.binders.push((signed, hidden, self.parameters.len()));
    }

    pub(super) fn bind_parameter(&mut self, signed: Signed, parameter: VariableId) {
        self.bind(signed, Meaning { variable: parameter, captured: 0 });
        self.parameters.push(parameter);
    }

    /// Leaves the innermost binder.
    pub(super) fn unbind(&mut self) {
        if let Some(((variable, negated), hidden, parameters)) = self.binders.pop() {
            self.meanings[variable][usize::from(negated)] = hidden;
            self.parameters.truncate(parameters);
        }
    }
}
