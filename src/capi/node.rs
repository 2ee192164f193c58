//! One node of an explanation.

use libc::size_t;

use super::guard;
use super::handles::{hfl_action, hfl_state};
use super::pointers::{LentStr, Mut, Out, Ref};
use super::status::hfl_status;
use super::strings::hfl_text;
use crate::evidence::{Node, Step};
use hfl_step::*;

/// A claim of an explanation: a formula holds (in a witness) or fails (in a counterexample) at a
/// state, for the reason that its step and its children give.
///
/// Any number of threads may read it. Its names are valid until it is freed.
pub struct hfl_node(pub(super) Node);

/// Why the claim of a node is true.
#[repr(i32)]
pub enum hfl_step {
    /// An equation or an inline fixpoint is replaced by its body.
    HFL_STEP_UNFOLD = 0,
    /// Anonymous functions are applied. Only a long run of such applications gets a step of its
    /// own.
    HFL_STEP_REDUCE = 1,
    /// The child is the disjunct that holds, or the conjunct that fails.
    HFL_STEP_ONE_OPERAND = 2,
    /// The children are all the conjuncts, which hold, or all the disjuncts, which fail.
    HFL_STEP_ALL_OPERANDS = 3,
    /// The child is at the end of one transition.
    HFL_STEP_ONE_TRANSITION = 4,
    /// The children are at the ends of all the transitions that the modality ranges over.
    HFL_STEP_ALL_TRANSITIONS = 5,
    /// The modality ranges over no transition, so a box holds and a diamond fails.
    HFL_STEP_NO_TRANSITION = 6,
    /// The formula is `true` or `false`.
    HFL_STEP_CONSTANT = 7,
}

impl From<Step> for hfl_step {
    fn from(step: Step) -> Self {
        match step {
            Step::Unfold => HFL_STEP_UNFOLD,
            Step::Reduce => HFL_STEP_REDUCE,
            Step::OneOperand => HFL_STEP_ONE_OPERAND,
            Step::AllOperands => HFL_STEP_ALL_OPERANDS,
            Step::OneTransition => HFL_STEP_ONE_TRANSITION,
            Step::AllTransitions => HFL_STEP_ALL_TRANSITIONS,
            Step::NoTransition => HFL_STEP_NO_TRANSITION,
            Step::Constant => HFL_STEP_CONSTANT,
        }
    }
}

/// Frees a node.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_node_free(node: Mut<hfl_node>) {
    node.free();
}

/// The node's id in its explanation. An id that is met again below itself is a loop.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_node_id(node: Ref<hfl_node>, out: Out<size_t>) -> hfl_status {
    node.part(out, |node| Some(node.0.id()))
}

/// Why the claim is true.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_node_step(node: Ref<hfl_node>, out: Out<hfl_step>) -> hfl_status {
    node.part(out, |node| Some(node.0.step()))
}

/// The state of the claim.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_node_state(node: Ref<hfl_node>, out: Out<hfl_state>) -> hfl_status {
    node.part(out, |node| Some(node.0.state()))
}

/// The name of that state.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_node_state_name(node: Ref<hfl_node>, out: Out<LentStr>) -> hfl_status {
    node.part(out, |node| Some(LentStr::new(node.0.state_name())))
}

/// The action of the transition that led here from the parent's state, or `HFL_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_node_action(node: Ref<hfl_node>, out: Out<hfl_action>) -> hfl_status {
    node.part(out, |node| node.0.action())
}

/// The name of that action, or `HFL_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_node_action_name(node: Ref<hfl_node>, out: Out<LentStr>) -> hfl_status {
    node.part(out, |node| node.0.action_name().map(LentStr::new))
}

/// Which operand of its parent the formula is, counted from 0, or `HFL_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_node_position(node: Ref<hfl_node>, out: Out<size_t>) -> hfl_status {
    node.part(out, |node| node.0.position())
}

/// The name of what `HFL_STEP_UNFOLD` unfolds, or `HFL_ERROR_NOT_FOUND` for another step.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_node_unfolded(node: Ref<hfl_node>, out: Out<LentStr>) -> hfl_status {
    node.part(out, |node| node.0.unfolded().map(LentStr::new))
}

/// The name of the equation in which the formula is written, or `HFL_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_node_equation(node: Ref<hfl_node>, out: Out<LentStr>) -> hfl_status {
    node.part(out, |node| node.0.equation().map(LentStr::new))
}

/// Writes the formula for a person to read.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_node_formula(node: Ref<hfl_node>, out: Out<Mut<hfl_text>>) -> hfl_status {
    node.part(out, |node| Some(hfl_text::new(node.0.formula())))
}

/// Lists the tags of the terms that this step passes, innermost first, as `hfl_states` lists
/// states.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hfl_node_tags(
    node: Ref<hfl_node>,
    tags: Out<i64>,
    capacity: size_t,
    count: Out<size_t>,
) -> hfl_status {
    guard::status(|| {
        let found: Vec<i64> = node.get()?.0.tags().collect();
        // SAFETY: the capacity came with the pointer.
        unsafe { tags.fill(capacity, count, found.into_iter()) }
    })
}
