//! Which engines work on a problem, from when, and with what share of the time.

use super::problem::Problem;
use super::saturation::Schedule;
use super::state_set::StateSet;
use crate::control::Engine;
use crate::lower::Level;

/// The most promising engine works alone for so many steps, and so many more for each node of the
/// formula. That decides most problems, and is a small multiple of what reading and lowering cost.
const HEAD_START: u64 = 20_000;
const HEAD_START_PER_NODE: u64 = 224;

/// Saturating the other side is the last resort, so it waits about ten milliseconds.
const OTHER_SIDE_WAITS: u64 = 1_000_000;

/// From this level on, the number of stages tends to cost more than keeping all bindings does.
const DEEP_NESTING: Level = 3;

#[derive(Clone, Copy, Debug)]
pub(super) enum Method {
    Evaluation,
    Saturation(Schedule),
}

/// An engine on one side of the problem, with its claim to the time.
pub(super) struct Entrant<'a, S> {
    pub(super) method: Method,
    pub(super) problem: Problem<'a, S>,
    /// It begins when the clock shows this.
    pub(super) start: u64,
    /// How far each of its steps moves its clock.
    pub(super) slowness: u64,
}

impl<'a, S> Entrant<'a, S> {
    pub(super) fn new(method: Method, problem: Problem<'a, S>) -> Self {
        Self { method, problem, start: 0, slowness: 1 }
    }

    fn late(self, start: u64, slowness: u64) -> Self {
        Self { start, slowness, ..self }
    }

    /// Saturation finds a strategy only for its own side.
    pub(super) fn can_prove_only(&self, dual: bool) -> bool {
        matches!(self.method, Method::Saturation(_)) && self.problem.side.is_dual == dual
    }
}

/// In a race, the first has the calling thread to itself.
pub(super) fn entrants<S: StateSet>(
    problem: Problem<'_, S>,
    engine: Engine,
) -> Vec<Entrant<'_, S>> {
    let (top_level, evidence) = (problem.side.top_level, problem.setting.evidence);
    let (is_nested, is_deep) = (top_level > 0, top_level >= DEEP_NESTING);
    let head_start = HEAD_START + HEAD_START_PER_NODE * problem.side.program.nodes.len() as u64;
    let saturation = |schedule, problem| Entrant::new(Method::Saturation(schedule), problem);
    let evaluation = Entrant::new(Method::Evaluation, problem);
    let staged = saturation(Schedule::InStages, problem);
    let mut entrants = match engine {
        Engine::Evaluation => return vec![evaluation],
        Engine::Saturation => vec![staged],
        // Either way, evaluation has about a third of the time.
        Engine::Auto if is_nested => {
            vec![staged, evaluation.late(head_start, if is_deep { 1 } else { 2 })]
        }
        Engine::Auto => vec![evaluation, staged.late(head_start, 1)],
    };
    entrants.extend(is_deep.then(|| saturation(Schedule::AtOnce, problem).late(head_start, 1)));
    // Under nested fixpoints the two sides often differ tenfold in cost, either way round.
    let other_side =
        |schedule| saturation(schedule, problem.opposite()).late(head_start + OTHER_SIDE_WAITS, 3);
    entrants.extend((is_nested || evidence).then(|| other_side(Schedule::InStages)));
    entrants.extend((is_deep && evidence).then(|| other_side(Schedule::AtOnce)));
    entrants
}
