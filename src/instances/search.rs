//! Makes instances until they give a verdict, or until it is plain that they have no end.
//!
//! It goes in *passes*. Each walks the states, and then has the engines try the programs for what has been
//! made. Between two passes, the holes that were in the way are split, and a walk that was stopped gets four
//! times the steps. So what is wasted is a small multiple of what the last pass needs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::blame;
use super::cover::Cover;
use super::emission::{Emitted, Instances, emit};
use super::maker::Maker;
use super::units::Units;
use super::walk::Walk;
use crate::control::error::Result;
use crate::control::{Budget, Footprint, Phase, Stop};
use crate::data::Value;
use crate::expand::Expansion;
use crate::lower::Lowered;
use crate::model::{Model, StateId, Verdict};

/// A fixed amount, and an amount for each state and transition.
type Allowance = (u64, u64);

/// The steps of the first pass.
const FIRST_STEPS: Allowance = (1 << 16, 1 << 8);

/// If instances still grow after this many steps, or with this many bytes of them, they are taken to have no end.
const MOST_STEPS: Allowance = (1 << 28, 1 << 13);
const MOST_BYTES: Allowance = (1 << 27, 1 << 11);

pub(crate) struct Search<'a> {
    model: &'a Model,
    template: &'a Lowered,
    expansion: &'a Expansion,
    cover: Cover<'a>,
    budget: &'a Budget<'a>,
}

impl Search<'_> {
    /// Offers programs to `attempt` until it accepts one. Each comes with the verdict for which it is
    /// [made](Instances::program_for), unless it is exact. If none is accepted, the result is a line that names
    /// the parameter or the quantifier which has no end.
    pub(crate) fn run<T>(
        model: &Model,
        (template, expansion): (&Lowered, &Arc<Expansion>),
        budget: &Budget<'_>,
        attempt: impl FnMut(Emitted, Option<Verdict>) -> Result<Option<T>>,
    ) -> Result<std::result::Result<(T, Instances), String>> {
        let units =
            Arc::new(Units::new(template.program(), expansion, &model.formula.derived, budget)?);
        let cover = Cover::new(Maker::new(model, expansion, &units, budget));
        let mut search = Search { model, template, expansion, cover, budget };
        let (found, (table, values)) = (search.passes(attempt)?, search.cover.maker.finish());
        let instances = Instances {
            units: Arc::clone(&units),
            table,
            values,
            expansion: Arc::clone(expansion),
        };
        Ok(found.map(|found| (found, instances)))
    }
}

impl<'a> Search<'a> {
    fn passes<T>(
        &mut self,
        mut attempt: impl FnMut(Emitted, Option<Verdict>) -> Result<Option<T>>,
    ) -> Result<std::result::Result<T, String>> {
        let (budget, parts) = (self.budget, &self.model.formula.derived);
        let (mut walk, mut steps, start) =
            (self.start(), self.allowed(FIRST_STEPS), budget.run().steps());
        loop {
            let (end, earlier_cases, most_bytes) = (
                budget.steps().saturating_add(steps),
                self.cover.maker.table.cases.len(),
                self.allowed(MOST_BYTES),
            );
            let is_huge = move |cover: &Cover<'_>| {
                (&cover.maker.table, &cover.maker.store().values).footprint() as u64 > most_bytes
            };
            walk.advance(&mut self.cover, |cover| {
                budget.steps() > end
                    || cover.maker.table.cases.len() > earlier_cases && is_huge(cover)
            })?;
            let is_exact = walk.is_finished() && walk.doubts.is_empty();
            let provers: &[Option<Verdict>] = if is_exact {
                &[None]
            } else {
                &[Some(Verdict::Satisfied), Some(Verdict::Unsatisfied)]
            };
            for &prover in provers {
                let (scratch, maker) = (budget.run().budget(Phase::Lowering), &self.cover.maker);
                let tagged = budget.run().options().evidence.then_some(self.expansion);
                if let Some(found) =
                    attempt(emit((maker.units, &maker.table), prover, tagged, &scratch)?, prover)?
                {
                    return Ok(Ok(found));
                }
            }
            let has_split = self.refine(&walk)?;
            if walk.is_finished() && !has_split {
                return blame::of_doubts(&self.cover.maker, &walk.doubts, parts).map(Err);
            }
            let has_grown = self.cover.maker.table.cases.len() > earlier_cases;
            if has_grown
                && (is_huge(&self.cover) || budget.run().steps() - start > self.allowed(MOST_STEPS))
            {
                return blame::of_growth(&self.cover.maker, parts).map(Err);
            }
            steps = steps.saturating_mul(if walk.is_finished() { 1 } else { 4 });
            if has_split {
                walk = self.start();
            }
        }
    }

    fn start(&self) -> Walk<'a> {
        let Lowered { graph, initial, .. } = self.template;
        let is_asked = |state: &StateId| state != initial;
        let others =
            graph.states().take_while(|_| self.budget.run().options().all_states).filter(is_asked);
        Walk::new(graph, [*initial].into_iter().chain(others), self.budget)
    }

    fn allowed(&self, (fixed, each): Allowance) -> u64 {
        fixed + each * (self.template.graph.state_count() + self.template.graph.edge_count()) as u64
    }

    /// Splits the holes that the walk's doubts rest on, and returns whether there were any that could be.
    fn refine(&mut self, walk: &Walk<'_>) -> std::result::Result<bool, Stop> {
        let (mut holes, mut pivots) = (Vec::new(), FxHashMap::<Value, Vec<i64>>::default());
        for &(doubt, _) in &walk.doubts {
            self.budget.step(8)?;
            let (cause, pivot) = self.cover.maker.store().cause(doubt);
            holes.extend((!pivots.contains_key(&cause)).then_some(cause));
            pivots.entry(cause).or_default().extend(pivot);
        }
        holes.into_iter().try_fold(false, |has_split, hole| {
            Ok(self.cover.refine(hole, &pivots[&hole])? || has_split)
        })
    }
}
