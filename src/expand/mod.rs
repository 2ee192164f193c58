//! *Expansion* turns the formula as *written*, with derived forms such as negation, into a *plain* formula
//! of HFL alone. The result depends on the labels that the system has at that time.
//!
//! Negations move inwards until they vanish, patterns become sets of actions, and regular modalities become
//! fixpoints. What depends on data variables is left as a [`Site`]. A formula that uses none of these is left
//! alone. Certificates speak of the result, so its equations, their order and their names are part of the
//! certificate format.

mod builder;
mod equations;
mod expander;
mod inward;
mod labels;
mod matching;
mod paths;
mod places;
mod polarity;
mod printer;
mod scope;
mod setting;
mod similarity;
mod sites;
mod sorting;
mod warning;
mod warnings;
mod wording;

pub(crate) use builder::Plain;
pub(crate) use matching::{Admission, Matcher};
pub(crate) use places::without_value;
pub(crate) use polarity::require_monotone;
pub(crate) use printer::{Layout, Piece, Printer};
pub(crate) use setting::{Reading, Setting};
pub(crate) use sites::Site;
pub(crate) use sorting::require_fit;
pub use warning::{Warning, WarningKind};
pub(crate) use warnings::warnings;
pub(crate) use wording::Wording;

use crate::control::Budget;
use crate::control::error::Result;
use crate::model::{INTERNAL_ACTION, Model};

pub(crate) struct Expansion {
    pub(crate) plain: Plain,
    pub(crate) setting: Setting,
}

/// `None` if the model's own formula is plain. With `explains`, the result has a [`Wording`].
pub(crate) fn expand(
    model: &Model,
    reading: Reading,
    explains: bool,
    budget: &Budget<'_>,
) -> Result<Option<Expansion>> {
    let Model { lts, formula, .. } = model;
    let widens_tau = !lts.internal.is_empty() && lts.find_action(INTERNAL_ACTION).is_some();
    if !formula.has_derived_terms() && !widens_tau {
        return Ok(None);
    }
    let setting = Setting::new(model, reading, budget)?;
    let plain = expander::run(model, &setting, (reading, explains), budget)?;
    Ok(Some(Expansion { plain, setting }))
}
