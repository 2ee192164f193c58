//! Calls: an equation or a closure at some arguments, and its result there.
//!
//! A call knows only the arguments that it has asked for, so it serves every tuple that agrees on
//! those. When it asks for more, the call is *split*: it becomes a branch in a decision tree, with a
//! child for each answer.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::values::{Argument, PositionsId, TableId, Value};
use crate::control::Budget;
use crate::engine::state_set::StateSet;
use crate::ids::{IdVec, Span, define_id};
use crate::lower::{ClassId, EquationId};
use crate::shards::Digest;

define_id! {
    CallId;
    BranchId;
}

/// What a call works out, with its result so far.
#[derive(Clone, Debug)]
pub(super) enum Work<S> {
    /// An equation applied to all its arguments.
    Body { equation: EquationId, states: S },
    /// A function applied to only some. It agrees with the first `checked` probes of its table.
    Closure { head: Value, table: TableId, checked: u32 },
}

pub(super) struct Call<S> {
    pub(super) work: Work<S>,
    arguments: Span,
    /// How many splits lie above it.
    pub(super) depth: u8,
    pub(super) split: Option<BranchId>,
    /// Something that its result depends on has changed.
    pub(super) dirty: bool,
    pub(super) queued: bool,
    /// Its evaluation has begun and not ended.
    pub(super) active: bool,
    /// It is live if this is the number of the latest collection.
    pub(super) seen: u32,
    pub(super) reads: SmallVec<[CallId; 4]>,
    pub(super) readers: SmallVec<[CallId; 4]>,
}

impl<S> Call<S> {
    /// The equation and the result of a call that is not a closure.
    #[inline]
    pub(super) fn body(&self) -> Option<(EquationId, &S)> {
        match &self.work {
            Work::Body { equation, states } => Some((*equation, states)),
            Work::Closure { .. } => None,
        }
    }

    #[inline]
    pub(super) fn states(&self) -> &S {
        self.body().expect("a full application gives states").1
    }
}

/// What a split call has become.
struct Branch {
    /// The arguments that tell its children apart.
    asked: PositionsId,
    /// Each with the digest of its answers. A table for each branch keeps lookups close together.
    children: HashTable<(CallId, Digest)>,
}

/// The positions are the same for all children of a branch, so only the values are hashed.
struct Answers<'a>(&'a [Argument]);

impl Hash for Answers<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.iter().for_each(|(_, value)| value.hash(hasher));
    }
}

pub(super) struct Calls<'a, S> {
    pub(super) all: IdVec<CallId, Call<S>>,
    arguments: Vec<Value>,
    body_roots: IdVec<EquationId, Option<CallId>>,
    closure_roots: FxHashMap<(Value, ClassId), CallId>,
    branches: IdVec<BranchId, Branch>,
    budget: &'a Budget<'a>,
}

impl<'a, S: StateSet> Calls<'a, S> {
    pub(super) fn new(equations: usize, budget: &'a Budget<'a>) -> Self {
        let (all, arguments, closure_roots, branches) = Default::default();
        Self {
            all,
            arguments,
            body_roots: IdVec::filled(None, equations),
            closure_roots,
            branches,
            budget,
        }
    }

    #[inline]
    pub(super) fn arguments(&self, call: CallId) -> &[Value] {
        &self.arguments[self.all[call].arguments.range()]
    }

    /// The call of an equation that knows no argument.
    #[inline]
    pub(super) fn body_root(&self, equation: EquationId) -> Option<CallId> {
        self.body_roots[equation]
    }

    /// The closure of `head` in `class` that knows no argument.
    #[inline]
    pub(super) fn closure_root(&self, head: Value, class: ClassId) -> Option<CallId> {
        self.closure_roots.get(&(head, class)).copied()
    }

    /// `class` is that of a closure.
    pub(super) fn add_root(
        &mut self,
        work: Work<S>,
        arity: usize,
        class: Option<ClassId>,
    ) -> CallId {
        let root = self.all.next_id();
        match (&work, class) {
            (&Work::Body { equation, .. }, _) => self.body_roots[equation] = Some(root),
            (&Work::Closure { head, .. }, class) => {
                self.closure_roots.extend(class.map(|class| ((head, class), root)))
            }
        }
        let arguments =
            Span::append(&mut self.arguments, std::iter::repeat_n(Value::UNKNOWN, arity));
        self.add(work, arguments, 0)
    }

    /// Makes `call` a branch on the arguments at the positions `asked`.
    pub(super) fn split(&mut self, call: CallId, asked: PositionsId) {
        self.budget.charge(size_of::<Branch>() + 32);
        self.all[call].split =
            Some(self.branches.push(Branch { asked, children: HashTable::new() }));
    }

    #[inline]
    pub(super) fn asked(&self, branch: BranchId) -> PositionsId {
        self.branches[branch].asked
    }

    /// The child of `parent` for these answers. `begin` turns the parent's work into a new child's.
    #[inline]
    pub(super) fn child(
        &mut self,
        (parent, branch): (CallId, BranchId),
        answers: &[Argument],
        begin: impl FnOnce(&Work<S>) -> Work<S>,
    ) -> CallId {
        let digest = Digest::of(Answers(answers));
        let agrees = |&(child, other): &(CallId, Digest)| {
            other == digest && {
                let known = self.arguments(child);
                answers.iter().all(|&(position, value)| known[position as usize] == value)
            }
        };
        if let Some(&(child, _)) = self.branches[branch].children.find(digest.widened(), agrees) {
            return child;
        }
        let Call { ref work, arguments, depth, .. } = self.all[parent];
        let (work, start) = (begin(work), self.arguments.len());
        self.arguments.extend_from_within(arguments.range());
        for &(position, value) in answers {
            self.arguments[start + position as usize] = value;
        }
        let child = self.add(work, Span::new(start, self.arguments.len()), depth.saturating_add(1));
        self.branches[branch].children.insert_unique(
            digest.widened(),
            (child, digest),
            |&(_, own)| own.widened(),
        );
        child
    }

    fn add(&mut self, work: Work<S>, arguments: Span, depth: u8) -> CallId {
        let result = if let Work::Body { states, .. } = &work { states.bytes() } else { 0 };
        self.budget
            .charge(size_of::<Call<S>>() + 12 + result + arguments.len() * size_of::<Value>());
        self.all.push(Call {
            work,
            arguments,
            depth,
            split: None,
            dirty: true,
            queued: false,
            active: false,
            seen: 0,
            reads: SmallVec::new(),
            readers: SmallVec::new(),
        })
    }
}
