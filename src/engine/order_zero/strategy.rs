//! Reads the winner's strategy in the game as one of the typability game.

use crate::control::{Budget, Phase, Stop};
use crate::game::{Game, Solution};
use crate::ids::Id;
use crate::lower::EquationId;
use crate::model::StateId;
use crate::strategy::{BindingId, Strategy, StrategyBuilder};

/// A binding's premises are the next bindings that a play under the winner's strategy can reach.
pub(super) fn strategy(
    game: &Game,
    solution: &Solution,
    binding: impl Fn(u32) -> Option<(EquationId, StateId)>,
    budget: &Budget<'_>,
) -> Result<Strategy, Stop> {
    budget.set_phase(Phase::Certifying);
    budget.reserve(game.len() * 16)?;
    let mut builder = StrategyBuilder::new(budget);
    let (mut ids, mut visited_for) = (vec![None; game.len()], vec![usize::MAX; game.len()]);
    let (mut bound, mut premises, mut pending) = (vec![0], Vec::new(), Vec::new());
    ids[0] = Some(BindingId(0));
    let mut current = 0;
    while let Some((equation, state)) = bound.get(current).and_then(|&position| binding(position)) {
        pending.extend(solution.next(game, bound[current]));
        while let Some(position) = pending.pop() {
            budget.step(4)?;
            if binding(position).is_some() {
                premises.push(*ids[position as usize].get_or_insert_with(|| {
                    bound.push(position);
                    BindingId::new(bound.len() - 1)
                }));
            } else if std::mem::replace(&mut visited_for[position as usize], current) != current {
                pending.extend(solution.next(game, position));
            }
        }
        builder.binding(equation, &[], &[state], &premises);
        premises.clear();
        current += 1;
    }
    Ok(builder.finish())
}
