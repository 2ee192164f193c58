//! Van Dijk's tangle learning, for the games on which Zielonka's algorithm is exponential.
//!
//! A round divides the game into *regions*: the attractor of the top priorities, then that of the top
//! priorities of the rest, and so on. An attractor also takes whole [tangles](super::tangles) once all
//! their escapes lead into it. A part of a region that the opponent can leave only for earlier regions
//! is a new tangle, and the last region always has one. A tangle without escapes is won.

use super::tangles::{Member, TangleId, Tangles};
use super::{Game, Player, Solution};
use crate::collections::digraph::{ComponentFinder, Digraph};
use crate::collections::ids::IdVec;
use crate::control::{Budget, Bytes, Charged, Stop, filled};

/// Where a position stands in the current round.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// In no region yet.
    Rest,
    /// In the region that is being built.
    Region,
    /// In the component of that region that is being looked at.
    Component,
    EarlierRegion,
    Won(Player),
    /// Decided before the learning began.
    Outside,
}

impl Place {
    /// Whether it is in the subgame in which the current region is built.
    fn is_open(self) -> bool {
        matches!(self, Self::Rest | Self::Region | Self::Component)
    }
}

/// The ways out of a position or a tangle that are not known to lead into the current region.
#[derive(Clone, Copy, Default)]
struct Exits {
    /// The number of the region for which `left` was counted.
    counted_for: u64,
    left: usize,
}

impl Exits {
    /// Takes one away, and says whether it was the last. Each region counts them afresh.
    fn close_one(&mut self, region: u64, count: impl FnOnce() -> usize) -> bool {
        if self.counted_for != region {
            *self = Self { counted_for: region, left: count() };
        }
        self.left -= 1;
        self.left == 0
    }
}

pub(super) struct Learner<'a> {
    game: &'a Game,
    budget: &'a Budget<'a>,
    predecessors: Digraph,
    finder: ComponentFinder,
    tangles: Tangles,
    places: Vec<Place>,
    choices: Vec<u32>,
    exits: Vec<Exits>,
    tangle_exits: IdVec<TangleId, Exits>,
    /// The positions that are not won yet, highest priority first. Those before `next` are in regions.
    undecided: Vec<u32>,
    next: usize,
    /// The current region, in the order its positions were attracted.
    region: Vec<u32>,
    regions_built: u64,
    /// The tangles without escapes that this round has found, for `Even` and for `Odd`.
    dominions: [Vec<Member>; 2],
}

impl<'a> Learner<'a> {
    /// No position of `subgame` may be a dead end within it.
    pub(super) fn new(
        game: &'a Game,
        subgame: &[u32],
        budget: &'a Budget<'a>,
    ) -> Result<Self, Stop> {
        // Each position can be in `region` once, and in a dominion once.
        budget.reserve(&Bytes::of::<(u32, Member)>(subgame.len()))?;
        let mut places = filled(Place::Outside, game.len(), budget)?;
        subgame.iter().for_each(|&position| places[position as usize] = Place::Rest);
        Ok(Self {
            game,
            budget,
            predecessors: game.moves.reversed(budget)?,
            finder: ComponentFinder::new(game.len(), budget)?,
            tangles: Tangles::new(game.len(), budget)?,
            places,
            choices: filled(0, game.len(), budget)?,
            exits: filled(Exits::default(), game.len(), budget)?,
            tangle_exits: IdVec::default(),
            undecided: by_falling_priority(game, subgame, budget)?.charged(budget)?,
            next: 0,
            region: Vec::new(),
            regions_built: 0,
            dominions: Default::default(),
        })
    }

    /// Builds one region, or ends a round. False once the subgame is solved.
    pub(super) fn advance(&mut self) -> Result<bool, Stop> {
        let Some(player) = self.take_top()? else { return self.end_round() };
        let top = self.region.len();
        self.attract(player)?;
        if self.choose_at_top(top, player)? {
            self.learn(player)?;
        }
        self.move_region(Place::EarlierRegion);
        Ok(true)
    }

    /// Writes the winners and the choices of the solved subgame into `solution`.
    pub(super) fn complete(&self, solution: &mut Solution) {
        for (position, &place) in self.places.iter().enumerate() {
            if let Place::Won(winner) = place {
                solution.winners[position] = winner;
                solution.choices[position] = self.choices[position];
            }
        }
    }

    /// Begins a region with all priorities above the other player's highest, and says whose it is.
    fn take_top(&mut self) -> Result<Option<Player>, Stop> {
        let mut player = None;
        while let Some(&position) = self.undecided.get(self.next) {
            self.budget.step(1)?;
            if self.places[position as usize] == Place::Rest {
                let favoured = Player::favoured_by(self.game.priorities[position as usize]);
                if *player.get_or_insert(favoured) != favoured {
                    break;
                }
                self.places[position as usize] = Place::Region;
                self.region.push(position);
            }
            self.next += 1;
        }
        Ok(player)
    }

    /// Grows the region to `player`'s attractor, tangles included. Under `player`'s choices, a move
    /// from an added position to another in the region leads to an earlier one or stays within one
    /// tangle. So a cycle in the region either meets a position that the region began with, or is won
    /// within that tangle.
    fn attract(&mut self, player: Player) -> Result<(), Stop> {
        self.regions_built += 1;
        let Self { game, budget, tangles, places, choices, region, regions_built, .. } = self;
        let count_open = |places: &[Place], targets: &[u32]| {
            budget.count(targets.len());
            targets.iter().filter(|&&target| places[target as usize].is_open()).count()
        };
        let mut told = 0;
        while let Some(&position) = region.get(told) {
            told += 1;
            let mut add = |places: &mut [Place], (member, choice): Member| {
                if places[member as usize] == Place::Rest {
                    (places[member as usize], choices[member as usize]) = (Place::Region, choice);
                    region.push(member);
                }
            };
            let predecessors = self.predecessors.targets(position);
            budget.step(4 + 2 * predecessors.len())?;
            for &before in predecessors {
                let exits = || count_open(places, game.moves.targets(before));
                if places[before as usize] == Place::Rest
                    && (game.owners[before as usize] == player
                        || self.exits[before as usize].close_one(*regions_built, exits))
                {
                    add(places, (before, position));
                }
            }
            for tangle in tangles.escaping_to(position, player) {
                budget.step(2)?;
                let exits = || count_open(places, tangles.escapes(tangle));
                let is_open = |&(member, _): &Member| {
                    budget.count(1);
                    places[member as usize].is_open()
                };
                if self.tangle_exits[tangle].close_one(*regions_built, exits)
                    && tangles.members(tangle).iter().all(is_open)
                {
                    tangles.members(tangle).iter().for_each(|&member| add(places, member));
                }
            }
        }
        Ok(())
    }

    /// Chooses `player`'s moves at the first `top` positions of the region, within the region where
    /// possible. False if at each of them the play must or the opponent can leave for
    /// [`Place::Rest`], so that the region has no new tangle.
    fn choose_at_top(&mut self, top: usize, player: Player) -> Result<bool, Stop> {
        let mut may_stay = false;
        for &position in &self.region[..top] {
            let moves = self.game.moves.targets(position);
            self.budget.step(1 + moves.len())?;
            let move_to =
                |place: Place| moves.iter().find(|&&to| self.places[to as usize] == place);
            if self.game.owners[position as usize] == player {
                let stay = move_to(Place::Region);
                may_stay |= stay.is_some();
                let choice = stay.or_else(|| move_to(Place::Rest));
                self.choices[position as usize] = *choice.expect("a subgame has no dead end");
            } else {
                may_stay |= move_to(Place::Rest).is_none();
            }
        }
        Ok(may_stay)
    }

    /// Learns the new tangles: the components of the region, under `player`'s choices, from which no
    /// move leads to another component or to [`Place::Rest`].
    fn learn(&mut self, player: Player) -> Result<(), Stop> {
        let Self { game, budget, places, choices, region, .. } = self;
        let moves = |position: u32| game.moves_under(player, choices, position);
        let (mut start, mut escapes) = (0, Vec::new());
        for end in self.finder.sort(moves, region, budget)? {
            let component = &region[std::mem::replace(&mut start, end as usize)..end as usize];
            component.iter().for_each(|&member| places[member as usize] = Place::Component);
            escapes.clear();
            let mut is_closed = true;
            for &target in component.iter().flat_map(|&member| moves(member)) {
                budget.step(1)?;
                match places[target as usize] {
                    Place::Rest | Place::Region => {
                        is_closed = false;
                        break;
                    }
                    Place::EarlierRegion => escapes.push(target),
                    // A move to a decided position loses for the player who makes it. Otherwise its
                    // source would have been attracted.
                    Place::Component | Place::Won(_) | Place::Outside => {}
                }
            }
            component.iter().for_each(|&member| places[member as usize] = Place::Region);
            let members = component.iter().map(|&member| (member, choices[member as usize]));
            if is_closed && escapes.is_empty() {
                self.dominions[player as usize].extend(members);
            } else if is_closed {
                escapes.sort_unstable();
                escapes.dedup();
                self.tangles.add(player, members, &escapes, budget);
                self.tangle_exits.push_charged(Exits::default(), budget);
            }
        }
        Ok(())
    }

    /// Takes the tangles without escapes, and their attractors, out of the game. False if nothing is left.
    fn end_round(&mut self) -> Result<bool, Stop> {
        self.budget.step(2 * self.undecided.len())?;
        self.undecided.iter().for_each(|&position| self.places[position as usize] = Place::Rest);
        for player in [Player::Even, Player::Odd] {
            for (member, choice) in self.dominions[player as usize].drain(..) {
                (self.places[member as usize], self.choices[member as usize]) =
                    (Place::Region, choice);
                self.region.push(member);
            }
            self.attract(player)?;
            self.move_region(Place::Won(player));
        }
        self.undecided.retain(|&position| self.places[position as usize] == Place::Rest);
        self.next = 0;
        Ok(!self.undecided.is_empty())
    }

    fn move_region(&mut self, place: Place) {
        self.region.drain(..).for_each(|position| self.places[position as usize] = place);
    }
}

fn by_falling_priority(
    game: &Game,
    positions: &[u32],
    budget: &Budget<'_>,
) -> Result<Vec<u32>, Stop> {
    let priorities = game.priorities.iter().max().map_or(0, |highest| highest + 1);
    let ranked =
        || positions.iter().map(|&position| (game.priorities[position as usize], position));
    let by_priority = Digraph::from_edges(priorities as usize, ranked, budget)?;
    Ok((0..priorities).rev().flat_map(|priority| by_priority.targets(priority)).copied().collect())
}
