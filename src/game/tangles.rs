//! The tangles that have been learned.
//!
//! A *tangle* is a strongly connected set of positions, with choices for one player under which that
//! player wins every cycle in it. So the opponent must leave it by one of its *escapes*, or lose.

use smallvec::SmallVec;

use super::Player;
use crate::collections::ids::{IdVec, Span, define_id};
use crate::control::{Budget, Charged, Stop, filled};

define_id! {
    TangleId;
}

/// A position, and its move if the tangle's player owns it.
pub(super) type Member = (u32, u32);

struct Tangle {
    player: Player,
    members: Span,
    escapes: Span,
}

pub(super) struct Tangles {
    all: IdVec<TangleId, Tangle>,
    members: Vec<Member>,
    escapes: Vec<u32>,
    /// For each position, the tangles that have it as an escape.
    by_escape: Vec<SmallVec<[TangleId; 2]>>,
}

impl Tangles {
    pub(super) fn new(positions: usize, budget: &Budget<'_>) -> Result<Self, Stop> {
        let (all, members, escapes) = Default::default();
        Ok(Self { all, members, escapes, by_escape: filled(SmallVec::new(), positions, budget)? })
    }

    /// `escapes` must be distinct.
    pub(super) fn add(
        &mut self,
        player: Player,
        members: impl ExactSizeIterator<Item = Member>,
        escapes: &[u32],
        budget: &Budget<'_>,
    ) {
        let members = self.members.change_charged(budget, |all| Span::append(all, members));
        let span =
            self.escapes.change_charged(budget, |all| Span::append(all, escapes.iter().copied()));
        let id = self.all.push_charged(Tangle { player, members, escapes: span }, budget);
        escapes.iter().for_each(|&escape| self.by_escape[escape as usize].push_charged(id, budget));
    }

    /// The tangles of `player` that have `escape` among their escapes.
    pub(super) fn escaping_to(
        &self,
        escape: u32,
        player: Player,
    ) -> impl Iterator<Item = TangleId> {
        let all = self.by_escape[escape as usize].iter().copied();
        all.filter(move |&tangle| self.all[tangle].player == player)
    }

    pub(super) fn members(&self, tangle: TangleId) -> &[Member] {
        &self.members[self.all[tangle].members.range()]
    }

    pub(super) fn escapes(&self, tangle: TangleId) -> &[u32] {
        &self.escapes[self.all[tangle].escapes.range()]
    }
}
