//! Finds a short *lasso*: a stem and then a loop, with nothing beside them but finite trees.
//!
//! The only infinite play of a lasso goes round its loop. So it is a winning strategy if that loop is won.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Cost;
use super::region::{Finite, Region, UNIT};
use super::search::{Derivation, DerivationIn, Space};
use crate::collections::digraph::{ComponentFinder, Digraph};
use crate::control::{Budget, Charged, Stop};

/// The say of a position on a loop. A loop is won if it has a winning position, and none of a smaller depth.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    pub(crate) depth: u32,
    pub(crate) wins: bool,
}

pub(crate) trait Loops: Space {
    fn level(&self, position: Self::Position) -> Level;
}

/// A move that has one part with no finite tree, as an edge to that part.
#[derive(Clone, Copy, Default)]
struct Link {
    from: u32,
    to: u32,
    number: u32,
    /// With the finite trees of the other parts.
    weight: Cost,
}

/// For each position that was reached, its distance and the last link of a shortest way to it.
type Ways = FxHashMap<u32, (Cost, Link)>;

/// A lasso or a finite tree from `root` that costs less than `most`, if about `steps` of work find one. A
/// position on the lasso has the cost `u64::MAX`.
pub(crate) fn short_lasso<S: Loops>(
    space: &mut S,
    root: S::Position,
    is_promising: impl Fn(S::Position) -> bool,
    (most, steps): (u64, u64),
    budget: &Budget<'_>,
) -> Result<Option<DerivationIn<S>>, Stop> {
    let [early, deadline] = [steps / 3, steps].map(|steps| budget.steps().saturating_add(steps));
    let region = Region::explore(space, root, is_promising, early, budget)?;
    let (finite, bound) = (region.finite_trees(budget)?, most.saturating_mul(UNIT));
    let lasso = match finite[0] {
        Some((weight, _)) => (weight < bound).then(Vec::new),
        None => {
            let levels: Vec<_> = region.positions.iter().map(|&one| space.level(one)).collect();
            let links = links(&region, &finite, budget)?;
            Search { links, levels, components: FxHashMap::default(), budget }
                .run(bound, deadline)?
        }
    };
    lasso.map(|lasso| derivation(&region, &finite, &lasso, budget)).transpose()
}

fn links<S: Space>(
    region: &Region<S>,
    finite: &[Finite],
    budget: &Budget<'_>,
) -> Result<Digraph<Link>, Stop> {
    let mut links = Vec::new();
    for (one, number) in region.moves.iter().zip(0..) {
        let parts = region.parts(number);
        budget.step(1 + parts.len())?;
        let mut endless = parts.iter().filter(|&&part| finite[part as usize].is_none());
        let Some(&to) = endless.next() else { continue };
        if finite[one.from as usize].is_none() && endless.all(|&other| other == to) {
            // Not `filter_map`: optimised, it branches on the payload of a `None`, which Valgrind reports.
            let sides = parts.iter().filter(|&&part| part != to);
            let weights = sides.map(|&part| finite[part as usize].expect("only `to` is endless").0);
            let weight = weights.fold(one.weight, Cost::saturating_add);
            links.push_charged(Link { from: one.from, to, number, weight }, budget);
        }
    }
    Digraph::from_edges(finite.len(), || links.iter().map(|&link| (link.from, link)), budget)
}

struct Search<'a> {
    links: Digraph<Link>,
    levels: Vec<Level>,
    /// For a depth, the strongly connected components among the positions of no smaller one.
    components: FxHashMap<u32, Vec<u32>>,
    budget: &'a Budget<'a>,
}

impl Search<'_> {
    /// Tries the shortest loop through each winning position, nearest first. A lasso is no lighter than
    /// the way to any of its positions, so the search can end early.
    fn run(mut self, mut bound: Cost, deadline: u64) -> Result<Option<Vec<Link>>, Stop> {
        let mut stems = self.ways(0, bound, |_| true)?;
        stems.insert(0, (0, Link::default()));
        let winning = stems.iter().filter(|&(&at, _)| self.levels[at as usize].wins);
        let mut candidates: Vec<_> = winning.map(|(&at, &(distance, _))| (distance, at)).collect();
        candidates.sort_unstable();
        let mut best = None;
        for (distance, at) in candidates {
            if distance >= bound || self.budget.steps() >= deadline {
                break;
            }
            let Some((weight, lap)) = self.shortest_loop(at, bound)? else { continue };
            // The stem ends at the nearest position of the loop, so it passes no other.
            let ends = lap.iter().filter_map(|link| Some((stems.get(&link.from)?.0, link.from)));
            let (stem, end) = ends.min().expect("the candidate is on its loop");
            if stem.saturating_add(weight) < bound {
                bound = stem + weight;
                let stem = if end == 0 { Vec::new() } else { way_back(&stems, end, 0) };
                best = Some([stem, lap].concat());
            }
        }
        Ok(best)
    }

    /// The lightest loop on which the position `at` has the say.
    fn shortest_loop(&mut self, at: u32, bound: Cost) -> Result<Option<(Cost, Vec<Link>)>, Stop> {
        let depth = self.levels[at as usize].depth;
        if let Entry::Vacant(entry) = self.components.entry(depth) {
            let mut inner = Digraph::default();
            for from in 0..self.links.len() as u32 {
                self.budget.step(2)?;
                let targets = self.links.targets(from).iter().map(|link| link.to);
                inner.push(targets.filter(|&to| self.levels[to as usize].depth >= depth));
            }
            entry.insert(ComponentFinder::number_all(&inner, self.budget)?.charged(self.budget)?);
        }
        let component = &self.components[&depth];
        let ways = self.ways(at, bound, |to| component[to as usize] == component[at as usize])?;
        Ok(ways.get(&at).map(|&(weight, _)| (weight, way_back(&ways, at, at))))
    }

    /// Dijkstra's algorithm, for the ways of at least one link that are lighter than `bound`.
    fn ways(&self, start: u32, bound: Cost, admits: impl Fn(u32) -> bool) -> Result<Ways, Stop> {
        let (mut ways, mut due) = (Ways::default(), BinaryHeap::from([Reverse((0, start))]));
        while let Some(Reverse((distance, from))) = due.pop() {
            if distance > 0 && (from == start || ways[&from].0 < distance) {
                continue;
            }
            for &link in self.links.targets(from) {
                self.budget.step(6)?;
                let further = link.weight.saturating_add(distance);
                if admits(link.to) && further < ways.get(&link.to).map_or(bound, |known| known.0) {
                    ways.insert(link.to, (further, link));
                    due.push(Reverse((further, link.to)));
                }
            }
        }
        Ok(ways)
    }
}

/// The links of the way from `start` to `end`, the last first.
fn way_back(ways: &Ways, end: u32, start: u32) -> Vec<Link> {
    let earlier = |link: &Link| (link.from != start).then(|| ways[&link.from].1);
    std::iter::successors(Some(ways[&end].1), earlier).collect()
}

/// The moves of `lasso`, and those of the finite trees that it needs.
fn derivation<S: Space>(
    region: &Region<S>,
    finite: &[Finite],
    lasso: &[Link],
    budget: &Budget<'_>,
) -> Result<DerivationIn<S>, Stop> {
    let mut open: Vec<_> =
        finite.iter().map(|tree| tree.map(|(weight, one)| (weight / UNIT, one))).collect();
    for link in lasso {
        open[link.from as usize] = Some((Cost::MAX, link.number));
    }
    let (mut found, mut waiting) = (Derivation::new(), vec![0]);
    while let Some(at) = waiting.pop() {
        budget.step(4)?;
        let Some((cost, number)) = open[at as usize].take() else { continue };
        let parts = region.parts(number).iter().map(|&part| region.positions[part as usize]);
        let label = region.moves[number as usize].label;
        found.choose((region.positions[at as usize], cost), label, parts, budget);
        waiting.extend(region.parts(number));
    }
    Ok(found)
}
