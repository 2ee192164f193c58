//! Derived bindings that wait while the consequences of those with fewer assumptions are derived.
//!
//! A Boolean program can have a binding for each set of its flags, and all those of one size are derived
//! together. Bringing only a few into force soon gives bindings that imply the rest. Nothing is lost, since
//! the backlog is emptied before saturation concludes that a binding cannot be derived.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::control::{Budget, Charged};
use crate::engine::typability::{Type, Types};
use crate::lower::EquationId;

type Waiting = Reverse<(usize, EquationId, Type)>;

#[derive(Default)]
pub(super) struct Backlog {
    /// Lightest first. The *weight* of a binding is the number of arguments that it assumes something of.
    waiting: BinaryHeap<Waiting>,
    /// The most that the last [`release`](Self::release) could return. As many more bindings of each
    /// state then come into force without waiting.
    released: usize,
}

impl Backlog {
    /// Leaves only the lightest few types of each state in `derived`, and moves the others to the backlog.
    pub(super) fn hold_back(
        &mut self,
        equation: EquationId,
        derived: &mut Vec<Type>,
        types: &Types<'_>,
        budget: &Budget<'_>,
    ) {
        let most = budget.tuning().saturation.most_new_bindings + self.released;
        if derived.len() <= most {
            return;
        }
        let weight = |ty: &Type| types.arguments(ty.arguments).len();
        derived.sort_by_key(|ty| (ty.state, weight(ty)));
        let (mut state, mut rank) = (None, 0);
        derived.retain(|ty| {
            rank = if state.replace(ty.state) == Some(ty.state) { rank + 1 } else { 1 };
            if rank > most {
                self.waiting
                    .change_charged(budget, |all| all.push(Reverse((weight(ty), equation, *ty))));
            }
            rank <= most
        });
    }

    /// Takes out the lightest bindings that are `useful`, and drops the useless ones that it meets.
    /// It takes over twice as many as the time before, so that few releases empty the backlog.
    pub(super) fn release(
        &mut self,
        useful: impl Fn(EquationId, Type) -> bool,
        budget: &Budget<'_>,
    ) -> Vec<(EquationId, Type)> {
        let lightest = std::iter::from_fn(|| self.waiting.change_charged(budget, BinaryHeap::pop));
        let bindings = lightest.map(|Reverse((_, equation, ty))| (equation, ty));
        let most = 2 * self.released + budget.tuning().saturation.most_new_bindings;
        self.released = most;
        bindings.filter(|&(equation, ty)| useful(equation, ty)).take(most).collect()
    }
}
