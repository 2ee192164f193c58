//! Terms, and the arena that holds them.

use std::ptr::NonNull;

use bumpalo::Bump;
use slab::Slab;

use super::derived::Derived;
use super::kinds::KindId;
use super::lts::ActionId;
use crate::ids::{Id, define_id};

define_id! {
    /// A term's parts always have smaller ids than the term.
    TermId;
    VariableId;
    ActionSetId;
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

/// The actions that a modality ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Label {
    One(ActionId),
    Set(ActionSetId),
}

/// The listed actions, or all but those. "Any action" is all but none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ActionSet {
    /// Sorted, without repeats.
    pub(crate) listed: Box<[ActionId]>,
    pub(crate) complemented: bool,
}

impl ActionSet {
    #[inline]
    pub(crate) fn contains(&self, action: ActionId) -> bool {
        self.listed.binary_search(&action).is_ok() != self.complemented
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
                Derived::Not(a) | Derived::Along(_, _, a) | Derived::Quantified(_, _, a) => {
                    [Some(a), None]
                }
            },
        };
        parts.into_iter().flatten()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) term: Term,
    pub(super) kind: KindId,
}

/// Entries never move or change, and are freed all at once.
#[derive(Default)]
pub(super) struct TermArena {
    arena: Bump,
    /// Every pointer leads into `arena`. Keys are dense, because only the newest are removed.
    table: Slab<NonNull<Entry>>,
}

// SAFETY: the pointers lead into `arena`, which moves with them.
unsafe impl Send for TermArena {}
// SAFETY: shared access only copies immutable entries; `arena` is touched through `&mut self` alone.
unsafe impl Sync for TermArena {}

impl TermArena {
    #[inline]
    pub(super) fn push(&mut self, entry: Entry) -> TermId {
        TermId::new(self.table.insert(NonNull::from(self.arena.alloc(entry))))
    }

    #[inline]
    pub(super) fn get(&self, id: TermId) -> Entry {
        // SAFETY: `arena` is reset only when the table is empty, and entries are never written again.
        unsafe { self.table[id.index()].read() }
    }

    pub(super) fn len(&self) -> usize {
        self.table.len()
    }

    pub(super) fn truncate(&mut self, len: usize) {
        if len == 0 {
            *self = Self::default();
        }
        // The slab reuses the key that was freed last, so going downwards keeps the keys dense.
        for key in (len..self.len()).rev() {
            self.table.remove(key);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.len() * (size_of::<Entry>() + 2 * size_of::<usize>())
    }
}
