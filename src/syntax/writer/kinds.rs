//! Which kinds must be printed although the user did not write them, and kinds as text.
//!
//! A context can know more than its text says: a term that no equation uses, or one variable under
//! two binders, may have made a function of a kind that the text leaves open, and so reads as `o`.

use rustc_hash::FxHashSet;

use super::outline::{Item, Named, Outline};
use crate::collections::ids::IdVec;
use crate::control::error::Result;
use crate::control::limits;
use crate::expand::Piece;
use crate::model::{Formula, KindId, Shape, Sharing, Unifier, VariableId};

/// Variables whose kinds, once printed, make the text agree with `formula`. `reread` is what the
/// text gives without them.
pub(super) fn lost(
    formula: &Formula,
    sharing: &Sharing,
    reread: &Formula,
) -> FxHashSet<VariableId> {
    let unshared = Sharing::default();
    let pairs = introduced(formula, sharing).zip(introduced(reread, &unshared));
    // Each class of `reread` lies within one class of `formula`, so one visit to it is enough.
    let mut visited: IdVec<KindId, bool> = IdVec::filled(false, reread.kinds().len());
    let (mut lost, mut waiting) = (FxHashSet::default(), Vec::new());
    for pair in pairs {
        let (Some(variable), Some(twin)) = pair else { continue };
        waiting.push((formula.variable(variable).kind, reread.variable(twin).kind));
        while let Some((known, read)) = waiting.pop() {
            if std::mem::replace(&mut visited[reread.kinds().find(read)], true) {
                continue;
            }
            match (formula.kinds().shape(known), reread.kinds().shape(read)) {
                (Shape::Arrow(a, b), Shape::Arrow(c, d)) => waiting.extend([(a, c), (b, d)]),
                (Shape::Arrow(..), _) => _ = lost.insert(variable),
                _ => {}
            }
        }
    }
    lost
}

/// The variable of each equation and binder, in the order of the text.
fn introduced<'a>(
    formula: &'a Formula,
    sharing: &'a Sharing,
) -> impl Iterator<Item = Option<VariableId>> {
    Outline::new(formula, sharing).filter_map(|item| match item {
        Item::Define(Named::Variable(variable), _) | Item::Piece(Piece::Bind(variable, _)) => {
            Some(Some(variable))
        }
        Item::Define(Named::Shared(_), _) => Some(None),
        _ => None,
    })
}

/// An inferred kind can be exponentially larger as text than in memory.
pub(super) fn require_printable(kinds: &Unifier, kind: KindId) -> Result<()> {
    let mut arrows = spell(kinds, kind).filter(|text| text.contains("->"));
    match arrows.nth(limits::KIND_ARROWS as usize) {
        Some(_) => Err(limits::exceeded("the number of arrows in a kind", limits::KIND_ARROWS)),
        None => Ok(()),
    }
}

/// The text of a kind, piece by piece.
pub(super) fn spell(kinds: &Unifier, kind: KindId) -> impl Iterator<Item = &'static str> {
    // `results` holds what follows each open parenthesis.
    let (mut next, mut results) = (Some(kind), Vec::new());
    std::iter::from_fn(move || {
        let Shape::Arrow(from, to) = kinds.shape(next?) else {
            next = results.pop();
            return Some(if next.is_some() { "o) -> " } else { "o" });
        };
        if let Shape::Arrow(..) = kinds.shape(from) {
            results.push(to);
            next = Some(from);
            return Some("(");
        }
        next = Some(to);
        Some("o -> ")
    })
}
