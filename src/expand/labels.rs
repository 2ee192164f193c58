//! The labels of a system as multi-actions, with an index of their actions.
//!
//! Here a *label* is the whole text on a transition, such as `put(7)|ring`, and its *actions* are the
//! parts between the bars. An [`ActionId`] identifies a whole label.

use rustc_hash::FxHashMap;

use crate::collections::ids::{Id, IdVec};
use crate::control::Budget;
use crate::control::error::Result;
use crate::model::label_text::{canonical, split, take_apart};
use crate::model::{ActionId, INTERNAL_ACTION, Lts};

/// It covers only the labels that some transition has.
#[derive(Default)]
pub(super) struct Labels {
    /// The actions of each label, in canonical form, without the internal ones.
    actions: IdVec<ActionId, Vec<Box<str>>>,
    by_action: FxHashMap<Box<str>, Vec<ActionId>>,
    by_name: FxHashMap<Box<str>, Vec<ActionId>>,
    /// The labels whose actions are all internal, sorted.
    internal: Vec<ActionId>,
}

/// Whether some transition has each label.
pub(super) fn in_use(lts: &Lts, budget: &Budget<'_>) -> Result<IdVec<ActionId, bool>> {
    let (mut is_used, mut unseen) = (IdVec::filled(false, lts.action_count()), lts.action_count());
    for transitions in lts.transitions().chunks(1 << 10) {
        if unseen == 0 {
            break;
        }
        budget.step(transitions.len())?;
        for transition in transitions {
            unseen -= usize::from(!std::mem::replace(&mut is_used[transition.action], true));
        }
    }
    Ok(is_used)
}

impl Labels {
    pub(super) fn of(lts: &Lts, budget: &Budget<'_>) -> Result<Self> {
        let is_internal = |action: &str| {
            let name = take_apart(action).0;
            action == INTERNAL_ACTION || lts.internal.iter().any(|one| one == action || one == name)
        };
        let (is_used, mut labels) = (in_use(lts, budget)?, Self::default());
        labels.actions = IdVec::filled(Vec::new(), is_used.len());
        for label in is_used.ids().filter(|&label| is_used[label]) {
            let text = canonical(lts.action_name(label));
            budget.step(text.len() + lts.internal.len())?;
            let is_hidden = lts.internal.contains(&text);
            for action in split(&text, b'|').filter(|action| !is_hidden && !is_internal(action)) {
                budget.step(4)?;
                list(&mut labels.by_action, action, label, budget);
                list(&mut labels.by_name, take_apart(action).0, label, budget);
                budget.charge(action);
                budget.push(&mut labels.actions[label], action.into());
            }
            if labels.actions[label].is_empty() {
                labels.internal.push(label);
            }
        }
        Ok(labels)
    }

    pub(super) fn actions(&self, label: ActionId) -> &[Box<str>] {
        &self.actions[label]
    }

    /// The labels that hold this action.
    pub(super) fn with_action(&self, action: &str) -> &[ActionId] {
        self.by_action.get(action).map_or(&[], Vec::as_slice)
    }

    /// The labels that hold an action of this name, with whatever arguments.
    pub(super) fn with_name(&self, name: &str) -> &[ActionId] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    pub(super) fn internal(&self) -> &[ActionId] {
        &self.internal
    }

    pub(super) fn is_internal(&self, label: ActionId) -> bool {
        self.internal.binary_search_by_key(&label.index(), |one| one.index()).is_ok()
    }
}

fn list(
    index: &mut FxHashMap<Box<str>, Vec<ActionId>>,
    key: &str,
    label: ActionId,
    budget: &Budget<'_>,
) {
    match index.get_mut(key) {
        Some(listed) if listed.last() == Some(&label) => {}
        Some(listed) => budget.push(listed, label),
        None => {
            budget.charge(key);
            budget.insert(index, key.into(), vec![label]);
        }
    }
}
