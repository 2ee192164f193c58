//! A finite part of an explanation.

use libc::size_t;

use super::node::hfl_node;
use super::pointers::{Mut, Out, Ref};
use super::result::hfl_verdict;
use super::status::hfl_status;
use super::strings::hfl_text;
use crate::evidence::{Entry, Sequel, Trace};
use hfl_sequel::*;

/// A path or a tree of nodes. Its entries are numbered from 0, each before its children. Any number
/// of threads may read it.
pub struct hfl_trace(pub(super) Trace);

/// How a trace goes on below an entry.
#[repr(i32)]
pub enum hfl_sequel {
    /// All the children of the node are in the trace.
    HFL_SEQUEL_SHOWN = 0,
    /// The node is that of an ancestor; see `hfl_trace_same_as`.
    HFL_SEQUEL_LOOP = 1,
    /// The node is that of an earlier entry on another branch; see `hfl_trace_same_as`.
    HFL_SEQUEL_REPEAT = 2,
    /// The limit left children out.
    HFL_SEQUEL_CUT = 3,
    /// A path follows one of several children.
    HFL_SEQUEL_BRANCHES = 4,
}

impl Mut<hfl_trace> {
    fn entry<T>(
        self,
        index: usize,
        out: Out<T>,
        part: impl FnOnce(&Entry) -> Option<T>,
    ) -> hfl_status {
        self.item(out, |trace| trace.0.entries().get(index).map(part))
    }
}

/// Frees a trace. Nodes that were taken from it stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_trace_free(trace: Mut<hfl_trace>) {
    trace.free();
}

/// The verdict that is explained.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_trace_verdict(trace: Ref<hfl_trace>, out: Out<hfl_verdict>) -> hfl_status {
    trace.part(out, |trace| Some(trace.0.verdict()))
}

/// The number of entries.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_trace_length(trace: Ref<hfl_trace>, out: Out<size_t>) -> hfl_status {
    trace.part(out, |trace| Some(trace.0.entries().len()))
}

/// Whether the limit left anything out.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_trace_is_cut(trace: Ref<hfl_trace>, out: Out<bool>) -> hfl_status {
    trace.part(out, |trace| Some(trace.0.is_cut()))
}

/// Whether the whole explanation is known to be finite, with no more transitions than any other.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_trace_is_shortest(trace: Ref<hfl_trace>, out: Out<bool>) -> hfl_status {
    trace.part(out, |trace| Some(trace.0.is_shortest()))
}

/// The node of an entry, for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_trace_node(
    trace: Ref<hfl_trace>,
    entry: size_t,
    out: Out<Mut<hfl_node>>,
) -> hfl_status {
    trace.entry(entry, out, |entry| Some(Mut::new(hfl_node(entry.node().clone()))))
}

/// The parent of an entry, or `HFL_ERROR_NOT_FOUND` for the root.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_trace_parent(
    trace: Ref<hfl_trace>,
    entry: size_t,
    out: Out<size_t>,
) -> hfl_status {
    trace.entry(entry, out, Entry::parent)
}

/// How the trace goes on below an entry.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_trace_sequel(
    trace: Ref<hfl_trace>,
    entry: size_t,
    out: Out<hfl_sequel>,
) -> hfl_status {
    trace.entry(entry, out, |entry| {
        Some(match entry.sequel() {
            Sequel::Shown => HFL_SEQUEL_SHOWN,
            Sequel::Loop(_) => HFL_SEQUEL_LOOP,
            Sequel::Repeat(_) => HFL_SEQUEL_REPEAT,
            Sequel::Cut => HFL_SEQUEL_CUT,
            Sequel::Branches => HFL_SEQUEL_BRANCHES,
        })
    })
}

/// The earlier entry that a loop or a repeat leads back to, or `HFL_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_trace_same_as(
    trace: Ref<hfl_trace>,
    entry: size_t,
    out: Out<size_t>,
) -> hfl_status {
    trace.entry(entry, out, |entry| match entry.sequel() {
        Sequel::Loop(earlier) | Sequel::Repeat(earlier) => Some(earlier),
        Sequel::Shown | Sequel::Cut | Sequel::Branches => None,
    })
}

/// Writes the trace as indented lines, for a person to read.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_trace_to_text(trace: Ref<hfl_trace>, out: Out<Mut<hfl_text>>) -> hfl_status {
    trace.part(out, |trace| Some(hfl_text::new(trace.0.to_string())))
}

/// Draws the transition system with the trace marked, in the DOT language of Graphviz.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_trace_to_dot(trace: Ref<hfl_trace>, out: Out<Mut<hfl_text>>) -> hfl_status {
    trace.part(out, |trace| Some(hfl_text::new(trace.0.to_dot())))
}
