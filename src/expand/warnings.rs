//! Signs that a formula does not say what its author meant.
//!
//! An action that no transition has is legal and common, as in `[error]\false`. But a mistyped one
//! makes a property hold for no reason, so a near match is worth a line. In `.mcf` any is.

use rustc_hash::FxHashSet;

use super::matching::Matcher;
use super::printer::Printer;
use super::setting::{Reading, Setting};
use super::similarity::Spelling;
use super::sorting::{action_formulas, undeclared};
use super::warning::{Warning, WarningKind};
use crate::collections::ids::Id;
use crate::control::Budget;
use crate::control::error::Result;
use crate::data::specification::Sort;
use crate::data::syntax::{Builtin, Form, Quotation, Reach};
use crate::data::values::{Head, SortId, shown};
use crate::data::{Specification, Value};
use crate::model::{ActionFormula, ActionId, DerivedParts, INTERNAL_ACTION, Lts, Model, Notation};
use crate::text::brackets::{canonical, take_apart};
use crate::text::{Name, Tightness, clipped, printable};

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
    /// Whether it is worth a line even without a near match, as it is in `.mcf`.
    is_always_told: bool,
}

/// A sort whose values are taken from the labels, and its name.
type GuessedSort = (SortId, String);

pub(crate) fn warnings(
    model: &Model,
    budget: &Budget<'_>,
) -> Result<(Vec<Warning>, Vec<GuessedSort>)> {
    let (lts, mut warnings) = (&model.lts, binder_warnings(&model.formula.derived));
    if !lts.exists() {
        return Ok((warnings, Vec::new()));
    }
    let is_used = &lts.system().used_labels(budget)?;
    let names = |used| {
        let labels = (0..lts.action_count()).map(ActionId::new);
        labels
            .filter(move |&id| (id.index() < is_used.len() && is_used[id]) == used)
            .map(|id| lts.action_name(id))
    };
    // A name with `#` was made by a translation, such as that of a scheme, so nobody mistyped it.
    let unused = names(false).filter(|name| !name.contains('#'));
    let mut missing: Vec<_> = unused
        .map(|name| Missing { text: name.to_owned(), is_pattern: false, is_always_told: false })
        .collect();
    let (mut others, mut guessed) = (Vec::new(), Vec::new());
    if model.formula.has_derived_terms() || !lts.internal.is_empty() {
        let setting = Setting::new(model, Reading::Usual, budget)?;
        missing.retain(|one| one.text != INTERNAL_ACTION || setting.labels.hidden.is_empty());
        missing.extend(missing_patterns(model, &setting, budget)?);
        others.extend(
            setting.labels.idle.iter().map(|&position| hides_nothing(&lts.internal[position])),
        );
        guessed = guessed_sorts(model, &setting.specification);
        others.extend(guessed.iter().map(|(sort, name)| sort_values(*sort, name, &setting)));
        others.extend(unequal_constants(model, &setting));
    }
    if !missing.is_empty() {
        let (present, mut about_actions): (Vec<_>, _) =
            (names(true).map(Spelling::of).collect(), Vec::new());
        for one in missing.iter().take((MOST_COMPARISONS / present.len().max(1)).max(MOST_WARNINGS))
        {
            budget.step(8 * present.len())?;
            about_actions.extend(advice(one, &present, lts));
        }
        warnings.extend(about_actions.into_iter().take(MOST_WARNINGS));
    }
    warnings.extend(others);
    Ok((warnings, guessed))
}

fn binder_warnings(DerivedParts { cuts, data, .. }: &DerivedParts) -> Vec<Warning> {
    let warning = |&binder| {
        let mut quotation = Quotation::default();
        quotation.push_extent(data, binder);
        let (line, text) = (data.line(binder), &quotation.text);
        let last = text.char_indices().rev().nth(30).map_or(0, |(at, _)| at);
        let shown = match text.char_indices().nth(40).filter(|&(first, _)| first < last) {
            Some((first, _)) => {
                format!("{} ... {}", clipped(&text[..first]), clipped(&text[last..]))
            }
            None => printable(text).into_owned(),
        };
        let message = match cuts.reach {
            Reach::Inherited => format!(
                "in line {line}, a binder ends where the operator on its left does, as in mCRL2: it \
                 is read as `({shown})`; add parentheses if it should reach further"
            ),
            Reach::Long => format!(
                "in line {line}, today's mCRL2 reads `({shown})` and refuses the formula, since that \
                 leaves a variable unbound; here each binder reaches as far right as it can"
            ),
        };
        Warning::new(WarningKind::BinderScope, text, None, message)
    };
    cuts.binders.iter().take(MOST_WARNINGS).map(warning).collect()
}

fn hides_nothing(name: &str) -> Warning {
    let message = format!("`{}` was declared internal, but no label has it", clipped(name));
    Warning::new(WarningKind::HidesNothing, name, None, message)
}

fn missing_patterns(model: &Model, setting: &Setting, budget: &Budget<'_>) -> Result<Vec<Missing>> {
    let (mut missing, mut seen) = (Vec::new(), FxHashSet::default());
    let mut matcher = Matcher::new(model, setting, budget);
    for pattern in action_formulas(&model.formula) {
        let ActionFormula::Pattern(actions) = pattern else { continue };
        if !matcher.may_match(actions)? {
            let printer = Printer::new(&model.formula, &model.lts, Notation::Mcf);
            let text = printer.whole(|printer| printer.action_formula(pattern, Tightness::Binder));
            let is_always_told =
                actions.iter().any(|&action| !setting.specification.is_word(action));
            if seen.insert(text.clone()) {
                missing.push(Missing { text, is_pattern: true, is_always_told });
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
            // The one message that names a flag: programs written for earlier releases look for it.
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
            let (1.., meant) = likeliest.max_by_key(|&(likeness, _)| likeness).unwrap_or_default()
            else {
                let alone =
                    || Warning::new(WarningKind::NoLabel, &missing.text, None, lack.clone());
                return missing.is_always_told.then(alone);
            };
            let advice = format!("did you mean {}?", Name::or_number(meant).clipped());
            warning(WarningKind::SimilarLabel, Some(meant), &advice)
        }
    }
}

/// The sorts of the formula's variables whose values come from the labels.
fn guessed_sorts(
    model: &Model,
    Specification { sorts, ranges, syntax, .. }: &Specification,
) -> Vec<GuessedSort> {
    let mut waiting: Vec<SortId> =
        model.formula.derived.data.variables.ids().map(|one| ranges[one]).collect();
    let (mut seen, mut guessed) = (FxHashSet::default(), Vec::new());
    while let Some(sort) = waiting.pop() {
        let entry = &sorts.entries[sort];
        match entry.sort {
            _ if !seen.insert(sort) => {}
            _ if entry.listed.is_some() => guessed.push((sort, sorts.name(sort, syntax))),
            Sort::List(element) | Sort::Set(element) => waiting.push(element),
            _ => waiting.extend(entry.constructors.iter().flat_map(|one| &one.fields)),
        }
    }
    guessed.sort_unstable();
    guessed
}

/// Warns of each undeclared constant that is compared with a variable which never has that value.
fn unequal_constants(
    model: &Model,
    Setting { specification, values, .. }: &Setting,
) -> Vec<Warning> {
    let Specification { syntax, sorts, ranges, .. } = specification;
    let (mut seen, mut warnings) = (FxHashSet::default(), Vec::new());
    for id in model.formula.derived.data.expressions.ids() {
        let (Form::Operator(Builtin::Equal | Builtin::Unequal), &[one, other]) =
            (syntax.form(id), syntax.operands(id))
        else {
            continue;
        };
        for (variable, constant) in [(one, other), (other, one)] {
            let (Form::Variable(variable), Form::Name(_), Some(symbol)) =
                (syntax.form(variable), syntax.form(constant), undeclared(constant, specification))
            else {
                continue;
            };
            let (sort, is_it) =
                (ranges[variable], |&value: &Value| values.head(value) == Head::Construct(symbol));
            if !sorts.entries[sort].listed.iter().flatten().any(is_it)
                && seen.insert((sort, symbol))
            {
                let (name, sort) = (values.name(symbol), sorts.name(sort, syntax));
                let message = format!(
                    "`{}` is no value of the sort {sort}, so it equals none",
                    clipped(name)
                );
                warnings.push(Warning::new(WarningKind::NoValue, name, None, message));
            }
        }
    }
    warnings
}

fn sort_values(id: SortId, sort: &str, setting: &Setting) -> Warning {
    let (name, Specification { sorts, syntax, .. }) = (clipped(sort), &setting.specification);
    let values = sorts.entries[id].listed.as_deref().unwrap_or_default();
    if values.is_empty() {
        let message = format!(
            "the sort {name} has no value, since no label holds one where the formula has a \
             variable of that sort; so `forall` holds and `exists` fails"
        );
        return Warning::new(WarningKind::NoValue, sort, None, message);
    }
    let shown: Vec<_> = values
        .iter()
        .take(MOST_VALUES_SHOWN)
        .map(|&value| shown(value, &setting.values, syntax))
        .collect();
    let mut message =
        format!("the sort {name} has the values that labels hold: {}", shown.join(", "));
    if values.len() > shown.len() {
        message += &format!(", and {} more", values.len() - shown.len());
    }
    Warning::new(WarningKind::SortValues, sort, None, message)
}
