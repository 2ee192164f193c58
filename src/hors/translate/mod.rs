//! From a scheme and its automaton to an HFL problem.
//!
//! The automaton becomes the transition system, and a tree becomes the set of states that accept
//! it. Certificates speak of the result, so every name and order here is part of their format.
//! `docs/schemes.md` specifies them.

mod data;
mod levels;
mod number_states;
mod output;
mod rules;
mod terminals;

use std::sync::Arc;

use data::Data;
pub(super) use data::Numbers;
use levels::Levels;
use output::Output;
use terminals::Terminals;

use super::automaton::{Arity, Automaton, Class};
use super::grammar::{Grammar, TerminalId};
use super::{Locate, kinds};
use crate::context::Context;
use crate::control::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::ids::{Id, IdVec};
use crate::model::{ActionId, Model, StateId};

/// The scheme that a context holds the translation of.
#[derive(Debug)]
pub(crate) struct Translation {
    pub(super) grammar: Grammar,
    pub(super) automaton: Automaton,
    pub(super) layout: Layout,
}

impl Translation {
    pub(crate) fn bytes(&self) -> usize {
        let Layout { arities, children, .. } = &self.layout;
        self.grammar.bytes() + self.automaton.bytes() + arities.bytes() + children.bytes()
    }
}

/// What the parts of a translation stand for.
#[derive(Debug, Default)]
pub(super) struct Layout {
    /// Of the terminals that occur in the rules.
    pub(super) arities: IdVec<TerminalId, usize>,
    /// The child, counted from 1, that each action leads to. It is 0 for the loop of a pattern.
    /// The actions for numbers come after all of these.
    pub(super) children: IdVec<ActionId, u32>,
    /// So many of the first equations are copies of a non-terminal that only call its lowest copy.
    pub(super) aliases: usize,
    /// The first state that stands for a number, and the number of each such state.
    numerals: (usize, Vec<u32>),
}

impl Layout {
    pub(super) fn numeral(&self, state: StateId) -> Option<u32> {
        let (first, values) = &self.numerals;
        values.get(state.index().checked_sub(*first)?).copied()
    }
}

impl Context {
    /// Fills an empty context with the translation, or changes nothing.
    pub(super) fn install_scheme(
        &mut self,
        grammar: Grammar,
        automaton: Automaton,
        locate: Locate<'_>,
        budget: &Budget<'_>,
    ) -> Result<()> {
        let Model { lts, formula, .. } = &self.model;
        if lts.states.len() + lts.actions.len() + formula.variable_count() > 0 {
            let message = "a recursion scheme is a whole problem, so it needs an empty context";
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        grammar.require_complete(locate)?;
        automaton.require_complete(locate)?;
        let layout = self.model.transaction(|model| {
            translate((&grammar, &automaton), Numbers::Compact, model, locate, budget)
        })?;
        self.translation = Some(Arc::new(Translation { grammar, automaton, layout }));
        Ok(())
    }
}

/// The model infers kinds as it is built. Where those are exactly the scheme's, the scheme's own
/// inference runs only to word an error.
pub(super) fn translate(
    (grammar, automaton): (&Grammar, &Automaton),
    numbers: Numbers,
    model: &mut Model,
    locate: Locate<'_>,
    budget: &Budget<'_>,
) -> Result<Layout> {
    let infer = || kinds::infer(grammar, automaton, locate, budget);
    let has_lower_bound = |terminal| matches!(automaton.arity(terminal), Arity::AtLeast(1..));
    if grammar.has_data
        || automaton.class == Class::Parity
        || grammar.used_terminals().any(has_lower_bound)
    {
        return emit(grammar, automaton, Some((&infer()?, numbers)), model, locate, budget);
    }
    emit(grammar, automaton, None, model, locate, budget).or_else(|error| match error.kind() {
        ErrorKind::IllKinded => infer().and(Err(error)),
        _ => Err(error),
    })
}

fn emit(
    grammar: &Grammar,
    automaton: &Automaton,
    kinds: Option<(&kinds::Kinds<'_>, Numbers)>,
    model: &mut Model,
    locate: Locate<'_>,
    budget: &Budget<'_>,
) -> Result<Layout> {
    let levels = Levels::of(automaton);
    let size = grammar.ops.len() + grammar.parameter_count() + automaton.size();
    model.formula.defer_cycle_checks();
    model.formula.may_share = levels.count() > 1;
    let output = &mut Output::new(model, size, budget);

    let terminals =
        Terminals::declare(grammar, automaton, kinds.map(|(kinds, _)| kinds), &levels, output)?;
    let mut data = kinds.map(|(kinds, numbers)| Data::new(kinds, &levels, numbers));
    rules::define(grammar, &levels, &terminals, data.as_mut(), locate, output)?;
    let mut layout = terminals.define(output)?;
    layout.aliases = (levels.count() - 1) * (grammar.rules.len() + grammar.functions.len());
    layout.numerals = data.map(|data| data.define(output)).transpose()?.unwrap_or_default();
    Ok(layout)
}
