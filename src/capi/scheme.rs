//! Building a recursion scheme and its automaton from values.

use libc::{c_char, size_t};

use super::context::hfl_context;
use super::guard::{self, Exclusive, Fallible};
use super::handles::{hfl_condition, hfl_scheme_term};
use super::options::hfl_options;
use super::pointers::{Array, Mut, Out, Ref};
use super::status::hfl_status;
use super::strings::hfl_str;
use crate::hors::Scheme;

/// A higher-order recursion scheme and its automaton, for `hfl_load_scheme`.
///
/// A name is any text without `#`. `hfl_scheme_name` reads one as the text formats do, where a
/// capital marks a non-terminal. `hfl_scheme_terminal`, `hfl_scheme_parameter` and
/// `hfl_scheme_non_terminal` state its role instead. Once one of these three has been called,
/// capitals mean nothing in the heads and parameters of rules, or in transitions.
///
/// As with a context, a call that arrives while another is using it fails with `HFL_ERROR_BUSY`.
#[derive(Default)]
pub struct hfl_scheme(Exclusive<Scheme>);

impl Mut<hfl_scheme> {
    fn edit(self, change: impl FnOnce(&mut Scheme) -> Fallible<()>) -> hfl_status {
        guard::status(|| self.get()?.0.enter(change, |scheme| *scheme = Scheme::new()))
    }

    fn build<T: Into<C>, C>(
        self,
        out: Out<C>,
        make: impl FnOnce(&mut Scheme) -> Fallible<T>,
    ) -> hfl_status {
        self.edit(|scheme| out.set(|| make(scheme).map(T::into)))
    }
}

fn texts(names: &[hfl_str]) -> Fallible<Vec<&str>> {
    names.iter().map(hfl_str::text).collect()
}

/// A scheme with no rule and no transition.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_new() -> Mut<hfl_scheme> {
    Mut::create()
}

/// Frees a scheme. Contexts that loaded it stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_free(scheme: Mut<hfl_scheme>) {
    scheme.free();
}

/// As `hfl_error_message`, for the `hfl_scheme_` functions.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_error_message(scheme: Ref<hfl_scheme>) -> *const c_char {
    guard::error_text(|| scheme.get()?.0.peek(|_, report| report.message.as_ptr()))
}

/// A parameter where one is bound. Elsewhere a non-terminal if it is capitalised, and else a
/// terminal.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_name(
    scheme: Mut<hfl_scheme>,
    name: hfl_str,
    out: Out<hfl_scheme_term>,
) -> hfl_status {
    scheme.build(out, |scheme| Ok(scheme.name(name.text()?)?))
}

/// A terminal, also where a parameter has this name. It cannot begin with `_`, or have a rule.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_terminal(
    scheme: Mut<hfl_scheme>,
    name: hfl_str,
    out: Out<hfl_scheme_term>,
) -> hfl_status {
    scheme.build(out, |scheme| Ok(scheme.terminal(name.text()?)?))
}

/// A parameter. Loading fails unless a rule or a function around each use binds it.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_parameter(
    scheme: Mut<hfl_scheme>,
    name: hfl_str,
    out: Out<hfl_scheme_term>,
) -> hfl_status {
    scheme.build(out, |scheme| Ok(scheme.parameter(name.text()?)?))
}

/// A non-terminal, also where a parameter has this name. Loading fails unless it has a rule.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_non_terminal(
    scheme: Mut<hfl_scheme>,
    name: hfl_str,
    out: Out<hfl_scheme_term>,
) -> hfl_status {
    scheme.build(out, |scheme| Ok(scheme.non_terminal(name.text()?)?))
}

/// A new term that means `term`, and shows `tag` on the routes that pass it; see `hfl_routes`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_tagged(
    scheme: Mut<hfl_scheme>,
    term: hfl_scheme_term,
    tag: i64,
    out: Out<hfl_scheme_term>,
) -> hfl_status {
    scheme.build(out, |scheme| Ok(scheme.tagged(term.into(), tag)?))
}

/// A number, for `hfl_scheme_case` to inspect.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_numeral(
    scheme: Mut<hfl_scheme>,
    number: u32,
    out: Out<hfl_scheme_term>,
) -> hfl_status {
    scheme.build(out, |scheme| Ok(scheme.numeral(number)?))
}

/// `function`, applied to each of `count` arguments in turn.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_scheme_apply(
    scheme: Mut<hfl_scheme>,
    function: hfl_scheme_term,
    arguments: Array<hfl_scheme_term>,
    count: size_t,
    out: Out<hfl_scheme_term>,
) -> hfl_status {
    scheme.build(out, |scheme| {
        // SAFETY: the count came with the pointer.
        Ok(scheme.apply(function.into(), &unsafe { arguments.convert(count) }?)?)
    })
}

/// `_case`: that one of `count` branches which `number` evaluates to, counted from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_scheme_case(
    scheme: Mut<hfl_scheme>,
    number: hfl_scheme_term,
    branches: Array<hfl_scheme_term>,
    count: size_t,
    out: Out<hfl_scheme_term>,
) -> hfl_status {
    scheme.build(out, |scheme| {
        // SAFETY: the count came with the pointer.
        Ok(scheme.case(number.into(), &unsafe { branches.convert(count) }?)?)
    })
}

/// `_fun`: a function of `count` parameters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_scheme_function(
    scheme: Mut<hfl_scheme>,
    parameters: Array<hfl_str>,
    count: size_t,
    body: hfl_scheme_term,
    out: Out<hfl_scheme_term>,
) -> hfl_status {
    scheme.build(out, |scheme| {
        // SAFETY: the count came with the pointer.
        let parameters = texts(unsafe { parameters.items(count) }?)?;
        Ok(scheme.function(&parameters, body.into())?)
    })
}

/// Adds the rule `head parameters -> body`. The first rule is that of the start symbol.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_scheme_add_rule(
    scheme: Mut<hfl_scheme>,
    head: hfl_str,
    parameters: Array<hfl_str>,
    count: size_t,
    body: hfl_scheme_term,
) -> hfl_status {
    scheme.edit(|scheme| {
        // SAFETY: the count came with the pointer.
        let parameters = texts(unsafe { parameters.items(count) }?)?;
        Ok(scheme.add_rule(head.text()?, &parameters, body.into())?)
    })
}

/// Adds `state terminal -> targets` to a deterministic trivial automaton, in which the state `top`
/// accepts every tree. The state of the first transition is initial.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_scheme_add_transition(
    scheme: Mut<hfl_scheme>,
    state: hfl_str,
    terminal: hfl_str,
    targets: Array<hfl_str>,
    count: size_t,
) -> hfl_status {
    scheme.edit(|scheme| {
        // SAFETY: the count came with the pointer.
        let targets = texts(unsafe { targets.items(count) }?)?;
        Ok(scheme.add_transition(state.text()?, terminal.text()?, &targets)?)
    })
}

/// The condition `true` or `false`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_constant(
    scheme: Mut<hfl_scheme>,
    truth: bool,
    out: Out<hfl_condition>,
) -> hfl_status {
    scheme.build(out, |scheme| Ok(scheme.constant(truth)?))
}

/// The condition that this child, counted from 1, is accepted from `state`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_child(
    scheme: Mut<hfl_scheme>,
    child: u32,
    state: hfl_str,
    out: Out<hfl_condition>,
) -> hfl_status {
    scheme.build(out, |scheme| Ok(scheme.child(child, state.text()?)?))
}

/// The conjunction of two conditions.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_and(
    scheme: Mut<hfl_scheme>,
    left: hfl_condition,
    right: hfl_condition,
    out: Out<hfl_condition>,
) -> hfl_status {
    scheme.build(out, |scheme| Ok(scheme.and(left.into(), right.into())?))
}

/// The disjunction of two conditions.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_or(
    scheme: Mut<hfl_scheme>,
    left: hfl_condition,
    right: hfl_condition,
    out: Out<hfl_condition>,
) -> hfl_status {
    scheme.build(out, |scheme| Ok(scheme.or(left.into(), right.into())?))
}

/// Adds `state terminal -> condition` to an alternating automaton. The state of the first
/// transition is initial. These do not mix with deterministic transitions.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_add_alternating_transition(
    scheme: Mut<hfl_scheme>,
    state: hfl_str,
    terminal: hfl_str,
    condition: hfl_condition,
) -> hfl_status {
    scheme.edit(|scheme| {
        Ok(scheme.add_alternating_transition(state.text()?, terminal.text()?, condition.into())?)
    })
}

/// Declares how many children a terminal has. Otherwise that is inferred.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_set_arity(
    scheme: Mut<hfl_scheme>,
    terminal: hfl_str,
    arity: u32,
) -> hfl_status {
    scheme.edit(|scheme| Ok(scheme.set_arity(terminal.text()?, arity)?))
}

/// Makes an alternating automaton a parity automaton, in which every state with a transition needs
/// a priority. A branch is accepted if the highest that recurs for ever is even.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_scheme_set_priority(
    scheme: Mut<hfl_scheme>,
    state: hfl_str,
    priority: u32,
) -> hfl_status {
    scheme.edit(|scheme| Ok(scheme.set_priority(state.text()?, priority)?))
}

/// Fills an empty context with a problem that is satisfied exactly if the automaton accepts the
/// scheme's tree. Names and kinds that do not fit together are found here, and are errors of the
/// context. A limit or a cancellation gives an `HFL_STOPPED_` status.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_load_scheme(
    context: Mut<hfl_context>,
    scheme: Ref<hfl_scheme>,
    options: Ref<hfl_options>,
) -> hfl_status {
    context.edit(|context| {
        let options = options.snapshot()?;
        Ok(scheme.get()?.0.peek(|scheme, _| context.load_scheme(scheme, &options))??)
    })
}
