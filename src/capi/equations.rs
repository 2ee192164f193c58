//! Kinds, variables, equations and tags.

use libc::size_t;

use super::context::hfl_context;
use super::guard::{self, Failure, Fallible};
use super::handles::{hfl_kind, hfl_term, hfl_variable};
use super::pointers::{Array, LentStr, Mut, Out, Ref};
use super::status::hfl_status;
use super::strings::hfl_str;
use crate::Fixpoint;

/// Which solution an equation denotes.
#[repr(i32)]
pub enum hfl_fixpoint {
    /// Mu: the recursion must end.
    HFL_LEAST = 0,
    /// Nu: the recursion may go on for ever.
    HFL_GREATEST = 1,
}

fn fixpoint_of(number: i32) -> Fallible<Fixpoint> {
    use hfl_fixpoint::*;
    let known = [(HFL_LEAST as i32, Fixpoint::Least), (HFL_GREATEST as i32, Fixpoint::Greatest)];
    guard::decode(number, "hfl_fixpoint", known)
}

/// The kind `o` of propositions.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_prop_kind(context: Ref<hfl_context>, out: Out<hfl_kind>) -> hfl_status {
    context.query(out, |context| Ok(context.prop_kind()))
}

/// The kind `argument -> result`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_arrow_kind(
    context: Mut<hfl_context>,
    argument: hfl_kind,
    result: hfl_kind,
    out: Out<hfl_kind>,
) -> hfl_status {
    context.build(out, |context| Ok(context.arrow_kind(argument.into(), result.into())?))
}

/// The equation of this name, declared if it is new. Terms can use it at once, and `hfl_define`
/// must define it before a check. If `kind` is NULL, its kind is inferred.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_declare(
    context: Mut<hfl_context>,
    name: hfl_str,
    kind: Option<&hfl_kind>,
    out: Out<hfl_variable>,
) -> hfl_status {
    context
        .build(out, |context| Ok(context.declare(&name.copied()?, kind.copied().map(Into::into))?))
}

/// A new variable for `hfl_lambda`, `hfl_mu` or `hfl_nu` to bind. If `kind` is NULL, its kind is
/// inferred.
///
/// The name is only for display. A variable may be bound many times, always at one kind; an
/// occurrence belongs to the nearest binder.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_add_variable(
    context: Mut<hfl_context>,
    name: hfl_str,
    kind: Option<&hfl_kind>,
    out: Out<hfl_variable>,
) -> hfl_status {
    context
        .build(out, |context| Ok(context.variable(&name.copied()?, kind.copied().map(Into::into))?))
}

/// Adds the equation `name = body`, with an `hfl_fixpoint`. Earlier equations are outer. The first
/// is the property, and must have kind `o`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_define(
    context: Mut<hfl_context>,
    name: hfl_variable,
    fixpoint: i32,
    body: hfl_term,
) -> hfl_status {
    context.edit(|context| Ok(context.define(name.into(), fixpoint_of(fixpoint)?, body.into())?))
}

/// As `hfl_define`, for the equation `name parameters = body` with `count` parameters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_define_function(
    context: Mut<hfl_context>,
    name: hfl_variable,
    parameters: Array<hfl_variable>,
    count: size_t,
    fixpoint: i32,
    body: hfl_term,
) -> hfl_status {
    context.edit(|context| {
        // SAFETY: the count came with the pointer.
        let parameters = unsafe { parameters.convert(count) }?;
        Ok(context.define_function(
            name.into(),
            &parameters,
            fixpoint_of(fixpoint)?,
            body.into(),
        )?)
    })
}

/// The equation of this name, or `HFL_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_find_equation(
    context: Ref<hfl_context>,
    name: hfl_str,
    out: Out<hfl_variable>,
) -> hfl_status {
    context.query(out, |context| name.find("equation", |name| context.find_equation(name)))
}

/// The name of an equation or a variable, valid until the next call that takes the context as not
/// `const`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_variable_name(
    context: Ref<hfl_context>,
    variable: hfl_variable,
    out: Out<LentStr>,
) -> hfl_status {
    context.query(out, |context| Ok(LentStr::new(context.variable_name(variable.into())?)))
}

/// Attaches a number to a term, in place of any earlier one. Explanations hand it back.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_set_tag(context: Mut<hfl_context>, term: hfl_term, tag: i64) -> hfl_status {
    context.edit(|context| Ok(context.set_tag(term.into(), tag)?))
}

/// The number attached to a term, or `HFL_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_tag(context: Ref<hfl_context>, term: hfl_term, out: Out<i64>) -> hfl_status {
    context.query(out, |context| {
        context.tag(term.into())?.ok_or(Failure::absent("the term has no tag"))
    })
}
