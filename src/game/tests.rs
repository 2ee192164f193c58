//! Checks solutions of random games by their strategies, which prove them right.

use super::{Game, Player, Solution};
use crate::control::{Options, Phase, Run};

fn favoured_by(priority: u32) -> Player {
    if priority.is_multiple_of(2) { Player::Even } else { Player::Odd }
}

/// With `reach` small, moves stay near their position, which gives chains of components.
fn random_game(rng: &mut fastrand::Rng, run: &Run<'_>) -> Game {
    let budget = run.budget(Phase::Solving);
    let (size, priorities) = (rng.u32(1..80), rng.u32(1..12));
    let reach = if rng.bool() { size } else { 2 };
    let mut game = Game::default();
    for position in 0..size {
        let count = if rng.u32(..60) == 0 { 0 } else { rng.usize(1..4) };
        let near = position.saturating_sub(reach)..(position + reach).min(size);
        let moves: Vec<u32> = (0..count).map(|_| rng.u32(near.clone())).collect();
        game.push(favoured_by(rng.u32(..2)), rng.u32(..priorities), &moves, &budget);
    }
    game
}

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

#[test]
fn both_strategies_win() {
    let options = Options::new();
    let run = Run::new(&options);
    for seed in 0..20_000 {
        let game = random_game(&mut fastrand::Rng::with_seed(seed), &run);
        let solution = game.solve(&run.budget(Phase::Solving)).unwrap();
        for position in 0..game.len() as u32 {
            let winner = solution.winner(position);
            for next in solution.next(&game, position) {
                assert!(game.moves.targets(position).contains(next), "seed {seed}");
                assert_eq!(solution.winner(*next), winner, "seed {seed}");
            }
            let hostile = favoured_by(game.priorities[position as usize]) != winner;
            assert!(
                !(hostile && lies_on_cycle_as_its_top(&game, &solution, position)),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_chain_of_loops_takes_linear_work() {
    let steps = |size: u32| {
        let options = Options::new();
        let run = Run::new(&options);
        let budget = run.budget(Phase::Solving);
        let mut game = Game::default();
        for link in 0..size {
            game.push(Player::Even, 1, &[2 * link, 2 * link + 1], &budget);
            game.push(Player::Even, 2, &[2 * link.saturating_sub(1)][..(link > 0).into()], &budget);
        }
        assert_eq!(game.solve(&budget).unwrap().winner(2 * size - 1), Player::Odd);
        drop(budget);
        run.steps()
    };
    assert!(steps(10_000) < 12 * steps(1_000));
}
