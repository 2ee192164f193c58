//! Decides how far the quantifiers are split, and keeps track of the cases that stand for each.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::maker::Maker;
use super::table::{Body, CaseId, InstanceId};
use crate::collections::ids::{Id, IdVec, Span};
use crate::control::Stop;
use crate::data::Value;
use crate::data::evaluation::holes;
use crate::data::values::Head;
use crate::model::ActionId;

/// A case with at most this many values is split into them at once.
const FEW_VALUES: u64 = 64;

/// Splitting for the sake of a case's own conditions goes on until this many more cases matter, or this many
/// more were made, than the instance had before. A guard such as `n < 5` needs few, and `n mod 2 == 0` has no
/// end.
const MORE_CASES: (usize, usize) = (64, 1 << 12);

pub(super) type Cases = SmallVec<[CaseId; 2]>;

pub(super) struct Cover<'a> {
    pub(super) maker: Maker<'a>,
    /// The cases that matter: of each instance without a guard, and of each other for each label that was tried.
    unguarded: IdVec<InstanceId, Cases>,
    guarded: FxHashMap<(InstanceId, ActionId), Cases>,
}

impl<'a> Cover<'a> {
    pub(super) fn new(maker: Maker<'a>) -> Self {
        Self { maker, unguarded: IdVec::default(), guarded: FxHashMap::default() }
    }

    /// The cases of an instance that has no guard. They all have bodies.
    #[inline]
    pub(super) fn cases(&mut self, instance: InstanceId) -> Result<&[CaseId], Stop> {
        if !self.maker.table.instances[instance].is_open {
            while self.unguarded.len() <= instance.index() {
                self.maker.store().budget.push(&mut self.unguarded, Cases::new());
            }
            let first = self.maker.open(instance);
            self.unguarded[instance] = self.narrow(first)?;
        }
        Ok(&self.unguarded[instance])
    }

    /// The cases that matter for the transitions with one label.
    #[inline]
    pub(super) fn cases_for(
        &mut self,
        instance: InstanceId,
        label: ActionId,
    ) -> Result<Cases, Stop> {
        if let Some(known) = self.guarded.get(&(instance, label)) {
            return Ok(known.clone());
        }
        let first = self.maker.try_label(instance, label)?;
        let cases = self.narrow(first)?;
        self.maker.store().budget.insert(&mut self.guarded, (instance, label), cases.clone());
        Ok(cases)
    }

    /// Splits a hole, unless its case has been split already. Returns whether it did.
    pub(super) fn refine(&mut self, hole: Value, pivots: &[i64]) -> Result<bool, Stop> {
        let is_live = |&case: &CaseId| self.maker.table.cases[case].body != Body::Void;
        let Some(id) = self.maker.owner(hole).filter(is_live) else { return Ok(false) };
        let Some(pieces) = self.split(id, hole, pivots)? else { return Ok(false) };
        let (pieces, case) = (self.narrow(pieces)?, self.maker.table.cases[id]);
        let cases = match case.label {
            Some(label) => self.guarded.entry((case.instance, label)).or_default(),
            None => &mut self.unguarded[case.instance],
        };
        self.maker.store().budget.count(cases.len() / 8);
        cases.retain(|other| *other != id);
        cases.extend(pieces);
        Ok(true)
    }

    fn split(&mut self, case: CaseId, hole: Value, pivots: &[i64]) -> Result<Option<Span>, Stop> {
        let Head::Hole(hole) = self.maker.store().values.head(hole) else { return Ok(None) };
        self.maker.split(case, hole.serial, pivots)
    }

    /// Makes the bodies of new cases, and splits them where that pays without a look at the states.
    fn narrow(&mut self, new: Span) -> Result<Cases, Stop> {
        let table = &self.maker.table;
        let Some(first) = new.ids::<CaseId>().next() else { return Ok(Cases::new()) };
        let earlier =
            if table.cases[first].label.is_none() { table.cases[first].number as usize } else { 0 };
        let (most_kept, most_made) =
            (MORE_CASES.0 + earlier, first.index() + MORE_CASES.1 + earlier);
        let (mut kept, mut later, mut new) = (Cases::new(), VecDeque::new(), new.ids::<CaseId>());
        while let Some(id) = new.next().or_else(|| later.pop_front()) {
            let mut pieces =
                self.only_few(id).map(|hole| self.split(id, hole, &[])).transpose()?.flatten();
            if pieces.is_none() {
                let doubt = self.maker.make_body(id)?;
                let has_room = kept.len() < most_kept && self.maker.table.cases.len() < most_made;
                if let Some(doubt) = doubt.filter(|_| has_room) {
                    let (hole, pivot) = self.maker.store().cause(doubt);
                    pieces = self.split(id, hole, pivot.as_slice())?;
                }
            }
            later.extend(pieces.into_iter().flat_map(Span::ids::<CaseId>));
            kept.extend((self.maker.table.cases[id].body != Body::Void).then_some(id));
        }
        Ok(kept)
    }

    /// The first hole of a case that has few values.
    fn only_few(&self, case: CaseId) -> Option<Value> {
        let (table, store) = (&self.maker.table, self.maker.store());
        let all = holes::of(store, table.values(table.cases[case].values));
        let count =
            all.iter().try_fold(1_u64, |count, &hole| count.checked_mul(holes::size(store, hole)?));
        all.first().copied().filter(|_| count.is_some_and(|count| count <= FEW_VALUES))
    }
}
