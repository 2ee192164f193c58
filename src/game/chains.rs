//! Contracts chains of *links*: positions with exactly one move. A long chain of equations that only call
//! each other gives many, and a solver would pass over them again for each priority.
//!
//! Nobody has a choice on a chain. So a play of the contracted game is one of the whole game with the same
//! choices, and a chain that it passes keeps its highest priority. That leaves every winner as it is.

use super::{Game, Solution};
use crate::control::{Budget, Charged, Stop, filled};

/// Where the chain from a position ends, and the highest priority before that end. A position that is no
/// link ends its own chain, as does one link on each cycle of links.
#[derive(Clone, Copy)]
struct Chain {
    end: u32,
    priority: u32,
}

pub(super) struct Contraction {
    /// It has the ends of chains, and the links that these move to.
    pub(super) game: Game,
    chains: Vec<Chain>,
    /// For each position of the whole game, its number in the contracted one if it has one.
    numbers: Vec<Option<u32>>,
    /// The other way round.
    originals: Vec<u32>,
}

impl Contraction {
    pub(super) fn pays(whole: &Game, budget: &Budget<'_>) -> bool {
        let tuning = &budget.tuning().game;
        whole.priorities.iter().any(|&priority| priority >= tuning.least_contracted_priority) && {
            let links = whole.positions().filter(|&at| whole.moves(at).len() == 1).count();
            links >= tuning.links_per_fork * (whole.len() - links)
        }
    }

    pub(super) fn new(whole: &Game, budget: &Budget<'_>) -> Result<Self, Stop> {
        let (chains, numbers) = (chains(whole, budget)?, filled(None, whole.len(), budget)?);
        let mut contraction =
            Self { game: Game::default(), chains, numbers, originals: Vec::new() };
        for position in whole.positions() {
            budget.step(1)?;
            contraction.number(contraction.chains[position as usize].end, budget);
        }
        let mut moves = Vec::new();
        while let Some(&position) = contraction.originals.get(contraction.game.len()) {
            let Chain { end, priority } = contraction.chains[position as usize];
            let targets = if end == position { whole.moves(position) } else { &[end] };
            budget.step(2 + targets.len())?;
            moves.extend(targets.iter().map(|&target| contraction.number(target, budget)));
            let priority = priority.max(whole.priority(position));
            contraction.game.push(whole.owner(position), priority, moves.drain(..), budget);
        }
        Ok(contraction)
    }

    fn number(&mut self, position: u32, budget: &Budget<'_>) -> u32 {
        *self.numbers[position as usize].get_or_insert_with(|| {
            self.originals.push_charged(position, budget);
            self.originals.len() as u32 - 1
        })
    }

    /// The solution of the `whole` game, from that of the contracted one.
    pub(super) fn extend(
        &self,
        whole: &Game,
        solved: &Solution,
        budget: &Budget<'_>,
    ) -> Result<Solution, Stop> {
        let mut winners = whole.owners.clone().charged(budget)?;
        let mut choices = filled(0, whole.len(), budget)?;
        for (position, chain) in self.chains.iter().enumerate() {
            budget.step(2)?;
            let end = self.numbers[chain.end as usize].expect("every end is kept");
            winners[position] = solved.winner(end);
            if winners[position] == whole.owners[position] {
                choices[position] = match whole.moves(position as u32) {
                    &[only] => only,
                    _ => self.originals[solved.choices[end as usize] as usize],
                };
            }
        }
        Ok(Solution { winners, choices })
    }
}

/// The chain from each position.
fn chains(game: &Game, budget: &Budget<'_>) -> Result<Vec<Chain>, Stop> {
    let own = game.positions().map(|end| Chain { end, priority: 0 });
    let mut chains = own.collect::<Vec<_>>().charged(budget)?;
    let (mut is_met, mut path) = (filled(false, game.len(), budget)?, Vec::new());
    for mut last in game.positions() {
        budget.step(2)?;
        while let (&[next], false) = (game.moves(last), is_met[last as usize]) {
            budget.step(4)?;
            is_met[last as usize] = true;
            path.push_charged(std::mem::replace(&mut last, next), budget);
        }
        // If `last` is on the path, it closes a cycle, and stays the end of its own chain.
        let mut chain = chains[last as usize];
        while let Some(link) = path.pop() {
            chain.priority = if link == last { 0 } else { chain.priority.max(game.priority(link)) };
            chains[link as usize] = chain;
        }
    }
    Ok(chains)
}
