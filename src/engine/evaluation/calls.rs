//! Calls: an equation or a closure at some arguments, and its result there.
//!
//! A call knows only the arguments that it has looked at, so it serves every tuple that agrees on
//! those. When it needs more, the call is split: it becomes a *branch* in a decision tree. The
//! positions that it needs are the branch's *question*, and it has a child for each list of *answers*,
//! the values at those positions.

use std::hash::{Hash, Hasher};
use std::ops::{Index, IndexMut};

use hashbrown::HashTable;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::values::{Argument, PositionsId, TableId, TupleId, Value};
use crate::collections::ids::{IdVec, Span, define_id};
use crate::collections::shards::Digest;
use crate::control::{Budget, Charged, ChargedMap};
use crate::engine::state_set::StateSet;
use crate::lower::{ClassId, EquationId};

define_id! {
    CallId;
    BranchId;
    ClosureId;
}

/// What a call works out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Work {
    /// An equation applied to all its arguments.
    Body(EquationId),
    /// A function applied to only some of its arguments.
    Closure(ClosureId),
}

/// One call. For a closure, `asked`, `moved` and `dirty` stay empty.
pub(super) struct Call<S> {
    pub(super) work: Work,
    arguments: Span,
    /// The branch that it has become, if it has been split.
    pub(super) split: Option<BranchId>,
    /// The states at which its result is wanted.
    pub(super) asked: S,
    /// The asked states that have left the first approximation: those that a least fixpoint has
    /// gained, or a greatest one has lost.
    pub(super) moved: S,
    /// The asked states at which the body must be evaluated, or evaluated again.
    pub(super) dirty: S,
}

pub(super) struct Closure {
    /// The function that is partially applied.
    pub(super) head: Value,
    /// Its result so far.
    pub(super) table: TableId,
    /// The table that its result began as.
    pub(super) first_table: TableId,
    /// How many of the table's requests it has been compared with. A request is a probe that was asked
    /// at new states.
    pub(super) checked: u32,
    /// The tuples of probes that it has been compared with, but where its result may have changed since.
    pub(super) changed: SmallVec<[TupleId; 4]>,
}

/// What a split call has become.
struct Branch {
    /// The question: the positions of the arguments that tell its children apart.
    question: PositionsId,
    /// Each child with the hash of its answers. One hash table for each branch keeps lookups close
    /// together in memory.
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

pub(super) struct Calls<S> {
    all: IdVec<CallId, Call<S>>,
    /// How many splits lie above each call.
    splits_above: IdVec<CallId, u8>,
    /// Whether [`Self::shares_little`] has been true of some call of the equation.
    has_deep_split: IdVec<EquationId, bool>,
    arguments: Vec<Value>,
    closures: IdVec<ClosureId, Closure>,
    branches: IdVec<BranchId, Branch>,
    /// The roots of the decision trees, which know no argument: one for each equation here, and one for
    /// each head and class in `closure_roots`.
    body_roots: IdVec<EquationId, Option<CallId>>,
    closure_roots: FxHashMap<(Value, ClassId), CallId>,
    no_states: S,
}

impl<S: StateSet> Calls<S> {
    pub(super) fn new(equations: usize, no_states: S) -> Self {
        let (all, splits_above, arguments, closures, branches, closure_roots) = Default::default();
        let body_roots = IdVec::filled(None, equations);
        Self {
            all,
            splits_above,
            has_deep_split: IdVec::filled(false, equations),
            arguments,
            closures,
            branches,
            body_roots,
            closure_roots,
            no_states,
        }
    }

    pub(super) fn ids(&self) -> impl ExactSizeIterator<Item = CallId> + use<S> {
        self.all.ids()
    }

    #[inline]
    pub(super) fn arguments(&self, call: CallId) -> &[Value] {
        &self.arguments[self.all[call].arguments.range()]
    }

    /// `None` for a closure.
    #[inline]
    pub(super) fn equation(&self, call: CallId) -> Option<EquationId> {
        match self.all[call].work {
            Work::Body(equation) => Some(equation),
            Work::Closure(_) => None,
        }
    }

    /// Whether `most_splits` splits lie above a call, or above an earlier one of its equation. Such a
    /// call serves few tuples, so it had better take all its arguments at once.
    pub(super) fn shares_little(&mut self, call: CallId, most_splits: u8) -> bool {
        let is_deep = self.splits_above[call] >= most_splits;
        let Some(equation) = self.equation(call) else { return is_deep };
        self.has_deep_split[equation] |= is_deep;
        self.has_deep_split[equation]
    }

    #[inline]
    pub(super) fn body_root(&self, equation: EquationId) -> Option<CallId> {
        self.body_roots[equation]
    }

    #[inline]
    pub(super) fn closure_root(&self, head: Value, class: ClassId) -> Option<CallId> {
        self.closure_roots.get(&(head, class)).copied()
    }

    pub(super) fn add_body_root(
        &mut self,
        equation: EquationId,
        arity: usize,
        budget: &Budget<'_>,
    ) -> CallId {
        let root = self.add_root(Work::Body(equation), arity, budget);
        *self.body_roots[equation].insert(root)
    }

    /// Adds the root for the closures that apply `head` to `captured` arguments, and have the class
    /// `class`.
    pub(super) fn add_closure_root(
        &mut self,
        (head, class): (Value, ClassId),
        captured: usize,
        first_table: TableId,
        budget: &Budget<'_>,
    ) -> CallId {
        let work = self.add_closure(head, first_table, budget);
        let root = self.add_root(work, captured, budget);
        self.closure_roots.insert_charged((head, class), root, budget);
        root
    }

    /// Makes `call` a branch on the arguments at the positions `question`.
    pub(super) fn split(&mut self, call: CallId, question: PositionsId, budget: &Budget<'_>) {
        debug_assert!(self.all[call].split.is_none(), "a call is split only once");

        self.all[call].split = Some(
            self.branches.push_charged(Branch { question, children: HashTable::new() }, budget),
        );
    }

    /// The positions of the arguments that tell the children of a branch apart.
    #[inline]
    pub(super) fn question(&self, branch: BranchId) -> PositionsId {
        self.branches[branch].question
    }

    /// The child of `parent` for these answers, which may be new.
    #[inline]
    pub(super) fn child(
        &mut self,
        (parent, branch): (CallId, BranchId),
        answers: &[Argument],
        budget: &Budget<'_>,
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
        let Call { mut work, arguments, .. } = self.all[parent];
        let start = self.arguments.len();
        if let Work::Closure(closure) = work {
            work = self.add_closure(self[closure].head, self[closure].first_table, budget);
        }
        self.arguments.extend_from_within(arguments.range());
        for &(position, value) in answers {
            self.arguments[start + position as usize] = value;
        }
        let splits_above = self.splits_above[parent].saturating_add(1);
        let child = self.add(work, Span::new(start, self.arguments.len()), splits_above, budget);
        self.branches[branch].children.change_charged(budget, |children| {
            children.insert_unique(digest.widened(), (child, digest), |&(_, own)| own.widened());
        });
        child
    }

    fn add_closure(&mut self, head: Value, table: TableId, budget: &Budget<'_>) -> Work {
        let closure =
            Closure { head, table, first_table: table, checked: 0, changed: SmallVec::new() };
        Work::Closure(self.closures.push_charged(closure, budget))
    }

    fn add_root(&mut self, work: Work, arity: usize, budget: &Budget<'_>) -> CallId {
        let unknown = std::iter::repeat_n(Value::UNKNOWN, arity);
        let arguments = Span::append(&mut self.arguments, unknown);
        self.add(work, arguments, 0, budget)
    }

    #[inline]
    fn add(
        &mut self,
        work: Work,
        arguments: Span,
        splits_above: u8,
        budget: &Budget<'_>,
    ) -> CallId {
        budget.count(2 + arguments.len() / 4);
        budget.charge(&self.arguments[arguments.range()]);
        let [asked, moved, dirty] = [(); 3].map(|()| self.no_states.clone());
        self.splits_above.push_charged(splits_above, budget);
        self.all.push_charged(Call { work, arguments, split: None, asked, moved, dirty }, budget)
    }
}

impl<S> Index<CallId> for Calls<S> {
    type Output = Call<S>;

    #[inline]
    fn index(&self, id: CallId) -> &Call<S> {
        &self.all[id]
    }
}

impl<S> IndexMut<CallId> for Calls<S> {
    #[inline]
    fn index_mut(&mut self, id: CallId) -> &mut Call<S> {
        &mut self.all[id]
    }
}

impl<S> Index<ClosureId> for Calls<S> {
    type Output = Closure;

    #[inline]
    fn index(&self, id: ClosureId) -> &Closure {
        &self.closures[id]
    }
}

impl<S> IndexMut<ClosureId> for Calls<S> {
    #[inline]
    fn index_mut(&mut self, id: ClosureId) -> &mut Closure {
        &mut self.closures[id]
    }
}
