//! Which calls the property still needs.
//!
//! While an argument grows, a call is made at each of its intermediate values. Keeping those calls up
//! to date would be wasted work. So now and then a *collection* marks anew the calls that are in use,
//! as a garbage collector would.

use super::agenda::Agenda;
use super::calls::{CallId, Calls};
use super::given::Given;
use super::links::{Links, Status, Target};
use crate::engine::state_set::StateSet;

#[derive(Default)]
pub(super) struct Liveness {
    /// The calls above level 0 that this run has read. They stay live, because an inner iteration
    /// may have built on one before it moved on to other arguments.
    anchors: Vec<CallId>,
    /// How many calls and links were marked since the last collection began.
    marked: usize,
    /// How many calls were taken from the agenda since then.
    evaluated: usize,
    /// Whether a link has left its target since then. If none has, a collection is skipped.
    has_lost_reader: bool,
    /// A scratch stack, kept to save allocations.
    unvisited: Vec<CallId>,
}

impl Liveness {
    #[inline]
    pub(super) fn note_lost_reader(&mut self) {
        self.has_lost_reader = true;
    }

    /// Counts one more evaluation, and says whether to collect now. The interval grows with the number
    /// of marked calls and links, so that collections cost little beside the evaluations between them.
    #[inline]
    pub(super) fn is_collection_due<S>(&mut self, given: &Given<'_, S>) -> bool {
        self.evaluated += 1;
        self.has_lost_reader
            && self.evaluated
                > given.tuning.collection_interval + self.marked / given.tuning.marks_per_evaluation
    }

    pub(super) fn collect<S: StateSet>(
        &mut self,
        property: CallId,
        network: (&Calls<S>, &Links<S>),
        agenda: &mut Agenda,
        given: &Given<'_, S>,
    ) {
        agenda.begin_collection();
        (self.marked, self.evaluated, self.has_lost_reader) = (0, 0, false);
        for root in std::mem::take(&mut self.anchors).into_iter().chain([property]) {
            if agenda.make_live(root) {
                self.revive(root, network, agenda, given);
            }
        }
    }

    /// Makes all that `call` reads live, after the call itself has become so.
    #[inline]
    pub(super) fn revive<S: StateSet>(
        &mut self,
        call: CallId,
        (calls, links): (&Calls<S>, &Links<S>),
        agenda: &mut Agenda,
        given: &Given<'_, S>,
    ) {
        let (mut next, before) = (Some(call), self.marked);
        while let Some(id) = next {
            self.marked += 1;
            let (call, equation) = (&calls[id], calls.equation(id));
            if given.is_nested && equation.is_some_and(|equation| given.levels[equation] > 0) {
                self.anchors.push(id);
            }
            // Under a single least fixpoint, a call that holds wherever it is asked needs nothing.
            let is_done =
                !given.is_nested && !call.moved.is_empty() && call.asked.is_subset(&call.moved);
            for link in links.of_reader(id).take_while(|_| !is_done).map(|link| &links[link]) {
                self.marked += 1;
                let Some(Target::Call(callee)) = link.target else { continue };
                if link.status != Status::Stale && agenda.make_live(callee) {
                    self.unvisited.push(callee);
                }
            }
            next = self.unvisited.pop();
        }
        given.budget.count(2 * (self.marked - before));
    }
}
