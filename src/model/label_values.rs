//! The labels of a system as multi-actions with values, and where each action occurs.
//!
//! A *label* is the whole text on a transition, such as `put(7)|ring`, and its *actions* are the parts between
//! the bars.

use rustc_hash::FxHashSet;

use crate::collections::digraph::Digraph;
use crate::collections::ids::{Id, IdVec, define_id};
use crate::collections::names::NameTable;
use crate::control::error::Result;
use crate::control::{Budget, Bytes, Charged, footprint};
use crate::data::values::{Head, LabelStyle, SymbolId, read_label};
use crate::data::{Value, Values};

define_id! {
    /// The whole label of a transition.
    ActionId;
}

/// The name by which a formula refers to all internal labels.
pub(crate) const INTERNAL_ACTION: &str = "tau";

/// It covers only the labels that some transition has.
pub(crate) struct LabelValues {
    /// All are shared, so a check starts from a clone.
    pub(crate) values: Values,
    /// The actions of each label, without `tau`.
    pub(crate) actions: Digraph<Value>,
    /// The labels that have only `tau`, sorted.
    pub(crate) internal: Vec<ActionId>,
    /// For each cell of `values`, the labels that have it as an action.
    by_action: Digraph<ActionId>,
    by_name: Digraph<ActionId>,
    /// The names of the actions that cannot be found by their id.
    loose_names: FxHashSet<SymbolId>,
    value_bytes: Bytes,
}

footprint!(LabelValues { actions, internal, by_action, by_name, value_bytes });

impl LabelValues {
    pub(crate) fn new(
        names: &NameTable<ActionId>,
        is_used: &IdVec<ActionId, bool>,
        style: LabelStyle,
        budget: &Budget<'_>,
    ) -> Result<Self> {
        let (mut values, mut actions, mut internal) =
            (Values::new(budget), Digraph::default(), Vec::new());
        let tau = values.symbol(INTERNAL_ACTION, budget)?;
        let (tau, mut loose_names) =
            (values.make(Head::Construct(tau), &[], budget), FxHashSet::default());
        for label in is_used.ids() {
            let text = is_used[label].then(|| names.name(label));
            let own = text.map(|text| read_label(text, style, &mut values, budget)).transpose()?;
            let own = own.into_iter().flatten().filter(|&action| action != tau);
            actions.change_charged(budget, |actions| actions.push(own));
            let own = actions.targets(label.0);
            internal.extend((is_used[label] && own.is_empty()).then_some(label));
            let loose = own.iter().filter(|&&action| values.is_loose(action));
            loose_names.extend(loose.map(|&action| name_of(action, &values)));
        }
        values.share();
        let all = || {
            let of =
                |label: ActionId| actions.targets(label.0).iter().map(move |&one| (one, label));
            is_used.ids().flat_map(of)
        };
        let cells = || all().filter_map(|(action, label)| Some((action.cell()?, label)));
        let by_action = Digraph::from_edges(values.cell_count(), cells, budget)?;
        let named = || all().map(|(action, label)| (name_of(action, &values).0, label));
        let by_name = Digraph::from_edges(values.symbol_count(), named, budget)?;
        let value_bytes = values.shared_bytes();
        Ok(Self { values, actions, internal, by_action, by_name, loose_names, value_bytes })
    }

    /// A superset of the labels that have an action which equals `name(arguments)`.
    pub(crate) fn with_action(&self, name: SymbolId, arguments: &[Value]) -> &[ActionId] {
        if self.loose_names.contains(&name) {
            return self.with_name(name);
        }
        let cell = self.values.find_shared(Head::Construct(name), arguments).and_then(Value::cell);
        cell.map_or(&[], |cell| self.by_action.targets(cell))
    }

    /// The labels that have an action of this name, in order and perhaps with repeats.
    pub(crate) fn with_name(&self, name: SymbolId) -> &[ActionId] {
        if name.index() < self.by_name.len() { self.by_name.targets(name.0) } else { &[] }
    }
}

pub(crate) fn name_of(action: Value, values: &Values) -> SymbolId {
    let Head::Construct(name) = values.head(action) else { unreachable!("an action has a name") };
    name
}
