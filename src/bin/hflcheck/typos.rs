//! Warns of an action that the formula names and no transition has, if it looks mistyped.
//!
//! Such an action is legal and common, as in `[error]\false`. But a mistyped one makes a property
//! hold for no reason, so a near match is worth a line.

use hflcheck::{Action, Context};

use crate::report;

const MOST_WARNINGS: usize = 10;

/// Keeps the search cheap beside reading where thousands of actions are missing.
const MOST_COMPARISONS: usize = 1 << 14;

pub fn warn(context: &Context) {
    let (present, mut missing) = partition(context);
    // Translators mark the names that they make with `#`, and nobody mistyped those.
    missing.retain(|name| !name.contains('#'));
    let searched =
        missing.iter().take((MOST_COMPARISONS / present.len().max(1)).max(MOST_WARNINGS));
    let pairs = searched.filter_map(|&typed| {
        present.iter().find(|&&meant| is_near(typed, meant)).map(|&meant| (typed, meant))
    });
    for (typed, meant) in pairs.take(MOST_WARNINGS) {
        let (typed, meant) = (report::name(typed), report::name(meant));
        report::diagnostic(&format!(
            "warning: no transition has the action {typed}; did you mean {meant}?"
        ));
    }
}

/// The names of the actions with a transition, and of those without.
fn partition(context: &Context) -> (Vec<&str>, Vec<&str>) {
    let mut unseen: rustc_hash::FxHashSet<Action> = context.actions().collect();
    for (_, action, _) in context.transitions() {
        if unseen.remove(&action) && unseen.is_empty() {
            return Default::default();
        }
    }
    let names = |is_missing| {
        let actions = context.actions().filter(|action| unseen.contains(action) == is_missing);
        actions.filter_map(|action| context.action_name(action).ok()).collect()
    };
    (names(false), names(true))
}

fn is_near(typed: &str, meant: &str) -> bool {
    let lacks_arguments = meant
        .strip_prefix(typed)
        .is_some_and(|rest| rest.starts_with('(') || rest.starts_with(" !"));
    lacks_arguments || folded(typed).eq(folded(meant)) || is_one_slip(typed, meant)
}

/// Without what people vary freely: letter case, blanks and the marks between words.
fn folded(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| !matches!(c, ' ' | '_' | '-')).map(|c| c.to_ascii_lowercase())
}

/// One character more, less or other, or two swapped. Short names and digits do not count, because
/// `a` and `b`, or `send1` and `send2`, differ on purpose.
fn is_one_slip(typed: &str, meant: &str) -> bool {
    let (a, b) = (typed.as_bytes(), meant.as_bytes());
    let prefix = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let (a, b) = (&a[prefix..], &b[prefix..]);
    let suffix = a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count();
    let (a, b) = (&a[..a.len() - suffix], &b[..b.len() - suffix]);
    let is_slip = match (a, b) {
        ([w, x], [y, z]) => w == z && x == y,
        _ => a.len() <= 1 && b.len() <= 1,
    };
    is_slip
        && !a.iter().chain(b).all(u8::is_ascii_digit)
        && meant.bytes().filter(u8::is_ascii_alphabetic).count() >= 3
}
