//! From a scheme and its automaton to an HFL problem.
//!
//! The automaton becomes the transition system, and a tree becomes the set of states that accept
//! it. Certificates speak of the result, so every name and order here is part of their format.
//! `docs/schemes.md` specifies them.

mod data;
mod number_states;
mod output;
mod ranks;
mod rules;
mod terminals;

use data::Data;
pub(super) use data::Numbers;
use output::Output;
use ranks::Ranks;
use terminals::Terminals;

use super::automaton::{Arity, Automaton, Mode};
use super::grammar::{Grammar, TerminalId};
use super::{Locate, kinds};
use crate::collections::ids::{Id, IdVec};
use crate::control::error::{Error, ErrorKind, Result};
use crate::control::{Budget, footprint};
use crate::model::{ActionId, Model, StateId};

/// The scheme that a context holds the translation of.
#[derive(Debug)]
pub(crate) struct Translation {
    pub(super) grammar: Grammar,
    pub(super) automaton: Automaton,
    pub(super) layout: Layout,
}

footprint!(Translation { grammar, automaton, layout });

/// What the parts of a translation stand for.
#[derive(Debug, Default)]
pub(super) struct Layout {
    /// The arity of each terminal that occurs in the rules.
    pub(super) arities: IdVec<TerminalId, usize>,
    /// The child, counted from 1, that each action leads to. It is 0 for the self-loop that marks the
    /// states whose rule has a given pattern. The actions for numbers come after all of these.
    pub(super) children: IdVec<ActionId, u32>,
    /// How many of the first equations are a non-terminal's copies for higher priorities, each of which
    /// only calls the lowest copy.
    pub(super) aliases: usize,
    /// The index of the first state that stands for a number, and the numbers of that state and those
    /// after it.
    numerals: (usize, Vec<u32>),
}

footprint!(Layout { arities, children });

impl Layout {
    pub(super) fn numeral(&self, state: StateId) -> Option<u32> {
        let (first, values) = &self.numerals;
        values.get(state.index().checked_sub(*first)?).copied()
    }
}

impl Translation {
    /// Fills an empty model with the translation, or changes nothing.
    pub(super) fn new(
        grammar: Grammar,
        automaton: Automaton,
        model: &mut Model,
        locate: Locate<'_>,
        budget: &Budget<'_>,
    ) -> Result<Self> {
        let Model { lts, formula, .. } = &*model;
        if lts.state_count() + lts.action_count() + formula.variable_count() > 0 {
            let message = "a recursion scheme is a whole problem, so it needs an empty context";
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        grammar.require_complete(locate)?;
        automaton.require_complete(locate)?;
        let layout = model.transaction(|model| {
            translate((&grammar, &automaton), Numbers::Compact, model, locate, budget)
        })?;
        Ok(Self { grammar, automaton, layout })
    }
}

/// Adds the translation to `model`.
///
/// The model infers kinds as it is built. Unless there are numbers, priorities or arities known only by a
/// lower bound, those are exactly the scheme's kinds. The scheme's own inference then runs only after a
/// failure, to word the error in the scheme's terms.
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
        || automaton.mode == Mode::Parity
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
    kinds: Option<(&kinds::Kinds, Numbers)>,
    model: &mut Model,
    locate: Locate<'_>,
    budget: &Budget<'_>,
) -> Result<Layout> {
    let ranks = Ranks::of(automaton);
    let size = grammar.ops.len() + grammar.parameter_count() + automaton.size();
    model.formula.defer_cycle_checks();
    model.formula.may_share = ranks.count() > 1;
    let output = &mut Output::new(model, size, budget);

    let terminals =
        Terminals::declare(grammar, automaton, kinds.map(|(kinds, _)| kinds), &ranks, output)?;
    let mut data = kinds.map(|(kinds, numbers)| Data::new(kinds, &ranks, numbers));
    rules::define(grammar, &ranks, &terminals, data.as_mut(), locate, output)?;
    let mut layout = terminals.define(output)?;
    layout.aliases = (ranks.count() - 1) * (grammar.rules.len() + grammar.functions.len());
    layout.numerals = data.map(|data| data.define(output)).transpose()?.unwrap_or_default();
    Ok(layout)
}
