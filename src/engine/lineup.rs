//! Which engines work on a problem, from when, and with what share of the time.

use super::evaluation::Order;
use super::game::{Direction, Linear};
use super::problem::Problem;
use super::saturation::Schedule;
use super::state_set::StateSet;
use super::task::Wanted;
use crate::control::{Engine, Share, Tuning};
use crate::lower::EquationId;

#[derive(Clone, Copy)]
pub(super) enum Method<'a> {
    Game(Linear<'a>, Direction),
    Evaluation(Order),
    Saturation(Schedule),
}

/// A method on one side of the problem, with its share of the time.
pub(super) struct Contender<'a, S> {
    pub(super) method: Method<'a>,
    pub(super) problem: Problem<'a, S>,
    pub(super) share: Share,
}

/// The contenders for a problem, the most promising first. With two threads, the first has the calling
/// thread to itself.
pub(super) fn lineup<'a, S: StateSet>(
    problem: Problem<'a, S>,
    game: Option<Linear<'a>>,
    engine: Engine,
    tuning: &Tuning,
) -> Vec<Contender<'a, S>> {
    let (setting, turns) = (problem.setting, &tuning.turns);
    let (is_nested, traits) = (problem.side.top_level > 0, Traits::of(problem, tuning));
    let size = problem.side.program.nodes.len() + setting.graph.state_count();
    let head_start = turns.head_start + turns.head_start_per_item * size as u64;
    let equal = Share::late(head_start, 1);
    let lesser = Share::late(head_start, turns.lesser_slowness);
    let last_resort = Share::late(head_start + turns.last_resort_waits, turns.last_resort_slowness);
    let late_lesser = Share { slowness: lesser.slowness, ..last_resort };
    let evaluation = |order, share| Contender { method: Method::Evaluation(order), problem, share };
    let saturation = |schedule, problem, share| Contender {
        method: Method::Saturation(schedule),
        problem,
        share,
    };

    // Saturation has a strategy only for its own side, so it must be on the side that holds.
    let is_proving = setting.wanted == Wanted::Strategy;
    let changes_side = is_proving && problem.side.is_dual;
    let saturated = if changes_side { problem.opposite() } else { problem };
    let staged = |share| saturation(Schedule::InStages, saturated, share);
    let depth_first = |share| evaluation(Order::DepthFirst, share);
    let shallow_first =
        |slowness| evaluation(Order::ShallowFirst, Share { slowness, ..last_resort });
    let playing = |game, direction, share| Contender {
        method: Method::Game(game, direction),
        problem,
        share,
    };
    if let Some(game @ (task, linearity)) = game.filter(|&game| suits_the_game(game, tuning)) {
        // The game has had its head start, so its summaries are more than linear. Evaluation then wins
        // mainly by stopping early, which it can do on a single level if one state is asked for.
        let is_behind = linearity.has_functions() && (task.question.all_states || is_nested);
        let is_ahead = linearity.has_functions() && !is_behind;
        let shares = [Share::late(0, if is_ahead { lesser.slowness } else { 1 }), last_resort];
        let mut lineup: Vec<_> =
            directions(game).zip(shares).map(|(way, share)| playing(game, way, share)).collect();
        lineup.push(depth_first(if is_behind { late_lesser } else { Share::FULL }));
        lineup.push(staged(last_resort));
        lineup.extend((!is_nested && !is_behind).then(|| shallow_first(last_resort.slowness)));
        return lineup;
    }
    let mut lineup = match engine {
        Engine::Evaluation => vec![depth_first(Share::FULL)],
        // The verdict may have come from the other side, which can be far the cheaper. Any engine's
        // strategy serves as evidence, so evaluation steps in if this side takes long.
        Engine::Saturation if is_proving => vec![staged(Share::FULL), depth_first(late_lesser)],
        Engine::Saturation => vec![staged(Share::FULL)],
        Engine::Auto if traits.has_many_states => vec![depth_first(Share::FULL), staged(lesser)],
        Engine::Auto if is_nested && changes_side => vec![staged(Share::FULL), depth_first(equal)],
        Engine::Auto if is_nested || traits.is_tower => {
            vec![staged(Share::FULL), depth_first(lesser)]
        }
        Engine::Auto if traits.has_wide_continuations => {
            vec![depth_first(Share::FULL), staged(last_resort)]
        }
        Engine::Auto if changes_side => vec![depth_first(Share::FULL), staged(lesser)],
        Engine::Auto => vec![depth_first(Share::FULL), staged(equal)],
    };
    if engine != Engine::Saturation && !is_nested {
        let slowness = if traits.has_wide_continuations { lesser } else { last_resort }.slowness;
        lineup.push(shallow_first(slowness));
    }
    if engine != Engine::Evaluation && is_nested {
        let is_deep = problem.side.top_level >= tuning.saturation.deep_nesting;
        lineup.extend(is_deep.then(|| saturation(Schedule::AtOnce, saturated, equal)));
        // Under nested fixpoints the two sides often differ tenfold in cost, either way round.
        lineup.extend(
            (!is_proving).then(|| saturation(Schedule::InStages, problem.opposite(), late_lesser)),
        );
    }
    lineup.extend(game.map(|game| playing(game, Direction::Forwards, lesser)));
    lineup
}

/// The direction in which the game works alone, and for how many steps, before the other engines'
/// analyses are made. It decides most problems that suit it in less time than those take.
pub(super) fn head_start(
    game @ (task, linearity): Linear<'_>,
    tuning: &Tuning,
) -> (Direction, u64) {
    let per_item = match linearity.has_functions() && !task.question.all_states {
        _ if !suits_the_game(game, tuning) => 0,
        true => tuning.game.summary_head_start_per_item,
        false => tuning.game.head_start_per_item,
    };
    let direction = directions(game).next().unwrap_or(Direction::Forwards);
    (direction, tuning.turns.head_start + per_item * task.size())
}

/// The directions in which the game can go, the more promising first. Going forwards from every state
/// finds many exits that lead to no win. Going backwards leaves no strategy.
fn directions((task, linearity): Linear<'_>) -> impl Iterator<Item = Direction> + use<> {
    let has_both = linearity.finite_chooser().is_some() && task.question.wanted != Wanted::Strategy;
    let both = match has_both && task.question.all_states {
        true => [Direction::Backwards, Direction::Forwards],
        false => [Direction::Forwards, Direction::Backwards],
    };
    both.into_iter().take(1 + usize::from(has_both))
}

/// Whether the game is the first of the lineup, in the direction of its head start.
///
/// On few states a function has few different arguments, while a large formula can have many entries
/// that each reach most of it. So there the other engines go first.
pub(super) fn suits_the_game((task, linearity): Linear<'_>, tuning: &Tuning) -> bool {
    !linearity.has_functions() || task.graph.state_count() > tuning.turns.most_few_states
}

/// The features of a problem that favour one engine over the other.
struct Traits {
    /// This favours evaluation, since saturation goes through the states one at a time.
    has_many_states: bool,
    /// Higher-order functions of many arguments occur, such as the continuations of a Boolean program
    /// with many variables. They have very many types, which favours evaluation.
    has_wide_continuations: bool,
    /// Nothing is recursive, and most equations are of high order. Saturation types them in one pass,
    /// while evaluation goes through them all again whenever a table gets a new probe.
    is_tower: bool,
}

impl Traits {
    fn of<S: StateSet>(Problem { setting, side, .. }: Problem<'_, S>, tuning: &Tuning) -> Self {
        let (program, nesting, tuning) = (side.program, setting.nesting, &tuning.turns);
        let is_wide = |class| program.arguments(class).len() > tuning.most_narrow_arity;
        let is_high = |&&equation: &&EquationId| program.order(equation) >= tuning.high_order;
        let is_mostly_high =
            || 2 * nesting.reachable.iter().filter(is_high).count() > nesting.reachable.len();
        let has_high_order = nesting.order >= tuning.high_order;
        Self {
            has_many_states: setting.graph.state_count() > tuning.most_few_states,
            has_wide_continuations: has_high_order
                && program
                    .classes
                    .ids()
                    .any(|class| program.classes[class].order > 1 && is_wide(class)),
            is_tower: has_high_order && !nesting.is_recursive && is_mostly_high(),
        }
    }
}
