//! The extra states that stand for numbers.
//!
//! Every state has a transition to the state `case#`. Each number has an action, its *digit*, which leads
//! from there to the state for that number, and loops on that state alone.

use super::output::Output;
use crate::collections::ids::Id;
use crate::control::error::Result;
use crate::model::{ActionId, Label, StateId, Term, TermId};

#[derive(Default)]
pub(super) struct NumberStates {
    /// The numbers that have a state, sorted.
    pub(super) values: Vec<u32>,
    /// The index of the state for the first value.
    pub(super) first: usize,
    /// The action that leads to `case#`. The digits have the ids after it, in the order of `values`.
    to_hub: ActionId,
}

impl NumberStates {
    pub(super) fn add(values: Vec<u32>, output: &mut Output<'_>) -> Result<Self> {
        if values.is_empty() {
            return Ok(Self::default());
        }
        let (to_hub, hub) = (output.action("case#to")?, output.model.lts.state("case#")?);
        for value in &values {
            let action = output.action(&format!("case#is{value}"))?;
            let state = output.model.lts.state(&format!("case#{value}"))?;
            output.edge(hub, action, state)?;
            output.edge(state, action, state)?;
        }
        for state in (0..output.model.lts.state_count()).map(StateId::new) {
            output.edge(state, to_hub, hub)?;
        }
        Ok(Self { values, first: hub.index() + 1, to_hub })
    }

    pub(super) fn digit(&self, value: u32) -> Label {
        Label::One(self.action(self.position(value)))
    }

    /// The actions of `least` and of all greater values.
    pub(super) fn digits_from(&self, least: u32, output: &mut Output<'_>) -> Result<Label> {
        let actions: Vec<ActionId> = (self.position(least)..self.values.len())
            .map(|position| self.action(position))
            .collect();
        output.step(actions.len())?;
        Ok(Label::Set(output.model.formula.action_set(actions, false)?))
    }

    /// Holds everywhere if `number` holds at the state of one of the `digits`.
    pub(super) fn test(
        &self,
        digits: Label,
        number: TermId,
        output: &mut Output<'_>,
    ) -> Result<TermId> {
        let at_hub = output.add(Term::Diamond(digits, number))?;
        output.add(Term::Diamond(Label::One(self.to_hub), at_hub))
    }

    fn position(&self, value: u32) -> usize {
        self.values.partition_point(|&other| other < value)
    }

    fn action(&self, position: usize) -> ActionId {
        ActionId::new(self.to_hub.index() + 1 + position)
    }
}
