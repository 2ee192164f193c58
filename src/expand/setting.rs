//! All that gives a formula's data their meaning at one check: the declarations, and the labels.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::Labels;
use super::places::for_each_place;
use super::sorting;
use crate::collections::ids::Id;
use crate::control::error::Result;
use crate::control::{Budget, Charged, Stop};
use crate::data::specification::Sort;
use crate::data::syntax::Form;
use crate::data::values::{Head, LabelStyle, SortId, shown};
use crate::data::{ExpressionId, Specification, Syntax, Value, Values};
use crate::model::{
    ActionFormula, ActionId, INTERNAL_ACTION, LabelValues, Lts, Model, System, name_of,
};
use crate::text::brackets::canonical;

/// What a formula is taken to mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    Usual,
    /// This sort, whose values come from the labels, has one more that no label holds.
    OneMoreValue(SortId),
    /// The meaning for which certificates of formats 1 and 2 were written. There is no model, any sort but
    /// an enumeration has the values that labels hold, and a quantifier is written out where it stands.
    Earlier,
}

pub(crate) struct Setting {
    pub(crate) specification: Specification,
    /// Those of the labels and of the declarations.
    pub(crate) values: Values,
    pub(crate) labels: Labels,
}

impl Setting {
    /// Fails if the formula's data do not fit the declarations.
    pub(crate) fn new(model: &Model, reading: Reading, budget: &Budget<'_>) -> Result<Self> {
        let (lts, parts) = (&model.lts, &model.formula.derived);
        let is_pattern = |part: &ActionFormula| matches!(part, ActionFormula::Pattern(_));
        let needs_labels =
            !lts.internal.is_empty() || parts.actions().iter().any(|one| one.any(&is_pattern));
        let all: Arc<LabelValues> = match (needs_labels, reading) {
            (false, _) => System::default().label_values(budget)?,
            (true, Reading::Earlier) => {
                Arc::new(lts.system().read_labels(LabelStyle::Plain, budget)?)
            }
            (true, _) => lts.system().label_values(budget)?,
        };
        let mut values = all.values.clone();
        let models = if reading == Reading::Earlier { &[][..] } else { &model.data_models };
        let specification = Specification::new(&parts.data, models, &mut values, budget)?;
        let labels = Labels::new(all, lts, &mut values, budget)?;
        let mut setting = Self { specification, values, labels };
        setting.list_values(model, reading, budget)?;
        if reading != Reading::Earlier {
            let labels = lts.exists().then_some((&setting.labels, &setting.values));
            sorting::require_well_sorted(&model.formula, &setting.specification, labels, budget)?;
        }
        Ok(setting)
    }

    /// Whether a pattern without arguments, or `tau`, matches a label of another spelling.
    pub(crate) fn has_disguised_label(&self, lts: &Lts) -> bool {
        let spelling = |label: ActionId| match *self.labels.actions(label) {
            [only] if self.values.parts(only).is_empty() => {
                Some(self.values.name(name_of(only, &self.values)))
            }
            _ => self.labels.is_internal(label).then_some(INTERNAL_ACTION),
        };
        (0..lts.action_count())
            .map(ActionId::new)
            .any(|label| spelling(label).is_some_and(|text| text != lts.action_name(label)))
    }

    /// Fills the sorts that nothing defines with the values that labels hold where a pattern has a variable.
    fn list_values(&mut self, model: &Model, reading: Reading, budget: &Budget<'_>) -> Result<()> {
        let Specification { sorts, ranges, .. } = &mut self.specification;
        for &sort in ranges.iter().filter(|_| reading == Reading::Earlier) {
            let entry = &mut sorts.entries[sort];
            let constants =
                entry.constructors.iter().take_while(|one| one.fields.is_empty()).count();
            let is_enumeration =
                matches!(entry.sort, Sort::Structure(_)) && constants == entry.constructors.len();
            if sort != SortId::BOOL && !is_enumeration {
                entry.listed = Some(Vec::new());
            }
        }
        let mut found = FxHashSet::default();
        if self.specification.sorts.entries.iter().any(|entry| entry.listed.is_some()) {
            let mut actions = Vec::new();
            let mut note = |part: &ActionFormula| {
                if let ActionFormula::Pattern(own) = part {
                    actions.extend_from_slice(own);
                }
            };
            model.formula.derived.actions().iter().for_each(|formula| formula.for_each(&mut note));
            actions.into_iter().try_for_each(|action| self.gather(action, &mut found, budget))?;
        }
        let mut listed: FxHashMap<SortId, Vec<Value>> = FxHashMap::default();
        found.into_iter().for_each(|(sort, value)| listed.entry(sort).or_default().push(value));
        for (sort, mut values) in listed {
            sort_by_text(&mut values, (&self.values, &self.specification.syntax), budget)?;
            self.specification.sorts.entries[sort].listed = Some(values);
        }
        if let Reading::OneMoreValue(sort) = reading {
            // No label can spell this, since `,` ends an argument.
            let name = self.values.symbol("one more, which no label holds", budget)?;
            let more = self.values.make(Head::Construct(name), &[], budget);
            self.specification.sorts.entries[sort].listed.get_or_insert_default().push(more);
        }
        Ok(self.specification.sorts.count_values(budget)?)
    }

    fn gather(
        &self,
        action: ExpressionId,
        found: &mut FxHashSet<(SortId, Value)>,
        budget: &Budget<'_>,
    ) -> Result<(), Stop> {
        let (specification, values) = (&self.specification, &self.values);
        let Specification { syntax, sorts, ranges, meanings, .. } = specification;
        let Some((name, _)) =
            syntax.as_call(action).filter(|_| syntax.free_variables(action).next().is_some())
        else {
            return Ok(());
        };
        let mut waiting = Vec::new();
        for &own in self
            .labels
            .all
            .with_name(meanings[name].symbol)
            .iter()
            .flat_map(|&label| self.labels.actions(label))
        {
            for_each_place((action, own), (specification, values), &mut |part, value| {
                if let Form::Variable(variable) = syntax.form(part) {
                    waiting.push((ranges[variable], value));
                }
            });
            budget.step(4)?;
            while let Some((sort, value)) = waiting.pop() {
                budget.step(4)?;
                let (entry, parts) = (&sorts.entries[sort], values.parts(value));
                match (&entry.sort, values.head(value)) {
                    _ if entry.listed.is_some() => {
                        _ = found.change_charged(budget, |found| found.insert((sort, value)))
                    }
                    (&Sort::List(element), Head::Cons) => {
                        waiting.extend([(element, parts[0]), (sort, parts[1])])
                    }
                    (&Sort::Set(element), Head::Set) => {
                        waiting.extend(parts[1..].iter().map(|&part| (element, part)))
                    }
                    (_, Head::Construct(symbol)) => {
                        let alike = entry.constructors.iter().filter(|one| one.symbol == symbol);
                        waiting.extend(
                            alike.flat_map(|one| {
                                one.fields.iter().copied().zip(parts.iter().copied())
                            }),
                        );
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }
}

/// Shorter texts come first, which puts numbers in their usual order. So the order of the transitions does not
/// change a certificate.
pub(super) fn sort_by_text(
    list: &mut [Value],
    (values, syntax): (&Values, &Syntax),
    budget: &Budget<'_>,
) -> Result<(), Stop> {
    budget.step(64 * list.len())?;
    list.sort_by_cached_key(|&value| {
        let text = canonical(&shown(value, values, syntax));
        (text.len(), text, value)
    });
    Ok(())
}
