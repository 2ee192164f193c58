//! The labels of a system as one context sees them: without the actions that it has declared internal.

use std::sync::Arc;

use crate::collections::digraph::Digraph;
use crate::collections::ids::Id;
use crate::control::error::Result;
use crate::control::{Budget, Charged};
use crate::data::values::{LabelStyle, read_label};
use crate::data::{Value, Values};
use crate::model::{ActionId, LabelValues, Lts, name_of};

pub(crate) struct Labels {
    pub(super) all: Arc<LabelValues>,
    /// The actions that are left of each label, if any were hidden.
    visible: Option<Digraph<Value>>,
    /// The labels of which hiding leaves nothing, sorted.
    pub(super) hidden: Vec<ActionId>,
    /// The positions in [`Lts::internal`] of the entries that hide nothing.
    pub(super) idle: Vec<usize>,
}

impl Labels {
    /// `values` is a clone of those of `all`.
    pub(super) fn new(
        all: Arc<LabelValues>,
        lts: &Lts,
        values: &mut Values,
        budget: &Budget<'_>,
    ) -> Result<Self> {
        let read = |text: &String| read_label(text, LabelStyle::All, values, budget);
        let entries: Vec<_> = lts.internal.iter().map(read).collect::<Result<_>>()?;
        if entries.is_empty() {
            return Ok(Self { all, visible: None, hidden: Vec::new(), idle: Vec::new() });
        }
        let (mut visible, mut hidden) = (Digraph::default(), Vec::new());
        let mut is_idle = vec![true; entries.len()];
        for label in (0..all.actions.len()).map(ActionId::new) {
            let own = all.actions.targets(label.0);
            budget.step(1 + own.len() * entries.len())?;
            let mut is_left = |&action: &Value| {
                let mut is_hidden = false;
                for (entry, is_idle) in entries.iter().zip(&mut is_idle) {
                    let hides = match entry[..] {
                        [name] if values.parts(name).is_empty() => {
                            name_of(name, values) == name_of(action, values)
                        }
                        [whole] => whole == action,
                        _ => entry.len() == own.len() && own.iter().all(|one| entry.contains(one)),
                    };
                    (is_hidden, *is_idle) = (is_hidden || hides, *is_idle && !hides);
                }
                !is_hidden
            };
            visible.change_charged(budget, |visible| {
                visible.push(own.iter().copied().filter(&mut is_left))
            });
            hidden
                .extend((!own.is_empty() && visible.targets(label.0).is_empty()).then_some(label));
        }
        let idle = (0..entries.len()).filter(|&position| is_idle[position]).collect();
        Ok(Self { all, visible: Some(visible), hidden, idle })
    }

    /// Some transition must have the label.
    #[inline]
    pub(super) fn actions(&self, label: ActionId) -> &[Value] {
        let actions = self.visible.as_ref().unwrap_or(&self.all.actions);
        if label.index() < actions.len() { actions.targets(label.0) } else { &[] }
    }

    /// The labels that the pattern `tau` matches.
    pub(super) fn internal(&self) -> impl Iterator<Item = ActionId> {
        self.all.internal.iter().chain(&self.hidden).copied()
    }

    pub(super) fn is_internal(&self, label: ActionId) -> bool {
        [&self.all.internal, &self.hidden].iter().any(|some| some.binary_search(&label).is_ok())
    }
}
