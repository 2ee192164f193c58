//! Signs that a formula does not say what its author meant.
//!
//! An action that no transition has is legal and common, as in `[error]\false`. But a mistyped one
//! makes a property hold for no reason, so a near match is worth a line.

use rustc_hash::FxHashSet;

use super::domains::Domains;
use super::labels::{self, Labels};
use super::matching::Matcher;
use super::printer::Printer;
use super::similarity::Spelling;
use super::warning::{Warning, WarningKind};
use crate::collections::ids::IdVec;
use crate::control::Budget;
use crate::control::error::Result;
use crate::model::label_text::{canonical, take_apart};
use crate::model::{Expression, INTERNAL_ACTION, Lts, Model, Notation};
use crate::text::{Name, clipped};

const MOST_WARNINGS: usize = 10;

/// Bounds the search for similar labels, so that it stays cheap even if thousands of actions are missing.
const MOST_COMPARISONS: usize = 1 << 16;

const MOST_VALUES_SHOWN: usize = 20;

/// CADP's name for the internal action.
const CADP_INTERNAL: &str = "i";

/// An action or a pattern that matches no label.
struct Missing {
    text: String,
    is_pattern: bool,
}

pub(crate) fn warnings(model: &Model, budget: &Budget<'_>) -> Result<Vec<Warning>> {
    let lts = &model.lts;
    if !lts.exists() {
        return Ok(Vec::new());
    }
    let is_used = &labels::in_use(lts, budget)?;
    let names =
        |used| is_used.ids().filter(move |&id| is_used[id] == used).map(|id| lts.action_name(id));
    // A name with `#` was made by a translation, such as that of a scheme, so nobody mistyped it.
    let unused = names(false).filter(|name| !name.contains('#'));
    let mut missing: Vec<_> =
        unused.map(|name| Missing { text: name.to_owned(), is_pattern: false }).collect();
    let mut about_data = Vec::new();
    if model.formula.has_derived_terms() || !lts.internal.is_empty() {
        let labels = Labels::of(lts, budget)?;
        let domains = Domains::of(&model.formula.derived, &labels, budget)?;
        missing.retain(|one| one.text != INTERNAL_ACTION || labels.internal().is_empty());
        missing.extend(missing_patterns(model, &Matcher::new(model, &labels, &domains, budget))?);
        about_data = data_warnings(model, &domains);
    }
    let mut warnings = Vec::new();
    if !missing.is_empty() {
        let present: Vec<_> = names(true).map(Spelling::of).collect();
        for one in missing.iter().take((MOST_COMPARISONS / present.len().max(1)).max(MOST_WARNINGS))
        {
            budget.step(8 * present.len())?;
            warnings.extend(advice(one, &present, lts));
        }
    }
    warnings.truncate(MOST_WARNINGS);
    warnings.extend(about_data);
    Ok(warnings)
}

fn missing_patterns(model: &Model, matcher: &Matcher<'_>) -> Result<Vec<Missing>> {
    let (mut patterns, mut missing, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    for expression in model.formula.derived.expressions().iter() {
        expression.for_each(&mut |part| {
            patterns.extend(matches!(part, Expression::Pattern(_)).then_some(part));
        });
    }
    for pattern in patterns {
        if !matcher.matches_any(pattern.parts())? {
            let text = Printer::new(model, &matcher.assignment, Notation::Mcf).whole(pattern);
            if seen.insert(text.clone()) {
                missing.push(Missing { text, is_pattern: true });
            }
        }
    }
    Ok(missing)
}

fn advice(missing: &Missing, present: &[Spelling<'_>], lts: &Lts) -> Option<Warning> {
    let typed = missing.text.as_str();
    let has = |label| present.iter().any(|one| one.text == label);
    let lack = match missing.is_pattern {
        true => format!("no label matches `{}`", clipped(typed)),
        false => format!("no transition has the action {}", Name::or_number(typed).clipped()),
    };
    let warning = |kind, meant, advice: &str| {
        Some(Warning::new(kind, typed, meant, format!("{lack}; {advice}")))
    };
    let is_hidden = || lts.internal.iter().any(|one| one == take_apart(&canonical(typed)).0);
    match typed {
        "true" => warning(WarningKind::AnyAction, None, "for any action, write `\\true` or `*`"),
        INTERNAL_ACTION if has(CADP_INTERNAL) => {
            let advice =
                "the system has i, and if that is its internal action, say so with --tau i";
            warning(WarningKind::InternalAction, Some(CADP_INTERNAL), advice)
        }
        CADP_INTERNAL if has(INTERNAL_ACTION) => {
            let advice = "the system calls its internal action tau";
            warning(WarningKind::InternalAction, Some(INTERNAL_ACTION), advice)
        }
        _ if missing.is_pattern && is_hidden() => {
            warning(WarningKind::InternalAction, None, "it was declared internal, so write tau")
        }
        _ => {
            let typed = Spelling::of(typed);
            let likeliest = present.iter().rev().map(|one| (typed.likeness(one), one.text));
            let (1.., meant) = likeliest.max_by_key(|&(likeness, _)| likeness)? else {
                return None;
            };
            let advice = format!("did you mean {}?", Name::or_number(meant).clipped());
            warning(WarningKind::SimilarLabel, Some(meant), &advice)
        }
    }
}

fn data_warnings(model: &Model, domains: &Domains) -> Vec<Warning> {
    let (parts, mut warnings) = (&model.formula.derived, Vec::new());
    let mut is_quantified = IdVec::filled(false, parts.sorts.len());
    parts.variables.iter().for_each(|variable| is_quantified[variable.sort] = true);
    for sort in
        parts.sorts.ids().filter(|&id| is_quantified[id] && parts.sorts[id].values.is_none())
    {
        warnings.push(sort_values(&parts.sorts[sort].name, domains.values(sort)));
    }
    let mut seen = FxHashSet::default();
    for expression in parts.expressions().iter() {
        expression.for_each(&mut |part| {
            let (Expression::Equal(..), [one, other]) = (part, part.parts()) else { return };
            let ((Expression::Variable(variable), Expression::Named(constant, data))
            | (Expression::Named(constant, data), Expression::Variable(variable))) = (one, other)
            else {
                return;
            };
            let sort = parts.variables[*variable].sort;
            if data.is_empty()
                && domains.position(sort, constant).is_none()
                && seen.insert((sort, constant))
            {
                let (value, sort) = (clipped(constant), clipped(&parts.sorts[sort].name));
                let message =
                    format!("`{value}` is no value of the sort {sort}, so it equals none");
                warnings.push(Warning::new(WarningKind::NoValue, constant, None, message));
            }
        });
    }
    warnings
}

fn sort_values(sort: &str, values: &[Box<str>]) -> Warning {
    let name = clipped(sort);
    if values.is_empty() {
        let message = format!(
            "the sort {name} has no value, since no label holds one where the formula has a \
             variable of that sort; so `forall` holds and `exists` fails"
        );
        return Warning::new(WarningKind::NoValue, sort, None, message);
    }
    let shown: Vec<_> = values.iter().take(MOST_VALUES_SHOWN).map(|value| clipped(value)).collect();
    let mut message =
        format!("the sort {name} has the values that labels hold: {}", shown.join(", "));
    if values.len() > shown.len() {
        message += &format!(", and {} more", values.len() - shown.len());
    }
    Warning::new(WarningKind::SortValues, sort, None, message)
}
