//! Terms, and the arena that holds them.

use std::ptr::NonNull;

use bumpalo::Bump;
use slab::Slab;

use super::derived::{DataListId, Quantifier, RegularId, VariableId};
use super::kinds::KindId;
use super::labels::Label;
use crate::collections::ids::{Id, define_id};
use crate::control::{Bytes, Footprint};
use crate::data::{DataVariableId, ExpressionId};

define_id! {
    /// A term's parts always have smaller ids than the term.
    TermId;
}

/// Which solution an equation or an inline fixpoint denotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixpoint {
    /// μ: the recursion must end.
    Least,
    /// ν: the recursion may go on for ever.
    Greatest,
}

impl Fixpoint {
    pub(crate) fn dual(self) -> Self {
        match self {
            Self::Least => Self::Greatest,
            Self::Greatest => Self::Least,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    True,
    False,
    Variable(VariableId),
    Or(TermId, TermId),
    And(TermId, TermId),
    Diamond(Label, TermId),
    Box(Label, TermId),
    Apply(TermId, TermId),
    Lambda(VariableId, TermId),
    Fix(Fixpoint, VariableId, TermId),
    Derived(Derived),
}

/// What plain HFL has no term for. All but `Given` are propositions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Derived {
    Not(TermId),
    Implies(TermId, TermId),
    /// `<R>φ` or `[R]φ`.
    Along(Quantifier, RegularId, TermId),
    Quantified(Quantifier, DataVariableId, TermId),
    /// A condition on data, which holds at all states or at none.
    Val(ExpressionId),
    /// The variable of a fixpoint, or an inline fixpoint, with values for its data parameters.
    Given(DataListId, TermId),
}

impl Quantifier {
    pub(crate) fn junction(self, left: TermId, right: TermId) -> Term {
        match self {
            Self::Exists => Term::Or(left, right),
            Self::Forall => Term::And(left, right),
        }
    }

    pub(crate) fn modality(self, label: Label, body: TermId) -> Term {
        match self {
            Self::Exists => Term::Diamond(label, body),
            Self::Forall => Term::Box(label, body),
        }
    }
}

impl Term {
    /// The direct subterms, left to right.
    #[inline]
    pub(crate) fn parts(self) -> impl DoubleEndedIterator<Item = TermId> {
        let parts = match self {
            Self::True | Self::False | Self::Variable(_) => [None, None],
            Self::Or(a, b) | Self::And(a, b) | Self::Apply(a, b) => [Some(a), Some(b)],
            Self::Diamond(_, a) | Self::Box(_, a) | Self::Lambda(_, a) | Self::Fix(_, _, a) => {
                [Some(a), None]
            }
            Self::Derived(derived) => match derived {
                Derived::Val(_) => [None, None],
                Derived::Implies(a, b) => [Some(a), Some(b)],
                Derived::Not(a)
                | Derived::Along(_, _, a)
                | Derived::Quantified(_, _, a)
                | Derived::Given(_, a) => [Some(a), None],
            },
        };
        parts.into_iter().flatten()
    }

    /// The same term, with each part replaced.
    pub(crate) fn map(self, new: impl Fn(TermId) -> TermId) -> Self {
        match self {
            Self::True | Self::False | Self::Variable(_) => self,
            Self::Or(a, b) => Self::Or(new(a), new(b)),
            Self::And(a, b) => Self::And(new(a), new(b)),
            Self::Apply(a, b) => Self::Apply(new(a), new(b)),
            Self::Diamond(label, a) => Self::Diamond(label, new(a)),
            Self::Box(label, a) => Self::Box(label, new(a)),
            Self::Lambda(variable, a) => Self::Lambda(variable, new(a)),
            Self::Fix(fixpoint, variable, a) => Self::Fix(fixpoint, variable, new(a)),
            Self::Derived(derived) => Self::Derived(match derived {
                Derived::Val(_) => derived,
                Derived::Not(a) => Derived::Not(new(a)),
                Derived::Implies(a, b) => Derived::Implies(new(a), new(b)),
                Derived::Along(paths, regular, a) => Derived::Along(paths, regular, new(a)),
                Derived::Quantified(kind, variable, a) => {
                    Derived::Quantified(kind, variable, new(a))
                }
                Derived::Given(list, a) => Derived::Given(list, new(a)),
            }),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) term: Term,
    pub(super) kind: KindId,
}

/// Entries never change, and are freed all at once.
#[derive(Default)]
pub(super) struct TermArena {
    arena: Bump,
    /// Every pointer leads into `arena`. Keys are dense, because only the newest are removed.
    table: Slab<NonNull<Entry>>,
    /// How many entries `arena` holds, those that were dropped from the table included.
    allocated: usize,
}

// SAFETY: the pointers lead into `arena`, which moves with them.
unsafe impl Send for TermArena {}
// SAFETY: shared access only copies immutable entries; `arena` is touched through `&mut self` alone.
unsafe impl Sync for TermArena {}

impl TermArena {
    #[inline]
    pub(super) fn push(&mut self, entry: Entry) -> TermId {
        self.allocated += 1;
        TermId::new(self.table.insert(NonNull::from(self.arena.alloc(entry))))
    }

    #[inline]
    pub(super) fn get(&self, id: TermId) -> Entry {
        // SAFETY: `arena` lives as long as the table, and entries are never written again.
        unsafe { self.table[id.index()].read() }
    }

    pub(super) fn len(&self) -> usize {
        self.table.len()
    }

    /// An arena cannot free single entries. So once most are dropped, the others move to a new one.
    pub(super) fn truncate(&mut self, len: usize) {
        if self.allocated > 2 * len {
            let former = std::mem::take(self);
            (0..len).for_each(|index| _ = self.push(former.get(TermId::new(index))));
        }
        // The slab reuses the key that was freed last, so going downwards keeps the keys dense.
        for key in (len..self.len()).rev() {
            self.table.remove(key);
        }
    }
}

impl Clone for TermArena {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        (0..self.len()).for_each(|index| _ = copy.push(self.get(TermId::new(index))));
        copy
    }
}

impl Footprint for TermArena {
    fn footprint(&self) -> usize {
        // A slot of the slab is a pointer or the next free key.
        Bytes::of::<Entry>(self.allocated).0 + Bytes::of::<[usize; 2]>(self.len()).0
    }
}
