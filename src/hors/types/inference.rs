//! Reads the types off a strategy for a translation in which each numeral is a state of its own.
//!
//! In that translation, a type of the typability game is a type of the scheme without any conversion.

use rustc_hash::FxHashMap;

use super::{Stored, TypeStore};
use crate::collections::ids::{Id, Span};
use crate::control::error::Result;
use crate::control::{Budget, Charged, ChargedMap, Engine, Stop, optional, within_steps};
use crate::engine;
use crate::hors::Translation;
use crate::hors::translate::{Layout, Numbers, translate};
use crate::lower::Lowered;
use crate::model::{Model, StateId};
use crate::strategy::{Arena, IntersectionId, Strategy};

/// The evaluation engine is tried first. It may take this many steps, plus [`EVALUATION_PER_STEP`] for
/// each step of the check, before `auto` takes over.
const EVALUATION_FLOOR: u64 = 1 << 24;
const EVALUATION_PER_STEP: u64 = 8;

pub(super) fn infer(
    scheme: &Translation,
    check_steps: u64,
    budget: &Budget<'_>,
) -> Result<TypeStore> {
    let (Translation { grammar, automaton, .. }, mut model) = (scheme, Model::default());
    let layout = model.transaction(|model| {
        translate((grammar, automaton), Numbers::Exact, model, &|error, _| error, budget)
    })?;
    let Lowered { equations, graph, initial } = &Lowered::new(&model, budget)?;
    let program = &equations.program;
    let prove = |engine| engine::prove(Arena { program, graph, initial: *initial, budget }, engine);
    // Evaluation is preferred because it gives `True` and `False` exactly the types that MoCHi expects.
    let allowance =
        EVALUATION_FLOOR.saturating_add(check_steps.saturating_mul(EVALUATION_PER_STEP));
    let evaluated =
        optional(budget, || within_steps(allowance, budget, || prove(Engine::Evaluation)))?;
    let strategy = evaluated.map_or_else(|| prove(Engine::Auto), Ok)?;

    let (table, types, intersections) = Default::default();
    let mut reader =
        Reader { strategy: &strategy, layout: &layout, table, types, intersections, budget };
    let mut of_rules = vec![Vec::new(); grammar.rules.len()];
    for id in strategy.bindings.ids() {
        // The rules are the first equations.
        let binding = strategy.bindings[id];
        let Some(own) = of_rules.get_mut(binding.equation.index()) else { continue };
        for &state in strategy.states(id) {
            own.push(reader.function(binding.arguments, state)?);
        }
    }
    for own in &mut of_rules {
        own.sort_unstable();
        own.dedup();
    }
    Ok(TypeStore { of_rules, ..reader.table })
}

/// Copies types from a strategy into a [`TypeStore`]. The recursion is bounded by the order of a kind.
struct Reader<'a> {
    strategy: &'a Strategy,
    layout: &'a Layout,
    table: TypeStore,
    types: FxHashMap<Stored, usize>,
    intersections: FxHashMap<IntersectionId, Span>,
    budget: &'a Budget<'a>,
}

impl Reader<'_> {
    fn function(&mut self, arguments: Span, state: StateId) -> Result<usize, Stop> {
        let mut ty =
            self.intern(self.layout.numeral(state).map_or(Stored::State(state), Stored::Numeral))?;
        for &argument in self.strategy.arguments(arguments).iter().rev() {
            let argument = self.intersection(argument)?;
            ty = self.intern(Stored::Arrow(argument, ty))?;
        }
        Ok(ty)
    }

    fn intersection(&mut self, id: IntersectionId) -> Result<Span, Stop> {
        if let Some(&known) = self.intersections.get(&id) {
            return Ok(known);
        }
        let types = self.strategy.members(id).iter().map(|&ty| self.strategy.types[ty]);
        let types: Vec<_> = types.collect();
        let mut members: Vec<usize> = types
            .iter()
            .map(|ty| self.function(ty.arguments, ty.state))
            .collect::<Result<_, _>>()?;
        members.sort_unstable();
        self.budget.step(2 + members.len())?;
        let span = self.table.members.change_charged(self.budget, |all| Span::append(all, members));
        self.intersections.insert_charged(id, span, self.budget);
        Ok(span)
    }

    fn intern(&mut self, ty: Stored) -> Result<usize, Stop> {
        self.budget.step(4)?;
        Ok(*self.types.entry_charged(ty, self.budget, || {
            self.table.types.push_charged(ty, self.budget);
            self.table.types.len() - 1
        }))
    }
}
