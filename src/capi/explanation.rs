//! Unfolding a counterexample or a witness.

use libc::size_t;
use parking_lot::Mutex;

use super::guard::{self, Failure, Fallible};
use super::node::hfl_node;
use super::options::hfl_options;
use super::pointers::{Mut, Out, Ref};
use super::result::{hfl_result, hfl_verdict};
use super::status::hfl_status;
use super::trace::hfl_trace;
use crate::evidence::{Explanation, Node};

/// A witness of "satisfied" or a counterexample for "unsatisfied": a graph of nodes that unfolds on
/// demand, because it can be infinite. The root has the id 0.
///
/// As with a context, a call that arrives while another is using it fails with `HFL_ERROR_BUSY`. A
/// limit or a cancellation gives an `HFL_STOPPED_` status, and the call can be made again.
pub struct hfl_explanation(Mutex<Explanation>);

impl Mut<hfl_explanation> {
    fn enter<T>(self, body: impl FnOnce(&mut Explanation) -> Fallible<T>) -> Fallible<T> {
        body(&mut *self.get()?.0.try_lock().ok_or(Failure::BUSY)?)
    }

    fn make<T>(
        self,
        out: Out<Mut<T>>,
        make: impl FnOnce(&mut Explanation) -> Fallible<T>,
    ) -> hfl_status {
        guard::status(|| out.set(|| self.enter(make).map(Mut::new)))
    }
}

/// The explanation of the verdict. It needs `hfl_options_set_evidence` at the check.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_result_explanation(
    result: Ref<hfl_result>,
    out: Out<Mut<hfl_explanation>>,
) -> hfl_status {
    result.evidence(out, |outcome| Ok(Mut::new(hfl_explanation(outcome.explanation()?.into()))))
}

/// Frees an explanation. Its nodes and traces stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_explanation_free(explanation: Mut<hfl_explanation>) {
    explanation.free();
}

/// The verdict that is explained.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_explanation_verdict(
    explanation: Ref<hfl_explanation>,
    out: Out<hfl_verdict>,
) -> hfl_status {
    guard::status(|| out.set(|| explanation.enter(|explanation| Ok(explanation.verdict().into()))))
}

/// The bytes that the explanation holds. Zero for one that is NULL or busy.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_explanation_memory(explanation: Ref<hfl_explanation>) -> size_t {
    guard::or_else(0, || explanation.enter(|explanation| Ok(explanation.memory())).ok())
}

/// The node of this id, which is 0 or that of a node seen before.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_explanation_node(
    explanation: Ref<hfl_explanation>,
    id: size_t,
    out: Out<Mut<hfl_node>>,
) -> hfl_status {
    explanation.make(out, |explanation| Ok(hfl_node(explanation.node(id)?)))
}

/// Unfolds the node of this id, and lists the ids of its children as `hfl_states` lists states.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_explanation_children(
    explanation: Mut<hfl_explanation>,
    id: size_t,
    options: Ref<hfl_options>,
    children: Out<size_t>,
    capacity: size_t,
    count: Out<size_t>,
) -> hfl_status {
    guard::status(|| {
        let nodes =
            explanation.enter(|explanation| Ok(explanation.children(id, &options.snapshot()?)?))?;
        // SAFETY: the capacity came with the pointer.
        unsafe { children.fill(capacity, count, nodes.iter().map(Node::id)) }
    })
}

/// One branch from the root, of at most `limit` entries. The limit must not be zero.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_explanation_path(
    explanation: Mut<hfl_explanation>,
    limit: size_t,
    options: Ref<hfl_options>,
    out: Out<Mut<hfl_trace>>,
) -> hfl_status {
    explanation
        .make(out, |explanation| Ok(hfl_trace(explanation.path(limit, &options.snapshot()?)?)))
}

/// The tree from the root, up to `limit` entries. The limit must not be zero.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_explanation_tree(
    explanation: Mut<hfl_explanation>,
    limit: size_t,
    options: Ref<hfl_options>,
    out: Out<Mut<hfl_trace>>,
) -> hfl_status {
    explanation
        .make(out, |explanation| Ok(hfl_trace(explanation.tree(limit, &options.snapshot()?)?)))
}
