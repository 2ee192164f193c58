//! Checks solutions of random games by their strategies, which prove them right.

use super::chains::Contraction;
use super::learning::Learner;
use super::zielonka::Zielonka;
use super::{Game, Player, Solution};
use crate::control::{Budget, Options, Phase, Run, Stop, begin_turn};

/// With `reach` small, moves stay near their position, which gives chains of components.
fn random_game(rng: &mut fastrand::Rng, run: &Run<'_>) -> Game {
    let budget = run.budget(Phase::Solving);
    let (size, priorities) = (rng.u32(1..80), rng.u32(1..40));
    let reach = if rng.bool() { size } else { 2 };
    let (mut game, has_chains) = (Game::default(), rng.u8(..4) == 0);
    for position in 0..size {
        let most = if has_chains && rng.u8(..4) > 0 { 1 } else { 3 };
        let count = if rng.u32(..60) == 0 { 0 } else { rng.usize(1..=most) };
        let near = position.saturating_sub(reach)..(position + reach).min(size);
        let moves: Vec<u32> = (0..count).map(|_| rng.u32(near.clone())).collect();
        game.push(Player::favoured_by(rng.u32(..2)), rng.u32(..priorities), moves, &budget);
    }
    game
}

/// Whether the strategies allow a cycle through `start` on which no priority is higher than that of
/// `start`.
fn lies_on_cycle_as_its_top(game: &Game, solution: &Solution, start: u32) -> bool {
    let mut seen = vec![false; game.len()];
    let mut stack = solution.next(game, start).to_vec();
    while let Some(position) = stack.pop() {
        let allowed = game.priorities[position as usize] <= game.priorities[start as usize];
        if allowed && !std::mem::replace(&mut seen[position as usize], true) {
            stack.extend(solution.next(game, position));
        }
    }
    seen[start as usize]
}

fn assert_strategies_win(game: &Game, solution: &Solution, label: &str) {
    for position in 0..game.len() as u32 {
        let winner = solution.winner(position);
        for next in solution.next(game, position) {
            assert!(game.moves.targets(position).contains(next), "{label}");
            assert_eq!(solution.winner(*next), winner, "{label}");
        }
        let hostile = Player::favoured_by(game.priorities[position as usize]) != winner;
        assert!(!(hostile && lies_on_cycle_as_its_top(game, solution, position)), "{label}");
    }
}

fn by_zielonka(game: &Game, budget: &Budget<'_>) -> Solution {
    let mut zielonka = Zielonka::new(game, budget).unwrap();
    while zielonka.advance().unwrap() {}
    zielonka.into_solution()
}

/// Zielonka's algorithm is abandoned after `tasks` tasks, as it is when the learner finishes first.
fn by_learning(game: &Game, tasks: u64, budget: &Budget<'_>) -> Solution {
    let mut zielonka = Zielonka::new(game, budget).unwrap();
    (0..tasks).for_each(|_| _ = zielonka.advance().unwrap());
    let mut learner = Learner::new(game, zielonka.contested(), budget).unwrap();
    while learner.advance().unwrap() {}
    let mut solution = zielonka.into_solution();
    learner.complete(&mut solution);
    solution
}

#[test]
fn both_strategies_win() {
    let options = Options::new();
    let run = Run::new(&options);
    let cases = std::env::var("HFLCHECK_CASES").map_or(20_000, |cases| cases.parse().unwrap());
    for seed in 0..cases {
        let game = random_game(&mut fastrand::Rng::with_seed(seed), &run);
        let budget = run.budget(Phase::Solving);
        let (recursive, learned) =
            (by_zielonka(&game, &budget), by_learning(&game, seed % 8, &budget));
        assert_strategies_win(&game, &recursive, &format!("Zielonka, seed {seed}"));
        assert_strategies_win(&game, &learned, &format!("learning, seed {seed}"));
        let contraction = Contraction::new(&game, &budget).unwrap();
        let extended = contraction.extend(&game, &by_zielonka(&contraction.game, &budget), &budget);
        assert_strategies_win(&game, &extended.unwrap(), &format!("contraction, seed {seed}"));
    }
}

/// Friedmann's recursive ladder, on which Zielonka's algorithm alone takes exponential time.
fn recursive_ladder(rungs: u32, budget: &Budget<'_>) -> Game {
    let mut game = Game::default();
    for rung in 0..rungs {
        let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|offset| 5 * rung + offset);
        let (below, above) = ((rung > 0).then(|| d - 5), (rung + 1 < rungs).then_some(5));
        let (next_b, next_d) = (above.map(|step| b + step), above.map(|step| d + step));
        let (owner, low) = (Player::favoured_by(rung), rung % 2);
        for (owner, priority, moves) in [
            (owner, low, [Some(b), below, None]),
            (owner.opponent(), low, [Some(a), Some(c), None]),
            (owner, 3 * rung + 8, [Some(d), next_b, None]),
            (owner.opponent(), 3 * rung + 7, [Some(e), below, next_d]),
            (owner, 3 * rung + 6, [Some(d), next_b, None]),
        ] {
            game.push(owner, priority, moves.into_iter().flatten(), budget);
        }
    }
    game
}

#[test]
fn a_game_that_is_hard_for_zielonka_takes_little_work() {
    let options = Options::new();
    let run = Run::new(&options);
    let budget = run.budget(Phase::Solving);
    let game = recursive_ladder(200, &budget);
    begin_turn(20_000_000, &budget);
    assert_strategies_win(&game, &game.solve(&budget).unwrap(), "ladder");

    begin_turn(20_000_000, &budget);
    let mut zielonka = Zielonka::new(&game, &budget).unwrap();
    assert!(
        std::iter::repeat_with(|| zielonka.advance())
            .find(|more| *more != Ok(true))
            .unwrap()
            .is_err()
    );
}

#[test]
fn a_chain_of_loops_takes_linear_work() {
    let steps = |size: u32| {
        let options = Options::new();
        let run = Run::new(&options);
        let budget = run.budget(Phase::Solving);
        let mut game = Game::default();
        for link in 0..size {
            game.push(Player::Even, 1, [2 * link, 2 * link + 1], &budget);
            game.push(Player::Even, 2, link.checked_sub(1).map(|before| 2 * before), &budget);
        }
        assert_eq!(game.solve(&budget).unwrap().winner(2 * size - 1), Player::Odd);
        drop(budget);
        run.steps()
    };
    assert!(steps(10_000) < 12 * steps(1_000));
}

/// Each fork moves into the chains of three others, at random heights.
#[test]
fn chains_through_many_priorities_take_little_work() {
    let (options, mut rng) = (Options::new(), fastrand::Rng::with_seed(1));
    let run = Run::new(&options);
    let (budget, mut game) = (run.budget(Phase::Solving), Game::default());
    let (forks, height) = (500, 100);
    for fork in 0..forks {
        let entries = [(); 3].map(|()| rng.u32(..forks * height));
        game.push(Player::favoured_by(fork), 0, entries, &budget);
        for priority in 1..height {
            game.push(Player::Even, priority, [fork * height + priority - 1], &budget);
        }
    }
    let steps = |solve: fn(&Game, &Budget<'_>) -> Result<Solution, Stop>| {
        let before = budget.steps();
        let winners = solve(&game, &budget).unwrap().winners;
        (budget.steps() - before, winners)
    };
    let (contracted, whole) = (steps(Game::solve), steps(Game::solve_in_turns));
    assert!(contracted.1 == whole.1 && 2 * contracted.0 < whole.0, "{} {}", contracted.0, whole.0);
}
