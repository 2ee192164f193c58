//! Calls: an equation at some arguments, and the states at which it holds there.
//!
//! A call knows only the arguments that its body has asked for, so it serves every tuple that
//! agrees on those. When the body asks for more, the call is *split*: it becomes a branch in its
//! equation's decision tree, with a child for each answer.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::values::{Argument, PositionsId, Value};
use crate::control::Budget;
use crate::ids::{IdVec, Span, define_id};
use crate::interner::widen;
use crate::lower::EquationId;

define_id! {
    CallId;
}

pub(super) struct Call<S> {
    pub(super) equation: EquationId,
    /// One for each parameter.
    arguments: Span,
    parent: CallId,
    /// How many splits lie above it.
    pub(super) depth: u8,
    /// The arguments that tell its children apart, once it is split.
    pub(super) split: Option<PositionsId>,
    pub(super) states: S,
    /// Something that its last evaluation read has changed.
    pub(super) dirty: bool,
    pub(super) queued: bool,
    /// Its evaluation has begun and not ended.
    pub(super) active: bool,
    /// It is live if this is the number of the latest collection.
    pub(super) seen: u32,
    pub(super) reads: SmallVec<[CallId; 4]>,
    pub(super) readers: SmallVec<[CallId; 4]>,
}

pub(super) struct Calls<S> {
    pub(super) all: IdVec<CallId, Call<S>>,
    arguments: Vec<Value>,
    roots: IdVec<EquationId, Option<CallId>>,
    children: HashTable<(CallId, u32)>,
}

impl<S> Calls<S> {
    pub(super) fn new(equations: usize) -> Self {
        Self {
            all: IdVec::default(),
            arguments: Vec::new(),
            roots: IdVec::filled(None, equations),
            children: HashTable::new(),
        }
    }

    #[inline]
    pub(super) fn arguments(&self, call: CallId) -> &[Value] {
        &self.arguments[self.all[call].arguments.range()]
    }

    /// The call that knows no argument.
    #[inline]
    pub(super) fn root(&self, equation: EquationId) -> Option<CallId> {
        self.roots[equation]
    }

    pub(super) fn add_root(
        &mut self,
        equation: EquationId,
        arity: usize,
        states: S,
        budget: &Budget<'_>,
    ) -> CallId {
        let arguments =
            Span::append(&mut self.arguments, std::iter::repeat_n(Value::UNKNOWN, arity));
        let root = self.add(equation, arguments, self.all.next_id(), 0, states, budget);
        self.roots[equation] = Some(root);
        root
    }

    /// The child of `parent` for these answers. A new one begins with the given states.
    #[inline]
    pub(super) fn child(
        &mut self,
        parent: CallId,
        answers: &[Argument],
        states: impl FnOnce() -> S,
        budget: &Budget<'_>,
    ) -> CallId {
        let hash = FxBuildHasher.hash_one((parent, answers)) as u32;
        let agrees = |&(child, other): &(CallId, u32)| {
            other == hash && self.all[child].parent == parent && {
                let known = self.arguments(child);
                answers.iter().all(|&(position, value)| known[position as usize] == value)
            }
        };
        if let Some(&(child, _)) = self.children.find(widen(hash), agrees) {
            return child;
        }
        let Call { equation, arguments, depth, .. } = self.all[parent];
        let start = self.arguments.len();
        self.arguments.extend_from_within(arguments.range());
        for &(position, value) in answers {
            self.arguments[start + position as usize] = value;
        }
        let arguments = Span::new(start, self.arguments.len());
        let child = self.add(equation, arguments, parent, depth + 1, states(), budget);
        self.children.insert_unique(widen(hash), (child, hash), |&(_, hash)| widen(hash));
        child
    }

    fn add(
        &mut self,
        equation: EquationId,
        arguments: Span,
        parent: CallId,
        depth: u8,
        states: S,
        budget: &Budget<'_>,
    ) -> CallId {
        budget.charge(size_of::<Call<S>>() + 12 + arguments.len() * size_of::<Value>());
        self.all.push(Call {
            equation,
            arguments,
            parent,
            depth,
            split: None,
            states,
            dirty: true,
            queued: false,
            active: false,
            seen: 0,
            reads: SmallVec::new(),
            readers: SmallVec::new(),
        })
    }
}
