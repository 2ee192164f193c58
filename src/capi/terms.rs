//! Building terms.

use libc::size_t;

use super::context::hfl_context;
use super::handles::{hfl_action, hfl_action_set, hfl_term, hfl_variable};
use super::pointers::{Array, Mut, Out};
use super::status::hfl_status;

/// The formula `true` or `false`.
///
/// Kinds are inferred as terms are built, so the call that makes a term ill kinded is the one that
/// fails, with `HFL_ERROR_ILL_KINDED`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_constant(
    context: Mut<hfl_context>,
    truth: bool,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.constant(truth)?))
}

/// An occurrence of an equation's name or of a variable.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_var(
    context: Mut<hfl_context>,
    variable: hfl_variable,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.var(variable.into())?))
}

/// The disjunction of two propositions.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_or(
    context: Mut<hfl_context>,
    left: hfl_term,
    right: hfl_term,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.or(left.into(), right.into())?))
}

/// The conjunction of two propositions.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_and(
    context: Mut<hfl_context>,
    left: hfl_term,
    right: hfl_term,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.and(left.into(), right.into())?))
}

/// The negation of a proposition.
///
/// A check fails unless each bound variable stands under an even number of negations below its
/// binder, and each cycle of equations passes an even number.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_not(
    context: Mut<hfl_context>,
    operand: hfl_term,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.negation(operand.into())?))
}

/// The implication between two propositions. The premise counts as negated; see `hfl_not`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_implies(
    context: Mut<hfl_context>,
    premise: hfl_term,
    conclusion: hfl_term,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.implies(premise.into(), conclusion.into())?))
}

/// `<action>body`: some transition with this action leads to a state where `body` holds.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_diamond(
    context: Mut<hfl_context>,
    action: hfl_action,
    body: hfl_term,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.diamond(action.into(), body.into())?))
}

/// `[action]body`: every transition with this action leads to a state where `body` holds.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_box(
    context: Mut<hfl_context>,
    action: hfl_action,
    body: hfl_term,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.boxed(action.into(), body.into())?))
}

/// The set of exactly these `count` actions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_action_set_of(
    context: Mut<hfl_context>,
    actions: Array<hfl_action>,
    count: size_t,
    out: Out<hfl_action_set>,
) -> hfl_status {
    // SAFETY: the count came with the pointer.
    context.build(out, |context| Ok(context.action_set(&unsafe { actions.convert(count) }?)?))
}

/// The set of all actions but these, including any added later. With none, it is every action.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_action_set_except(
    context: Mut<hfl_context>,
    actions: Array<hfl_action>,
    count: size_t,
    out: Out<hfl_action_set>,
) -> hfl_status {
    // SAFETY: the count came with the pointer.
    context
        .build(out, |context| Ok(context.action_set_except(&unsafe { actions.convert(count) }?)?))
}

/// As `hfl_diamond`, over the transitions with any action in the set.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_diamond_over(
    context: Mut<hfl_context>,
    actions: hfl_action_set,
    body: hfl_term,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.diamond_over(actions.into(), body.into())?))
}

/// As `hfl_box`, over the transitions with any action in the set.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_box_over(
    context: Mut<hfl_context>,
    actions: hfl_action_set,
    body: hfl_term,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.boxed_over(actions.into(), body.into())?))
}

/// The application of `function` to `argument`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_apply(
    context: Mut<hfl_context>,
    function: hfl_term,
    argument: hfl_term,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.apply(function.into(), argument.into())?))
}

/// The function that takes `variable` to `body`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_lambda(
    context: Mut<hfl_context>,
    variable: hfl_variable,
    body: hfl_term,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.lambda(variable.into(), body.into())?))
}

/// The least fixpoint of `body` in `variable`, inner to the equation that holds it.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_mu(
    context: Mut<hfl_context>,
    variable: hfl_variable,
    body: hfl_term,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.mu(variable.into(), body.into())?))
}

/// The greatest fixpoint of `body` in `variable`, inner to the equation that holds it.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_nu(
    context: Mut<hfl_context>,
    variable: hfl_variable,
    body: hfl_term,
    out: Out<hfl_term>,
) -> hfl_status {
    context.build(out, |context| Ok(context.nu(variable.into(), body.into())?))
}
