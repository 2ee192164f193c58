//! The types of an accepted scheme.

use libc::size_t;

use super::guard::{self, Failure};
use super::options::hfl_options;
use super::pointers::{LentStr, Mut, Out, Ref};
use super::result::hfl_result;
use super::status::hfl_status;
use super::strings::hfl_text;
use crate::hors::{Type, Types};
use hfl_type_form::*;

/// Intersection types for the non-terminals of a scheme. They are an invariant: each rule has its
/// non-terminal's types if all non-terminals have theirs, and the start symbol has the initial state.
///
/// Non-terminals are numbered from 0 in the order of the rules. Types are numbered from 0 too, each
/// after its parts. Any number of threads may read it. Its names are valid until it is freed.
pub struct hfl_types(Types);

/// What a type describes.
#[repr(i32)]
pub enum hfl_type_form {
    /// The trees that the automaton accepts from a state.
    HFL_TYPE_STATE = 0,
    /// The expressions that evaluate to a given numeral, or that diverge.
    HFL_TYPE_NUMERAL = 1,
    /// The functions that give the result type for every argument that has all the argument types.
    HFL_TYPE_ARROW = 2,
}

/// The types of an accepted scheme. Finding them runs a further check. Fails with
/// `HFL_ERROR_NOT_FOUND` unless the problem is a recursion scheme with a trivial automaton and the
/// verdict is "satisfied".
#[unsafe(no_mangle)]
pub extern "C" fn hfl_result_types(
    result: Ref<hfl_result>,
    options: Ref<hfl_options>,
    out: Out<Mut<hfl_types>>,
) -> hfl_status {
    result.evidence(out, |outcome| {
        let found = outcome.types(&options.snapshot()?)?.ok_or(Failure::ABSENT)?;
        Ok(Mut::new(hfl_types(found)))
    })
}

/// Frees types.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_types_free(types: Mut<hfl_types>) {
    types.free();
}

/// The number of non-terminals.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_types_non_terminal_count(
    types: Ref<hfl_types>,
    out: Out<size_t>,
) -> hfl_status {
    types.part(out, |types| Some(types.0.non_terminals().len()))
}

/// The name of a non-terminal.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_types_name(
    types: Ref<hfl_types>,
    non_terminal: size_t,
    out: Out<LentStr>,
) -> hfl_status {
    types.item(out, |types| {
        types.0.non_terminal(non_terminal).map(|one| Some(LentStr::new(one.name)))
    })
}

/// Lists the types of a non-terminal, as `hfl_states` lists states.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_types_of(
    types: Ref<hfl_types>,
    non_terminal: size_t,
    own: Out<size_t>,
    capacity: size_t,
    count: Out<size_t>,
) -> hfl_status {
    guard::status(|| {
        let types = types.get()?;
        let found = types.0.non_terminal(non_terminal).ok_or(Failure::OUT_OF_RANGE)?.types;
        // SAFETY: the capacity came with the pointer.
        unsafe { own.fill(capacity, count, found.iter().copied()) }
    })
}

/// The number of types, with all their parts.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_types_count(types: Ref<hfl_types>, out: Out<size_t>) -> hfl_status {
    types.part(out, |types| Some(types.0.type_count()))
}

/// What a type describes.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_types_form(
    types: Ref<hfl_types>,
    index: size_t,
    out: Out<hfl_type_form>,
) -> hfl_status {
    types.item(out, |types| {
        Some(Some(match types.0.get(index)? {
            Type::State(_) => HFL_TYPE_STATE,
            Type::Numeral(_) => HFL_TYPE_NUMERAL,
            Type::Arrow { .. } => HFL_TYPE_ARROW,
        }))
    })
}

/// The state that a type is, or `HFL_ERROR_NOT_FOUND` for another form.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_types_state(
    types: Ref<hfl_types>,
    index: size_t,
    out: Out<LentStr>,
) -> hfl_status {
    types.item(out, |types| match types.0.get(index)? {
        Type::State(name) => Some(Some(LentStr::new(name))),
        _ => Some(None),
    })
}

/// The numeral that a type is, or `HFL_ERROR_NOT_FOUND` for another form.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_types_numeral(
    types: Ref<hfl_types>,
    index: size_t,
    out: Out<u32>,
) -> hfl_status {
    types.item(out, |types| match types.0.get(index)? {
        Type::Numeral(value) => Some(Some(value)),
        _ => Some(None),
    })
}

/// Lists the types that an arrow asks of its argument, as `hfl_states` lists states. Fails with
/// `HFL_ERROR_NOT_FOUND` for another form.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_types_argument(
    types: Ref<hfl_types>,
    index: size_t,
    members: Out<size_t>,
    capacity: size_t,
    count: Out<size_t>,
) -> hfl_status {
    guard::status(|| {
        let types = types.get()?;
        let Type::Arrow { argument: found, .. } =
            types.0.get(index).ok_or(Failure::OUT_OF_RANGE)?
        else {
            return Err(Failure::ABSENT);
        };
        // SAFETY: the capacity came with the pointer.
        unsafe { members.fill(capacity, count, found.iter().copied()) }
    })
}

/// The result type of an arrow, or `HFL_ERROR_NOT_FOUND` for another form.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_types_result(
    types: Ref<hfl_types>,
    index: size_t,
    out: Out<size_t>,
) -> hfl_status {
    types.item(out, |types| match types.0.get(index)? {
        Type::Arrow { result, .. } => Some(Some(result)),
        _ => Some(None),
    })
}

/// Writes the types as TRecS does.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_types_to_text(types: Ref<hfl_types>, out: Out<Mut<hfl_text>>) -> hfl_status {
    types.part(out, |types| Some(hfl_text::new(types.0.to_string())))
}
