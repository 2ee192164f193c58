//! *Expansion* turns the formula as *written*, with derived forms such as negation, into a *plain* formula
//! of HFL alone. The result depends on the labels that the system has at that time.
//!
//! Negations move inwards until they vanish, quantifiers become conjunctions and disjunctions,
//! patterns become sets of actions, and regular modalities become fixpoints. A formula that uses none
//! of these is left alone. Certificates speak of the result, so its equations, their order and their
//! names are part of the certificate format.

mod builder;
mod domains;
mod equations;
mod expander;
mod labels;
mod matching;
mod paths;
mod polarity;
mod printer;
mod scope;
mod similarity;
mod warning;
mod warnings;
mod wording;

pub(crate) use polarity::require_monotone;
pub use warning::{Warning, WarningKind};
pub(crate) use warnings::warnings;
pub(crate) use wording::Wording;

use rustc_hash::FxHashMap;

use crate::control::Budget;
use crate::control::error::Result;
use crate::model::{ActionSetId, Formula, INTERNAL_ACTION, Model};

/// What the plain formula is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Only the formula is needed.
    Deciding,
    /// An explanation may be asked for, so the formula comes with its [`Wording`].
    Explaining,
    /// It is to be printed. There may be no system yet.
    Writing,
}

pub(crate) struct Expansion {
    pub(crate) formula: Formula,
    pub(crate) wording: Option<Wording>,
    /// Without a system, patterns cannot be matched. An action formula that has one gets an empty set as a
    /// placeholder, and this gives its text for that set.
    pub(crate) unmatched: FxHashMap<ActionSetId, String>,
}

/// `None` if the model's own formula is plain.
pub(crate) fn expand(
    model: &Model,
    purpose: Purpose,
    budget: &Budget<'_>,
) -> Result<Option<Expansion>> {
    let Model { lts, formula, .. } = model;
    let widens_tau = !lts.internal.is_empty() && lts.find_action(INTERNAL_ACTION).is_some();
    if formula.has_derived_terms() || widens_tau {
        expander::run(model, purpose, budget).map(Some)
    } else {
        Ok(None)
    }
}
