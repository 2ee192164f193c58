//! The counterexample as a scheme.

use libc::size_t;

use super::guard::{self, Failure};
use super::options::hfl_options;
use super::pointers::{LentStr, Mut, Out, Ref};
use super::result::hfl_result;
use super::status::hfl_status;
use super::strings::hfl_text;
use crate::hors::{Head, Rules};
use hfl_head::*;

/// A recursion scheme that generates the rejected part of another's tree. It is never cut, also where
/// that part is infinite and not regular. Where the part is regular and small, no rule has a parameter.
///
/// Rules and terms are numbered from 0. The first rule is that of the start symbol, and a term comes
/// after its arguments. Any number of threads may read it. Its names are valid until it is freed.
pub struct hfl_rules(Rules);

/// What a term of `hfl_rules` applies.
#[repr(i32)]
pub enum hfl_head {
    /// A terminal of the scheme, with all its children.
    HFL_HEAD_TERMINAL = 0,
    /// The non-terminal of a rule.
    HFL_HEAD_NON_TERMINAL = 1,
    /// A parameter of the term's rule.
    HFL_HEAD_PARAMETER = 2,
    /// A child that does not matter. It has no arguments.
    HFL_HEAD_IGNORED = 3,
}

/// The counterexample as rules. It needs `hfl_options_set_evidence` at the check. Fails with
/// `HFL_ERROR_NOT_FOUND` unless the problem is a recursion scheme and the verdict is "unsatisfied".
#[unsafe(no_mangle)]
pub extern "C" fn hfl_result_counterexample_rules(
    result: Ref<hfl_result>,
    options: Ref<hfl_options>,
    out: Out<Mut<hfl_rules>>,
) -> hfl_status {
    result.evidence(out, |outcome| {
        let found = outcome.counterexample_rules(&options.snapshot()?)?.ok_or(Failure::ABSENT)?;
        Ok(Mut::new(hfl_rules(found)))
    })
}

/// Frees rules.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_rules_free(rules: Mut<hfl_rules>) {
    rules.free();
}

/// The number of rules.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_rules_count(rules: Ref<hfl_rules>, out: Out<size_t>) -> hfl_status {
    rules.part(out, |rules| Some(rules.0.rules().len()))
}

/// The name of a rule.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_rules_name(
    rules: Ref<hfl_rules>,
    rule: size_t,
    out: Out<LentStr>,
) -> hfl_status {
    rules.item(out, |rules| rules.0.rule(rule).map(|rule| Some(LentStr::new(rule.name))))
}

/// How many parameters a rule has.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_rules_parameters(
    rules: Ref<hfl_rules>,
    rule: size_t,
    out: Out<size_t>,
) -> hfl_status {
    rules.item(out, |rules| rules.0.rule(rule).map(|rule| Some(rule.parameters)))
}

/// The term that is the right side of a rule.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_rules_body(
    rules: Ref<hfl_rules>,
    rule: size_t,
    out: Out<size_t>,
) -> hfl_status {
    rules.item(out, |rules| rules.0.rule(rule).map(|rule| Some(rule.body)))
}

/// The number of terms in all rules.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_rules_term_count(rules: Ref<hfl_rules>, out: Out<size_t>) -> hfl_status {
    rules.part(out, |rules| Some(rules.0.term_count()))
}

/// What a term applies.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_rules_head(
    rules: Ref<hfl_rules>,
    term: size_t,
    out: Out<hfl_head>,
) -> hfl_status {
    rules.item(out, |rules| {
        Some(Some(match rules.0.term(term)?.head {
            Head::Terminal(_) => HFL_HEAD_TERMINAL,
            Head::NonTerminal(_) => HFL_HEAD_NON_TERMINAL,
            Head::Parameter(_) => HFL_HEAD_PARAMETER,
            Head::Ignored => HFL_HEAD_IGNORED,
        }))
    })
}

/// The terminal that a term applies, or `HFL_ERROR_NOT_FOUND` for another head.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_rules_terminal(
    rules: Ref<hfl_rules>,
    term: size_t,
    out: Out<LentStr>,
) -> hfl_status {
    rules.item(out, |rules| match rules.0.term(term)?.head {
        Head::Terminal(name) => Some(Some(LentStr::new(name))),
        _ => Some(None),
    })
}

/// The rule or the parameter that a term applies, counted from 0, or `HFL_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_rules_index(
    rules: Ref<hfl_rules>,
    term: size_t,
    out: Out<size_t>,
) -> hfl_status {
    rules.item(out, |rules| match rules.0.term(term)?.head {
        Head::NonTerminal(index) | Head::Parameter(index) => Some(Some(index)),
        _ => Some(None),
    })
}

/// Lists the arguments of a term, as `hfl_states` lists states.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_rules_arguments(
    rules: Ref<hfl_rules>,
    term: size_t,
    arguments: Out<size_t>,
    capacity: size_t,
    count: Out<size_t>,
) -> hfl_status {
    guard::status(|| {
        let rules = rules.get()?;
        let found = rules.0.term(term).ok_or(Failure::OUT_OF_RANGE)?.arguments;
        // SAFETY: the capacity came with the pointer.
        unsafe { arguments.fill(capacity, count, found.iter().copied()) }
    })
}

/// Writes one rule a line, with `_` for a child that does not matter.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_rules_to_text(rules: Ref<hfl_rules>, out: Out<Mut<hfl_text>>) -> hfl_status {
    rules.part(out, |rules| Some(hfl_text::new(rules.0.to_string())))
}
