//! Finds the shortest counterexample if that is cheap. Otherwise two methods take turns: *playing* follows
//! the explanation of the translation, and *asking* checks the scheme again for each node.

use super::asking::Asker;
use super::fewest::FewestTerminals;
use super::growth::{Rejection, grow};
use super::playing::Player;
use super::{Content, Entry};
use crate::control::error::Result;
use crate::control::{Budget, Bytes, Share, Turns, optional};
use crate::evidence::Evidence;
use crate::hors::Translation;
use crate::hors::automaton::Mode;
use crate::model::StateId;

/// About how many steps it takes to unfold one node of an explanation.
const WORK_PER_STEP: u64 = 128;

/// Playing has a head start of this many steps, plus those of the check, before asking begins.
const HEAD_START: u64 = 1 << 20;
/// A method gets no further turn after one of this many steps.
const LONGEST_TURN: u64 = 1 << 26;

/// Each turn of asking also gets this many times the steps of the first check, so that it can ask
/// something even of a large problem.
const CHECKS_PER_TURN: u64 = 8;

#[derive(Default)]
pub(super) struct Found {
    pub(super) entries: Vec<Entry>,
    pub(super) is_shortest: bool,
}

impl Found {
    pub(super) fn is_whole(&self) -> bool {
        !self.entries.is_empty() && self.entries.iter().all(|entry| entry.content != Content::Cut)
    }

    /// Keeps the better of this and `entries`. A whole counterexample beats a cut one. Of two whole ones
    /// the shorter wins, and of two cut ones the longer.
    fn offer(&mut self, entries: Vec<Entry>, is_shortest: bool) {
        let mut other = Self { entries, is_shortest };
        other.is_shortest &= other.is_whole();
        let is_better = match (other.is_whole(), self.is_whole()) {
            (true, true) => other.entries.len() < self.entries.len(),
            (false, false) => other.entries.len() > self.entries.len(),
            (is_whole, _) => is_whole,
        };
        if is_better {
            *self = other;
        }
    }
}

#[derive(Clone, Copy)]
enum Method {
    Playing,
    Asking,
}

#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    scheme: &'a Translation,
    evidence: &'a Evidence,
    /// The automaton's initial state.
    state: StateId,
    /// The most terminals to show.
    limit: usize,
    budget: &'a Budget<'a>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        scheme: &'a Translation,
        evidence: &'a Evidence,
        limit: usize,
        budget: &'a Budget<'a>,
    ) -> Self {
        let state = scheme.automaton.initial.flatten().expect("`top` rejects nothing");
        Self { scheme, evidence, state, limit, budget }
    }

    pub(super) fn run(&self) -> Result<Found> {
        let (mode, before) = (self.scheme.automaton.mode, self.budget.steps());
        let (mut found, floor) =
            (self.rewrite()?, self.budget.tuning().evidence.counterexample_floor);
        let floor_left = floor.saturating_sub(self.budget.steps() - before);
        if !found.is_shortest {
            let mut asker = Asker::new(self.scheme, self.budget);
            self.take_turns(&mut asker, &mut found)?;
            let may_be_longer = found.is_whole() && !found.is_shortest;
            if mode == Mode::Deterministic && may_be_longer && self.wants_shortest() {
                self.shorten(&mut asker, floor_left, &mut found)?;
            }
        }
        Ok(found)
    }

    /// The result of the search for the fewest terminals. It is empty if that finds none or is switched
    /// off, and for a parity automaton.
    pub(super) fn rewrite(&self) -> Result<Found> {
        let (Self { scheme, evidence, state, budget, .. }, mut found) = (*self, Found::default());
        if scheme.automaton.mode == Mode::Parity || !self.wants_shortest() {
            return Ok(found);
        }
        let steps = budget.tuning().evidence.counterexample_floor + evidence.search_steps(budget);
        let problem = evidence.problem(budget);
        let before = budget.held();
        if let Some(mut fewest) =
            optional(budget, || FewestTerminals::search(scheme, problem, state, steps))?
        {
            let (held, root) = (
                Bytes(budget.held().0 - before.0),
                Rejection { child: 0, state, clue: fewest.root },
            );
            found.offer(
                grow(&mut fewest, root, scheme.automaton.mode, self.limit, budget)?,
                fewest.is_settled(),
            );
            budget.release(&held);
        }
        Ok(found)
    }

    fn wants_shortest(&self) -> bool {
        !self.budget.run().options().skips_shortest
    }

    /// Goes on until there is a counterexample that is not cut, or neither method has a turn left.
    fn take_turns(&self, asker: &mut Asker<'_>, found: &mut Found) -> Result<()> {
        let (Self { scheme, state, limit, budget, .. }, mode) = (*self, self.scheme.automaton.mode);
        let (mut explanation, check) =
            (self.evidence.explanation_from_grounds(), self.evidence.steps);
        let asking =
            (mode != Mode::Parity).then_some((Method::Asking, Share::late(HEAD_START + check, 1)));
        let ways = [(Method::Playing, Share::FULL)].into_iter().chain(asking);
        let mut turns = Turns::new(ways.map(|(way, share)| (way, share.afresh())), budget.tuning());
        let mut may_play = true;
        while let Some((&mut way, work)) = turns.begin() {
            let work = work.min(LONGEST_TURN);
            let mut is_last = work == LONGEST_TURN;
            match way {
                Method::Playing => {
                    let root = Rejection { child: 0, state, clue: explanation.root() };
                    let mut player = Player::new(
                        scheme,
                        &mut explanation,
                        (work / WORK_PER_STEP) as usize,
                        budget,
                    );
                    found.offer(grow(&mut player, root, mode, limit, budget)?, false);
                    may_play = player.is_spent();
                    is_last |= !may_play;
                }
                Method::Asking => {
                    self.ask(asker, (work + check * CHECKS_PER_TURN, may_play), found)?
                }
            }
            if found.is_whole() {
                break;
            }
            if is_last { turns.retire() } else { turns.end(work) }
        }
        Ok(())
    }

    /// One turn of asking. It first looks for a depth within which the tree is rejected. Without one the
    /// counterexample is likely to be cut, so it is then grown only if `wants_first_nodes`.
    fn ask(
        &self,
        asker: &mut Asker<'_>,
        (work, wants_first_nodes): (u64, bool),
        found: &mut Found,
    ) -> Result<()> {
        asker.questions.allow(work / 2);
        let (depth, is_least) = asker.least_depth(self.state, self.limit)?;
        if depth.is_some() || wants_first_nodes {
            // With a depth the counterexample is certain to be finite, which is worth more work.
            asker.questions.allow(if depth.is_some() { work.saturating_mul(4) } else { work / 2 });
            let (root, mode) = (
                Rejection { child: 0, state: self.state, clue: depth },
                self.scheme.automaton.mode,
            );
            found.offer(
                grow(asker, root, mode, self.limit, self.budget)?,
                is_least && mode == Mode::Deterministic,
            );
        }
        Ok(())
    }

    /// Checks whether there is a shorter path than `found`, and looks for it if so. The search by
    /// rewriting cannot rule one out where a branch diverges, but a further check can.
    fn shorten(&self, asker: &mut Asker<'_>, work: u64, found: &mut Found) -> Result<()> {
        asker.questions.allow(work);
        match asker.is_rejected_within(self.state, found.entries.len() - 1)? {
            Some(true) => self.ask(asker, (work, false), found)?,
            Some(false) => found.is_shortest = true,
            None => {}
        }
        Ok(())
    }
}
