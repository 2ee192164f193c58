//! Counterexamples in a scheme's own terms.

use libc::size_t;

use super::guard::Failure;
use super::options::hfl_options;
use super::pointers::{LentStr, Mut, Out, Ref};
use super::result::hfl_result;
use super::status::hfl_status;
use super::strings::hfl_text;
use crate::hors::{Counterexample, Label, Node};
use hfl_label::*;

/// A limit on the terminals of a counterexample that suits most callers.
#[allow(dead_code, reason = "it is for the header")]
pub const HFL_COUNTEREXAMPLE_LIMIT: size_t = 100_000;

const _: () = assert!(HFL_COUNTEREXAMPLE_LIMIT == Counterexample::DEFAULT_LIMIT);

/// The part of a scheme's tree that makes the automaton reject it: a path for a deterministic
/// automaton, and otherwise a subtree.
///
/// Its places are numbered from 0, each before its children, and siblings from left to right. Any
/// number of threads may read it. Its names are valid until it is freed.
pub struct hfl_counterexample(pub(super) Counterexample);

/// What stands at a place in a counterexample.
#[repr(i32)]
pub enum hfl_label {
    /// A node of the tree. Those of its children that matter follow it.
    HFL_LABEL_TERMINAL = 0,
    /// The subtree here is rejected too, but a limit was met before it was unfolded.
    HFL_LABEL_CUT = 1,
    /// The counterexample goes on for ever as from an ancestor. Parity automata only.
    HFL_LABEL_LOOP = 2,
    /// The rewriting never produces a node here. Only where the lowest priority is odd.
    HFL_LABEL_DIVERGES = 3,
}

impl Mut<hfl_counterexample> {
    fn place<T>(
        self,
        index: usize,
        out: Out<T>,
        part: impl FnOnce(Node<'_>) -> Option<T>,
    ) -> hfl_status {
        self.item(out, |found| found.0.node(index).map(part))
    }
}

/// The counterexample, with at most `limit` terminals; the limit must not be zero. It needs
/// `hfl_options_set_evidence` at the check. Fails with `HFL_ERROR_NOT_FOUND` unless the problem is
/// a recursion scheme and the verdict is "unsatisfied".
#[unsafe(no_mangle)]
pub extern "C" fn hfl_result_counterexample(
    result: Ref<hfl_result>,
    limit: size_t,
    options: Ref<hfl_options>,
    out: Out<Mut<hfl_counterexample>>,
) -> hfl_status {
    result.evidence(out, |outcome| {
        let found = outcome.counterexample(limit, &options.snapshot()?)?.ok_or(Failure::ABSENT)?;
        Ok(Mut::new(hfl_counterexample(found)))
    })
}

/// Frees a counterexample.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_counterexample_free(counterexample: Mut<hfl_counterexample>) {
    counterexample.free();
}

/// The number of places. There is at least the root.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_counterexample_length(
    counterexample: Ref<hfl_counterexample>,
    out: Out<size_t>,
) -> hfl_status {
    counterexample.part(out, |found| Some(found.0.nodes().len()))
}

/// Whether the automaton is deterministic. Each place is then the parent of the next.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_counterexample_is_path(
    counterexample: Ref<hfl_counterexample>,
    out: Out<bool>,
) -> hfl_status {
    counterexample.part(out, |found| Some(found.0.is_path()))
}

/// Whether some place has `HFL_LABEL_CUT`. If none has, the places alone show the rejection.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_counterexample_is_cut(
    counterexample: Ref<hfl_counterexample>,
    out: Out<bool>,
) -> hfl_status {
    counterexample.part(out, |found| Some(found.0.is_cut()))
}

/// Whether it is known that no counterexample has fewer terminals. If not, it is just a short one.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_counterexample_is_shortest(
    counterexample: Ref<hfl_counterexample>,
    out: Out<bool>,
) -> hfl_status {
    counterexample.part(out, |found| Some(found.0.is_shortest()))
}

/// Writes one line as HorSat2 does, `(br,2)(fail,0)` or `(br _ (fail _))`, with `...` at a cut.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_counterexample_to_text(
    counterexample: Ref<hfl_counterexample>,
    out: Out<Mut<hfl_text>>,
) -> hfl_status {
    counterexample.part(out, |found| Some(hfl_text::new(found.0.to_string())))
}

/// What stands at a place.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_counterexample_label(
    counterexample: Ref<hfl_counterexample>,
    place: size_t,
    out: Out<hfl_label>,
) -> hfl_status {
    counterexample.place(place, out, |node| {
        Some(match node.label {
            Label::Terminal { .. } => HFL_LABEL_TERMINAL,
            Label::Cut => HFL_LABEL_CUT,
            Label::Loop(_) => HFL_LABEL_LOOP,
            Label::Diverges => HFL_LABEL_DIVERGES,
        })
    })
}

/// The terminal at a place, or `HFL_ERROR_NOT_FOUND` for another label.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_counterexample_terminal(
    counterexample: Ref<hfl_counterexample>,
    place: size_t,
    out: Out<LentStr>,
) -> hfl_status {
    counterexample.place(place, out, |node| match node.label {
        Label::Terminal { name, .. } => Some(LentStr::new(name)),
        _ => None,
    })
}

/// How many children the terminal at a place has in the tree, or `HFL_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_counterexample_arity(
    counterexample: Ref<hfl_counterexample>,
    place: size_t,
    out: Out<size_t>,
) -> hfl_status {
    counterexample.place(place, out, |node| match node.label {
        Label::Terminal { arity, .. } => Some(arity),
        _ => None,
    })
}

/// The ancestor that a loop leads back to, or `HFL_ERROR_NOT_FOUND` for another label.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_counterexample_same_as(
    counterexample: Ref<hfl_counterexample>,
    place: size_t,
    out: Out<size_t>,
) -> hfl_status {
    counterexample.place(place, out, |node| match node.label {
        Label::Loop(ancestor) => Some(ancestor),
        _ => None,
    })
}

/// The place above, or `HFL_ERROR_NOT_FOUND` for the root.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_counterexample_parent(
    counterexample: Ref<hfl_counterexample>,
    place: size_t,
    out: Out<size_t>,
) -> hfl_status {
    counterexample.place(place, out, |node| node.parent)
}

/// Which child of its parent a place is, counted from 1. It is 0 for the root.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_counterexample_child(
    counterexample: Ref<hfl_counterexample>,
    place: size_t,
    out: Out<size_t>,
) -> hfl_status {
    counterexample.place(place, out, |node| Some(node.child))
}

/// A state from which the automaton rejects the subtree at a place.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_counterexample_state(
    counterexample: Ref<hfl_counterexample>,
    place: size_t,
    out: Out<LentStr>,
) -> hfl_status {
    counterexample.place(place, out, |node| Some(LentStr::new(node.state)))
}
