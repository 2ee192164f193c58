//! The intersection types of an accepted scheme, over its automaton's states and its numerals.

mod display;
mod inference;

use std::sync::Arc;

use super::Translation;
use super::automaton::{Mode, TOP};
use crate::collections::ids::Span;
use crate::control::error::Result;
use crate::control::{Bytes, Options, Phase, Run, require_room};
use crate::model::StateId;

/// One of the [`Types`]. Its parts are given as indices of earlier types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type<'a> {
    /// The trees that the automaton accepts from this state.
    State(&'a str),
    /// The numbers that have this value, or never get one.
    Numeral(u32),
    /// The functions that give a `result` for every argument that has all the types in `argument`.
    #[non_exhaustive]
    Arrow {
        /// With none, any argument will do.
        argument: &'a [usize],
        /// The type of the result.
        result: usize,
    },
}

/// A non-terminal with all its types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NonTerminal<'a> {
    /// Its name in the scheme.
    pub name: &'a str,
    /// The indices of its types. There are none if acceptance does not depend on this non-terminal.
    pub types: &'a [usize],
}

/// Types for the non-terminals of a scheme that show why its tree is accepted. It owns its data.
///
/// They are an invariant: each rule has its non-terminal's types if all non-terminals have theirs, and
/// the start symbol has the initial state. `Display` writes them as TRecS does.
#[derive(Clone)]
pub struct Types {
    scheme: Arc<Translation>,
    table: TypeStore,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stored {
    State(StateId),
    Numeral(u32),
    Arrow(Span, usize),
}

#[derive(Clone, Default)]
struct TypeStore {
    types: Vec<Stored>,
    /// The members of all intersections.
    members: Vec<usize>,
    /// The indices of the types of each rule's non-terminal, in the order of the rules.
    of_rules: Vec<Vec<usize>>,
}

impl Types {
    /// The types of a scheme that was accepted by a check that took `steps`. `None` for a parity
    /// automaton.
    pub(crate) fn infer(
        scheme: &Arc<Translation>,
        steps: u64,
        options: &Options,
    ) -> Result<Option<Self>> {
        if scheme.automaton.mode == Mode::Parity {
            return Ok(None);
        }
        let options = options.only_limits();
        let run = Run::new(&options);
        let budget = run.budget(Phase::Certifying);
        let types =
            Self { scheme: Arc::clone(scheme), table: inference::infer(scheme, steps, &budget)? };
        require_room(&Bytes(types.text_length()), &budget)?;
        Ok(Some(types))
    }

    /// In the order of the rules.
    pub fn non_terminals(
        &self,
    ) -> impl ExactSizeIterator<Item = NonTerminal<'_>> + DoubleEndedIterator {
        (0..self.table.of_rules.len())
            .map(|index| self.non_terminal(index).expect("the index is in range"))
    }

    /// The one at this index of [`non_terminals`](Self::non_terminals).
    pub fn non_terminal(&self, index: usize) -> Option<NonTerminal<'_>> {
        let (grammar, types) = (&self.scheme.grammar, self.table.of_rules.get(index)?);
        Some(NonTerminal { name: grammar.non_terminal_name(grammar.rules[index].head), types })
    }

    /// How many types there are, with all their parts. No two are equal.
    pub fn type_count(&self) -> usize {
        self.table.types.len()
    }

    /// The type at this index.
    pub fn get(&self, index: usize) -> Option<Type<'_>> {
        let automaton = &self.scheme.automaton;
        Some(match *self.table.types.get(index)? {
            Stored::State(_) if automaton.initial == Some(None) => Type::State(TOP),
            Stored::State(state) => Type::State(automaton.states.name(state)),
            Stored::Numeral(value) => Type::Numeral(value),
            Stored::Arrow(argument, result) => {
                Type::Arrow { argument: &self.table.members[argument.range()], result }
            }
        })
    }
}

impl std::fmt::Debug for Types {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.non_terminals()).finish()
    }
}
