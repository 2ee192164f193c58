//! Modalities over paths.

use super::context::hfl_context;
use super::handles::{hfl_action_set, hfl_regular, hfl_term};
use super::pointers::{Mut, Out};
use super::status::hfl_status;
use super::strings::hfl_str;

/// Reads what `.hes` has between the brackets of a modality, such as `put(_, red)` or
/// `\true* . send . (!ack)*`. Patterns are matched against the labels at each check.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_regular_parse(
    context: Mut<hfl_context>,
    text: hfl_str,
    out: Out<hfl_regular>,
) -> hfl_status {
    context.build(out, |context| Ok(context.regular(&text.copied()?)?))
}

/// The paths of one transition, with any action in the set.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_regular_step(
    context: Mut<hfl_context>,
    actions: hfl_action_set,
    out: Out<hfl_regular>,
) -> hfl_status {
    context.build(out, |context| Ok(context.regular_step(actions.into())?))
}

/// A path of `first`, and then a path of `second`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_regular_sequence(
    context: Mut<hfl_context>,
    first: hfl_regular,
    second: hfl_regular,
    out: Out<hfl_regular>,
) -> hfl_status {
    context.build(out, |context| Ok(context.regular_sequence(first.into(), second.into())?))
}

/// A path of `left` or of `right`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_regular_choice(
    context: Mut<hfl_context>,
    left: hfl_regular,
    right: hfl_regular,
    out: Out<hfl_regular>,
) -> hfl_status {
    context.build(out, |context| Ok(context.regular_choice(left.into(), right.into())?))
}

/// Any number of these paths in a row, or none.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_regular_star(
    context: Mut<hfl_context>,
    paths: hfl_regular,
    out: Out<hfl_regular>,
) -> hfl_status {
    context.build(out, |context| Ok(context.regular_star(paths.into())?))
}

/// One or more of these paths in a row.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_regular_plus(
    context: Mut<hfl_context>,
    paths: hfl_regular,
    out: Out<hfl_regular>,
) -> hfl_status {
    context.build(out, |context| Ok(context.regular_plus(paths.into())?))
}

/// `<paths>body`: one of these paths leads to a state where `body` holds.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_diamond_along(
    context: Mut<hfl_context>,
    paths: hfl_regular,
    body: hfl_term,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.diamond_along(paths.into(), body.into())?))
}

/// `[paths]body`: each of these paths leads to a state where `body` holds.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_box_along(
    context: Mut<hfl_context>,
    paths: hfl_regular,
    body: hfl_term,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.boxed_along(paths.into(), body.into())?))
}
